"""Arithmetic and the built-in predicates, against SWI-Prolog."""

import random
from pathlib import Path

import pytest

import deduction
from deduction.base.errors import DeductionError, LimitError
from deduction.logic.builtins import COMPARISONS, FUNCTIONS, calculate
from deduction.logic.reader import read_term
from deduction.logic.terms import compound
from deduction.logic.writer import write_term
from tests.judges.prolog import ERROR, prolog_answers

NUMBERS = """0 1 -1 2 -2 3 7 -7 12 64 9007199254740993 -9223372036854775808 1000000000000000000000007 0.0
    -0.0 1.0 -1.0 0.5 -0.5 1.5 2.0 2.5 -2.5 0.1 0.49999999999999994 9007199254740992.0
    1.0e308 1.0e-308 1.0Inf -1.0Inf"""


def disagreements(goals):
    """The goals on which we give another answer than SWI-Prolog, or an error where it gives none."""
    text = "".join(f"t{at}({goal}) :- {goal}.\n" for at, goal in enumerate(goals))
    [replies] = prolog_answers([(text, [f"t{at}(G)" for at in range(len(goals))])])
    chart, found = deduction.loads(text).evaluate("count"), {}
    for at, wanted in enumerate(replies):
        try:
            ours = chart.answers(f"t{at}(G)")
        except DeductionError:
            ours = ERROR
        if ours != wanted:
            found[goals[at]] = ours, wanted
    return found


def expression(rng, levels):
    if not levels:
        return read_term(rng.choice(NUMBERS.split()))
    name, arity = rng.choice(sorted(FUNCTIONS))
    return compound(name, [expression(rng, rng.randrange(levels)) for _ in range(arity)])


def is_small(term):
    """Whether it has no huge power or shift, which SWI-Prolog would try to work out."""
    if isinstance(term, tuple) and not all(map(is_small, term[1:])):
        return False
    try:
        calculate(term)
        return not (isinstance(term, tuple) and term[0] in ("<<", ">>") and abs(calculate(term[2])) > 10_000)
    except DeductionError as error:
        return not isinstance(error, LimitError)


def arithmetic_goals(seed, number):
    rng = random.Random(seed)
    terms = [write_term(t, 699) for t in (expression(rng, 2) for _ in range(number)) if is_small(t)]
    tests = [(rng.choice(NUMBERS.split()), rng.choice(sorted(COMPARISONS)), term) for term in terms[::8]]
    return [f"X is {term}" for term in terms] + [" ".join(test) for test in tests]


def test_random_arithmetic_agrees_with_swi_prolog():
    known = [
        "X is max(1, 1.0)",
        "X is 1.0e308 * 10",
        "X is round(0.49999999999999994)",
        "'[]' = []",
        "0.0 = -0.0",
    ]
    assert disagreements(known + arithmetic_goals(0, 600)) == {}


def test_a_function_that_swi_prolog_lacks_is_refused_with_a_way_out():
    with pytest.raises(
        DeductionError, match=r"log2.8. is not a number or an arithmetic function. Divide by log"
    ):
        deduction.loads("p(X) :- X is log2(8).")


def test_the_library_agrees_with_swi_prolog():
    assert disagreements(Path(__file__).with_name("library_goals.txt").read_text("utf-8").splitlines()) == {}


@pytest.mark.parametrize("text", ["1 / 0", "1.5 mod 2", "log(-1)", "X + 1", "a", "9 ^ 9 ^ 9", "inf - inf"])
def test_undefined_arithmetic_is_an_error(text):
    with pytest.raises(DeductionError):
        calculate(read_term(text))


@pytest.mark.parametrize("goal", ["X @< Y", "X @=< Y", "X @>= Y", "msort([X, Y], _)"])
def test_two_variables_without_values_have_no_order(goal):
    with pytest.raises(DeductionError, match="have no order"):
        deduction.loads(f"p :- var(X), {goal}, var(Y).").evaluate()["p"]
