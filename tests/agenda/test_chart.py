import math
from itertools import islice

import numpy as np
import pytest

import deduction
from deduction.base.errors import DeductionError

PAIRS = deduction.loads("s --> s, s. s --> [a].")


def catalan(n):
    return math.comb(2 * n, n) // (n + 1)


@pytest.mark.parametrize(
    ("text", "count"),
    [
        ("a. a. goal :- a, a.", 4),
        ("a. goal :- a. goal :- a.", 2),
        ("e(1, 1). e(1, 1). p(X, Y) :- e(X, Y). goal :- p(X, Y), p(Y, X), p(X, X).", 8),
        ("a. a. goal :- once(a), a.", 2),
        ("".join(f"w([{word}|S], S). " for word in "aabcdefghi") + "goal :- w([a, b], S), w(S, []).", 2),
    ],
)
def test_each_proof_counts_once_also_if_it_uses_an_item_twice(text, count):
    assert deduction.loads(text).evaluate("count")["goal"] == count


def test_30_ambiguous_tokens_have_a_count_and_first_trees_without_listing_the_rest():
    chart = PAIRS.evaluate("count", goal=f"phrase(s, [{', '.join('a' * 30)}])")
    assert list(chart.answers().values()) == [catalan(29)]
    assert [len(list(proof.walk())) for proof in islice(chart.proofs(), 3)] == [59] * 3


def test_a_failed_parse_gives_the_widest_items():
    chart = PAIRS.evaluate(goal="phrase(s, [a, a, b, a])")
    assert chart.why() is None
    assert chart.widest() == ["s([a, a, b, a], [b, a])"]


def test_the_profile_counts_the_spans_and_splits_of_a_cubic_parser():
    text = ":- dynamic w/2. s(I, J) :- w(I, J). s(I, K) :- s(I, J), s(J, K). goal :- s(0, 9)."
    profile = deduction.loads(text).evaluate(inputs={"w": [(i, i + 1) for i in range(9)]}).profile()
    most = profile.clauses[0]
    assert (most.clause, most.items) == ("s(I, K) :- s(I, J), s(J, K).", math.comb(9, 2))
    assert most.inferences == math.comb(10, 3)


def test_inside_times_outside_counts_the_trees_with_a_span():
    chart = PAIRS.evaluate("count", goal="phrase(s, [a, a, a, a, a, a])")
    first_three = "s([a, a, a, a, a, a], [a, a, a])"
    assert (chart[first_three], chart.outside(first_three)) == (catalan(2), catalan(3))


@pytest.mark.parametrize(
    ("given", "answers"),
    [
        ([("a", 1), ("a", 1)], {"f(a, 1)": 2}),
        ({("A b", 0.5): 3}, {"f('A b', 0.5)": 3}),
        (iter([(["x"], ("g", 1))]), {"f([x], g(1))": 1}),
        (np.array([[2, -np.inf], [0, 4]]).T, {"f(0, 0)": 2, "f(1, 1)": 4}),
        (np.array([[False, True]]), {"f(0, 1)": 1}),
    ],
)
def test_an_input_may_be_rows_weights_or_an_array(given, answers):
    assert deduction.loads(":- dynamic f/2.").evaluate("real", {"f": given}).answers("f(X, Y)") == answers


@pytest.mark.parametrize(
    ("inputs", "message"),
    [
        ({"edges": []}, "Did you mean edge"),
        ({"edge": [(1, 2, 3)]}, "a tuple of 2"),
        ({"edge": np.ones(3)}, "one axis for each argument"),
        ({"edge": [(1, None)]}, "None cannot be an argument"),
        ({"edge": {(1, 2): math.nan}}, r"edge\(1, 2\) cannot weigh nan"),
        ([(1, 2)], "inputs are a dict"),
    ],
)
def test_a_bad_input_is_refused(inputs, message):
    with pytest.raises(DeductionError, match=message):
        deduction.loads(":- dynamic edge/2. goal :- edge(_, _).").evaluate("real", inputs)


def test_a_chart_keeps_the_inputs_that_it_was_given():
    rows = [(1,)]
    chart = deduction.loads(":- dynamic f/1. g(X) :- f(X).").evaluate("count", {"f": rows})
    rows.append((2,))
    assert chart["g(X)"] == 1


def test_an_item_with_variables_stands_for_its_instances():
    chart = deduction.loads("q(1). p(X, Y) :- q(X). p(1, Z).").evaluate("count")
    assert chart.answers("p(X, Y)") == {"p(1, A)": 2}
    assert (chart["p(1, b)"], chart["p(2, b)"]) == (2, 0)


@pytest.mark.parametrize("body", ["n(X), Y is 6 / X, safe(X)", "safe(X), n(X), Y is 6 / X"])
def test_a_calculation_is_an_error_only_if_the_rest_of_its_body_holds(body):
    text = f"n(0). n(2). safe(2). p(Y) :- {body}."
    assert list(deduction.loads(text).evaluate(goal="p(Y)")) == ["p(3)"]
    with pytest.raises(DeductionError, match="6/0 cannot be calculated: it divides by zero"):
        deduction.loads(f"{text} safe(0).").evaluate(goal="p(Y)")


def test_an_atom_that_looks_like_python_stays_text():
    program = deduction.loads("""'"); 1/0 #'('\\n{0}'). p(X) :- '"); 1/0 #'(X), X \\= '1/0'.""")
    assert list(program.evaluate(goal="p(X)")) == ["p('\\n{0}')"]


def test_a_query_may_use_the_operators_of_the_program():
    program = deduction.loads(":- op(700, xfx, likes). ann likes tea. bo likes X :- ann likes X.")
    assert list(program.evaluate(goal="bo likes What")) == ["likes(bo, tea)"]
