"""Inputs made of regular patterns of facts.

The value on a set of facts, as a series, gives the value on each of its subsets: set the other variables
to zero. So an input with every possible fact tests all inputs over the same values at once.
"""

from collections.abc import Collection, Iterator, Sequence
from dataclasses import replace
from itertools import pairwise, product
from math import prod
from random import Random

from deduction.analysis import Sort
from deduction.logic.clause_sets import ARC, SIZE
from deduction.logic.terms import Float, Predicate, Term, arguments, compound, predicate_of
from deduction.verification.inputs.sorts import Sorts, some_values
from deduction.verification.pair import Case, Pair

MOST_FACTS = 60_000
"""Of one predicate in one input. Past that, a sample is taken."""


class Cases:
    """Makes inputs for a pair of programs."""

    def __init__(self, pair: Pair, sorts: Sorts, rng: Random) -> None:
        self._pair, self._sorts, self._rng = pair, sorts, rng
        self._inputs = {predicate: sorts.of(predicate) for predicate in pair.inputs if predicate != SIZE}
        self._used = list(dict.fromkeys(sort for sorts in self._inputs.values() for sort in sorts))
        self.has_labels = any(sort is not sorts.position for sort in self._used)

    @property
    def has_only_integers(self) -> bool:
        """Whether an input other than a position is calculated with, and gets no fractions."""
        numeric = [sort for sort in self._used if sort.is_numeric and sort is not self._sorts.position]
        return any(all(isinstance(number, int) for number in sort.thresholds) for sort in numeric)

    def domains(self, count: int, size: int | None) -> dict[Sort, list[Term]]:
        """The values of each sort: the positions of a sentence, or `count` values besides the constants."""
        domains = {sort: some_values(sort, count, self._rng) for sort in self._used}
        if size is not None and (position := self._sorts.position) in domains:
            others = [c for c in position.constants if not isinstance(c, int) or c < 0][:4]
            # Outside the convention for trees, the positions between words may be counted from 1.
            domains[position] = [*range(size + 2 - self._pair.has_trees), *others]
        return domains

    def is_complete(self, count: int, size: int) -> bool:
        """Whether `full` has room for every fact."""
        domains = self.domains(count, size)
        return all(prod(len(domains[s]) for s in sorts) <= MOST_FACTS for sorts in self._inputs.values())

    def full(self, count: int, size: int | None = None) -> Case:
        """Every fact. A factor with too many is left out, since a sample of it would allow no proof."""
        domains, facts, omitted = self.domains(count, size), list[Term](), set()
        for predicate, sorts in self._inputs.items():
            columns = [domains[sort] for sort in sorts]
            if prod(map(len, columns)) <= MOST_FACTS:
                facts += product([predicate.name], *columns) if sorts else [predicate.name]
            elif all(predicate in each.optional for each in self._pair.programs):
                omitted.add(predicate)
            else:
                facts += self._sample(predicate, columns, MOST_FACTS)
        return Case(tuple(facts), size, frozenset(omitted))

    def proper(self, size: int) -> Case:
        """Every fact but the arcs that no tree has: those from a word to itself, or into the root."""
        full = self.full(2, size)
        facts = [
            f for f in full.facts if predicate_of(f) != ARC or arguments(f)[1] not in (0, arguments(f)[0])
        ]
        return Case(tuple(facts), size, full.omitted)

    def ascending(self, case: Case) -> Case:
        """Only the facts whose positions go from left to right, as those of a word or a span do."""

        def is_kept(fact: Term) -> bool:
            placed = zip(arguments(fact), self._inputs[predicate_of(fact)], strict=True)
            positions = [p for p, sort in placed if sort is self._sorts.position and isinstance(p, int)]
            return self._pair.has_trees or all(a < b for a, b in pairwise(positions))

        return replace(case, facts=tuple(filter(is_kept, case.facts)))

    def banded(self, size: int, width: int) -> Case:
        """The facts whose positions are close together or at an end, and a few others."""
        full = self.full(1, size)

        def is_kept(fact: Term) -> bool:
            placed = zip(arguments(fact), self._inputs[predicate_of(fact)], strict=True)
            inner = [
                p for p, s in placed if s is self._sorts.position and isinstance(p, int) and 0 < p < size
            ]
            return not inner or max(inner) - min(inner) <= width or self._rng.random() < 0.5 / size

        return Case(tuple(filter(is_kept, full.facts)), size, full.omitted)

    def acyclic(self, count: int) -> Case:
        """The facts whose arguments of one sort are in ascending order."""
        domains, facts = self._in_a_row(count), list[Term]()
        rank = {(sort, value): at for sort, values in domains.items() for at, value in enumerate(values)}
        for predicate, sorts in self._inputs.items():
            columns = [domains[sort] for sort in sorts]
            for fact in self._sample(predicate, columns, MOST_FACTS // 10):
                placed = list(zip(sorts, arguments(fact), strict=True))
                runs = ([rank[each] for each in placed if each[0] is sort] for sort in set(sorts))
                if all(a < b for run in runs for a, b in pairwise(run)):
                    facts.append(fact)
        return Case(tuple(facts))

    def sparse(self, count: int, size: int | None = None) -> Case:
        """Random facts, about as many for each predicate as there are values."""
        domains, facts = self.domains(count, size), list[Term]()
        for predicate, sorts in self._inputs.items():
            columns = [domains[sort] for sort in sorts]
            share = self._rng.choice([0.3, 0.7, 1, 1.5, 2, 3])
            wanted = round(share * max(map(len, columns), default=1) + self._rng.random() / 2)
            facts += self._sample(predicate, columns, wanted)
        return Case(tuple(facts), size)

    def path(self, count: int, *, closed: bool) -> Case:
        """Facts that lead from each value to the next, and if `closed` from the last to the first."""
        domains, facts = self._in_a_row(count), list[Term]()
        labels = self.domains(2, None)
        for predicate, sorts in self._inputs.items():
            walked = max(sorts, key=sorts.count, default=None)
            if walked is None:
                facts.append(predicate.name)
                continue
            row = domains[walked]
            for start in range(len(row) - (0 if closed else sorts.count(walked) - 1)):
                steps = iter(range(start, start + len(sorts)))
                args = [
                    row[next(steps) % len(row)] if s is walked else self._rng.choice(labels[s]) for s in sorts
                ]
                facts.append(compound(predicate.name, args))
        return Case(tuple(dict.fromkeys(facts)))

    def fractional(self, places: Collection[tuple[Predicate, int]], size: int | None) -> Iterator[Case]:
        """Inputs whose numbers in these places are halves, with which arithmetic does not round."""

        def moved(fact: Term, scale: float, shift: float) -> Term:
            predicate = predicate_of(fact)
            args = [
                Float(term * scale + shift)
                if isinstance(term, int) and (predicate, number) in places
                else term
                for number, term in enumerate(arguments(fact), 1)
            ]
            return compound(predicate.name, args)

        for case in (self.full(3, size), *([] if size else [self.acyclic(4)])):
            for scale, shift in ((1.0, 0.5), (0.5, 0.0)):
                yield replace(case, facts=tuple(moved(fact, scale, shift) for fact in case.facts))

    def without_factors(self, case: Case) -> Iterator[Case]:
        """The same input with each optional factor left out, and with all of them."""
        factors = sorted(self._pair.factors)
        for gone in dict.fromkeys(
            [*(frozenset([f]) for f in factors), frozenset(factors)] if factors else []
        ):
            facts = tuple(fact for fact in case.facts if predicate_of(fact) not in gone)
            yield Case(facts, case.size, case.omitted | gone)

    def _in_a_row(self, count: int) -> dict[Sort, list[Term]]:
        """Numbers in their order; otherwise the constants at the two ends, where a path may start or stop."""
        domains = {}
        for sort, values in self.domains(count, None).items():
            if sort.is_numeric:
                domains[sort] = sorted(values, key=lambda value: value if isinstance(value, int) else 0)
            else:
                ends = self._rng.sample(values[count:], len(values) - count)
                domains[sort] = [*ends[::2], *values[:count], *ends[1::2]]
        return domains

    def _sample(self, predicate: Predicate, columns: Sequence[Sequence[Term]], wanted: int) -> list[Term]:
        if prod(map(len, columns)) <= wanted:
            return [compound(predicate.name, row) for row in product(*columns)]
        rows = (map(self._rng.choice, columns) for _ in range(wanted))
        return list(dict.fromkeys(compound(predicate.name, row) for row in rows))
