"""Solves x = Ax + b in a semiring that has a star."""

from collections.abc import Hashable
from heapq import heapify, heappop, heappush
from typing import Any, TypeVar

from deduction.semirings import Algebra

N = TypeVar("N", bound=Hashable)

_SPARSE = 64
"""An unknown whose elimination makes more entries than this is left to numpy, if the elements are floats."""
_DENSE = 3000
"""The most unknowns for which a dense matrix is factored. More are found by iteration."""
_SWEEPS = 20_000


class Diverges(Exception):
    """A sum is infinite."""


class NoSum(Exception):
    """A semiring has no value for a sum. The message completes a sentence about the item's proofs."""


def solve_linear(matrix: dict[N, dict[N, Any]], constants: dict[N, Any], algebra: Algebra) -> dict[N, Any]:
    """The least solution, by Gaussian elimination of the least connected unknown first. Uses up `matrix`."""
    plus, times = algebra.plus, algebra.times
    constants = dict(constants)
    users: dict[N, dict[N, None]] = {node: {} for node in matrix}
    for node, row in matrix.items():
        for unknown in row:
            users[unknown][node] = None
    heap = [(len(matrix[node]) * len(users[node]), at, node) for at, node in enumerate(matrix)]
    heapify(heap)
    eliminated: list[tuple[N, dict[N, Any]]] = []
    values: dict[N, Any] = {}
    try_numpy = algebra.scale is not None
    while heap:
        expected, at, node = heappop(heap)
        if (fill := len(matrix[node]) * len(users[node])) > expected:
            heappush(heap, (fill, at, node))
            continue
        if fill > _SPARSE and try_numpy:
            try_numpy = False
            if values := _solve_floats(matrix, constants, logarithmic=algebra.scale == "log"):
                break
        row = matrix.pop(node)
        if node in row:
            loops = _star(row.pop(node), algebra)
            del users[node][node]
            row = {unknown: times(loops, weight) for unknown, weight in row.items()}
            constants[node] = times(loops, constants[node])
        for unknown in row:
            del users[unknown][node]
        for user in users.pop(node):
            target = matrix[user]
            factor = target.pop(node)
            constants[user] = plus(constants[user], times(factor, constants[node]))
            for unknown, weight in row.items():
                through = times(factor, weight)
                target[unknown] = plus(target[unknown], through) if unknown in target else through
                users[unknown][user] = None
        eliminated.append((node, row))
    for node, row in reversed(eliminated):
        value = constants[node]
        for unknown, weight in row.items():
            value = plus(value, times(weight, values[unknown]))
        values[node] = value
    return values


def _star(loop: Any, algebra: Algebra) -> Any:
    assert algebra.star is not None
    try:
        loops = algebra.star(loop)
    except ArithmeticError:
        raise Diverges from None
    if algebra.infinity is not None and loops == algebra.infinity:
        raise Diverges
    return loops


def _solve_floats(
    matrix: dict[N, dict[N, Any]], constants: dict[N, Any], *, logarithmic: bool
) -> dict[N, Any]:
    """The solution by numpy; empty if signs, or the range of floats, keep that from being trusted."""
    import numpy as np

    number = {node: at for at, node in enumerate(matrix)}
    rows = np.array([number[node] for node, row in matrix.items() for _ in row])
    columns = np.array([number[unknown] for row in matrix.values() for unknown in row])
    weights = np.array([weight for row in matrix.values() for weight in row.values()])
    b = np.array([constants[node] for node in matrix])
    shift = b.max()
    if logarithmic:
        if shift == -np.inf or np.abs(weights).max() > 300 or b[b > -np.inf].min() < shift - 300:
            return {}
        weights, b = np.exp(weights), np.exp(b - shift)
    if weights.min() < 0 or b.min() < 0:
        return {}
    x = (_factor if len(b) <= _DENSE else _sum_powers)(rows, columns, weights, b)
    if x is None or (logarithmic and x.min() < 1e-290):
        return {}
    return dict(zip(matrix, (np.log(x) + shift if logarithmic else x).tolist(), strict=True))


def _factor(rows: Any, columns: Any, weights: Any, b: Any) -> Any:
    import numpy as np

    system = np.eye(len(b))
    system[rows, columns] -= weights
    try:
        x, visits = np.linalg.solve(system, np.stack([b, np.ones_like(b)], axis=1)).T
    except np.linalg.LinAlgError:
        raise Diverges from None
    # 1 + A1 + A²1 + ... is at least 1 if it converges, and the solve gives something else if not.
    if not (visits.min() > 0.5 and visits.max() < 1e13):
        raise Diverges
    return np.maximum(x, 0)


def _sum_powers(rows: Any, columns: Any, weights: Any, b: Any) -> Any:
    """b + Ab + A²b + ..., until the ratio of two terms bounds all the rest (Collatz and Wielandt)."""
    import numpy as np

    # Taking half steps has the same sum, and keeps a periodic graph from oscillating.
    term, total = b / 2, np.zeros_like(b)
    for _ in range(_SWEEPS):
        total += term
        following = (term + np.bincount(rows, weights * term[columns], len(b))) / 2
        reached = term > 0
        if not reached.any():
            return total
        if not following[~reached].any():
            ratios = following[reached] / term[reached]
            low, high = ratios.min(), ratios.max()
            if low > 1 - 1e-13 or total.max() > 1e290:
                raise Diverges
            if high < 1 and (following * (1 / (1 - high) - 1 / (1 - low)) <= 1e-12 * total).all():
                return total + following / (1 - low)
        term = following
    return None
