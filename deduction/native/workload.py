"""The time that each kind of vector code would take, for sizes that are known only when it is called.

The lowering describes its loops as plain data, which is cached, so that choosing needs no compiler.
"""

from collections.abc import Iterable, Mapping, Sequence
from math import ceil
from typing import NamedTuple, TypeAlias

Form: TypeAlias = tuple[Sequence[tuple[str, int]], int, int]
"""Names with their coefficients, a constant, and what divides their sum."""

Range: TypeAlias = tuple[str, Sequence[Form], Sequence[Form]]
"""A variable with its lower and its upper bounds."""

_SELDOM = 0.02
"""The share of the time that code is taken to run if its guard fails in the middle of the loops."""


class Work(NamedTuple):
    """Some code that runs at each point of some loops. Its `cost` is in terms of a sum in scalar code."""

    cost: float
    guard: Sequence[Form]
    loops: Sequence[Range]
    along: str | None = None
    """The variable that takes a vector of values at a time."""
    is_shared: bool = False
    """Whether it runs once for a group of instances."""


class Workload(NamedTuple):
    """The work of one arrangement: with plain sums, and with matrix products where there can be any."""

    plain: Sequence[Work]
    contracted: Sequence[Work]


def value(form: Form, values: Mapping[str, float]) -> float:
    terms, constant, divisor = form
    return (constant + sum(coefficient * values[name] for name, coefficient in terms)) / divisor


def estimate(works: Iterable[Work], sizes: Mapping[str, int], width: int, group: int = 1) -> float:
    """The time for one instance. Each loop is taken at the middle of the loops around it."""
    total = 0.0
    for cost, guard, loops, along, is_shared in works:
        values = dict[str, float](sizes)
        for name, lower, upper in loops:
            first, last = max(value(f, values) for f in lower), min(value(f, values) for f in upper)
            values[name] = values[f"last({name})"] = (first + last) / 2
            length = max(last - first + 1, 0)
            cost *= ceil(length / width) if name == along else length
        if any(value(form, values) < 0 for form in guard):
            cost *= _SELDOM
        total += cost / group if is_shared else cost
    return total
