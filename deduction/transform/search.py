"""The search for the cheapest equivalent program.

It is best-first over unfoldings and specialisations. Each program that they give is judged by what it
costs once it is simplified and all its clauses are factored, so the search never has to find the hooks.
"""

import heapq
from collections.abc import Hashable, Iterator
from contextlib import suppress
from math import log
from typing import NamedTuple

from deduction.agenda import Modes, Relation, Rulebook
from deduction.analysis import Estimate, Sizes
from deduction.analysis.counting import Polynomial
from deduction.analysis.modes import on_demand
from deduction.logic.terms import Predicate
from deduction.program import Program
from deduction.transform.budget import Budget, OutOfTimeError
from deduction.transform.derivation import Derivation
from deduction.transform.kernel import StepError
from deduction.transform.tactics import Factorer, Move, restructurings, signature

_QUICK, _THOROUGH = 300, 5000
"""The effort of factoring a program to judge it, and of factoring one that may be the best."""

_PATIENCE = 1600
"""The search ends when the programs tried since its last gain have this many atoms. Unlike a time, that is
the same on every machine."""

_TIME_GAIN, _SPACE_GAIN = 1.1, 2
"""Estimates that differ by less than about these factors count as equal."""


class _Rank(NamedTuple):
    """Less is better. Below the leading terms, only what grows faster than n is worth a rewrite.

    The magnitudes are the degrees of time and space or, at given sizes, the logarithms of their estimates.
    """

    time_magnitude: int
    space_magnitude: int
    time: Polynomial
    space: Polynomial
    invented: int
    steps: int

    @classmethod
    def of(cls, derivation: Derivation, sizes: Sizes | None) -> "_Rank":
        cost, steps = derivation.cost, len(derivation.steps)
        names = {predicate.name for predicate in derivation.source.definitions}
        invented = sum(clause.predicate.name not in names for clause in derivation.program.clauses)
        if sizes is not None:
            inferences, items = Estimate(cost, sizes).work
            return cls(
                round(log(1 + inferences, _TIME_GAIN)),
                round(log(1 + items, _SPACE_GAIN)),
                (),
                (),
                invented,
                steps,
            )
        least = 2 if cost.time_degree >= 2 else 1
        time, space = (
            tuple(term for term in terms if term.degree >= least)
            for terms in (cost.time_terms, cost.space_terms)
        )
        return cls(cost.time_degree, cost.space_degree, time, space, invented, steps)


class Search:
    """`leaders` are the source and each program that was the best when it was found, in that order."""

    def __init__(self, source: Derivation, budget: Budget, sizes: Sizes | None = None) -> None:
        self._budget, self._factorer, self._sizes = budget, Factorer(budget.check, sizes), sizes
        self.leaders, self.tried = [source], 0
        self._rank = _Rank.of(source, sizes)
        self._largest = 3 * _size(source.program) + 30
        self._calls = _possible_calls(source.program, source.goals)
        self._seen: set[Hashable] = set()
        self._frontier: list[tuple[_Rank, int, Iterator[Move[Derivation]]]] = []
        self._work_in_vain = 0

    def run(self) -> str:
        """Search, and say why it stopped."""
        try:
            self._try(self.leaders[0])
            while self._frontier:
                rank, _, moves = self._frontier[0]
                if self._work_in_vain > _PATIENCE * (1 if rank > self._rank else 3):
                    return "converged"
                if (move := next(moves, None)) is None:
                    heapq.heappop(self._frontier)
                elif _size(move.derivation.program) <= self._largest:
                    self._try(move.derivation)
        except OutOfTimeError:
            return "time"
        return "exhausted"

    def _try(self, derivation: Derivation) -> None:
        self._budget.check()
        derivation = derivation.simplify()
        self._work_in_vain += _size(derivation.program)
        if signature(derivation.program) in self._seen:
            return
        self.tried += 1
        rank, result = self._factored(derivation, _QUICK)
        if rank <= self._rank or self.tried == 1:
            rank, result = min(
                (rank, result), self._factored(derivation, _THOROUGH), key=lambda pair: pair[0]
            )
        if rank < self._rank and self._calls <= _possible_calls(result.program, result.goals):
            # A gain in the constant alone earns less patience, since such gains can go on and on.
            self._work_in_vain = 0 if rank[:2] < self._rank[:2] else self._work_in_vain // 2
            self.leaders.append(result)
            self._rank, self._budget.stage = rank, f"The best so far has {result.cost}"
        # The hooks hide some moves, and make others possible: unfolding a call whose clauses now use them.
        for start in (derivation, result):
            if (key := signature(start.program)) not in self._seen:
                self._seen.add(key)
                heapq.heappush(
                    self._frontier, (rank, len(self._seen), restructurings(start, self._budget.check))
                )

    def _factored(self, derivation: Derivation, effort: int) -> tuple[_Rank, Derivation]:
        with suppress(StepError):
            derivation = self._factorer.factored(derivation, effort)
        return _Rank.of(derivation, self._sizes), derivation


def _size(program: Program) -> int:
    return sum(1 + len(clause.body) for clause in program.clauses)


def _possible_calls(program: Program, goals: tuple[Predicate, ...]) -> set[Relation]:
    """The ways to ask for the goals that give ground answers. A result must allow those of its source."""
    calls = {
        Relation(goal, ("b" * bound).ljust(goal.arity, "f") if bound else "")
        for goal in goals
        for bound in range(goal.arity + 1)
    }
    if not on_demand(program):
        return calls
    return set(filter(Modes(Rulebook(program.without_factors(program.optional))).allow, calls))
