"""Runs one plan on either back end, and decides when a job is large enough to compile."""

import os
from collections.abc import Callable, Iterable, Mapping
from dataclasses import dataclass, replace
from itertools import chain
from typing import TYPE_CHECKING

from deduction.agenda.facts import Facts
from deduction.agenda.forest import EVERYTHING, Keep, Table
from deduction.agenda.limits import Limits, TooMuchWork
from deduction.agenda.planning import Fact, Relation
from deduction.agenda.search.chaining import Run
from deduction.agenda.search.planner import Planner
from deduction.agenda.search.policies import Search
from deduction.agenda.search.strata import Plan, Stratum
from deduction.base.errors import DeductionError
from deduction.base.memory import memory_limit
from deduction.base.progress import Report

if TYPE_CHECKING:
    from deduction.agenda.compiled import CompiledRun, Schedule

Supplied = Mapping[Relation, list[Facts]]

_PATIENCE, _PATIENCE_FOR_RULE = 20_000, 3_000
"""The inferences that Python makes in about the time that it takes to load, or to write, the machine code."""
_PATIENCE_FOR_ORDER = 300_000
_START_UP, _START_UP_FOR_RULE = 300, 50
"""The same for linking code that is there to the tables of one run."""
_ITEM = 3
"""An item or a fact costs Python as much as so many inferences."""
_TRIES = 2
"""An order that has failed to settle the scores of so many evaluators is not tried for another."""
_SPARE_TERMS = 1 << 22
"""Runs leave their terms in the pool that they share. It is started afresh when they have added so many."""


def chosen_backend() -> str:
    """$DEDUCTION_BACKEND: auto, python or compiled."""
    name = os.environ.get("DEDUCTION_BACKEND") or "auto"
    if name not in ("auto", "python", "compiled"):
        raise DeductionError(f"DEDUCTION_BACKEND is {name!r}. Set it to auto, python or compiled.")
    return name


class Outgrown(Exception):
    """A run in Python has proved large."""


@dataclass(frozen=True)
class Job:
    """One run of a plan."""

    planner: Planner
    plan: Plan
    roots: list[Relation]
    facts: Supplied
    limits: Limits


class Backends:
    """The tables that all the runs of an evaluator share, on each back end."""

    def __init__(self, inputs: Supplied, report: Report) -> None:
        self._inputs, self._report = inputs, report
        # Inside a run, a bad setting would pass for an error of the rules, and resolution would take over.
        chosen_backend(), memory_limit()
        self._tables: dict[Plan, dict[Relation, Table]] = {}
        self._runs: dict[Schedule, tuple[CompiledRun, int]] = {}
        self._unsettled: set[Schedule] = set()
        self._declined: set[Plan] = set()

    def patience(self, job: Job, keep: Keep) -> int | None:
        """The inferences that Python may make before the job is compiled. None if it is not to be."""
        backend, strata = chosen_backend(), [*job.plan.static, *job.plan.varying]
        if backend == "python" or job.plan in self._declined:
            return None
        if backend == "compiled":
            return 0
        if keep.order:
            return _PATIENCE_FOR_ORDER
        rules = sum([len(stratum.rules) for stratum in strata])
        left = _PATIENCE + _PATIENCE_FOR_RULE * rules - job.planner.work
        if left <= 0:
            # The code has been written, so all that counts is the cost of starting it.
            left = 2 * _start_up(job.plan) if job.planner.typical < _start_up(job.plan) else 0
        if job.plan in self._tables:
            strata = job.plan.varying
        facts = sum([len(block) for s in strata for r in s.relations for block in self._facts(job, r)])
        return max(left - _ITEM * facts, 0)

    def in_python(
        self, job: Job, patience: int | None, search: Callable[[Stratum], Search | None]
    ) -> dict[Relation, Table]:
        """The tables of a job. Raises `Outgrown` when patience runs out."""
        limits = job.limits
        if impatient := patience is not None and patience < limits.max_inferences:
            limits = replace(limits, max_inferences=patience or 1)

        def facts(relation: Relation) -> Iterable[Fact]:
            return chain.from_iterable([block.listed for block in self._facts(job, relation)])

        def closed(tables: dict[Relation, Table], strata: list[Stratum]) -> dict[Relation, Table]:
            run = Run(tables, facts, limits)
            for stratum in strata:
                run.close(stratum, search(stratum))
            items = sum([len(tables[relation].items) for stratum in strata for relation in stratum.relations])
            if patience is not None:
                _note(job, run.monitor.inferences + _ITEM * items)
            return tables

        try:
            if job.plan not in self._tables:
                self._tables[job.plan] = closed({}, job.plan.static)
            return closed(dict(self._tables[job.plan]), job.plan.varying)
        except TooMuchWork:
            if not impatient:
                raise
        _note(job, limits.max_inferences)
        raise Outgrown

    def compiled(self, job: Job, keep: Keep) -> "CompiledRun | None":
        """The finished run, which may have kept more than was asked. None if Python has to do the job."""
        from deduction.agenda.compiled import Declined, Unsettled

        keep = keep._replace(order=False)
        for kept, staged in dict.fromkeys([(keep, True), (keep, False), (EVERYTHING, True)]):
            schedule = self._schedule(job, kept, staged=staged)
            if schedule in self._unsettled or schedule.unsettled >= _TRIES:
                continue
            try:
                run = self._run(job, schedule)
            except Unsettled:
                self._unsettled.add(schedule)
                schedule.unsettled += 1
            except Declined:
                break
            else:
                _note(job, run.inferences + _ITEM * run.items)
                return run
        self._declined.add(job.plan)
        return None

    def _schedule(self, job: Job, keep: Keep, *, staged: bool) -> "Schedule":
        from deduction.agenda.compiled import Schedule

        plan, known = job.plan, job.planner.schedules
        with job.planner.lock:
            if (plan, keep, staged) not in known:
                schedule = Schedule([*plan.static, *plan.varying], job.roots, keep, staged=staged)
                known[plan, keep, staged] = known[plan, keep, schedule.is_staged] = schedule
            found: Schedule = known[plan, keep, staged]
        return found

    def _run(self, job: Job, schedule: "Schedule") -> "CompiledRun":
        from deduction.agenda.compiled import CompiledRun

        def closed(earlier: CompiledRun | None, strata: list[Stratum]) -> CompiledRun:
            run = CompiledRun(schedule, earlier, job.limits)
            run.close(strata, lambda relation: self._facts(job, relation), self._report)
            return run

        static, terms = self._runs.get(schedule, (None, 0))
        if static is None or not static.terms.machine.is_sound or len(static.terms) > terms + _SPARE_TERMS:
            static = closed(None, job.plan.static)
            self._runs[schedule] = static, len(static.terms)
        return closed(static, job.plan.varying) if job.plan.varying else static

    def _facts(self, job: Job, relation: Relation) -> list[Facts]:
        key = relation if relation.demand else relation.whole
        return [*job.planner.facts(key), *self._inputs.get(key, ()), *job.facts.get(key, ())]


def _start_up(plan: Plan) -> int:
    return _START_UP + _START_UP_FOR_RULE * sum(
        [len(stratum.rules) for stratum in plan.varying or plan.static]
    )


def _note(job: Job, cost: int) -> None:
    """Runs that are too small to gain from machine code do not add up to a reason for writing it."""
    planner = job.planner
    planner.typical = (planner.typical + min(cost, 8 * _start_up(job.plan))) / 2
    if cost > _start_up(job.plan):
        planner.work += cost
