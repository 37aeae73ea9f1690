"""The search for the cheapest equivalent program.

It is best-first over unfoldings and specialisations. Each program that they give is judged by what it
costs once it is simplified and all its clauses are factored, so the search never has to find the hooks.
"""

import heapq
from collections.abc import Hashable, Iterable, Iterator
from contextlib import suppress
from dataclasses import dataclass, replace
from pathlib import Path
from typing import Any, NamedTuple

from deduction.agenda import Modes, Relation, Rulebook
from deduction.analysis import Cost
from deduction.analysis.counting import Polynomial
from deduction.analysis.modes import on_demand, tables
from deduction.analysis.report import cost_record
from deduction.base.files import PathLike
from deduction.base.progress import Report
from deduction.logic.terms import Predicate
from deduction.program import Program
from deduction.transform.budget import Budget, OutOfTimeError
from deduction.transform.derivation import Derivation
from deduction.transform.history import meanings
from deduction.transform.kernel import Fold, Prune, StepError, Unfold
from deduction.transform.tactics import Factorer, Move, restructurings, signature

_QUICK, _THOROUGH = 300, 5000
"""The effort of factoring a program to judge it, and of factoring one that may be the best."""

_PATIENCE = 1600
"""The search ends when the programs tried since its last gain have this many atoms. Unlike a time, that is
the same on every machine."""

_REASONS = {
    "exhausted": "no step is left to try",
    "converged": "further steps brought no gain",
    "time": "the time budget ran out",
}


@dataclass(frozen=True)
class Optimization:
    """The best program found, and why the search stopped: "exhausted", "converged" or "time"."""

    derivation: Derivation
    before: Cost
    cost: Cost
    reason: str
    tried: int

    @property
    def program(self) -> Program:
        return self.derivation.program

    @property
    def improved(self) -> bool:
        return bool(self.derivation.steps)

    def save(self, path: PathLike) -> Path:
        """Write the program, and its certificate beside it. Returns the path of that."""
        return self.derivation.save(path, comment="\n".join(meanings(self.derivation.steps)))

    def record(self) -> dict[str, Any]:
        """The outcome as JSON values."""
        return {
            **cost_record(self.cost),
            "before": cost_record(self.before),
            "reason": self.reason,
            "tried": self.tried,
            "steps": [step.description for step in self.derivation.steps],
            "program": str(self.program),
        }

    def __str__(self) -> str:
        if not self.improved:
            outcome = f"Nothing cheaper was found than {self.cost}"
        elif str(self.before) != str(self.cost):
            outcome = f"From {self.before} to {self.cost}"
        else:
            outcome = (
                f"Still {self.cost}, but about {self.cost.time} inferences in place of {self.before.time}"
            )
        return f"{outcome}. Stopped after trying {self.tried:,}: {_REASONS[self.reason]}."

    def __repr__(self) -> str:
        return f"<Optimization of {self.derivation.source.name}: {self.cost}, {self.reason}>"


def optimize(
    program: Program | PathLike,
    *,
    goals: Iterable[str] | str | None = None,
    seconds: float = 30,
    report: Report | None = None,
) -> Optimization:
    """Search for the equivalent program with the lowest time degree, then space degree, then constant.

    The result is never worse than the program, and is the same on every run unless `seconds` run out.
    `report(stage, seconds used, seconds)` is told of progress.
    """
    budget, source = Budget(seconds, report), Derivation(program, goals=goals)
    search = _Search(_without_data(source), budget)
    reason = search.run()
    result = _replayed(search.best, source)
    return Optimization(result, source.cost, result.cost, reason, search.tried)


class _Rank(NamedTuple):
    """Less is better. Below the leading terms, only what grows faster than n is worth a rewrite."""

    time_degree: int
    space_degree: int
    time: Polynomial
    space: Polynomial
    invented: int
    steps: int

    @classmethod
    def of(cls, derivation: Derivation) -> "_Rank":
        cost = derivation.cost
        least = 2 if cost.time_degree >= 2 else 1
        time, space = (
            tuple(term for term in terms if term.degree >= least)
            for terms in (cost.time_terms, cost.space_terms)
        )
        names = {predicate.name for predicate in derivation.source.definitions}
        invented = sum(clause.predicate.name not in names for clause in derivation.program.clauses)
        return cls(cost.time_degree, cost.space_degree, time, space, invented, len(derivation.steps))


class _Search:
    def __init__(self, source: Derivation, budget: Budget) -> None:
        self._budget, self._factorer = budget, Factorer(budget.check)
        self.best, self.tried = source, 0
        self._rank = _Rank.of(source)
        self._largest = 3 * _size(source.program) + 30
        self._calls = _possible_calls(source.program, source.goals)
        self._seen: set[Hashable] = set()
        self._frontier: list[tuple[_Rank, int, Iterator[Move[Derivation]]]] = []
        self._work_in_vain = 0

    def run(self) -> str:
        try:
            self._try(self.best)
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
            self.best, self._rank = result, rank
            self._budget.stage = (
                f"The best so far has time degree {rank.time_degree}, space degree {rank.space_degree}"
            )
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
        return _Rank.of(derivation), derivation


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


def _without_data(source: Derivation) -> Derivation:
    """The same start with its tables of facts as inputs, so that their size does not slow the search."""
    program = source.program
    data = tables(program).difference(source.goals)
    clauses = tuple(clause for clause in program.clauses if clause.predicate not in data)
    inputs = tuple(dict.fromkeys([*program.inputs, *(p for p in program.definitions if p in data)]))
    return Derivation(replace(program, clauses=clauses, inputs=inputs), goals=map(str, source.goals))


def _replayed(found: Derivation, source: Derivation) -> Derivation:
    """The steps of a derivation, taken again in the program with its data, where the numbers differ."""
    result = source
    for step in found.steps:
        rule: Any = step.rule
        if isinstance(rule, Unfold | Fold):
            clause = step.before.clauses[rule.clause - 1]
            copies_before = step.before.clauses[: rule.clause - 1].count(clause)
            numbers = [n for n, each in enumerate(result.program.clauses, 1) if each == clause]
            rule = replace(rule, clause=numbers[copies_before])
        result = result.prune() if isinstance(rule, Prune) else result.apply(rule)
    return result
