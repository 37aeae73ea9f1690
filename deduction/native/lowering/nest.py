"""The loop nest of a program: what every pass executes, whatever the semiring and the machine."""

from collections.abc import Iterable, Sequence
from dataclasses import dataclass, replace
from math import inf

from deduction.logic.clause_sets import GOAL, ClauseSet
from deduction.logic.clauses import Clause
from deduction.logic.terms import Predicate, Var, arguments, predicate_of
from deduction.native.lowering.planning import plan
from deduction.native.lowering.rules import Rule, variants
from deduction.native.lowering.schedule import Stage, time_of
from deduction.native.lowering.tables import (
    Cell,
    coordinates,
    generic,
    same,
    size_context,
    size_symbols,
    sum_of_sizes,
)
from deduction.native.polyhedra import (
    FALSE,
    Affine,
    Loop,
    Scan,
    System,
    equation,
    implies,
    is_feasible,
    minimum,
    project,
    prune,
    scan,
    solve,
    substitute,
)
from deduction.native.signature import Signature


@dataclass(frozen=True)
class Sum:
    """The contribution of one rule to an item: a product of cells at each point of a scan."""

    scan: Scan
    factors: tuple[Cell, ...]
    clause: Clause


@dataclass(frozen=True)
class Update:
    """At each point of a scan, one item is computed in full and stored."""

    scan: Scan
    item: Cell
    sums: tuple[Sum, ...]


@dataclass(frozen=True)
class Sweep:
    """A loop whose order matters."""

    loop: Loop
    body: tuple["Sweep | Update", ...]


class Nest:
    """The tables, rules and loops of a program. Raises `NotDenseError` if it has none.

    Every cell in the domain of a table is written before it is read, so tables need no clearing.
    """

    def __init__(self, program: ClauseSet, signature: Signature, root: Predicate = GOAL) -> None:
        self.shapes, self.tables, self.rules, steps = plan(program, signature, root)
        self.signature = signature
        self.derived = [
            table for table in self.tables.values() if table.predicate not in signature.predicates
        ]
        self.results = [table for table in self.derived if predicate_of(self.shapes[table.predicate]) == root]
        """The tables that hold the items of the root."""
        self._context = size_context(signature)
        self._sizes = size_symbols(signature)
        self.axes = {predicate: table.axes for predicate, table in self.tables.items()}
        self.body = self._build(steps, (), self._context)
        self.regions = {predicate: self._regions(predicate) for predicate in signature.predicates}
        """For each input, scans over its `coordinates` that cover the cells that some rule reads."""
        self.expansions = {
            table.predicate: self._sums(generic(table.predicate), self._context + table.domain, ())
            for table in self.derived
        }
        """The sums for any one item, whose arguments are the `coordinates`. A backtrace searches them."""

    def users(self, source: Predicate) -> dict[Predicate, list[System]]:
        """The predicates whose proofs can use an input. An item that does so satisfies one of the systems."""
        found, users = [source], dict[Predicate, list[System]]()
        for used in found:
            for predicate, sums in self.expansions.items():
                if predicate not in found and any(
                    f.predicate == used for total in sums for f in total.factors
                ):
                    found.append(predicate)
        for predicate in found[1:]:
            sums = tuple(
                s for s in self.expansions[predicate] if any(f.predicate in found for f in s.factors)
            )
            shadows = [
                project(total.scan.constraints, [*coordinates(predicate.arity), *self._sizes])
                for total in sums
            ]
            users[predicate] = [
                prune(shadow, self._context + self.tables[predicate].domain) for shadow in shadows
            ]
        return users

    def items(self, predicate: Predicate) -> Scan:
        """A scan of the `coordinates` over the domain of a table."""
        return scan(self.tables[predicate].domain, coordinates(predicate.arity), self._context)

    @property
    def greatest_constant(self) -> int:
        """A number in the program can make a loop as long as a size can."""
        return max((abs(form.constant) for rule in self.rules for form in rule.constraints), default=0)

    @property
    def depth(self) -> int:
        """The most loops that are inside one another."""
        return _depth(self.body)

    def _build(
        self, steps: Iterable[Stage | Predicate], outer: tuple[tuple[str, Stage], ...], context: System
    ) -> tuple[Sweep | Update, ...]:
        built = [
            self._sweep(step, outer, context)
            if isinstance(step, Stage)
            else self._update(step, outer, context)
            for step in steps
        ]
        return tuple(step for step in built if step)

    def _slice(self, predicate: Predicate, outer: Iterable[tuple[str, Stage]]) -> System:
        """The items of a predicate at the current time of each loop."""
        item = generic(predicate)
        now = [
            form for name, stage in outer for form in equation(Affine.of(name), time_of(item, stage.times))
        ]
        return self.tables[predicate].domain + tuple(now)

    def _sweep(self, stage: Stage, outer: tuple[tuple[str, Stage], ...], context: System) -> Sweep | None:
        leader, time = next(
            (item for item in stage.times.items() if item[1].terms), next(iter(stage.times.items()))
        )
        descending = all(coefficient < 0 for _, coefficient in time.terms)
        if descending:
            stage = replace(stage, times={predicate: -form for predicate, form in stage.times.items()})
        wanted = self._names(leader)[time.names[0]] if len(time.terms) == 1 else "T"
        (name,) = _apart([wanted], [name for name, _ in outer])
        outer = (*outer, (name, stage))
        visible = [*self._sizes, *(name for name, _ in outer)]
        shadows = [project(self._slice(p, outer) + context, visible) for p in stage.times]
        shadows = [shadow for shadow in shadows if shadow != FALSE]
        if not shadows:
            return None
        loop = Loop(name, prune(self._hull(shadows, name), context), descending)
        return Sweep(loop, self._build(stage.body, outer, context + loop.constraints))

    def _hull(self, shadows: Sequence[System], name: str) -> System:
        """Bounds on one variable that hold in all the systems."""

        def bounds(directions: Iterable[Affine]) -> System:
            lowest = {d: min(minimum(d, shadow) for shadow in shadows) for d in dict.fromkeys(directions)}
            return tuple(direction - int(value) for direction, value in lowest.items() if abs(value) < inf)

        tight = bounds(Affine(form.terms) for shadow in shadows for form in shadow if form[name])
        every_size = sum_of_sizes(self.signature)
        open_sides = [sign for sign in (1, -1) if not any(form[name] * sign > 0 for form in tight)]
        return tight + bounds(every_size * 2 + Affine.of(name) * sign for sign in open_sides)

    def _update(
        self, predicate: Predicate, outer: tuple[tuple[str, Stage], ...], context: System
    ) -> Update | None:
        system, taken = self._slice(predicate, outer), [name for name, _ in outer]
        if not is_feasible(system + context):
            return None
        solved, rest = solve(system, reversed(coordinates(predicate.arity)))
        free = {symbol: name for symbol, name in self._names(predicate).items() if symbol not in solved}
        names = _apart(free.values(), taken)
        renaming = dict(zip(free, map(Affine.of, names), strict=True))
        item = Cell(predicate, substitute(substitute(generic(predicate).indices, solved), renaming))
        cells = scan(substitute(rest, renaming), names, context)
        return Update(cells, item, self._sums(item, context + cells.constraints, [*taken, *names]))

    def _sums(self, item: Cell, context: System, taken: Sequence[str]) -> tuple[Sum, ...]:
        sums = [
            _sum(rule, item, context, taken) for rule in self.rules if rule.head.predicate == item.predicate
        ]
        return tuple(total for total in sums if total)

    def _regions(self, predicate: Predicate) -> tuple[Scan, ...]:
        names, cell = coordinates(predicate.arity), generic(predicate)
        regions: list[System] = []
        for rule in self.rules:
            for factor in rule.factors:
                if factor.predicate == predicate:
                    region = project(rule.constraints + same(cell, factor), [*names, *self._sizes])
                    if not any(self._within(region, other) for other in regions):
                        regions = [other for other in regions if not self._within(other, region)] + [region]
        domain = self.tables[predicate].domain
        return tuple(scan(region + domain, names, self._context) for region in regions)

    def _within(self, inner: System, outer: System) -> bool:
        return all(implies(inner + self._context, form) for form in outer)

    def _names(self, predicate: Predicate) -> dict[str, str]:
        """What the author calls each argument, in the longest clause that has a variable there."""
        clauses = [rule.clause for rule in self.rules if rule.head.predicate == predicate]
        heads = [arguments(clause.head) for clause in sorted(clauses, key=lambda clause: -len(clause.body))]
        return {
            symbol: next((term.name for head in heads if isinstance(term := head[position], Var)), "I")
            for position, symbol in enumerate(coordinates(predicate.arity))
        }


def _sum(rule: Rule, item: Cell, context: System, taken: Sequence[str]) -> Sum | None:
    names = _apart(rule.variables, taken)
    renaming = dict(zip(rule.variables, map(Affine.of, names), strict=True))
    head, *factors = [Cell(c.predicate, substitute(c.indices, renaming)) for c in (rule.head, *rule.factors)]
    solved, rest = solve(substitute(rule.constraints, renaming) + same(head, item), reversed(names))
    if not is_feasible(rest + context):
        return None
    cells = tuple(Cell(cell.predicate, substitute(cell.indices, solved)) for cell in factors)
    return Sum(scan(rest, [name for name in names if name not in solved], context), cells, rule.clause)


def _depth(steps: Iterable[Sweep | Update]) -> int:
    depths = [
        1 + _depth(step.body)
        if isinstance(step, Sweep)
        else len(step.scan.loops) + max((len(total.scan.loops) for total in step.sums), default=0)
        for step in steps
    ]
    return max(depths, default=0)


def _apart(wanted: Iterable[str], taken: Iterable[str]) -> list[str]:
    """Distinct names, as near to those wanted as the names already taken allow."""
    used, names = set(taken), []
    for name in wanted:
        names.append(next(variant for variant in variants(name) if variant not in used))
        used.add(names[-1])
    return names
