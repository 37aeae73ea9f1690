"""The semirings whose elements are truth values and numbers."""

from collections.abc import Callable
from math import exp, expm1, inf, log, log1p
from operator import add, and_, mul, or_
from typing import Any

from deduction.semirings.algebra import Algebra

ROUNDING = 1e-13
"""A loop whose weight is this close to one is taken to weigh one, since rounding can hide that it does."""
MAX_COUNT_BITS = 1_000_000
"""A count can square at each step, so a few dozen items could fill any memory."""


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


def _log_sum(scores: list[float]) -> float:
    best = max(scores)
    return best + log(sum([exp(score - best) for score in scores])) if -inf < best < inf else best


def geometric_sum(a: float) -> float:
    """1 + a + a² + ..."""
    return 1 / (1 - a) if abs(a) < 1 - ROUNDING else inf


def _log_geometric_sum(a: float) -> float:
    return -log(-expm1(a)) if a < -ROUNDING else inf


BOOLEAN = Algebra("boolean", False, True, or_, and_, None, star=lambda a: True, settles=True, plus_all=any)
COUNT = Algebra("count", 0, 1, add, mul, None, star=lambda a: inf if a else 1, infinity=inf, plus_all=sum)
REAL = Algebra(
    "real", 0.0, 1.0, add, mul, number(), star=geometric_sum, infinity=inf, scale="probability", plus_all=sum
)
LOG = Algebra(
    "log",
    -inf,
    0.0,
    _log_add,
    add,
    number(zero=-inf),
    star=_log_geometric_sum,
    infinity=inf,
    scale="log",
    plus_all=_log_sum,
)
VITERBI = Algebra(
    "viterbi", 0.0, 1.0, max, mul, number(0.0), infinity=inf, settles=True, scale="probability", plus_all=max
)
MAX_PLUS = Algebra(
    "max_plus", -inf, 0.0, max, add, number(zero=-inf), infinity=inf, settles=True, scale="log", plus_all=max
)
MIN_PLUS = Algebra(
    "min_plus", inf, 0.0, min, add, number(zero=inf), infinity=-inf, settles=True, scale="cost", plus_all=min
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
