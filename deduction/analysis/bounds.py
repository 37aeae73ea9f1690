"""Conjunctions of difference bounds, x - y <= c: a sparse difference-bound matrix (Miné 2001)."""

from collections.abc import Collection, Hashable, Iterable, Mapping
from dataclasses import dataclass, field
from math import inf
from typing import TypeAlias

Node: TypeAlias = Hashable
"""What is bounded: a variable, an argument position, a size parameter, or `ZERO`."""

Difference: TypeAlias = tuple[Node, Node, int]
"""(x, y, c) says that x - y <= c."""

ZERO: Node = "zero"

LARGEST = 2**53
"""Larger constants are ignored, which is safe, and keeps sums with infinity exact."""


@dataclass(frozen=True, slots=True)
class Bounds:
    """A satisfiable conjunction of difference bounds, with every implied bound made explicit.

    Nodes outside `integers` may stand for any term. The only thing said of them is that two are the
    same term, which is an `offset` of 0.
    """

    limits: Mapping[tuple[Node, Node], int] = field(default_factory=dict)
    integers: frozenset[Node] = frozenset([ZERO])

    def upper(self, x: Node, y: Node = ZERO) -> float:
        """The least known c with x - y <= c: an int, or infinity."""
        return 0 if x == y else self.limits.get((x, y), inf)

    def lower(self, x: Node, y: Node = ZERO) -> float:
        """The greatest known c with x - y >= c: an int, or minus infinity."""
        return -self.upper(y, x)

    def offset(self, x: Node, y: Node = ZERO) -> int | None:
        """The c with x = y + c, if there is one."""
        most = self.upper(x, y)
        return int(most) if most == self.lower(x, y) else None

    def differences(self) -> list[Difference]:
        return [(x, y, c) for (x, y), c in self.limits.items()]

    def meet(self, differences: Iterable[Difference], integers: Iterable[Node] = ()) -> "Bounds | None":
        """These bounds and some more; None if nothing satisfies them all."""
        limits = dict(self.limits)
        for x, y, c in differences:
            if abs(c) > LARGEST or c >= (0 if x == y else limits.get((x, y), inf)):
                continue
            if x == y or c + limits.get((y, x), inf) < 0:
                return None
            before = [(x, 0), *((a, d) for (a, b), d in limits.items() if b == x)]
            after = [(y, 0), *((b, d) for (a, b), d in limits.items() if a == y)]
            for a, to_x in before:
                for b, from_y in after:
                    if a != b and (total := to_x + c + from_y) < limits.get((a, b), inf):
                        limits[a, b] = total
        known = self.integers.union(integers)
        return Bounds(limits, known.union(x for x, y in limits if y in known))

    def join(self, other: "Bounds") -> "Bounds":
        """The tightest bounds that hold wherever either does."""
        limits = {pair: max(c, other.limits[pair]) for pair, c in self.limits.items() if pair in other.limits}
        return Bounds(limits, self.integers & other.integers)

    def widen(self, other: "Bounds", thresholds: Collection[int] = ()) -> "Bounds":
        """A join that gives up each bound that moves, so that a fixpoint iteration ends.

        A bound against `ZERO` first tries the next of the `thresholds`. Implied bounds may be missing from
        the result: restoring them could undo the widening.
        """
        limits = {}
        for pair, c in self.limits.items():
            tried = (c, *thresholds) if ZERO in pair else (c,)
            if holding := [limit for limit in tried if limit >= max(c, other.upper(*pair))]:
                limits[pair] = min(holding)
        return Bounds(limits, self.integers & other.integers)

    def project(self, sources: Mapping[Node, Node]) -> "Bounds":
        """The bounds on new nodes, each of which equals its source here. `ZERO` is always kept."""
        nodes = {ZERO: ZERO, **sources}.items()
        limits = {
            (x, y): int(c)
            for x, old_x in nodes
            for y, old_y in nodes
            if x != y and (c := self.upper(old_x, old_y)) < inf
        }
        return Bounds(limits, frozenset(x for x, old in nodes if old in self.integers))
