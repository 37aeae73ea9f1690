"""Vectors inside one instance: which loop of each update runs across the lanes, and tables laid out for it.

    item(I, K, A)   along A:   row-major, with A last
    item(I, K, A)   along I, with K - I fixed:   stored by diagonals, as [K - I, A, I]

Either may be the faster, so there is an arrangement for each sort of argument, and shapes choose among them.
"""

from collections import Counter
from collections.abc import Hashable, Mapping, Sequence
from contextlib import suppress
from dataclasses import replace
from functools import cached_property
from typing import TypeAlias

import networkx

from deduction.logic.terms import Predicate
from deduction.native.lowering import Axis, Cell, Table, axis_of, size_context, slopes
from deduction.native.nests.contractions import with_contractions
from deduction.native.nests.nest import Nest
from deduction.native.nests.steps import Arrangement, Region, Step, Sweep, Update, updates
from deduction.native.nests.sums import sum_of
from deduction.native.polyhedra import Affine, Loop, OverBudgetError, System, limited, scan, substitute
from deduction.native.refusal import NotDenseError

_MAX_SORTS = 3

_BUDGET = 1_000_000
"""Some seconds, which only a program with many clauses needs."""

_Direction: TypeAlias = tuple[int, ...]
"""How much each stored argument of a cell grows from one lane to the next."""

_Sorts: TypeAlias = Mapping[tuple[Predicate, int], Hashable]


class Vectoriser:
    """The arrangements of a nest over cells: one for each sort of argument that can fill the lanes."""

    def __init__(self, nest: Nest) -> None:
        self._nest, self._context, self._sorts = nest, size_context(nest.signature), _sorts(nest)
        self._vectorised: dict[tuple[Predicate, str], Update] = {}

    def arrangement(self, number: int) -> Arrangement | None:
        """The sorts of the deepest loops come first. None if there are no more, or it takes too long."""
        with suppress(OverBudgetError, NotDenseError), limited(_BUDGET):
            deepest = sorted(updates(self._wavefronts), key=lambda found: -_depth(*found))
            sorts = [self._sort(update, loop) for _, update in deepest for loop in update.scan.loops[::-1]]
            for sort in list(dict.fromkeys(sorts))[number:_MAX_SORTS]:
                return self._arranged(sort)
        return None

    @cached_property
    def _wavefronts(self) -> tuple[Step, ...]:
        return self._nest.wavefronts()

    def _arranged(self, sort: Hashable) -> Arrangement:
        nest = self._nest
        body = self._steps(self._wavefronts, self._context, sort, {})
        # Once more, so that a table is written in the direction in which it is mostly read.
        body = self._steps(self._wavefronts, self._context, sort, _directions(body, nest.tables))
        directions = _directions(body, nest.tables)
        axes = {p: _layout(table, directions.get(p)) for p, table in nest.tables.items()}
        regions = {
            p: tuple(self._region(region, nest.tables[p], directions.get(p)) for region in own)
            for p, own in nest.arrangement.regions.items()
        }
        transient = {
            p: _layout(nest.tables[p], directions.get(p), kept) for p, kept in _transient(body, nest).items()
        }
        body = with_contractions(body, nest.tables, axes, nest.signature)
        return Arrangement(body, axes, regions, True, transient)

    def _sort(self, update: Update, loop: Loop) -> Hashable:
        position = next(at for at, index in enumerate(update.item.indices) if index[loop.variable])
        return self._sorts[update.item.predicate, position]

    def _steps(
        self,
        steps: Sequence[Step],
        context: System,
        sort: Hashable,
        directions: Mapping[Predicate, _Direction],
    ) -> tuple[Step, ...]:
        done: list[Step] = []
        for step in steps:
            if isinstance(step, Sweep):
                inner = self._steps(step.body, context + step.loop.constraints, sort, directions)
                done.append(replace(step, body=inner))
            elif not step.scan.loops:
                done.append(step)
            else:
                key = step.item.predicate, self._along(step, sort, directions.get(step.item.predicate))
                if key not in self._vectorised:
                    self._vectorised[key] = _vectorised(step, key[1], context)
                done.append(self._vectorised[key])
        return tuple(done)

    def _along(self, update: Update, sort: Hashable, direction: _Direction | None) -> str:
        table = self._nest.tables[update.item.predicate]

        def merit(loop: Loop) -> tuple[bool, bool]:
            return self._sort(update, loop) == sort, _direction(
                update.item, table, loop.variable
            ) == direction

        return max(update.scan.loops[::-1], key=merit).variable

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


def _vectorised(update: Update, along: str, context: System) -> Update:
    order = [*(loop.variable for loop in update.scan.loops if loop.variable != along), along]
    cells = scan(update.scan.constraints, order, context)
    sums = [sum_of(total.terms, context + cells.constraints, along) for total in update.sums]
    return Update(cells, update.item, tuple(sums))


def _direction(cell: Cell, table: Table, along: str) -> _Direction:
    return tuple(slopes(cell, table.axes, along))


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
        direction = _direction(cell, tables[cell.predicate], along)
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


def _transient(body: Sequence[Step], nest: Nest) -> dict[Predicate, list[int]]:
    """The tables that are read only in the step that writes them, and have more axes than the others.

    Each comes with the arguments that tell the items of one step apart.
    """
    everywhere, found = [*updates(body)], {}
    for around, update in everywhere:
        item, names = update.item, [loop.variable for loop in update.scan.loops]
        if not around or not all(Affine.of(name) in item.indices for name in names):
            continue
        kept = [item.indices.index(Affine.of(name)) for name in names]
        reads = [
            (loops, cell)
            for loops, reader in everywhere
            for total in reader.sums
            for cell in total.terms.factors
            if cell.predicate == item.predicate
        ]
        if {*kept} <= {axis.position for axis in nest.tables[item.predicate].axes} and all(
            len(loops) >= len(around)
            and loops[len(around) - 1] is around[-1]
            and cell == item.substitute({n: cell.indices[at] for n, at in zip(names, kept, strict=True)})
            for loops, cell in reads
        ):
            found[item.predicate] = kept
    rank = max((len(table.axes) for table in nest.derived if table.predicate not in found), default=0)
    return {p: kept for p, kept in found.items() if len(nest.tables[p].axes) > rank}


def _pivot(direction: _Direction) -> int:
    return max(at for at, by in enumerate(direction) if abs(by) == 1)


def _layout(
    table: Table, direction: _Direction | None, kept: Sequence[int] | None = None
) -> tuple[Axis, ...]:
    """Axes of which only the last moves along the direction, and that by one. Some may be left out."""
    places = [at for at, axis in enumerate(table.axes) if kept is None or axis.position in kept]
    axes, steps = [table.axes[at] for at in places], tuple(direction[at] if direction else 0 for at in places)
    if 1 not in map(abs, steps):
        return tuple(axes)
    pivot = _pivot(steps)
    last = axes[pivot].form * steps[pivot]
    forms = [(axis.position, axis.form - last * by) for axis, by in zip(axes, steps, strict=True)]
    forms.append((forms.pop(pivot)[0], last))
    return tuple(axis_of(position, form, table.domain, table.signature) for position, form in forms)
