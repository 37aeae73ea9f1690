"""The compiler against the agenda, on programs that nobody designed it for."""

import os
import random

import numpy as np
import pytest

import deduction
from deduction.logic.terms import Var
from deduction.logic.writer import write_term
from deduction.native import Compiled, NotDenseError
from deduction.native.chart import DenseChart
from deduction.native.nests import Vectoriser, updates
from deduction.semirings import semiring_of
from tests.judges.dense import check, random_arrays, signature_of

SEEDS = range(*map(int, os.environ.get("DEDUCTION_FUZZ_SEEDS", "0 7").split()))
SEMIRINGS = ["count", "real", "log", "max_plus", "min_plus", "viterbi", "boolean"]
EVERYTHING = "DEDUCTION_FUZZ_SEEDS" in os.environ
VARIANTS = ["a[k] b[m, n]", "shared a[k] b[n, k]", "a[k] function b[m, k]", "a[n] shared b[k, m]"]
VARIANTS += ["a[m] shared function b[k, n]"]


def random_clause(rng, head, arity, arities):
    """Range-restricted, with arithmetic of every kind that the compiler reads."""
    bound, body = [], []
    for name in rng.choices(list(arities), k=rng.randint(1, 3)):
        args = [
            rng.choice("IJKL") if rng.random() < 0.9 else str(rng.randint(0, 2)) for _ in range(arities[name])
        ]
        if name == "r":
            args[0] = rng.choice(["up", "down", "D"])
        body.append(f"{name}({', '.join(args)})")
        bound += [arg for arg in args if arg in "IJKL"]
    if not bound or rng.random() < 0.4:
        body.append("size(N)")
        bound.append("N")
    for new in "XY"[: rng.randint(0, 2)]:
        x, y = rng.choices(bound, k=2)
        sums = [
            f"{x} + 1",
            f"{x} - 1",
            f"{x} - {y}",
            f"{x} + {y}",
            f"min({x}, {y})",
            f"max({x}, 1)",
            f"2 * {x}",
        ]
        quotients = [
            f"({x} - 2) // 2",
            f"({x} - {y}) mod 3",
            f"abs({x} - {y})",
            f"{x} div 2",
            f"({x} - 3) rem 2",
        ]
        ranged = f"between({rng.choice([x, 0, -1])}, {y}, {new})"
        computed = f"{new} is {rng.choice(sums + quotients)}"
        body.append(rng.choice([ranged, computed, f"{computed}, {new} >= -1, {new} =< {rng.choice([y, 5])}"]))
        bound.append(new)
    for _ in range(rng.choice([0, 0, 1, 2])):
        x, y = rng.choices(bound, k=2)
        tests = [
            f"{x} < {y}",
            f"{x} =< {y} + 1",
            f"{x} \\= {y}",
            f"{x} + {y} =\\= 3",
            f"{x} + {y} >= 2",
            f"near({x}, {y})",
        ]
        body.append(rng.choice(tests))
    args = rng.choices(bound, k=arity)
    if head == "r":
        args[0] = rng.choice(["up", "down"])
    if calls := [atom for atom in body if atom.startswith(f"{head}(")]:
        # Most recursion should be well founded, or there would be nothing to compare.
        sign = "<" if head == "q" else ">"
        body += [f"{atom[2:-1].split(', ')[-1]} {sign} {args[-1]}" for atom in calls if rng.random() < 0.95]
    weight = rng.choice(["", "", "0.5 :: "])
    written = f"{head}({', '.join(args)})" if args else head
    return f"{weight}{written} :- {', '.join(body)}."


def random_program(seed):
    rng, arities = random.Random(seed), {"a": 1, "b": 2}
    lines = [":- dynamic size/1, a/1, b/2.", "near(X, Y) :- X =< Y + 1, Y =< X + 1."]
    for name, arity in (("p", rng.randint(1, 3)), ("q", rng.randint(1, 2)), ("r", rng.randint(2, 3))):
        lines.append(random_clause(rng, name, arity, arities))
        arities[name] = arity
        lines += [random_clause(rng, name, arity, arities) for _ in range(rng.randint(0, 2))]
    lines += [random_clause(rng, "goal", 0, {name: arities[name] for name in "pqr"}) for _ in range(2)]
    return deduction.loads("\n".join(lines)), arities


def compiles(seed):
    try:
        Compiled(random_program(seed)[0], signature_of(["size"], VARIANTS[seed % len(VARIANTS)]))
    except NotDenseError:
        return False
    return True


def weights(rng, size, k):
    arrays = {"a": rng.uniform(0.1, 1, k), "b": rng.uniform(0.1, 1, (size + 1, k + 1))}
    return {name: np.where(rng.random(array.shape) < 0.1, -np.inf, array) for name, array in arrays.items()}


def test_every_item_has_the_value_that_the_agenda_gives():
    items = 0
    for seed in SEEDS:
        (program, arities), rng = random_program(seed), np.random.default_rng(seed)
        semiring, name = SEMIRINGS[seed % len(SEMIRINGS)], "pqr"[seed % 3]
        inputs = {"size": 3, **weights(rng, 3, int(rng.integers(1, 7)))}
        query = (name, *map(Var, "ABC"[: arities[name]]))
        try:
            found = DenseChart(program, semiring_of(semiring), inputs).answers(query)
        except NotDenseError:
            continue
        expected = program.evaluate(semiring, inputs, goal=query, engine="agenda").answers()
        assert {write_term(term): value for term, value in found.items()} == pytest.approx(expected), seed
        items += len(expected)
    assert items > len(SEEDS)


def test_each_kind_of_vector_gives_what_the_agenda_gives():
    proofs, seeds = 0, [*filter(compiles, SEEDS)]
    assert len(seeds) > len(SEEDS) / 2
    for seed in seeds:
        program, rng = random_program(seed)[0], np.random.default_rng(seed)
        signature = signature_of(["size"], VARIANTS[seed % len(VARIANTS)])
        arrays = random_arrays(signature, {"k": 3 + seed % 2 * 6, "m": 4, "n": 3}, 5, rng)
        sizes = {"size": np.array([3, 3, *rng.integers(0, 4, 3)])}
        quantities = ["marginals", "top"] if EVERYTHING else [["marginals", "top"][seed % 2]]
        proofs += check(program, signature, arrays, sizes, rng, quantities, lambda choices: choices[1:])
    assert proofs > len(seeds)


def random_contraction(rng, head):
    """A step along a chain, or a join of two spans, that sums over some symbols."""
    left, right = rng.choices("ABST", k=2), rng.choices("ABSTU", k=2)
    body = [f"p(I, J, {left[0]}, {left[1]})"]
    body += rng.choice(
        [["K is J + 1", "e(J, A)"], ["K is J + 1", "f(J, B)"], [f"p(J, K, {', '.join(right)})"]]
    )
    for name, arity in rng.sample([("v", 2), ("w", 3), ("w", 3)], rng.randint(1, 2)):
        body.append(f"{name}({', '.join(rng.sample('ABSTU', arity))})")
    bound = [name for name in "ABSTU" if name in "".join(body)]
    x, y = rng.sample(bound, 2)
    extras = [
        f"{x} < {y}",
        f"{x} =\\= {y}",
        f"{x} >= 1",
        f"{x} =< J",
        f"Z is {x} + 1, v(Z, {y})",
        f"f(I, {x})",
    ]
    body += rng.sample([*extras, f"e(I, {x})", f"v({x}, {x})"], rng.randint(0, 2))
    body += [f"e(I, {name})" for name in "AB" if name not in bound]
    return f"{rng.choice(['', '0.5 :: '])}{head} :- {', '.join(body)}."


def test_matrix_products_give_what_the_agenda_gives():
    contractions = 0
    for seed in SEEDS if EVERYTHING else (1, 2):
        rng, numbers = random.Random(seed), np.random.default_rng(seed)
        clauses = [random_contraction(rng, "p(I, K, A, B)") for _ in range(rng.randint(1, 2))]
        program = deduction.loads(
            ":- dynamic size/1, e/2, f/2, v/2, w/3. goal :- size(N), p(0, N, _, _)."
            f" p(I, J, A, B) :- e(I, A), v(A, B), J is I + 1. {' '.join(clauses)}"
        )
        v, w = rng.choices(["shared", "shared", ""], k=2)
        signature = signature_of(["size"], f"e[n, s] function f[n, t] {v} v[s, t] {w} w[t, s, s]")
        arrays = random_arrays(signature, {"n": 4, "s": 3, "t": 4}, 3, numbers, rng.choice([1, 1, 300]), 0.05)
        quantities = ["marginals", "top"] if EVERYTHING and seed % 3 == 0 else ["marginals"]
        check(
            program,
            signature,
            arrays,
            {"size": np.array([4, 3, 4])},
            numbers,
            quantities,
            lambda own: own[2:3],
        )
        arrangement = Vectoriser(Compiled(program, signature).code.nest).arrangement(0)
        contractions += sum(len(update.contractions) for _, update in updates(arrangement.body))
    assert contractions
