"""When the proofs of two programs on one input count as different."""

from collections.abc import Callable
from contextlib import suppress
from dataclasses import dataclass, field
from fractions import Fraction
from functools import cache
from math import inf, isclose, isfinite
from random import Random
from typing import Any

from deduction.agenda import Inside, Origin
from deduction.base.errors import DeductionError
from deduction.logic.terms import Float, Term
from deduction.semirings import Algebra
from deduction.semirings.algebra import same
from deduction.semirings.numeric import BOOLEAN, COUNT, REAL
from deduction.verification.series import PRIME, Monomials, Proofs, TooLarge, variable_of

Both = tuple[Proofs, Proofs]

_MORE_DEGREES = 10
"""A series is compared this far past the degree by which every inference has been used."""
_SERIES_WORK = 40_000_000
"""Operations on digits for one pair of infinite series, about a second. Past that, costs are compared."""
_EXPLAINING_WORK = 500_000
"""Products of monomials for the one that a report shows. It is spent once, so it can be generous."""


@dataclass(frozen=True)
class Difference:
    """A goal item with its two values."""

    item: Term
    values: tuple[Any, Any]
    measure: str
    monomial: tuple[Term, ...] | None = None
    series: tuple[dict[tuple[Term, ...], Any], ...] | None = None
    weights: dict[Term, Any] = field(default_factory=dict)
    weights_are_counts: bool = False
    """Whether a weight says how often its fact is given."""


def _first(a: dict[Term, Any], b: dict[Term, Any], zero: Any, measure: str) -> Difference | None:
    for item in a | b:
        if (values := (a.get(item, zero), b.get(item, zero)))[0] != values[1]:
            return Difference(item, values, measure)
    return None


class EverySemiring:
    """Compares the series themselves. A difference that it reports is certain."""

    def __init__(self, rng: Random) -> None:
        self.element: Callable[[Term], int] = cache(lambda variable: rng.randrange(1, PRIME))
        self._variables: list[Term] = []
        self._number = cache(self._new_number)

    def _new_number(self, variable: Term) -> int:
        self._variables.append(variable)
        return len(self._variables) - 1

    def degree(self, both: Both) -> int | None:
        """How far `at_random` compares infinite series. None if it cannot see coefficients."""
        if any(proofs.endless for proofs in both):
            return None
        degree = max(proofs.reach for proofs in both) + _MORE_DEGREES
        work = sum(proofs.inferences for proofs in both) * degree * max(degree, 10)
        return degree if work <= _SERIES_WORK else None

    def at_random(self, both: Both) -> Difference | None:
        """At a random point, unequal polynomials of degree d agree with probability at most d / 2^61."""
        a, b = both
        field_value = "value in a prime field"
        if not (a.is_cyclic or b.is_cyclic):
            return _first(a.residues(self.element), b.residues(self.element), 0, field_value)
        infinite = [dict.fromkeys(proofs.infinite_goals(), "infinite") for proofs in both]
        if found := _first(infinite[0], infinite[1], "finite", "number of proofs"):
            return found
        if (degree := self.degree(both)) is not None:
            values = [proofs.residues(self.element, degree) for proofs in both]
            if found := _first(values[0], values[1], 0, field_value):
                x, y = found.values
                while x % PRIME == y % PRIME:
                    x, y = x // PRIME, y // PRIME
                return Difference(found.item, (x % PRIME, y % PRIME), field_value)
            return None
        costs = [proofs.cheapest(lambda variable: 1 + self.element(variable) % 1000) for proofs in both]
        return _first(costs[0], costs[1], (inf, inf), "least cost of a proof, and of one repeated for ever")

    def exactly(self, both: Both, work: int, more_degrees: int = 3) -> Difference | None:
        """The shortest monomial whose coefficients differ. Raises `TooLarge`."""
        degree = inf
        if any(proofs.is_cyclic for proofs in both):
            degree = more_degrees + max(p.degrees[item] for p in both for _, item in p.goals)
        a, b = (proofs.polynomials(self._number, degree, work) for proofs in both)
        unequal = [
            (len(monomial), monomial, at, item)
            for at, item in enumerate(a | b)
            for monomial in a.get(item, {}) | b.get(item, {})
            if a.get(item, {}).get(monomial, 0) != b.get(item, {}).get(monomial, 0)
        ]
        if not unequal:
            return None
        _, monomial, _, item = min(unequal)
        x, y = a.get(item, {}), b.get(item, {})
        values = x.get(monomial, 0), y.get(monomial, 0)
        return Difference(
            item, values, "multiplicity", self._named(monomial), (self._terms(x), self._terms(y))
        )

    def explained(self, both: Both) -> Difference | None:
        """A monomial that differs, if one is within reach."""
        with suppress(TooLarge):
            for more_degrees in (0, 1, 2, 4, 8, 16, 32, 64, 128):
                if found := self.exactly(both, _EXPLAINING_WORK, more_degrees):
                    return found
        return None

    def _named(self, monomial: tuple[int, ...]) -> tuple[Term, ...]:
        return tuple(self._variables[number] for number in monomial)

    def _terms(self, series: Monomials) -> dict[tuple[Term, ...], Any]:
        return {self._named(monomial): coefficient for monomial, coefficient in series.items()}


class OneSemiring:
    """Compares the values that the agenda gives under random weights."""

    def __init__(self, algebra: Algebra, every: EverySemiring) -> None:
        self.algebra, self._every = algebra, every

    def may_differ(self, both: Both) -> bool:
        """False if the series are equal, if only once this semiring has read the clauses' weights."""
        if any(proofs.is_cyclic for proofs in both):
            return self._every.degree(both) is None or self._every.at_random(both) is not None
        return both[0].residues(self._element) != both[1].residues(self._element)

    def _element(self, variable: Term) -> int:
        if isinstance(variable, Float) and self.algebra.from_weight is None:
            return 1
        if isinstance(variable, Float) and self.algebra is REAL and isfinite(variable.value):
            ratio = Fraction(variable.value).limit_denominator(10**9)
            if isclose(ratio, variable.value, rel_tol=1e-15):
                return ratio.numerator * pow(ratio.denominator, -1, PRIME) % PRIME
        return self._every.element(variable)

    def compare(self, both: Both, trials: int) -> Difference | None:
        """Raises a `DeductionError` if the semiring has no value for a weight or a cycle."""
        if self.algebra is BOOLEAN:
            a, b = ({goal: True for goal, _ in proofs.goals} for proofs in both)
            return _first(a, b, False, "value in boolean")
        tolerance = 1e-5 if any(p.is_cyclic for p in both) and not self.algebra.settles else 1e-10
        for trial in range(trials):
            weights: dict[Term, Any] = {}
            a, b = (self._values(proofs, trial, weights) for proofs in both)
            for item in a | b:
                x, y = (self.algebra.result(values.get(item, self.algebra.zero)) for values in (a, b))
                if not self._close(x, y, tolerance):
                    measure, counts = f"value in {self.algebra.name}", self.algebra is COUNT
                    return Difference(item, (x, y), measure, weights=weights, weights_are_counts=counts)
        return None

    def _values(self, proofs: Proofs, trial: int, weights: dict[Term, Any]) -> dict[Term, Any]:
        def weigh(origin: Origin) -> Any:
            weight = origin.weight
            if origin.clause is None and variable_of(origin) is not None:
                weight = weights[origin.head] = self._weight(origin.head, trial)
                if self.algebra is COUNT:
                    return weight
            try:
                return self.algebra.lift(None, weight)
            except (TypeError, ValueError) as error:
                message = f"{self.algebra.name} cannot read the weight {weight}: {error}."
                raise DeductionError(message, origin.place) from None

        inside = Inside(self.algebra, weigh)
        return {goal: inside[item] for goal, item in proofs.goals}

    def _weight(self, fact: Term, trial: int) -> Any:
        """In `count`, how often the fact is given. Even trials have weights under which cycles converge."""
        luck = self._every.element((str(trial), fact))
        if self.algebra is COUNT:
            return 1 + luck % 3 * bool(trial)
        if self.algebra.scale in ("log", "cost"):
            if trial % 2:
                return luck % 199 - 99 if self.algebra.settles else (luck % 41 - 20) / 10
            size = 1 + luck % 99 if self.algebra.settles else (30 + luck % 30) / 10
            return size if self.algebra.scale == "cost" else -size
        return (1 + luck % 99) / (100 if trial % 2 or self.algebra.settles else 1000)

    def _close(self, x: Any, y: Any, tolerance: float) -> bool:
        if isinstance(x, tuple) and isinstance(y, tuple):
            return len(x) == len(y) and all(self._close(a, b, tolerance) for a, b in zip(x, y, strict=True))
        if isinstance(x, float) and isinstance(y, float):
            floor = tolerance if self.algebra.scale in ("log", "cost") else 0
            return isclose(x, y, rel_tol=tolerance, abs_tol=floor)
        return same(x, y)
