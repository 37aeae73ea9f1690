import random
from math import inf

import pytest

from deduction import load, loads
from deduction.analysis import ZERO, infer_invariants, size_parameters
from deduction.analysis.forms import infer_forms
from deduction.logic.terms import Predicate, arguments, predicate_of
from deduction.logic.unification import match
from tests.judges.grounding import provenance
from tests.judges.random_programs import DOMAIN, random_facts, random_program

SIZE = Predicate("size", 1)


def test_the_head_of_a_half_constituent_is_at_its_edge():
    items = infer_invariants(load("split_head_quartic")).items
    left, right, whole = (items[name, 3] for name in "lrx")
    assert (left.offset(0, 2), right.offset(0, 1)) == (0, 0)
    assert (whole.offset(0, 1), whole.offset(0, 2)) == (None, None)
    assert (whole.lower(1), whole.upper(1, 0), whole.upper(0, 2), whole.upper(2, SIZE)) == (0, -1, 0, 0)


@pytest.mark.parametrize(("test", "limit"), [(", I < 1000", 1000), ("", inf)])
def test_a_counter_is_bounded_only_by_its_test(test, limit):
    bounds = infer_invariants(loads(f"c(0). c(J) :- c(I), J is I + 1{test}.")).items["c", 1]
    assert (bounds.lower(0), bounds.upper(0)) == (0, limit)


def test_each_size_parameter_has_its_own_bound():
    program = loads(":- dynamic m/1, n/1. c(I, J) :- m(M), n(N), between(0, M, I), between(1, N, J).")
    m, n = size_parameters(program)
    bounds = infer_invariants(program).items["c", 2]
    assert (bounds.upper(0, m), bounds.upper(1, n), bounds.upper(0, n)) == (0, 0, inf)


def test_nothing_is_assumed_of_inputs_that_may_be_floats():
    bounds = infer_invariants(loads(":- dynamic e/2. p(X, Y) :- e(X, Y), X < Y.")).items["p", 2]
    assert bounds.upper(0, 1) == inf


def test_invariants_and_forms_hold_of_every_item_of_random_programs():
    checked = 0
    for seed in range(150):
        rng = random.Random(seed)
        program = random_program(rng)
        items, forms = infer_invariants(program).items, infer_forms(program)
        for item in provenance(program, random_facts(rng, program), DOMAIN, 0, 1):
            values = {ZERO: 0, **dict(enumerate(arguments(item)))}
            for x, y, c in items[predicate_of(item)].differences():
                assert values[x] - values[y] <= c, seed
                checked += 1
            assert predicate_of(item) in program.inputs or match(forms[predicate_of(item)], item) is not None
    assert checked > 300


@pytest.mark.parametrize(("step", "bounds"), [("D + I, C =< 70", (0, 70)), ("D - I, C > -70", (-69, 0))])
def test_a_limit_survives_a_clause_that_passes_the_value_on(step, bounds):
    knapsack = loads(f"""
        :- dynamic size/1.
        k(0, 0).
        k(I, C) :- k(H, C), I is H + 1, size(N), I =< N.
        k(I, C) :- k(H, D), I is H + 1, size(N), I =< N, C is {step}.
    """)
    found = infer_invariants(knapsack).items["k", 2]
    assert (found.lower(1), found.upper(1)) == bounds
