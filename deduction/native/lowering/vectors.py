"""Vectors inside one instance: which loop of each update runs across the lanes, and tables laid out for it.

    item(I, K, A)   along A:   row-major, with A last
    item(I, K, A)   along I, with K - I fixed:   stored by diagonals, as [K - I, A, I]

Either may be the faster, so there is an arrangement for each sort of argument, and shapes choose among them.
"""

from collections import Counter
from collections.abc import Hashable, Mapping, Sequence
from contextlib import suppress
from dataclasses import replace
from typing import TypeAlias

import networkx

from deduction.logic.terms import Predicate
from deduction.native.lowering.contractions import with_contractions
from deduction.native.lowering.nest import Nest
from deduction.native.lowering.steps import Arrangement, Region, Step, Sweep, Update, updates
from deduction.native.lowering.sums import sum_of
from deduction.native.lowering.tables import Axis, Cell, Table, axis_of, size_context
from deduction.native.polyhedra import Affine, Loop, OverBudgetError, System, limited, scan, substitute
from deduction.native.refusal import NotDenseError

_MAX_SORTS = 3

_BUDGET = 1_000_000
"""Some seconds, which only a program with many clauses needs."""

_Direction: TypeAlias = tuple[int, ...]
"""How much each stored argument of a cell grows from one lane to the next."""

_Sorts: TypeAlias = Mapping[tuple[Predicate, int], Hashable]


def cell_arrangements(nest: Nest) -> list[Arrangement]:
    """One for each sort of argument that independent cells differ in, unless that takes too long."""
    with suppress(OverBudgetError, NotDenseError), limited(_BUDGET):
        vectoriser = _Vectoriser(nest)
        return [vectoriser.arrangement(sort) for sort in vectoriser.sorts()]
    return []


class _Vectoriser:
    def __init__(self, nest: Nest) -> None:
        self._nest, self._context, self._sorts = nest, size_context(nest.signature), _sorts(nest)
        self._wavefronts = nest.wavefronts()

    def sorts(self) -> list[Hashable]:
        """Those of the deepest loops first."""
        deepest = sorted(updates(self._wavefronts), key=lambda found: -_depth(*found))
        candidates = [self._sort(update, loop) for _, update in deepest for loop in update.scan.loops[::-1]]
        return list(dict.fromkeys(candidates))[:_MAX_SORTS]

    def arrangement(self, sort: Hashable) -> Arrangement:
        nest = self._nest
        body = self._steps(self._wavefronts, self._context, sort)
        directions = _directions(body, nest.tables)
        axes = {p: _layout(table, directions.get(p)) for p, table in nest.tables.items()}
        regions = {
            p: tuple(self._region(region, nest.tables[p], directions.get(p)) for region in own)
            for p, own in nest.arrangement.regions.items()
        }
        return Arrangement(with_contractions(body, nest.tables, axes, nest.signature), axes, regions, True)

    def _sort(self, update: Update, loop: Loop) -> Hashable:
        position = next(at for at, index in enumerate(update.item.indices) if index[loop.variable])
        return self._sorts[update.item.predicate, position]

    def _steps(self, steps: Sequence[Step], context: System, sort: Hashable) -> tuple[Step, ...]:
        return tuple(
            replace(step, body=self._steps(step.body, context + step.loop.constraints, sort))
            if isinstance(step, Sweep)
            else self._update(step, context, sort)
            for step in steps
        )

    def _update(self, update: Update, context: System, sort: Hashable) -> Update:
        if not (loops := update.scan.loops):
            return update
        along = next((loop for loop in loops[::-1] if self._sort(update, loop) == sort), loops[-1]).variable
        order = [*(loop.variable for loop in loops if loop.variable != along), along]
        cells = scan(update.scan.constraints, order, context)
        sums = [sum_of(total.terms, context + cells.constraints, along) for total in update.sums]
        return Update(cells, update.item, tuple(sums))

    def _region(self, region: Region, table: Table, direction: _Direction | None) -> Region:
        """The same cells, with the last loop along the direction."""
        if direction is None:
            return region
        pivot, names = _pivot(direction), [f"#{axis.position}" for axis in table.axes]
        step = Affine.of(names[pivot])
        moved = {name: Affine.of(name) + step * by for name, by in zip(names, direction, strict=True)}
        moved[names[pivot]] = step * direction[pivot]
        order = [*names[:pivot], *names[pivot + 1 :], names[pivot]]
        cells = scan(substitute(region.scan.constraints, moved), order, self._context)
        return Region(cells, region.cell.substitute(moved))


def _sorts(nest: Nest) -> _Sorts:
    """Two arguments have the same sort if a rule connects them."""
    groups = networkx.utils.UnionFind()
    for number, rule in enumerate(nest.rules):
        for cell in (rule.head, *rule.factors):
            for position, index in enumerate(cell.indices):
                own = [(number, name) for name in index.names if name in rule.variables]
                groups.union((cell.predicate, position), *own)
    return {(p, position): groups[p, position] for p in nest.tables for position in range(p.arity)}


def _depth(around: Sequence[Loop], update: Update) -> int:
    inner = max((len(total.scan.loops) for total in update.sums), default=0)
    return len(around) + len(update.scan.loops) + inner


def _directions(body: Sequence[Step], tables: Mapping[Predicate, Table]) -> dict[Predicate, _Direction]:
    """For each table, the direction in which it is most often read or written."""
    votes = {predicate: Counter[_Direction]() for predicate in tables}

    def vote(cell: Cell, along: str, depth: int) -> None:
        direction = tuple(cell.indices[axis.position][along] for axis in tables[cell.predicate].axes)
        if 1 in map(abs, direction):
            votes[cell.predicate][direction] += 8**depth

    for around, update in updates(body):
        if loops := update.scan.loops:
            vote(update.item, loops[-1].variable, len(around) + len(loops))
            for total in update.sums:
                for cell in total.terms.factors + total.terms.lookups:
                    depth = len(around) + len(loops) + len(total.scan.loops) * (cell in total.terms.inner)
                    vote(cell, loops[-1].variable, depth)
    return {predicate: own.most_common(1)[0][0] for predicate, own in votes.items() if own}


def _pivot(direction: _Direction) -> int:
    return max(at for at, by in enumerate(direction) if abs(by) == 1)


def _layout(table: Table, direction: _Direction | None) -> tuple[Axis, ...]:
    """Axes of which only the last moves along the direction, and that by one."""
    if direction is None:
        return table.axes
    pivot = _pivot(direction)
    last = table.axes[pivot].form * direction[pivot]
    forms = [(axis.position, axis.form - last * by) for axis, by in zip(table.axes, direction, strict=True)]
    forms.append((forms.pop(pivot)[0], last))
    return tuple(axis_of(position, form, table.domain, table.signature) for position, form in forms)
