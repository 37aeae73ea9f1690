"""Random cyclic programs, judged by their ground instances."""

import math
import random
from collections import Counter
from dataclasses import replace
from itertools import islice

import pytest

from deduction.logic.terms import Var, arguments, compound, predicate_of
from deduction.logic.unification import match
from deduction.logic.writer import write_term
from tests.judges.grounding import derivable, instances, provenance, unwrapped
from tests.judges.random_programs import DOMAIN, random_facts, random_program

SEEDS = range(60)


class Truncated:
    """The judge's polynomials: monomials of at most three symbols, and coefficients of at most 12."""

    zero, one = frozenset(), frozenset({((), 1)})

    def from_weight(self, weight):
        return frozenset({((weight if isinstance(weight, str) else repr(weight),), 1)})

    def plus(self, a, b):
        return self.capped(Counter(dict(a)) + Counter(dict(b)))

    def times(self, a, b):
        product = Counter()
        for left, m in a:
            for right, n in b:
                if len(left) + len(right) <= 3:
                    product[tuple(sorted(left + right))] += m * n
        return self.capped(product)

    def star(self, a):
        total = self.one
        while (more := self.plus(self.one, self.times(a, total))) != total:
            total = more
        return total

    def capped(self, counts):
        return frozenset((monomial, min(n, 12)) for monomial, n in counts.items())


def case(seed, low=0.05, high=0.5):
    rng = random.Random(seed)
    program = random_program(rng)
    return rng, program, {fact: rng.uniform(low, high) for fact in random_facts(rng, program)}


def as_inputs(program, weights):
    return {
        p.name: {arguments(fact): weight for fact, weight in weights.items() if predicate_of(fact) == p}
        for p in program.inputs
    }


def queries(rng, program):
    for name, arity in program.definitions:
        yield compound(name, [Var(f"X{at}") for at in range(arity)])
        yield compound(name, [rng.choice([*DOMAIN, Var("X"), Var("Y")]) for _ in range(arity)])


def iterated(program, weights, plus, times, zero, one, rounds=300):
    """The values by iterating the ground equations from zero; None if that does not settle."""
    ground = [(head, body, c.weight) for c in program.clauses for head, body in instances(c, DOMAIN)]
    true = derivable(ground, weights)
    ground = [rule for rule in ground if all(unwrapped(atom) in true for atom in rule[1])]
    values = {}
    for _ in range(rounds):
        new = dict(weights)
        for head, body, weight in ground:
            product = one if weight is None else weight
            for atom in body:
                product = times(product, values.get(atom, zero)) if unwrapped(atom) == atom else product
            new[head] = plus(new.get(head, zero), product)
        if new == values:
            return values if all(map(math.isfinite, values.values())) else None
        values = new
    return None


def matching(query, values):
    return {write_term(item): value for item, value in values.items() if match(query, item) is not None}


@pytest.mark.parametrize("seed", SEEDS)
def test_every_query_has_the_provenance_of_the_ground_program(seed, monkeypatch):
    if seed % 2:
        # Tables are small here, so make joins take every detour that is no longer.
        monkeypatch.setattr("deduction.agenda.joins.loops._LONG", 0)
        monkeypatch.setattr("deduction.agenda.joins.loops._GAIN", 1)
    rng, program, weights = case(seed)
    expected = provenance(program, list(weights), DOMAIN, longest=3)
    expected = {item: frozenset(value.items()) for item, value in expected.items() if value}
    inputs = as_inputs(program, {fact: repr(fact) for fact in weights})
    for query in queries(rng, program):
        chart = program.evaluate(Truncated(), inputs, goal=query)
        assert chart.answers() == matching(query, expected), f"{write_term(query)}\n{program}"


SEMIRINGS = {
    "real": (lambda a, b: a + b, lambda a, b: a * b, 0.0, 1.0),
    "viterbi": (max, lambda a, b: a * b, 0.0, 1.0),
    "min_plus": (min, lambda a, b: a + b, math.inf, 0.0),
}


@pytest.mark.parametrize("semiring", SEMIRINGS)
def test_values_are_the_limit_of_iteration_in_any_order_of_clauses_and_goals(semiring):
    settled = 0
    for seed in SEEDS:
        rng, program, weights = case(seed)
        if (expected := iterated(program, weights, *SEMIRINGS[semiring])) is None:
            continue
        settled += 1
        clauses = [replace(c, body=tuple(rng.sample(c.body, len(c.body)))) for c in program.clauses]
        shuffled = replace(program, clauses=tuple(rng.sample(clauses, len(clauses))))
        for version in (program, shuffled):
            chart = version.evaluate(semiring, as_inputs(program, weights))
            for query in queries(rng, program):
                assert chart.answers(query) == pytest.approx(matching(query, expected)), seed
    assert settled > len(SEEDS) / 3


def test_log_is_the_logarithm_of_real_also_where_sums_diverge():
    diverged = 0
    for seed in SEEDS:
        rng, program, weights = case(seed)
        real = program.evaluate("real", as_inputs(program, weights))
        clauses = tuple(replace(c, weight=c.weight and math.log(c.weight)) for c in program.clauses)
        scores = as_inputs(program, {fact: math.log(weight) for fact, weight in weights.items()})
        log = replace(program, clauses=clauses).evaluate("log", scores)
        for query in queries(rng, program):
            expected = {item: math.log(value) for item, value in real.answers(query).items()}
            assert log.answers(query) == pytest.approx(expected, abs=1e-5), seed
            diverged += math.inf in expected.values()
    assert diverged


@pytest.mark.parametrize(
    ("semiring", "low", "high"), [("min_plus", 0, 5), ("viterbi", 0, 1), ("min_plus", -1, 5)]
)
def test_best_first_search_finds_the_best_answer(semiring, low, high):
    for seed in SEEDS:
        rng, program, weights = case(seed, low, high)
        inputs = as_inputs(program, weights)
        exact = program.evaluate(semiring, inputs)
        for query in queries(rng, program):
            search = program.evaluate(semiring, inputs, goal=query, best_first=True)
            assert search[query] == pytest.approx(exact[query]), seed
            assert len(search.answers()) <= 1


def test_a_beam_never_gains_and_a_wide_one_loses_nothing():
    for seed in SEEDS:
        rng, program, weights = case(seed, -2, 5)
        inputs = as_inputs(program, weights)
        exact = program.evaluate("min_plus", inputs)
        for query in queries(rng, program):
            wide, narrow = (
                program.evaluate("min_plus", inputs, goal=query, beam=beam, cell=lambda term: 0)
                for beam in (8, 1)
            )
            assert wide.answers() == pytest.approx(exact.answers(query)), seed
            assert narrow[query] >= exact[query] - 1e-9, seed


def test_proofs_come_best_first_each_once_and_none_is_missed():
    cyclic = 0
    for seed in SEEDS:
        _, program, weights = case(seed, -3, -0.5)
        program = replace(program, clauses=tuple(replace(c, weight=-0.25) for c in program.clauses))
        inputs = as_inputs(program, weights)
        chart = program.evaluate("max_plus", inputs)
        found = list(islice(chart.proofs("p(X, Y)"), 12))
        assert [proof.score for proof in found] == pytest.approx(
            program.evaluate("12_best", inputs)["p(X, Y)"]
        )
        assert len({tuple((step.item, step.origin) for step in proof.walk()) for proof in found}) == len(
            found
        )
        for proof in found:
            assert proof.score == pytest.approx(sum(step.origin.weight for step in proof.walk()))
        count = program.evaluate("count", inputs)["p(X, Y)"]
        assert len(found) == min(12, count)
        cyclic += count == math.inf
    assert cyclic


def test_proofs_that_all_tie_on_a_cycle_are_finite_and_distinct():
    for seed in SEEDS:
        _, program, weights = case(seed)
        chart = program.evaluate("count", as_inputs(program, weights))
        found = [tuple((s.item, s.origin) for s in proof.walk()) for proof in islice(chart.proofs(), 20)]
        assert len(set(found)) == min(20, chart["goal"])


@pytest.mark.parametrize("semiring", ["real", "log", "viterbi", "min_plus"])
def test_gradients_agree_with_finite_differences(semiring):
    checked = 0
    for seed in SEEDS:
        rng, program, weights = case(seed, *((-4, -2) if semiring == "log" else (0.05, 0.3)))
        chart = program.evaluate(semiring, as_inputs(program, weights))
        if "goal" not in chart or abs(chart["goal"]) > 20:
            continue
        gradient = chart.gradient()
        for fact in rng.sample(list(weights), min(2, len(weights))):
            above, below = (
                program.evaluate(semiring, as_inputs(program, weights | {fact: weights[fact] + step}))["goal"]
                for step in (1e-6, -1e-6)
            )
            slope = gradient.get(write_term(fact), 0)
            assert slope == pytest.approx((above - below) / 2e-6, rel=1e-3, abs=1e-6), seed
            checked += slope != 0
    assert checked > 10
