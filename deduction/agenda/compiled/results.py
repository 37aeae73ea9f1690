"""The tables of a compiled run, read as answers, as columns or as a flat forest."""

from collections.abc import Iterable
from functools import cached_property
from typing import Any

import numpy as np
from numpy.typing import NDArray

from deduction.agenda.compiled.codegen import runtime_kernel
from deduction.agenda.compiled.records import GatheringRecord
from deduction.agenda.compiled.run import CompiledRun
from deduction.agenda.compiled.sorting import sorted_columns
from deduction.agenda.compiled.storage import Terms
from deduction.agenda.flat import FlatForest
from deduction.agenda.forest import Edges, Forest, Item, Table
from deduction.agenda.limits import OutOfRoom, out_of_memory, past
from deduction.agenda.planning import Relation
from deduction.agenda.values import Answers, Inside
from deduction.base.memory import memory_limit
from deduction.llvm.words import address_of
from deduction.logic.columns import Categories, Column, Columns, packed, terms_in
from deduction.logic.terms import Predicate, Term, Var, arguments, compound, is_ground
from deduction.logic.unification import match
from deduction.logic.writer import write_term
from deduction.semirings.algebra import same

_Selection = NDArray[Any] | slice
"""Some rows of a table."""
_ALL = slice(None)
_TURN = 1 << 22
"""The edges that are gathered between two of Python's turns."""


class StoredAnswers(Answers):
    """Answers that stay cells until they are read one by one."""

    def __init__(self, predicate: Predicate, cells: NDArray[Any], values: Any, terms: Terms) -> None:
        """`values` is an array or a list, or None if all are True."""
        self._predicate, self._cells, self._values, self._terms = predicate, cells, values, terms

    def __len__(self) -> int:
        return len(self._cells)

    def summands(self) -> list[Any]:
        if self._values is None:
            return [True] * min(len(self), 1)
        return self._values if isinstance(self._values, list) else self._values.tolist()

    def columns(self) -> Columns:
        if len(self) * (8 * self._predicate.arity + 1) > (limit := memory_limit()):
            subject = f"the columns of {len(self):,} answers need"
            raise out_of_memory(subject, past(limit), "Narrow the query, or")
        columns, order = sorted_columns(self._cells, self._terms, with_order=self._values is not None)
        if self._values is None:
            return Columns(columns, np.ones(len(self), bool))
        if isinstance(self._values, list):
            return Columns(columns, packed([self._values[row] for row in order.tolist()]))
        return Columns(columns, self._values[order])

    def written(self) -> Iterable[tuple[str, Any]]:
        """Each distinct argument is written once, unless the predicate is written as an operator."""
        columns, (name, arity) = self.columns(), self._predicate
        opening = write_term(name) + "("
        if not arity or write_term((name, *"x" * arity)) != f"{opening}{', '.join('x' * arity)})":
            texts: Iterable[str] = map(write_term, columns.atoms(name))
        else:
            template = opening.replace("%", "%%") + ", ".join(["%s"] * arity) + ")"
            texts = map(template.__mod__, zip(*map(_written, columns.columns), strict=True))
        return zip(texts, columns.listed_weights(), strict=True)


def _written(column: Column) -> list[Any]:
    if isinstance(column, Categories):
        column = Categories(column.codes, [write_term(("f", term))[2:-1] for term in column.terms])
    return terms_in(column)


class StoredTable(Table):
    """A table of a compiled run. It has `Item`s only if the run kept edges."""

    def __init__(self, relation: Relation, run: CompiledRun) -> None:
        self.relation, self._run = relation, run
        self._rows, self._layout = run.tables[relation], run.schedule.layouts[relation]
        self._first: tuple[Term, FlatForest] | None = None
        self._sorted: dict[int, tuple[NDArray[Any], NDArray[Any]] | None] = {}

    @property
    def is_kept(self) -> bool:
        """Whether it has the scores and the edges that were to be kept. A mere filter does not."""
        schedule = self._run.schedule
        return self._layout.edges is schedule.keep.edges and bool(self._layout.score) == bool(
            schedule.weigher
        )

    @cached_property
    def items(self) -> dict[Term, Item]:  # type: ignore[override]
        return {item.term: item for item in self._whole.items(range(len(self._rows)))}

    def holds(self, atom: Term) -> bool:
        return bool(len(self._rows.cells[self._select(atom)]))

    def find(self, pattern: Term) -> list[Item]:
        flat, nodes = self._nodes(pattern, self._select(pattern))
        return [*flat.items(nodes.tolist())]

    def answers(self, pattern: Term, inside: Inside | None) -> StoredAnswers:
        """The instances whose value is not zero. Without `inside`, their value is True."""
        rows, layout, weigher = self._select(pattern), self._layout, self._run.schedule.weigher
        cells, values = self._rows.cells[rows], None
        if inside is not None:
            if layout.has_edges:
                values = inside.of_nodes(*self._nodes(pattern, rows))
            elif weigher is not None:
                scores = np.ascontiguousarray(cells[:, layout.arity : layout.arity + 2]).view(np.float64)
                values = weigher.elements(scores.reshape(-1))
            if isinstance(values, list):
                kept = [row for row, value in enumerate(values) if not same(value, inside.algebra.zero)]
                cells, values = cells[kept], [values[row] for row in kept]
            elif values is not None and not (nonzero := values != inside.algebra.zero).all():
                cells, values = cells[nonzero], values[nonzero]
        return StoredAnswers(self.relation.predicate, cells[:, : layout.arity], values, self._run.terms)

    def _select(self, pattern: Term) -> _Selection:
        """The rows that are instances of the pattern."""
        cells, terms, args = self._rows.cells, self._run.terms, arguments(pattern)
        rows: Any = _ALL

        def narrowed(holds: NDArray[Any]) -> NDArray[Any]:
            return np.flatnonzero(holds) if rows is _ALL else rows[holds]

        for at, argument in enumerate(args):
            if is_ground(argument):
                with terms.machine.lock:
                    cell = terms.cell(argument)
                rows = self._with(at, cell) if rows is _ALL else narrowed(cells[rows, at] == cell)
        for at, argument in enumerate(args):
            if isinstance(argument, Var) and args.index(argument) < at:
                rows = narrowed(cells[rows, at] == cells[rows, args.index(argument)])
        if any(isinstance(argument, tuple) and not is_ground(argument) for argument in args):
            name = self.relation.predicate.name
            atoms = ((name, *map(terms.term, row)) for row in cells[rows, : len(args)].tolist())
            rows = narrowed(np.array([match(pattern, atom) is not None for atom in atoms], bool))
        selection: _Selection = rows
        return selection

    def _with(self, column: int, cell: int) -> NDArray[Any]:
        """The rows with a term in a column, which is sorted when it is searched for the second time."""
        cells = self._rows.cells[:, column]
        if column not in self._sorted:
            self._sorted[column] = None
            return np.flatnonzero(cells == cell)
        if (index := self._sorted[column]) is None:
            order = np.argsort(cells, kind="stable")
            index = self._sorted[column] = cells[order], order
        start, end = np.searchsorted(
            index[0], np.array([cell, cell + 1]).clip(max=2**31 - 1).astype(np.int32)
        )
        return index[1][start:end]

    def _nodes(self, pattern: Term, rows: _Selection) -> tuple[FlatForest, NDArray[Any]]:
        """The first query gathers only what it needs. All others share the forest of the whole table."""
        if isinstance(rows, slice):
            return self._whole, np.arange(len(self._rows))
        if self._first is None and "_whole" not in vars(self):
            self._first = pattern, self._gather(rows)
        if self._first is not None and self._first[0] == pattern:
            return self._first[1], np.arange(len(rows))
        return self._whole, rows

    @cached_property
    def _whole(self) -> FlatForest:
        return self._gather(np.arange(len(self._rows)))

    def _gather(self, roots: NDArray[Any]) -> FlatForest:
        try:
            return _Gathering(self._run).forest(self.relation, roots)
        except MemoryError as error:
            subject = f"the forest of {self.relation.predicate} needs"
            raise out_of_memory(subject, error, "Ask only for a best score, or") from None


class _Gathering:
    """The owner of a `GatheringRecord`."""

    def __init__(self, run: CompiledRun) -> None:
        self._run, self._machine = run, run.terms.machine

    def serve(self) -> None:
        self._machine.record.alarm = self._machine.record.work + _TURN

    def forest(self, relation: Relation, roots: NDArray[Any]) -> FlatForest:
        """The forest below some rows, which become its first nodes."""
        run, layouts = self._run, self._run.schedule.layouts
        linked = {relation: table for relation, table in run.tables.items() if layouts[relation].has_edges}
        # Room for everything. What is not reached is never touched, and so takes no memory.
        counts = {
            relation: table.record.used // table.record.edge_width for relation, table in linked.items()
        }
        nodes, edges = sum(map(len, linked.values())), sum(counts.values())
        parts = sum(count * layouts[relation].premises for relation, count in counts.items())
        if parts >= 2**31:
            raise OutOfRoom(f"more than {2**31:,} premises")
        run.budget.check(16 * nodes + 8 * edges + 4 * parts)
        tables = np.empty(nodes, np.int64)
        arrays = [np.empty(size, np.int32) for size in (nodes, nodes + 1, edges, edges + 1, parts)]
        rows, edge_starts, origins, premise_starts, premises = arrays
        tables[: len(roots)], rows[: len(roots)] = linked[relation].address, roots
        record = GatheringRecord(id(self), len(roots), 0, *map(address_of, (tables, *arrays)))
        with self._machine.lock:
            self.serve()
            self._machine.call(runtime_kernel("gather"), record.address)
        terms = run.terms
        atoms = {
            table.address: (relation.predicate.name, table.cells[:, : layouts[relation].arity])
            for relation, table in linked.items()
        }

        def term(node: int) -> Term:
            name, cells = atoms[int(tables[node])]
            return compound(name, map(terms.term, cells[rows[node]].tolist()))

        nodes, edges = record.nodes, record.edges
        premises = premises[: premise_starts[edges]]
        return FlatForest(
            edge_starts[: nodes + 1],
            origins[:edges],
            premise_starts[: edges + 1],
            premises,
            run.origins,
            term,
        )


class Stored:
    """What one compiled run derived for a goal, whose instances are in the table `root`."""

    def __init__(self, run: CompiledRun, root: Relation | None, goal: Term | None) -> None:
        self.keep, self._goal = run.schedule.keep, goal
        self._tables = {relation: StoredTable(relation, run) for relation in run.tables}
        self._root = root

    @property
    def root(self) -> StoredTable:
        assert self._root is not None
        return self._tables[self._root]

    def answering(self, query: Term) -> StoredTable | None:
        """As `Forest.answering`, among the tables that have what was to be kept."""
        table = Forest([], {**self._tables}).answering(query)
        return table if isinstance(table, StoredTable) and table.is_kept else None

    @cached_property
    def forest(self) -> Forest:
        """The run must have kept edges."""
        goals = [] if self._goal is None else self.root.find(self._goal)
        tables = {
            relation: table for relation, table in self._tables.items() if table.is_kept or relation.demand
        }
        return Forest(goals, {**tables}, self.keep.edges is Edges.ALL)
