"""The semirings whose elements are truth values and numbers."""

import operator
from collections.abc import Callable
from math import exp, expm1, inf, log, log1p
from typing import Any

from deduction.semirings.algebra import Algebra

ROUNDING = 1e-13
"""A loop whose weight is this close to one is taken to weigh one, since rounding can hide that it does."""


def number(lowest: float = -inf, *, zero: float = 0.0) -> Callable[[Any], float]:
    """A reader of weights that accepts `zero`, and finite numbers from `lowest` up."""

    def from_weight(weight: Any) -> float:
        value = float(weight)
        if (lowest <= value and -inf < value < inf) or value == zero:
            return value
        raise ValueError("it is negative" if -inf < value < lowest else "it is not a finite number")

    return from_weight


def _log_add(a: float, b: float) -> float:
    if a < b:
        a, b = b, a
    return a if b == -inf else a + log1p(exp(b - a))


def geometric_sum(a: float) -> float:
    """1 + a + a² + ..."""
    return 1 / (1 - a) if abs(a) < 1 - ROUNDING else inf


def _log_geometric_sum(a: float) -> float:
    return -log(-expm1(a)) if a < -ROUNDING else inf


BOOLEAN = Algebra(
    "boolean", False, True, operator.or_, operator.and_, from_weight=None, star=lambda a: True, settles=True
)
COUNT = Algebra(
    "count", 0, 1, operator.add, operator.mul, from_weight=None, star=lambda a: inf if a else 1, infinity=inf
)
REAL = Algebra(
    "real",
    0.0,
    1.0,
    operator.add,
    operator.mul,
    number(),
    star=geometric_sum,
    infinity=inf,
    scale="probability",
)
LOG = Algebra(
    "log",
    -inf,
    0.0,
    _log_add,
    operator.add,
    number(zero=-inf),
    star=_log_geometric_sum,
    infinity=inf,
    scale="log",
)
VITERBI = Algebra(
    "viterbi", 0.0, 1.0, max, operator.mul, number(0.0), infinity=inf, settles=True, scale="probability"
)
MAX_PLUS = Algebra(
    "max_plus", -inf, 0.0, max, operator.add, number(zero=-inf), infinity=inf, settles=True, scale="log"
)
MIN_PLUS = Algebra(
    "min_plus", inf, 0.0, min, operator.add, number(zero=inf), infinity=-inf, settles=True, scale="cost"
)


def log_score(algebra: Algebra, weight: Any) -> float:
    """A weight on the one scale that all searches use: scores add, and higher is better."""
    if weight is None or algebra.scale is None:
        return 0.0
    if algebra.scale == "probability":
        probability = _PROBABILITY(weight)
        return log(probability) if probability else -inf
    return -_COST(weight) if algebra.scale == "cost" else _SCORE(weight)


_PROBABILITY, _SCORE, _COST = number(0.0), number(zero=-inf), number(zero=inf)
