from fractions import Fraction
from functools import reduce
from itertools import product
from math import inf

import numpy as np
import pytest

import deduction
from deduction.base.errors import DeductionError, LimitError
from deduction.semirings import NAMES, semiring_of

WEIGHTS = {
    "boolean": [1],
    "count": [1],
    "real": [0.25, -0.5, 3],
    "viterbi": [0.25, 0.5, 3],
    "log": [-1.5, -800, 3],
    "max_plus": [-1.5, 0.25, 3],
    "min_plus": [-1.5, 0.25, 3],
    "expectation": [0.25, (0.5, -2), (3, 1)],
    "polynomial": [1, 2],
    "forest": [1, 2],
    "3_best": [-1.5, 0.25, 3],
}


def comparable(name, element):
    return sorted(map(sorted, element)) if name == "forest" else element


def elements(name):
    algebra = semiring_of(name)
    lifted = [algebra.lift(f"f{at}", weight) for at, weight in enumerate(WEIGHTS[name])]
    return [algebra.zero, algebra.one, *lifted, algebra.plus(lifted[0], lifted[-1])]


@pytest.mark.parametrize("name", [*NAMES, "3_best"])
def test_the_laws_of_a_commutative_semiring_hold(name):
    algebra = semiring_of(name)
    plus, times = algebra.plus, algebra.times
    for a, b, c in product(elements(name), repeat=3):
        for left, right in [
            (plus(a, algebra.zero), a),
            (times(a, algebra.one), a),
            (times(a, algebra.zero), algebra.zero),
            (plus(a, b), plus(b, a)),
            (times(a, b), times(b, a)),
            (plus(a, plus(b, c)), plus(plus(a, b), c)),
            (times(a, times(b, c)), times(times(a, b), c)),
            (times(a, plus(b, c)), plus(times(a, b), times(a, c))),
            (algebra.sum([a, b, c]), reduce(plus, [a, b, c])),
        ]:
            left, right = comparable(name, left), comparable(name, right)
            assert left == right or left == pytest.approx(right)


@pytest.mark.parametrize(("name", "weight"), [("real", 0.25), ("log", -1.5), ("expectation", (0.5, -2))])
def test_star_solves_its_equation(name, weight):
    algebra = semiring_of(name)
    a = algebra.from_weight(weight)
    assert algebra.star(a) == pytest.approx(algebra.plus(algebra.one, algebra.times(a, algebra.star(a))))


@pytest.mark.parametrize(
    ("semiring", "weight", "cause"),
    [("viterbi", "-1", "it is negative"), ("real", "inf", "it is not a finite number")],
)
def test_a_weight_that_is_no_element_is_refused_with_its_place(semiring, weight, cause):
    with pytest.raises(DeductionError, match=f"program:2:1: a cannot weigh .* in {semiring}: {cause}"):
        deduction.loads(f"goal :- a.\n{weight} :: a.").evaluate(semiring)


@pytest.mark.parametrize(
    ("semiring", "message"),
    [("vitterbi", "Did you mean viterbi"), (Fraction, "not a class"), (3, "lacks zero, one, plus, times")],
)
def test_what_is_no_semiring_is_refused(semiring, message):
    with pytest.raises(DeductionError, match=message):
        deduction.loads("goal.").evaluate(semiring)


def test_the_elements_of_a_user_s_semiring_may_be_arrays():
    class Cheapest:
        zero, one = np.full(2, inf), np.zeros(2)
        plus, times = np.minimum, np.add

    costs = {("a", "b"): [1, 5], ("b", "a"): [1, 1], ("b", "c"): [1, 5], ("a", "c"): [3, 3]}
    program = deduction.loads(":- dynamic edge/2. at(a). at(Y) :- at(X), edge(X, Y).")
    chart = program.evaluate(Cheapest(), {"edge": {edge: np.array(cost) for edge, cost in costs.items()}})
    assert chart["at(c)"].tolist() == [2, 3]


def test_a_polynomial_past_its_limit_is_refused_and_the_forest_stays_compact():
    program = deduction.loads(
        ":- dynamic f/2. n(0). n(J) :- n(I), f(I, _), J is I + 1. goal :- n(2).",
    )
    inputs = {"f": list(product(range(2), range(400)))}
    with pytest.raises(LimitError, match="at most 100,000 terms"):
        program.evaluate("polynomial", inputs)
    assert program.evaluate("forest", inputs)["goal"].count == 400**2


def test_a_polynomial_of_too_high_a_degree_is_refused():
    with pytest.raises(LimitError, match="degree of at most 1,000"):
        deduction.loads("n(0). n(J) :- n(I), n(I), I < 50, J is I + 1. goal :- n(50).").evaluate("polynomial")
