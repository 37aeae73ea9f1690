"""Joins do work in step with their inferences."""

import pytest

import deduction

STEPS = 20_000


@pytest.mark.parametrize("body", ["path(X, Y), edge(Y, Z)", "edge(X, Y), path(Y, Z)"])
def test_a_path_with_both_ends_given_is_found_in_one_pass(body):
    program = deduction.loads(f":- dynamic edge/2. path(X, Y) :- edge(X, Y). path(X, Z) :- {body}.")
    edges = [(node, node + 1) for node in range(STEPS)]
    assert program.evaluate("count", {"edge": edges})[f"path(0, {STEPS})"] == 1


@pytest.mark.parametrize("step", ["M is N - 1", "M is N + -1", "M is -1 + N", "M is N - Low"])
def test_a_range_is_not_searched_for_the_one_value_that_fits(step):
    program = deduction.loads(f"one(1). f(0). f(N) :- one(Low), between(Low, 3000, N), {step}, f(M).")
    assert program.evaluate("count", max_inferences=50_000)["f(N)"] == 3001


def test_a_range_is_searched_if_the_step_is_no_integer():
    program = deduction.loads("f(0.0). f(X) :- between(1, 3, N), M is N - 1.0, f(M), X is float(N).")
    assert list(program.evaluate(goal="f(X)")) == ["f(0.0)", "f(1.0)", "f(2.0)", "f(3.0)"]


def test_a_chart_answers_from_what_it_has_derived_and_proofs_can_be_listed_twice():
    program = deduction.loads("e(a, b). e(b, c). e(a, c). p(X, Y) :- e(X, Y). p(X, Z) :- p(X, Y), e(Y, Z).")
    chart = program.evaluate("count", goal="p(a, X)")
    assert chart.why("p(a, c)") in list(chart.proofs())
    assert [len(list(chart.proofs(query))) for query in ("p(a, c)", "p(a, c)", "p(b, X)", "p(X, c)")] == [
        2,
        2,
        1,
        3,
    ]
