"""Comparing the programs on one input, and making an input on which they differ small."""

from collections import Counter
from collections.abc import Callable, Iterable
from contextlib import suppress
from dataclasses import dataclass, replace
from itertools import combinations, islice
from random import Random

from deduction.agenda import Limits
from deduction.base.errors import DeductionError, LimitError, Place
from deduction.logic.terms import Term, arguments, compound, is_ground, predicate_of, standard_order
from deduction.semirings import Algebra
from deduction.verification.comparing.budgets import (
    CYCLIC_COST,
    EXACT_INFERENCES,
    EXACT_PRODUCTS,
    FEW_FACTS,
    FEW_SAMPLES,
    INFERENCES_PER_ITEM,
    ISOLATIONS,
    MERGING,
    ONE_RUN,
    ROOMY,
    SHORT_PROOFS,
    SHRINKING,
    SMALL,
    TINY,
    WEIGHTINGS,
)
from deduction.verification.comparing.criteria import Both, Difference, EverySemiring, OneSemiring
from deduction.verification.inputs import facts_used, sample_proofs
from deduction.verification.pair import Case, Pair
from deduction.verification.series import Proofs, TooLarge


@dataclass
class Found(Exception):
    """An input on which the programs differ."""

    case: Case
    difference: Difference


@dataclass(frozen=True)
class Outcome:
    """How an input on which the programs agree was compared."""

    exactly: bool
    has_proof: bool


def _renamed(fact: Term, old: str, new: str) -> Term:
    return compound(predicate_of(fact).name, [new if part == old else part for part in arguments(fact)])


def _effort(runs: Iterable[Proofs]) -> int:
    return sum(proofs.inferences * (1 + CYCLIC_COST * proofs.is_cyclic) for proofs in runs)


class Trials:
    """Runs the pair on inputs, and keeps account. Work is counted in inferences, so that runs repeat."""

    def __init__(self, pair: Pair, algebra: Algebra | None, rng: Random, longest: int) -> None:
        self._pair, self._rng, self._longest = pair, rng, longest
        self._every = EverySemiring(rng)
        self._one = OneSemiring(algebra, self._every) if algebra else None
        self._least: int | None = None
        self._endless_modes: set[object] = set()
        """Open queries that failed, such as all the sentences of a grammar. More would use up the work."""
        self.work = 0
        self.tally = Counter[str]()
        self.used: set[tuple[int, Place | None]] = set()
        self.failure: DeductionError | None = None
        self.lopsided: tuple[Case, int, DeductionError] | None = None
        """A small input that only one program can be evaluated on, the other's side, and its error."""

    def compare(self, case: Case, limit: int = SMALL, samples: int = FEW_SAMPLES) -> Outcome | None:
        """Raises `Found` if the programs differ. None if they could not be evaluated."""
        mode = case.query and (predicate_of(case.query), *map(is_ground, arguments(case.query)))
        if mode in self._endless_modes:
            return None
        if (evaluated := self._evaluate(case, limit)) is None:
            self.tally["skipped"] += 1
            if case.query and not is_ground(case.query):
                self._endless_modes.add(mode)
            return None
        both, is_whole = evaluated
        for side, proofs in enumerate(both):
            self.used.update((side, origin.place) for origin in proofs.origins)
        exactly = False
        if not self._one:
            if self._differ(both):
                raise self._shrunk(case, limit)
            with suppress(TooLarge):
                if _effort(both) < EXACT_INFERENCES:
                    self.work += EXACT_INFERENCES
                    if self._every.exactly(both, EXACT_PRODUCTS):
                        raise self._shrunk(case, limit)
                    exactly = True
            is_blind = any(p.is_cyclic for p in both) and self._every.degree(both) is None
            self.tally["blind"] += is_blind and not exactly
        else:
            is_blind = is_whole and self._one.may_differ(both)
            self.tally["unequal"] += is_blind and self._every.degree(both) is not None
            if is_blind and self._differ(both):
                raise self._shrunk(case, limit)
            if is_blind and not self._one.algebra.settles and not any(p.is_cyclic for p in both):
                self._isolate(case, limit, self._one)
        if is_blind and len(case.facts) > 1:
            self._try_single_proofs(case, both, limit, samples)
        has_proof = any(proofs.goals for proofs in both)
        self.tally.update(
            compared=1,
            exactly=exactly,
            proofs=has_proof,
            cut=not is_whole,
            cyclic=any(p.is_cyclic for p in both),
        )
        return Outcome(exactly, has_proof)

    def _evaluate(self, case: Case, limit: int) -> tuple[Both, bool] | None:
        """The proofs of both programs, and whether they are all there or only those of few facts."""
        is_small = len(case.facts) <= FEW_FACTS
        is_tiny = max(len(case.facts), case.size or 0) <= TINY
        errors: dict[int, DeductionError] = {}
        if both := self._both(case, limit, None, errors):
            return both, True
        is_too_much = all(isinstance(error, LimitError) for error in errors.values())
        is_fair = case.query is None or is_ground(case.query)
        if is_too_much and is_tiny and is_fair and self._least is None:
            # Either the items have no end, or every input needs more room. One trial tells which.
            both = self._both(case, ROOMY, None, {})
            self._least = ROOMY if both else 0
            if both:
                return both, True
        if is_too_much and is_small and case.facts:
            for degree in (self._longest, *SHORT_PROOFS):
                both = self._both(case, limit, degree, {})
                # One semiring may well let a long proof make up for a short one that the other side lacks.
                if both and not (self._one and self._every.at_random(both)):
                    return both, False
        (side, error), *others = errors.items()
        # The agenda's advice names options that `verify` does not have.
        error = type(error)(error.message.partition(" Bound the rule")[0], error.place)
        self.failure = self.failure or error
        if is_fair and not others and (is_tiny or not is_too_much):
            self.lopsided = self.lopsided or (case, side, error)
        return None

    def _both(
        self, case: Case, limit: int, degree: int | None, errors: dict[int, DeductionError]
    ) -> Both | None:
        found, limit = [], max(limit, self._least or 0)
        for side in (0, 1):
            try:
                found.append(
                    self._pair.proofs(side, case, Limits(limit // INFERENCES_PER_ITEM, limit), degree)
                )
                self.work += ONE_RUN + len(case.facts) + _effort(found[-1:])
            except DeductionError as error:
                errors[side] = error.with_traceback(None)
                self.work += limit if isinstance(error, LimitError) else ONE_RUN
        return None if errors else (found[0], found[1])

    def _differ(self, both: Both) -> Difference | None:
        if self._one is None:
            return self._every.at_random(both)
        effort = _effort(both)
        trials = next(number for most, number in WEIGHTINGS if effort < most)
        self.work += trials * effort
        return self._one.compare(both, trials)

    def _try_single_proofs(self, case: Case, both: Both, limit: int, samples: int) -> None:
        self.work += _effort(both)
        for proofs, other in (both, both[::-1]):
            for facts in dict.fromkeys(islice(sample_proofs(proofs, other, self._rng), samples)):
                if len(facts) < len(case.facts):
                    self.tally["sampled"] += 1
                    if self._difference(replace(case, facts=facts), limit):
                        raise self._shrunk(replace(case, facts=facts), limit)

    def _isolate(self, case: Case, limit: int, one: OneSemiring) -> None:
        """Polynomials can differ by less than rounding among many proofs. Among few they do not."""

        def may_differ(smaller: Case) -> bool:
            both = self._both(smaller, limit, None, {})
            return both is not None and one.may_differ(both)

        if self.tally["isolated"] < ISOLATIONS:
            self.tally["isolated"] += 1
            if self._difference(case := self._minimal(case, may_differ), limit):
                raise self._shrunk(case, limit)

    def _difference(self, case: Case, limit: int) -> Difference | None:
        evaluated = self._evaluate(case, limit)
        if evaluated is None or (self._one and not evaluated[1]):
            return None
        both = evaluated[0]
        found = self._differ(both)
        if not found and not self._one and any(proofs.endless for proofs in both):
            with suppress(TooLarge):
                return self._every.exactly(both, EXACT_PRODUCTS)
        return found

    def _shrunk(self, case: Case, limit: int) -> Found:
        def differs(smaller: Case) -> bool:
            return self._difference(smaller, limit) is not None

        if evaluated := self._evaluate(case, limit):
            used = facts_used(evaluated[0][0]) | facts_used(evaluated[0][1])
            if differs(smaller := replace(case, facts=tuple(fact for fact in case.facts if fact in used))):
                case = smaller
        case = self._minimal(self._merged(self._minimal(case, differs), differs), differs)
        case = replace(case, facts=tuple(sorted(case.facts, key=standard_order)))
        evaluated = self._evaluate(case, limit)
        assert evaluated is not None
        explained = None if self._one else self._every.explained(evaluated[0])
        difference = explained or self._difference(case, limit)
        assert difference is not None
        return Found(case, difference)

    def _merged(self, case: Case, holds: Callable[[Case], bool]) -> Case:
        """Make two atoms one wherever that keeps the difference: a short cycle may do for a long path."""
        atoms = sorted({a for fact in case.facts for a in arguments(fact) if isinstance(a, str)})
        allowed, gone = self.work + MERGING, set[str]()
        for kept, other in combinations(atoms, 2):
            if self.work < allowed and gone.isdisjoint((kept, other)):
                smaller = replace(
                    case, facts=tuple(dict.fromkeys(_renamed(f, other, kept) for f in case.facts))
                )
                if holds(smaller):
                    case = smaller
                    gone.add(other)
        return case

    def _minimal(self, case: Case, holds: Callable[[Case], bool]) -> Case:
        """Remove runs of facts, ever shorter, until no single fact can go (Zeller and Hildebrandt 2002)."""
        allowed, length = self.work + SHRINKING, max(1, len(case.facts) // 2)
        while self.work < allowed:
            before, start = len(case.facts), 0
            while start < len(case.facts) and self.work < allowed:
                smaller = replace(case, facts=case.facts[:start] + case.facts[start + length :])
                if holds(smaller):
                    case = smaller
                else:
                    start += length
            if length == 1 and len(case.facts) == before:
                break
            length = max(1, min(length, len(case.facts)) // 2)
        return case
