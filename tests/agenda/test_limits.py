import gc
import sys
from itertools import count

import pytest

import deduction
from deduction.base.errors import DeductionError, LimitError

COUNTER = "n(0). n(Y) :- n(X), Y is X + 1."


@pytest.mark.parametrize(
    ("text", "limits", "message"),
    [
        ("n(0). n(s(X)) :- n(X).", {}, "1:7: n/1 keeps growing: a term is more than 500 levels deep"),
        ("n([]). n([a|T]) :- n(T). n([b|T]) :- n(T).", {}, "n/1 keeps growing: a term is more than 500"),
        ("n(0). n(f(X, X)) :- n(X).", {}, "n/1 keeps growing: a term may have at most 100,000 parts"),
        ("n(2). n(Y) :- n(X), Y is X * X.", {}, "n/1 keeps growing: an integer may have at most"),
        ("n(2). n(Y) :- n(X), Y is X + X.", {}, "n/1 keeps growing: an integer may have at most"),
        (COUNTER, {"max_items": 5000}, "n/1 keeps growing: more than 5,000 items.*--max-items"),
        (COUNTER, {"max_inferences": 5000}, "more than 5,000 inferences.*--max-inferences"),
        ("n(X) :- between(1, 1000000000000, X).", {}, "more than 200,000,000 inferences"),
        ("n(X) :- between(1, inf, X).", {}, "between/3 has no upper bound"),
        (
            "n(X) :- m(0), X = 1. m(N) :- M is N + 1, m(M). m(N) :- N < 0.",
            {"max_items": 5000},
            "calls of m/1",
        ),
    ],
)
def test_a_program_that_keeps_growing_meets_a_limit_that_names_the_predicate(text, limits, message):
    recursion = sys.getrecursionlimit()
    with pytest.raises(LimitError, match=message):
        deduction.loads(text).evaluate(goal="n(X)", **limits)
    assert gc.isenabled()
    assert sys.getrecursionlimit() == recursion


@pytest.mark.parametrize(
    ("text", "backend", "message"),
    [
        (COUNTER, "python", "1:7: n/1 keeps growing: it needs more than 8 MiB"),
        (f"n({2**70}). n(Y) :- n(X), Y is X + 1.", "compiled", "n/1 keeps growing: it needs more than 8 MiB"),
        (f"{COUNTER} n(f(_)) :- atom_length(a, 2).", "python", "keep growing: they need more than 8 MiB"),
    ],
)
def test_pythons_objects_are_held_to_the_limit_on_memory(text, backend, message, monkeypatch):
    monkeypatch.setattr("deduction.agenda.limits.process_memory", count(0, 100 << 20).__next__)
    monkeypatch.setenv("DEDUCTION_MEMORY_LIMIT", "8M")
    monkeypatch.setenv("DEDUCTION_BACKEND", backend)
    with pytest.raises(LimitError, match=message):
        deduction.loads(text).evaluate(goal="n(X)")


def test_answers_that_would_fill_memory_as_text_still_come_as_columns(monkeypatch):
    monkeypatch.setenv("DEDUCTION_MEMORY_LIMIT", "64M")
    chart = deduction.loads("n(X) :- between(1, 1000000, X).").evaluate(goal="n(X)")
    with pytest.raises(LimitError, match=r"1,000,000 answers needs more than 64 MiB.*as columns"):
        chart.answers()
    assert chart.columns().columns[0][-1] == 1_000_000


def test_a_limit_can_be_raised():
    program = deduction.loads("n(0, z). n(M, s(X)) :- n(N, X), N < 2000, M is N + 1.")
    with pytest.raises(LimitError, match="--max-depth"):
        program.evaluate(goal="n(2000, X)")
    assert list(program.evaluate(goal="n(2000, X)", max_depth=2001)) == [
        f"n(2000, {'s(' * 2000}z{')' * 2001}"
    ]


def test_facts_do_not_count_as_items():
    program = deduction.loads(":- dynamic f/1. goal :- f(7).")
    assert program.evaluate(inputs={"f": range(100)}, max_items=1)["goal"]


@pytest.mark.parametrize("limit", [{"max_items": 0}, {"max_inferences": 1.5}, {"max_depth": 10_001}])
def test_a_limit_out_of_range_is_refused(limit):
    with pytest.raises(DeductionError, match=next(iter(limit))):
        deduction.loads("goal.").evaluate(**limit)


def test_a_proof_100_000_steps_deep_has_a_value_a_tree_and_a_gradient():
    program = deduction.loads("n(0). 2 :: n(Y) :- n(X), X < 100000, Y is X + 1. goal :- n(100000).")
    chart = program.evaluate("min_plus")
    assert chart["goal"] == 200_000
    assert chart.outside("n(0)") == 200_000
    assert str(chart.why()).splitlines()[-1].strip() == "[100001] n(0)"
    assert 100_000 in chart.gradient().values()


def test_a_chain_of_predicates_and_a_long_body_meet_no_recursion_limit():
    chain = "".join(f"p{n + 1} :- p{n}. " for n in range(1500))
    assert deduction.loads(f"p0. {chain}").evaluate("count")["p1500"] == 1
    body = ", ".join(f"e(X{n}, X{n + 1})" for n in range(60))
    assert deduction.loads(f"e(a, b). e(b, a). goal :- {body}.").evaluate("count")["goal"] == 2
