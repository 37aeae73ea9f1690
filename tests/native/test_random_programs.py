"""The compiler against the agenda, on programs that nobody designed it for."""

import os
import random

import numpy as np
import pytest

import deduction
from deduction.distributions.trees.interpreted import Interpreted
from deduction.logic.terms import Var
from deduction.logic.writer import write_term
from deduction.native import Array, Batch, Compiled, Extent, NotDenseError, Readout, Signature
from deduction.native.chart import DenseChart
from deduction.semirings import semiring_of

SEEDS = range(*map(int, os.environ.get("DEDUCTION_FUZZ_SEEDS", "0 7").split()))
SEMIRINGS = ["count", "real", "log", "max_plus", "min_plus", "viterbi", "boolean"]
SIGNATURE = Signature(
    ("size",), (Array("a", (Extent("k"),)), Array("b", (Extent("size", 1), Extent("k", 1))))
)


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
        Compiled(random_program(seed)[0], SIGNATURE)
    except NotDenseError:
        return False
    return True


def weights(rng, size, k):
    arrays = {"a": rng.uniform(0.1, 1, k), "b": rng.uniform(0.1, 1, (size + 1, k + 1))}
    return {name: np.where(rng.random(array.shape) < 0.1, -np.inf, array) for name, array in arrays.items()}


@pytest.fixture(scope="module")
def seeds():
    found = [seed for seed in SEEDS if compiles(seed)]
    assert len(found) > len(SEEDS) / 2
    return found


def test_every_item_has_the_value_that_the_agenda_gives(seeds):
    items = 0
    for seed in seeds:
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
    assert items > 2 * len(seeds)


def test_lanes_of_different_sizes_each_get_what_the_agenda_gives(seeds):
    proofs = 0
    for seed in seeds:
        program, rng = random_program(seed)[0], np.random.default_rng(seed)
        sizes = [(3, 3)] * 3 + rng.integers(0, 4, (8, 2)).tolist()
        own = [weights(rng, *pair) for pair in sizes]
        batch = Batch.of(SIGNATURE, {name: [arrays[name] for arrays in own] for name in "ab"})
        native, agenda = Compiled(program, SIGNATURE), Interpreted(program, SIGNATURE)
        (totals, shares), (expected, uses) = native.marginals(batch, "ab"), agenda.marginals(batch, "ab")
        np.testing.assert_allclose(totals, expected, err_msg=str(seed), atol=1e-12)
        for found, wanted in zip(shares[0] + shares[1], uses[0] + uses[1], strict=True):
            np.testing.assert_allclose(found, wanted, err_msg=str(seed), atol=1e-12)
        scores = native.best(batch, Readout("b"), 64)[0]
        np.testing.assert_allclose(scores, agenda.best(batch, Readout("a", 0, (0,)), 3)[0], err_msg=str(seed))
        regrets = agenda.regrets(batch, "b")
        assert all(regrets[at][i, j] > -1e-9 for at, i, j in native.best_cells(batch, "b")), seed
        proofs += np.isfinite(totals).sum()
    assert proofs > 2 * len(seeds)
