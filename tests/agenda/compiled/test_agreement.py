"""The two back ends against each other, on seeded random programs. $SEEDS sets how many."""

import math
import os
import random
from itertools import islice, product

import numpy as np
import pytest

import deduction
from deduction.base.errors import DeductionError
from deduction.logic.terms import Float
from tests.agenda.test_random_programs import Truncated, as_inputs, case

SEEDS = range(int(os.environ.get("SEEDS", "3")))
NUMBERS = ["count", "real", "log", "viterbi", "max_plus", "min_plus"]


@pytest.fixture(autouse=True)
def small_steps(monkeypatch):
    """Tables double from the start and soon lie in mappings, and orders go on trial at once."""
    monkeypatch.setattr("deduction.agenda.compiled.storage.tables._SMALL", 0)
    monkeypatch.setattr("deduction.agenda.compiled.storage.tables._STEP", 200)
    monkeypatch.setattr("deduction.agenda.compiled.storage.blocks._LARGE", 1 << 10)
    monkeypatch.setattr("deduction.agenda.compiled.storage.blocks._LEAST_MAPPED", 1 << 12)
    monkeypatch.setattr("deduction.agenda.compiled.watch._TURN", 1 << 9)
    monkeypatch.setattr("deduction.agenda.compiled.schedule._FIRST_TRIAL", 1 << 12)


def layered_program(rng):
    """Recursive clauses in which the first argument always rises, so that proofs are many but finite."""
    terms = ["A", "B", "C", "A", "B", "a", "f(A)", "[B]", "2"]

    def clause(name):
        left, right = rng.choice("pqe"), rng.choice("pqee")
        body = [
            f"{left}(I, J, A)",
            f"{right}(J, K, B)",
            rng.choice(["v(C)", "e(_, K, C)", "C = B", "w(A, C)"]),
        ]
        body += rng.sample(
            [
                "A \\= B",
                "\\+ w(B, A)",
                "once(e(I, _, _))",
                "(K - I) mod 3 =\\= 1",
                "M is K - 1, e(M, K, _)",
                "between(2, 9, J)",
                "A @< C",
                "aggregate_all(count, w(_, B), N), N < 4",
            ],
            rng.choice([0, 1, 1, 2]),
        )
        head = rng.choice(terms)
        if head in ("f(A)", "[B]"):
            body.append(f"v({head[2] if head[0] == 'f' else 'B'})")
        return f"{rng.choice(['', '0.5 :: ', '0.25 :: '])}{name}(I, K, {head}) :- {', '.join(body)}."

    lines = [":- dynamic e/3, v/1, w/2.", "p(I, J, A) :- e(I, J, A).", "q(I, J, A) :- e(I, J, f(A))."]
    lines += [clause("p"), clause("q"), clause(rng.choice("pq")), "goal :- p(0, _, _)."]
    return deduction.loads("\n".join(lines))


def layered_facts(rng):
    values = ["a", "b", 2, -1, 2**40, 0.5, ("f", "a"), ("f", 2), ["b"]]
    hashable = [*values[:-1], ("[|]", "b", "[]")]
    weights = [0.125, 0.25, 0.5, 1, rng.random(), rng.random()]
    steps = product(range(22), (1, 2, 3), hashable)
    return {
        "e": {(i, i + step, value): rng.choice(weights) for i, step, value in steps if rng.random() < 0.1},
        "v": [(value,) for value in rng.sample(values, 4)],
        "w": {pair: rng.choice(weights) for pair in product(hashable, repeat=2) if rng.random() < 0.25},
    }


def outline(proof):
    return proof and (proof.score, str(proof))


@pytest.mark.parametrize("seed", SEEDS)
def test_values_proofs_and_gradients_agree_while_tables_grow(seed, on_both):
    rng = random.Random(seed)
    program, facts = layered_program(rng), layered_facts(rng)
    for semiring in ["boolean", *NUMBERS]:

        def observe(semiring=semiring):
            chart = program.evaluate(semiring, facts, engine="agenda")
            exact = [outline(chart.why()), *map(outline, islice(chart.proofs(), 4))]
            close = chart.answers("p(I, J, A)") | chart.answers("q(3, J, f(A))") | {"goal": chart["goal"]}
            if semiring not in ("boolean", "count"):
                close |= {("outside", item): value for item, value in chart.outsides("p(I, J, a)").items()}
                close |= {("slope", clause): value for clause, value in chart.gradient().items()}
            return exact, list(chart.columns("p(I, J, A)").rows()), close

        expected, found = on_both(observe)
        assert found[:2] == expected[:2], f"{semiring}\n{program}"
        assert found[2] == (expected[2] if semiring == "count" else pytest.approx(expected[2], rel=1e-9))
        assert len(expected[1]) > 40


@pytest.mark.parametrize("seed", SEEDS)
def test_cyclic_programs_agree_in_every_semiring(seed, on_both):
    _, program, weights = case(seed + 100)
    for semiring in ["boolean", *NUMBERS, "3_best", Truncated()]:
        named = {fact: repr(fact) for fact in weights} if isinstance(semiring, Truncated) else weights

        def observe(semiring=semiring, named=named):
            chart = program.evaluate(semiring, as_inputs(program, named))
            try:
                listed = [outline(chart.why()), *map(outline, islice(chart.proofs(), 6))]
            except DeductionError as error:
                listed = "no best proof" in str(error)
            return listed, chart.answers("p(X, Y)") | chart.answers("p(1, Y)") | {"goal": chart["goal"]}

        try:
            expected, found = on_both(observe)
        except DeductionError as error:
            assert semiring == "3_best" and "does not converge" in str(error)
            continue
        assert found[0] == expected[0], f"{semiring}\n{program}"
        assert found[1] == (pytest.approx(expected[1], rel=1e-6) if semiring in NUMBERS else expected[1])


def test_arithmetic_is_pythons_at_every_edge(on_both):
    numbers = [
        0,
        1,
        -1,
        7,
        -3,
        63,
        2**30,
        -(2**30) - 1,
        2**53 + 1,
        2**63 - 1,
        -(2**63),
        2**64,
        0.5,
        -2.0,
        1e300,
    ]
    whole = ["X // Y", "X mod Y", "X rem Y", "X div Y", "(X xor Y) /\\ (X \\/ 5)", "X >> (Y mod 70) << 3"]
    mixed = [
        "X + Y",
        "X - Y",
        "X * Y",
        "X / Y",
        "min(X, Y)",
        "abs(max(X, -Y))",
        "floor(float(X) / 3) + sign(Y)",
    ]
    # One predicate for each, since a calculation that goes wrong is an error only if the rest holds.
    program = deduction.loads(
        ":- dynamic n/1, fine/3. "
        + "".join(f"r({at}, X, Y, Z) :- fine({at}, X, Y), Z is {e}.\n" for at, e in enumerate(whole + mixed))
        + "r(less, X, Y, 0) :- n(X), n(Y), X < Y. r(same, X, Y, 0) :- n(X), n(Y), X =:= Y."
    )
    pairs = [(x, y) for x, y in product(numbers, repeat=2) if y and abs(float(x) * y) < math.inf]
    fine = [
        (at, x, y)
        for at in range(len(whole + mixed))
        for x, y in pairs
        if at >= len(whole) or type(x) is type(y) is int
    ]
    facts = {"n": numbers, "fine": fine}
    expected, found = on_both(lambda: list(program.evaluate(inputs=facts).columns("r(A, X, Y, Z)").rows()))
    assert found == expected
    assert (6, 2**63 - 1, 1, 2**63) in found and (9, 1, -(2**63), Float(-(2.0**-63))) in found


def test_a_calculation_that_goes_wrong_is_an_error_only_if_the_rest_of_its_body_holds(backend):
    backend("compiled")
    program = deduction.loads(":- dynamic n/1, ok/2. r(Y) :- n(X), Y is 6 // X, ok(X, _).")
    assert list(program.evaluate(inputs={"n": [0, 2], "ok": [(2, 1)]}, goal="r(Y)")) == ["r(3)"]
    with pytest.raises(DeductionError, match=r"1:37: 6 ?// ?0 cannot be calculated"):
        program.evaluate(inputs={"n": [0, 2], "ok": [(0, 1)]}, goal="r(Y)")


@pytest.mark.parametrize("amounts", [[3, 4, -9], [3, 3, 4], [2**62, 2**62 + 1, 5], [2**70, 1], [0.5, 2], []])
def test_aggregates_agree_also_where_they_are_left_to_python(amounts, on_both):
    program = deduction.loads(
        ":- dynamic cost/2. part(a). part(b). "
        + "".join(
            f"r({f}, P, T) :- part(P), aggregate_all({f}(C), cost(P, C), T). " for f in ("sum", "min", "max")
        )
    )
    facts = {"cost": [("a", amount) for amount in amounts]}
    expected, found = on_both(
        lambda: list(program.evaluate(inputs=facts, goal="r(F, P, T)")), strictly=amounts in ([3, 4, -9], [])
    )
    assert found == expected
    assert f"r(sum, a, {sum(amounts)})" in found


@pytest.mark.parametrize("words", [12, 45])
def test_counts_are_exact_past_64_bits(words, backend):
    backend("compiled")
    chart = deduction.load("split_head").evaluate(
        "count", {"size": words, "arc": np.ones((words + 1, words + 1))}, engine="agenda"
    )
    assert chart["goal"] == math.comb(3 * words - 2, words - 1) // words
    assert type(chart["goal"]) is int


def test_a_count_too_large_for_a_float_is_exact_and_a_cycle_is_infinite(backend):
    backend("compiled")
    doubling = "n(0). n(Y) :- n(X), X < 1100, Y is X + 1, two(_). two(a). two(b). loop :- n(3). loop :- loop."
    chart = deduction.loads(f"{doubling} r(1) :- n(70). r(2) :- loop.").evaluate("count")
    assert chart.answers("r(X)") == {"r(1)": 2**70, "r(2)": math.inf}
    assert chart["n(1100)"] == 2**1100


def test_scores_that_dijkstras_order_cannot_settle_are_still_right(on_both):
    rng = random.Random(0)
    program = deduction.loads(":- dynamic e/2. p(X, Y) :- e(X, Y). p(X, Z) :- p(X, Y), p(Y, Z).")
    height = [rng.uniform(0, 9) for _ in range(14)]
    links = [(rng.randrange(14), rng.randrange(14)) for _ in range(40)]
    # Neither is in the order of its spans. In the second some costs are negative, though no cycle is.
    for slope in (0, 1):
        costs = {(a, b): rng.uniform(1, 2) + slope * (height[a] - height[b]) for a, b in links}
        expected, found = on_both(
            lambda costs=costs: program.evaluate("min_plus", {"e": costs}).answers("p(X, Y)")
        )
        assert found == pytest.approx(expected)


def test_a_bad_weight_is_an_error_only_if_a_proof_uses_it(backend):
    backend("compiled")
    chart = deduction.loads(":- dynamic e/1. p(X) :- e(X).").evaluate("viterbi", {"e": {1: 0.5, 2: -1}})
    assert chart["p(1)"] == 0.5
    with pytest.raises(DeductionError, match=r"e\(2\) cannot weigh -1 in viterbi"):
        chart["p(X)"]


def test_answers_are_written_alike(on_both):
    program = deduction.loads(":- dynamic e/2. 'a b%s'(X, Y) :- e(X, Y). X - Y :- e(X, Y).")
    terms = ["it's", "[]", "-", -1, 2.5, (":-", "a", "b"), (",", 1, 2), ["X"], 2**80]
    facts = {"e": list(product(terms, repeat=2))}

    def observe():
        chart = program.evaluate(inputs=facts)
        return [*chart.answers("'a b%s'(X, Y)"), *chart.answers("'a b%s'(X, X)"), *chart.answers("X - [Y]")]

    expected, found = on_both(observe)
    assert found == expected and len(found) == 81 + 9 + 9


def test_em_learns_the_same_weights(on_both):
    diary = ["days([walk, walk, walk, read])", "days([read, read, read])"]
    weather = deduction.load(deduction.base.resources.shipped("examples") / "weather.pl")
    expected, found = on_both(lambda: deduction.fit_weights(weather, diary, iterations=4).log_likelihoods)
    assert found == pytest.approx(expected)
