import math

import numpy as np
import pytest

import deduction
from deduction.agenda import Categories, Columns
from deduction.base.errors import DeductionError
from deduction.logic.terms import Float

ROUTES = ":- dynamic road/2. route(X, Y) :- road(X, Y). route(X, Z) :- route(X, Y), road(Y, Z)."


def test_columns_give_the_facts_that_their_rows_give():
    towns = Categories(np.array([0, 1, 1, 2]), ["inn", ("f", 1), 2**70])
    weights = np.array([1, 2, -math.inf, 4])
    columns = Columns((towns, np.array([0.5, 2.0, 3.0, 0.5])), weights)
    rows = {("inn", 0.5): 1, (("f", 1), 2.0): 2, (2**70, 0.5): 4}
    program = deduction.loads(ROUTES)
    found, expected = (program.evaluate("max_plus", {"road": given}) for given in (columns, rows))
    assert found.answers("route(X, Y)") == expected.answers("route(X, Y)") != {}


def test_answers_leave_as_columns_in_the_standard_order():
    chart = deduction.loads(ROUTES).evaluate("min_plus", {"road": {(2, "b"): 1, (1, 2): 2, (1, 0.5): 7}})
    answers = chart.columns("route(X, Y)")
    assert list(answers.rows()) == [(1, Float(0.5)), (1, 2), (1, "b"), (2, "b")]
    assert answers.columns[0].dtype == np.int64
    assert answers.weights.tolist() == [7, 2, 3, 1]
    assert len(chart.columns("route(3, Y)")) == 0


@pytest.mark.parametrize(
    ("columns", "message"),
    [
        (Columns((np.arange(2),)), "a column for each argument"),
        (Columns((np.arange(2), np.arange(3))), "differ in length"),
        (Columns((np.arange(2), Categories(np.array([0, -1]), ["a"]))), "stands for no term"),
        (Columns((np.arange(1), np.array([math.nan]))), "cannot be an argument"),
    ],
)
def test_columns_that_are_no_facts_are_refused(columns, message):
    with pytest.raises(DeductionError, match=message):
        deduction.loads(ROUTES).evaluate(inputs={"road": columns})
