"""The loop nest of a program: what every pass executes, whatever the semiring and the machine."""

from collections.abc import Iterable, Sequence
from dataclasses import replace
from math import inf

from deduction.base.errors import DeductionError
from deduction.logic.clause_sets import GOAL, ClauseSet
from deduction.logic.terms import Predicate, Var, arguments, predicate_of
from deduction.native.lowering import (
    Cell,
    Stage,
    Table,
    apart,
    axis_of,
    coordinates,
    generic,
    plan,
    same,
    schedule,
    size_context,
    size_symbols,
    sum_of_sizes,
    time_of,
)
from deduction.native.nests.steps import Arrangement, Region, Step, Sweep, Update
from deduction.native.nests.sums import Sum, item_terms, rule_terms, sum_of
from deduction.native.nests.triangles import triangles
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
        self.results = self.tables_of(root)
        """The tables that hold the items of the root."""
        self._context = size_context(signature)
        self._sizes = size_symbols(signature)
        self._terms = [(rule.head, rule_terms(rule, self.tables)) for rule in self.rules]
        self.arrangement = Arrangement(
            self._build(steps, (), self._context),
            {predicate: table.axes for predicate, table in self.tables.items()},
            {predicate: self._regions(predicate) for predicate in signature.predicates},
        )
        """For scalar code, and for vectors that have an instance in each lane."""
        self.expansions = {
            table.predicate: self._sums(generic(table.predicate), self._context + table.domain, ())
            for table in self.derived
        }
        """The sums for any one item, whose arguments are the `coordinates`. A backtrace searches them."""

    def wavefronts(self) -> tuple[Step, ...]:
        """The same updates, in the order that leaves the most cells independent of one another."""
        return self._build(
            schedule(self.derived, self.rules, self._context, wavefronts=True), (), self._context
        )

    def tables_of(self, predicate: Predicate) -> list[Table]:
        """Those that hold the items of a predicate as it was written."""
        return [table for table in self.derived if predicate_of(self.shapes[table.predicate]) == predicate]

    def shape_of(
        self, predicate: Predicate, smallest: Sequence[int], greatest: Sequence[int]
    ) -> tuple[int, ...]:
        """One more than the greatest value of each argument, given the extremes of the sizes."""
        extremes = [size for pair in zip(smallest, greatest, strict=True) for size in pair]
        sizes, shape = dict(zip(self._sizes, extremes, strict=True)), [0] * predicate.arity
        for table in self.tables_of(predicate):
            axes = [
                axis_of(position, Affine.of(name), table.domain, self.signature)
                for position, name in enumerate(coordinates(table.predicate.arity))
            ]
            box = [axis.range(sizes) for axis in axes]
            is_flat = all(isinstance(term, Var) for term in arguments(self.shapes[table.predicate]))
            if not is_flat or (all(box) and any(own.start < 0 for own in box)):
                raise DeductionError(
                    f"the arguments of {predicate} are not all natural numbers, so no array holds it."
                )
            shape = [max(length, own.stop) for length, own in zip(shape, box, strict=True)]
        return tuple(shape)

    def users(self, source: Predicate) -> dict[Predicate, list[System]]:
        """The predicates whose proofs can use an input. An item that does so satisfies one of the systems."""
        found, users = [source], dict[Predicate, list[System]]()
        for used in found:
            for predicate, sums in self.expansions.items():
                if predicate not in found and any(
                    f.predicate == used for total in sums for f in _cells(total)
                ):
                    found.append(predicate)
        for predicate in found[1:]:
            sums = tuple(
                s for s in self.expansions[predicate] if any(f.predicate in found for f in _cells(s))
            )
            shadows = [
                project(total.terms.constraints, [*coordinates(predicate.arity), *self._sizes])
                for total in sums
            ]
            users[predicate] = [
                prune(shadow, self._context + self.tables[predicate].domain) for shadow in shadows
            ]
        return users

    def items(self, predicate: Predicate) -> Scan:
        """A scan of the `coordinates` over the domain of a table."""
        return scan(self.tables[predicate].domain, coordinates(predicate.arity), self._context)

    def _build(
        self, steps: Iterable[Stage | Predicate], outer: tuple[tuple[str, Stage], ...], context: System
    ) -> tuple[Step, ...]:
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
        (name,) = apart([wanted], [name for name, _ in outer])
        outer = (*outer, (name, stage))
        visible = [*self._sizes, *(name for name, _ in outer)]
        shadows = [project(self._slice(p, outer) + context, visible) for p in stage.times]
        shadows = [shadow for shadow in shadows if shadow != FALSE]
        if not shadows:
            return None
        loop = Loop(name, prune(self._hull(shadows, name), context), descending)
        body = self._build(stage.body, outer, context + loop.constraints)
        return Sweep(loop, body, triangles(loop, body))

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
        names = apart(free.values(), taken)
        renaming = dict(zip(free, map(Affine.of, names), strict=True))
        item = Cell(predicate, substitute(substitute(generic(predicate).indices, solved), renaming))
        cells = scan(substitute(rest, renaming), names, context)
        return Update(cells, item, self._sums(item, context + cells.constraints, [*taken, *names]))

    def _sums(self, item: Cell, context: System, taken: Sequence[str]) -> tuple[Sum, ...]:
        own = [(head, terms) for head, terms in self._terms if head.predicate == item.predicate]
        found = [item_terms(head, terms, item, context, taken) for head, terms in own]
        return tuple(sum_of(terms, context) for terms in found if terms)

    def _regions(self, predicate: Predicate) -> tuple[Region, ...]:
        table, cell = self.tables[predicate], generic(predicate)
        names = coordinates(predicate.arity - table.is_function)
        regions: list[System] = []
        for rule in self.rules:
            for factor in rule.factors:
                if factor.predicate == predicate:
                    region = project(rule.constraints + same(cell, factor), [*names, *self._sizes])
                    if not any(self._within(region, other) for other in regions):
                        regions = [other for other in regions if not self._within(other, region)] + [region]
        if table.is_shared:
            # It is packed once, for instances of any size.
            regions = [()]
        domain = project(table.domain, [*names, *self._sizes])
        return tuple(Region(scan(region + domain, names, self._context), cell) for region in regions)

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


def _cells(total: Sum) -> tuple[Cell, ...]:
    return total.terms.factors + total.terms.lookups
