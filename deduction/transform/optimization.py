"""`optimize`: the search on a program without its data, and a trial of the result on real facts."""

from collections.abc import Iterable, Mapping
from dataclasses import dataclass, replace
from pathlib import Path
from typing import Any

from deduction.agenda import input_facts
from deduction.analysis import Cost, Estimate, GivenSizes, Work, sizes_for
from deduction.analysis.modes import tables
from deduction.analysis.report import cost_record
from deduction.base.errors import DeductionError
from deduction.base.files import PathLike
from deduction.base.progress import Report
from deduction.logic.loading import read_file
from deduction.logic.terms import Predicate, Term, Var, arguments, compound, is_ground
from deduction.program import Program
from deduction.transform.budget import Budget
from deduction.transform.derivation import Derivation
from deduction.transform.history import meanings
from deduction.transform.kernel import Fold, Prune, Unfold
from deduction.transform.search import Search

_MOST_MEASURED = 1_000_000
"""The inferences that a trial on real facts may take. Past that, the estimates decide alone."""

_REASONS = {
    "exhausted": "no step is left to try",
    "converged": "further steps brought no gain",
    "time": "the time budget ran out",
}


@dataclass(frozen=True)
class Optimization:
    """The best program found, and why the search stopped: "exhausted", "converged" or "time".

    If sizes or facts were given, `sizes` has the size of each sort, and `work` the estimated inferences and
    items at those sizes, before and after.
    """

    derivation: Derivation
    before: Cost
    cost: Cost
    reason: str
    tried: int
    sizes: Mapping[str, float] | None = None
    work: tuple[Work, Work] | None = None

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
            "sizes": self.sizes,
            "estimated_inferences": self.work
            and {"before": self.work[0].inferences, "after": self.work[1].inferences},
        }

    def __str__(self) -> str:
        if self.sizes is not None and self.work is not None:
            before, after = (f"{each.inferences:,.0f}" for each in self.work)
            where = ", ".join(f"{letter} = {size:,.0f}" for letter, size in self.sizes.items()) or "any size"
            outcome = f"At {where}, nothing cheaper was found than an estimated {before} inferences"
            if self.improved:
                outcome = f"At {where}, from an estimated {before} inferences to {after}, with {self.cost}"
        elif not self.improved:
            outcome = f"Nothing cheaper was found than {self.cost}"
        elif str(self.before) != str(self.cost):
            outcome = f"From {self.before} to {self.cost}"
        else:
            outcome = (
                f"Still {self.cost}, but about {self.cost.time_by_sort.expression} inferences "
                f"in place of {self.before.time_by_sort.expression}"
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
    sizes: GivenSizes | None = None,
    facts: Mapping[str, Any] | Program | PathLike | None = None,
) -> Optimization:
    """Search for the equivalent program with the lowest time degree, then space degree, then constant.

    With `sizes` or `facts`, it searches for the fewest inferences there. `sizes` gives the size of a sort by
    the letter that `analyze` shows, as in `{"n": 40, "g": 30}`, or the shape of an input, as in
    `{"binary": (30, 30, 30)}`. `facts` are inputs as `evaluate` takes them, or a Prolog file of facts.

    The result is never worse than the program, and is the same on every run unless `seconds` run out.
    `report(stage, seconds used, seconds)` is told of progress.
    """
    budget, source = Budget(seconds, report), Derivation(program, goals=goals)
    start = _without_data(source)
    if not sizes and facts is None:
        search = Search(start, budget)
        reason = search.run()
        result = _replayed(search.leaders[-1], source)
        return Optimization(result, source.cost, result.cost, reason, search.tried)

    given = {} if facts is None else _rows(source.program, facts)
    measures = sizes_for(start.cost, sizes or {}, _rows(source.program, source.program) | given)
    search = Search(start, budget, measures)
    reason, best = search.run(), search.leaders[-1]
    if facts is not None and not sizes:
        best = _fastest_on(given, search.leaders, source)
    result, before = _replayed(best, source), Estimate(start.cost, measures)
    work = before.work, Estimate(best.cost, measures).work
    return Optimization(result, source.cost, result.cost, reason, search.tried, before.by_letter, work)


_Rows = dict[Predicate, list[tuple[Term, ...]]]


def _rows(program: Program, facts: Mapping[str, Any] | Program | PathLike) -> _Rows:
    """The arguments of each fact that is data for the program."""
    if isinstance(facts, Mapping):
        return {p: [arguments(atom) for atom, _ in found] for p, found in input_facts(program, facts).items()}
    file = facts if isinstance(facts, Program) else read_file(facts, None)
    data, rows = {*program.inputs, *tables(program)}, _Rows()
    for clause in file.clauses:
        if clause.predicate in data and not clause.body and is_ground(clause.head):
            rows.setdefault(clause.predicate, []).append(arguments(clause.head))
    if not rows and file is not program:
        inputs = ", ".join(map(str, program.inputs)) or "none"
        raise DeductionError(f"{file.name} has no facts of an input of {program.name}. Those are: {inputs}.")
    return rows


def _fastest_on(rows: _Rows, leaders: list[Derivation], source: Derivation) -> Derivation:
    """The leader with the fewest inferences on these facts. An estimate cannot see correlations."""
    best, fewest = leaders[-1], _MOST_MEASURED
    if len(leaders) == 1 or not rows.keys() >= _required(source):
        return best
    for leader in reversed(leaders):
        inferences = _inferences(_replayed(leader, source), rows, fewest)
        if inferences is not None:
            best, fewest = leader, inferences
    return best


def _required(source: Derivation) -> set[Predicate]:
    program = source.program
    return (
        program.reachable(source.goals).intersection(program.inputs)
        - program.optional
        - program.definitions.keys()
    )


def _inferences(derivation: Derivation, rows: _Rows, most: int) -> int | None:
    """How many the goals take; None if that is more than `most`, or if they cannot run without a query."""
    program, total = derivation.program, 0
    inputs = {str(p): dict.fromkeys(found, True) for p, found in rows.items() if p in program.inputs}
    for name, arity in derivation.goals:
        query = compound(name, [Var(f"X{at}") for at in range(arity)])
        try:
            chart = program.evaluate(
                "boolean", inputs, goal=query, engine="agenda", max_inferences=_MOST_MEASURED
            )
            total += sum(work.inferences for work in chart.profile().clauses)
        except DeductionError:
            return None
    return total if total <= most else None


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
