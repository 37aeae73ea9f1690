"""The value of a goal in the free semiring: a power series with a variable for each fact and each weight.

Two programs agree on an input in every commutative semiring exactly if these series are equal. A series
is a polynomial unless an item is used in its own proofs, and has infinite coefficients only if that can
happen without any fact or weight.
"""

from collections.abc import Callable, Iterator
from functools import cached_property, reduce
from heapq import heappop, heappush
from itertools import count, filterfalse
from math import inf, prod
from typing import Any

from deduction.agenda import Inside, Item, Node, Origin, parts
from deduction.base.components import ordered_components
from deduction.base.errors import LimitError
from deduction.logic.clause_sets import SIZE
from deduction.logic.terms import Float, Term, predicate_of
from deduction.semirings.numeric import MIN_PLUS
from deduction.semirings.structured import add_polynomials, multiply_polynomials

PRIME = 2**61 - 1

Monomials = dict[tuple[int, ...], int | float]
"""The coefficient of each monomial, a sorted tuple of the numbers of its variables."""

_Lookup = Callable[[Node], Any]


class TooLarge(Exception):
    """A polynomial would take more work than it was allowed."""


def variable_of(origin: Origin) -> Term | None:
    """An input fact, or the weight of a clause. None for what weighs one, as size/1 does."""
    if origin.clause is None:
        return None if predicate_of(origin.head) == SIZE else origin.head
    return None if origin.weight is None else Float(float(origin.weight))


class Proofs:
    """The part of a forest that proves the goals. Several items may stand for one goal."""

    def __init__(self, goals: list[tuple[Term, Item]]) -> None:
        self.goals = goals
        self.origins: list[Origin] = []
        self._groups: list[tuple[list[Any], bool]] = []
        roots: list[Node] = [item for _, item in goals]
        for group, cyclic in ordered_components(roots, parts):
            if isinstance(group[0], Origin):
                self.origins.append(group[0])
            else:
                self._groups.append((group, cyclic))
        self.inferences = sum([len(item.edges) for item in self.items()])
        self.is_cyclic = any(cyclic for _, cyclic in self._groups)

    def items(self) -> Iterator[Item]:
        return (item for group, _ in self._groups for item in group)

    def solve(
        self, weigh: Callable[[Origin], Any], zero: Any, value: Callable[[Item, _Lookup], Any]
    ) -> dict[Node, Any]:
        """The value of every node, by iterating each cycle from `zero` until it comes to rest.

        `Inside` solves a cycle in closed form. A series that is cut at a degree has none, and the items on
        an `endless` cycle need a rule of their own.
        """
        values: dict[Node, Any] = {origin: weigh(origin) for origin in self.origins}
        lookup = values.__getitem__
        for group, cyclic in self._groups:
            values.update(dict.fromkeys(group, zero))
            changed = True
            while changed:
                changed = False
                for item in reversed(group):
                    new = value(item, lookup)
                    changed |= cyclic and new != values[item]
                    values[item] = new
        return values

    def by_goal(self, values: dict[Node, Any], plus: Callable[[Any, Any], Any]) -> dict[Term, Any]:
        totals: dict[Term, Any] = {}
        for goal, item in self.goals:
            totals[goal] = plus(totals[goal], values[item]) if goal in totals else values[item]
        return totals

    @cached_property
    def degrees(self) -> dict[Node, int]:
        """The fewest variables in a proof of each node."""
        inside = Inside(MIN_PLUS, lambda origin: int(variable_of(origin) is not None))
        inside.compute([item for _, item in self.goals])
        return inside.values

    @cached_property
    def reach(self) -> int:
        """The degree by which every inference has been used in a proof of a goal."""
        degree, arrivals = self.degrees.__getitem__, count()
        heap = [(0, next(arrivals), item) for _, item in self.goals]
        done, reach = set[Item](), 0
        while heap:
            outside, _, item = heappop(heap)
            if item not in done:
                done.add(item)
                for edge in item.edges:
                    total = outside + sum(map(degree, edge))
                    reach = max(reach, total)
                    for premise in filterfalse(done.__contains__, edge[1:]):
                        heappush(heap, (total - degree(premise), next(arrivals), premise))
        return reach

    @cached_property
    def endless(self) -> set[Node]:
        """The items on a cycle that uses no variable. All their coefficients are infinite."""
        if not self.is_cyclic:
            return set()
        degree = self.degrees.__getitem__

        def for_free(node: Node) -> list[Node]:
            return [p for edge in node.edges for p in edge[1:] if sum(map(degree, edge)) == degree(p)]

        roots: list[Node] = [item for group, cyclic in self._groups if cyclic for item in group]
        return {item for group, cyclic in ordered_components(roots, for_free) if cyclic for item in group}

    def infinite_goals(self) -> set[Term]:
        """The goals that have infinitely many proofs."""
        cycles = {item for group, cyclic in self._groups if cyclic for item in group}
        found = self.solve(
            lambda _: False, False, lambda item, of: item in cycles or any(map(of, parts(item)))
        )
        return {goal for goal, item in self.goals if found[item]}

    def residues(self, element: Callable[[Term], int], degree: int | None = None) -> dict[Term, int]:
        """The value of each goal when each variable is an element of the prime field.

        With `degree`, each is multiplied by the prime p, modulo p^(degree + 1). Longer monomials then vanish,
        so cycles converge, and the lowest digit in which two values differ is a difference in the field.
        """
        scale, modulus = (1, PRIME) if degree is None else (PRIME, PRIME ** (degree + 1))
        values = self.solve(
            lambda origin: 1 if (variable := variable_of(origin)) is None else scale * element(variable),
            0,
            lambda item, of: sum([prod(map(of, edge)) for edge in item.edges]) % modulus,
        )
        totals = self.by_goal(values, lambda a, b: (a + b) % modulus)
        return {goal: value for goal, value in totals.items() if value}

    def cheapest(self, cost: Callable[[Term], int]) -> dict[Term, tuple[float, float]]:
        """For each goal, the least cost of a monomial, and of one whose coefficient is infinite."""

        def value(item: Item, of: _Lookup) -> tuple[float, float]:
            best = endless = inf
            for edge in item.edges:
                a, b = 0.0, inf
                for c, d in map(of, edge):
                    a, b = a + c, min(a + d, b + c)
                best, endless = min(best, a), min(endless, b)
            return best, best if item in self.endless else endless

        values = self.solve(
            lambda o: (0 if (v := variable_of(o)) is None else cost(v), inf), (inf, inf), value
        )
        return self.by_goal(values, lambda a, b: tuple(map(min, a, b)))

    def polynomials(self, number: Callable[[Term], int], degree: float, work: int) -> dict[Term, Monomials]:
        """The series of each goal, exactly, without the monomials of more than `degree` variables."""

        def times(left: Monomials, right: Monomials) -> Monomials:
            nonlocal work
            if (work := work - len(left) * len(right)) < 0:
                raise TooLarge
            return multiply_polynomials(left, right, degree)

        def value(item: Item, of: _Lookup) -> Monomials:
            total = reduce(add_polynomials, [reduce(times, map(of, edge)) for edge in item.edges])
            return dict.fromkeys(total, inf) if item in self.endless else total

        def weigh(origin: Origin) -> Monomials:
            return {() if (variable := variable_of(origin)) is None else (number(variable),): 1}

        try:
            totals = self.by_goal(self.solve(weigh, {}, value), add_polynomials)
        except LimitError:
            raise TooLarge from None
        return {goal: series for goal, series in totals.items() if series}
