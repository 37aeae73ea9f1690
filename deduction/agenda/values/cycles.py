"""The values of items that are used in their own proofs: the least solution of polynomial equations."""

from collections import defaultdict
from collections.abc import Hashable, Iterator
from functools import reduce
from heapq import heappop, heappush
from itertools import count
from math import inf
from numbers import Real
from typing import Any, TypeAlias, TypeVar

from deduction.agenda.values.linear import Diverges, NoSum, solve_linear
from deduction.base.components import ordered_components
from deduction.semirings import Algebra
from deduction.semirings.algebra import same

__all__ = ["Equations", "NoSum", "solve"]

N = TypeVar("N", bound=Hashable)
Equations: TypeAlias = dict[N, list[tuple[Any, tuple[N, ...]]]]
"""For each unknown, the monomials whose sum it is: a coefficient, and the unknowns that it multiplies."""

_NEWTON_STEPS = 200
_CONVERGED = 1e-14
_CRITICAL = 1e-6
"""On the very edge of divergence, rounding ends Newton's method when steps are about this small."""
_NOISE = 1e-12
"""A cycle that improves a value by less than this share of it is taken to weigh one."""


def solve(equations: Equations[N], algebra: Algebra) -> dict[N, Any]:
    """The least solution for one strongly connected component of a forest.

    Where a sum diverges it is the semiring's infinity, or else `NoSum` is raised.
    """
    if not any(same(weight, algebra.zero) for row in equations.values() for weight, _ in row):
        if algebra.from_weight is None and algebra.star:
            # Every unknown has infinitely many proofs, and all of them weigh one.
            return dict.fromkeys(equations, algebra.star(algebra.one))
        return _solve_connected(equations, algebra)
    values = dict.fromkeys(equations, algebra.zero)
    live = _without_zeros(equations, algebra)
    safe = algebra if algebra.infinity is None else algebra.with_infinity()
    for group, cyclic in ordered_components(live, lambda node: (u for _, used in live[node] for u in used)):
        members = set(group)
        part: Equations[N] = {
            node: [
                (
                    reduce(safe.times, [values[u] for u in used if u not in members], weight),
                    tuple([u for u in used if u in members]),
                )
                for weight, used in live[node]
            ]
            for node in group
        }
        if cyclic:
            values |= _solve_connected(part, algebra)
        else:
            values[group[0]] = reduce(safe.plus, [weight for weight, _ in part[group[0]]])
    return values


def _without_zeros(equations: Equations[N], algebra: Algebra) -> Equations[N]:
    """Only the monomials that are not zero. After this, if one value on a cycle diverges then all do."""
    live: Equations[N] = {}
    nonzero = {node: [m for m in row if not same(m[0], algebra.zero)] for node, row in equations.items()}
    waiting = Waiting(nonzero)
    ready = list(waiting.start)
    for node, monomial in ready:
        if node not in live:
            live[node] = []
            ready += waiting.release(node)
        live[node].append(monomial)
    return live


class Waiting:
    """Tells which monomials have all their unknowns settled, as those are settled one by one."""

    def __init__(self, equations: Equations[Any]) -> None:
        self.start: list[tuple[Any, Any]] = []
        self._users: dict[Any, list[list[Any]]] = defaultdict(list)
        for node, row in equations.items():
            for monomial in row:
                entry = [len(monomial[1]), node, monomial]
                for unknown in monomial[1]:
                    self._users[unknown].append(entry)
                if not monomial[1]:
                    self.start.append((node, monomial))

    def release(self, settled: Any) -> Iterator[tuple[Any, Any]]:
        for entry in self._users.get(settled, ()):
            entry[0] -= 1
            if not entry[0]:
                yield entry[1], entry[2]


def _solve_connected(equations: Equations[N], algebra: Algebra) -> dict[N, Any]:
    try:
        if algebra.infinity is not None and any(
            weight == algebra.infinity for row in equations.values() for weight, _ in row
        ):
            raise Diverges
        if algebra.settles:
            try:
                return (
                    _select(equations, algebra)
                    if algebra.plus in (max, min)
                    else _iterate(equations, algebra)
                )
            except Diverges:
                if algebra.star is None:
                    raise
        if algebra.star is None:
            raise NoSum(f"the semiring {algebra.name} cannot sum infinitely many: it has no star method.")
        return _newton(equations, algebra)
    except Diverges:
        if algebra.infinity is None:
            raise NoSum(f"their sum does not converge in the semiring {algebra.name}.") from None
        return dict.fromkeys(equations, algebra.infinity)


def _value(monomial: tuple[Any, tuple[N, ...]], values: dict[N, Any], algebra: Algebra) -> Any:
    product = monomial[0]
    for unknown in monomial[1]:
        product = algebra.times(product, values[unknown])
    return product


def _users(equations: Equations[N]) -> dict[N, list[tuple[N, tuple[Any, tuple[N, ...]]]]]:
    users: dict[N, list[tuple[N, tuple[Any, tuple[N, ...]]]]] = {node: [] for node in equations}
    for node, row in equations.items():
        for monomial in row:
            for unknown in monomial[1]:
                users[unknown].append((node, monomial))
    return users


def _iterate(equations: Equations[N], algebra: Algebra) -> dict[N, Any]:
    """Recompute each unknown whose inputs changed, until none does."""
    values = dict.fromkeys(equations, algebra.zero)
    users = _users(equations)
    stale, rounds = list(reversed(equations)), 0
    while stale:
        # An element that lists several proofs takes a trip round the cycle for each.
        longest = max((len(values[node]) for node in stale if isinstance(values[node], tuple)), default=1)
        rounds += 1
        if rounds > (len(equations) + 1) * (longest + 1) + 64:
            raise Diverges
        changed = []
        for node in stale:
            value = reduce(algebra.plus, [_value(monomial, values, algebra) for monomial in equations[node]])
            if not same(value, values[node]):
                values[node] = value
                changed.append(node)
        stale = list(dict.fromkeys(user for node in changed for user, _ in users[node]))
    return values


def _select(equations: Equations[N], algebra: Algebra) -> dict[N, Any]:
    """For max and min: Knuth's algorithm, then Bellman-Ford for the weights that are better than one."""
    sign = -1 if algebra.plus is max else 1
    values: dict[N, Any] = {}
    waiting, heap, arrivals = Waiting(equations), list[tuple[Any, int, N]](), count()
    ready: Any = waiting.start
    while True:
        for node, monomial in ready:
            if node not in values:
                heappush(heap, (sign * _value(monomial, values, algebra), next(arrivals), node))
        while heap and heap[0][2] in values:
            heappop(heap)
        if not heap:
            break
        cost, _, node = heappop(heap)
        values[node] = sign * cost
        ready = waiting.release(node)

    if all(sign * weight >= sign * algebra.one for row in equations.values() for weight, _ in row):
        return values

    users, changed = _users(equations), list(values)
    reasons: dict[N, tuple[N, ...]] = {}
    floor = 0.0 if algebra.scale == "probability" else 1.0
    work = 0
    while changed:
        improved: dict[N, None] = {}
        for node, monomial in (use for unknown in changed for use in users[unknown]):
            value = _value(monomial, values, algebra)
            if sign * (values[node] - value) > _NOISE * max(floor, abs(values[node])):
                values[node], reasons[node], improved[node] = value, monomial[1], None
        changed = list(improved)
        work += len(changed)
        if work > len(equations):
            work = 0
            # Improvements that explain each other go on for ever.
            if any(cyclic for _, cyclic in ordered_components(reasons, lambda node: reasons.get(node, ()))):
                raise Diverges
    if sign * -inf in values.values():
        raise Diverges
    return values


def _newton(equations: Equations[N], algebra: Algebra) -> dict[N, Any]:
    """Newton's method without subtraction (Esparza, Kiefer and Luttenberger 2010), so in any semiring.

    Each step solves the equations made linear at the current values. What the step leaves over is
    the part of each monomial in which two or more unknowns have moved. Linear equations take one step.
    """
    plus, times, zero = algebra.plus, algebra.times, algebra.zero
    values = dict.fromkeys(equations, zero)
    residual = {
        node: reduce(plus, [w for w, used in row if not used], zero) for node, row in equations.items()
    }
    gap = inf
    for _ in range(_NEWTON_STEPS):
        try:
            step = solve_linear(_jacobian(equations, values, algebra), residual, algebra)
        except Diverges:
            if gap < _CRITICAL:
                return values
            raise
        for node, row in equations.items():
            residual[node] = zero
            for weight, used in row:
                if len(used) > 1:
                    unmoved, one_moved, more_moved = weight, zero, zero
                    for u in used:
                        more_moved = plus(
                            times(more_moved, plus(values[u], step[u])), times(one_moved, step[u])
                        )
                        one_moved = plus(times(one_moved, values[u]), times(unmoved, step[u]))
                        unmoved = times(unmoved, values[u])
                    residual[node] = plus(residual[node], more_moved)
        previous, values = values, {node: plus(values[node], step[node]) for node in equations}
        gap = max(_gap(previous[node], values[node], algebra) for node in equations)
        if gap < _CONVERGED or all(same(left, zero) for left in residual.values()):
            return values
    raise Diverges


def _jacobian(equations: Equations[N], values: dict[N, Any], algebra: Algebra) -> dict[N, dict[N, Any]]:
    matrix: dict[N, dict[N, Any]] = {node: {} for node in equations}
    for node, monomials in equations.items():
        row = matrix[node]
        for weight, used in monomials:
            for at, unknown in enumerate(used):
                slope = _value((weight, used[:at] + used[at + 1 :]), values, algebra)
                if not same(slope, algebra.zero):
                    row[unknown] = algebra.plus(row[unknown], slope) if unknown in row else slope
    return matrix


def _gap(a: Any, b: Any, algebra: Algebra) -> float:
    """The relative distance between two elements."""
    if same(a, b):
        return 0.0
    if isinstance(a, tuple):
        return max(_gap(x, y, algebra) for x, y in zip(a, b, strict=True))
    if not isinstance(a, Real) or isinstance(a, int):
        return inf
    x, y = float(a), float(b)
    return abs(x - y) if algebra.scale == "log" else abs(x - y) / max(abs(x), abs(y))
