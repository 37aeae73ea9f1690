"""How many ways there are to give values to the variables of a body, as the input size n grows."""

from collections.abc import Iterable, Mapping, Sequence
from fractions import Fraction
from math import factorial, inf, prod
from typing import NamedTuple

from deduction.analysis.bounds import ZERO, Bounds, Node
from deduction.analysis.invariants import Invariants
from deduction.logic.linear import Affine, linear
from deduction.logic.terms import Term, Var, arguments, predicate_of, variables

_MAX_ORDERED = 12
"""The variables whose possible orders are counted. More than that are taken to be in any order."""


class Growth(NamedTuple):
    """The leading term of a count: coefficient × n ** degree."""

    degree: int
    coefficient: Fraction


class Count(NamedTuple):
    """The leading term of a count: a coefficient times the number of values of each free variable."""

    free: tuple[Var, ...]
    coefficient: Fraction

    @property
    def growth(self) -> Growth:
        """When every variable has n values."""
        return Growth(len(self.free), self.coefficient)

    def at(self, sizes: Mapping[Var, float]) -> float:
        """When each variable has so many values."""
        return prod((sizes[variable] for variable in self.free), start=float(self.coefficient))


Polynomial = tuple[Growth, ...]
"""Terms of distinct degrees, the highest first. As tuples, polynomials compare as they do for large n."""


def total(terms: Iterable[Growth]) -> Polynomial:
    """The sum of some terms."""
    sums: dict[int, Fraction] = {}
    for degree, coefficient in terms:
        sums[degree] = sums[degree] + coefficient if degree in sums else coefficient
    return tuple(Growth(degree, sums[degree]) for degree in sorted(sums, reverse=True) if sums[degree])


class Instances:
    """The instances of a body. A variable has n values, unless others determine it or hold it close."""

    def __init__(self, body: Sequence[Term], invariants: Invariants, head: Term | None = None) -> None:
        bounds = invariants.of_body(body)
        self.possible = bounds is not None
        self._bounds = bounds or Bounds()
        self._variables = variables(*body)
        self._constants: tuple[Node, ...] = (ZERO, *invariants.parameters)
        self._functions = [function for atom in body for function in _functions(atom)]
        for atom in body if head is None else (head, *body):
            for tie in invariants.ties.get(predicate_of(atom), ()):
                tied = [arguments(atom)[at] for at in tie]
                alone = [y for y in tied if isinstance(y, Var) and tied.count(y) == 1]
                self._functions += [(set(variables(*tied)) - {y}, y) for y in alone]
        self._near: dict[Node, list[tuple[int, Var]]] = {}
        for x, y, most in self._bounds.differences():
            if isinstance(x, Var) and (least := self._bounds.lower(x, y)) > -inf:
                self._near.setdefault(y, []).append((most - int(least) + 1, x))

    def choices(self, given: Iterable[Var]) -> dict[Node, int]:
        """The variables that have a bounded number of values once `given` have theirs, and that number."""
        known = dict.fromkeys((*self._constants, *given), 1)
        while True:
            options = [(1, y) for xs, y in self._functions if y not in known and known.keys() >= xs]
            options += [(width, y) for x in known for width, y in self._near.get(x, ()) if y not in known]
            if not options:
                return known
            width, variable = min(options, key=lambda option: option[0])
            known[variable] = width

    def growth(self, counted: Sequence[Var] | None = None) -> Growth:
        """The number of distinct values of the `counted` variables; by default, of instances."""
        return self.count(self._variables if counted is None else counted).growth

    def count(self, counted: Sequence[Var]) -> Count:
        """The same number, with the variables that make it grow."""
        if not self.possible:
            return Count((), Fraction(0))
        free = list(counted)
        if self._near or self._functions:
            for variable in reversed(counted):
                others = [other for other in free if other is not variable]
                if variable in self.choices(others):
                    free = others
        coefficient, choices = self._share_in_order(free), self.choices(free)
        for variable in counted:
            coefficient *= choices[variable]
        return Count(tuple(free), coefficient)

    def _share_in_order(self, free: Sequence[Var]) -> Fraction:
        """The share of all orders of the variables that the bounds allow: 1/6 for I < J < K."""
        below = {y: {x for x in free if x is not y and self._bounds.upper(x, y) < inf} for y in free}
        ordered = [y for y in free if below[y] or any(y in each for each in below.values())]
        if len(ordered) > _MAX_ORDERED:
            return Fraction(1)
        ways = {frozenset[Var](): 1}
        for _ in ordered:
            longer: dict[frozenset[Var], int] = {}
            for placed, number in ways.items():
                for y in ordered:
                    if y not in placed and below[y] <= placed:
                        longer[placed | {y}] = longer.get(placed | {y}, 0) + number
            ways = longer
        return Fraction(sum(ways.values()), factorial(len(ordered)))


def _functions(atom: Term) -> list[tuple[set[Var], Var]]:
    """Pairs of some variables and one more whose value an equation then fixes."""
    match atom:
        case ("=", left, right):
            return [(set(variables(a)), y) for a, y in ((left, right), (right, left)) if isinstance(y, Var)]
        case ("is" | "=:=", left, right):
            form = linear(("-", left, right)) or Affine()
            solved: list[Term] = [*map(Var, form.names)] or [left]
            return [(set(variables(atom)) - {y}, y) for y in solved if isinstance(y, Var)]
    return []
