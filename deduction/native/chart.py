"""`Program.evaluate` on the native engine: any query, in each of the numeric semirings."""

from collections.abc import Mapping
from dataclasses import replace
from math import prod
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from deduction.logic.clause_sets import ClauseSet
from deduction.logic.clauses import Clause
from deduction.logic.loading import undefined
from deduction.logic.terms import Predicate, Term, Var, arguments, compound, is_ground, predicate_of
from deduction.logic.unification import match
from deduction.native.code import Code, code_for
from deduction.native.compiled import logarithm
from deduction.native.inputs import dense_inputs, machine_for, signature_of
from deduction.native.lowering import Table, filled, least, most
from deduction.native.protocol import WORD, Task
from deduction.native.refusal import NotDenseError
from deduction.native.runtime import (
    BadCellError,
    Batch,
    Floats,
    Integers,
    Launcher,
    Outputs,
    check_memory,
    combine,
    memory_limit,
    moduli,
)
from deduction.semirings import Algebra
from deduction.semirings.numeric import BOOLEAN, COUNT

_ANSWER = "the query"


class _Items(NamedTuple):
    """The items of one shape: a row of integers for each, and its value."""

    shape: Term
    positions: Integers
    values: NDArray[Any]


class DenseChart:
    """The items of a program whose inputs are natural numbers and arrays.

    Raises `NotDenseError` for another semiring or input, and from `answers` for a query with no loop nest.
    """

    def __init__(self, program: ClauseSet, algebra: Algebra, inputs: Mapping[str, Any]) -> None:
        self._machine = machine_for(algebra)
        self._program = replace(program, clauses=tuple(map(self._machine.clause, program.clauses)))
        scalars, self._given = dense_inputs(program, inputs)
        self._signature = signature_of(scalars, {name: array.shape for name, array in self._given.items()})
        stacks = {name: self._machine.weights(array)[None] for name, array in self._given.items()}
        self._batch = Batch.of(self._signature, stacks, scalars)
        sizes = zip(self._signature.sizes, self._batch.sizes[0].tolist(), strict=True)
        self._symbols = {symbol(name): size for name, size in sizes for symbol in (least, most)}
        self._tables: dict[Predicate, list[_Items]] = {}

    def answers(self, query: Term) -> dict[Term, Any]:
        """The instances of a query whose value is not zero."""
        answers = {}
        for shape, positions, values in self._items(query):
            holes = [Var(f"#{at}") for at in range(positions.shape[1])]
            rows = np.ones(len(values), bool)
            for hole, wanted in (match(filled(shape, iter(holes)), query) or {}).items():
                if isinstance(wanted, int):
                    rows &= positions[:, holes.index(hole)] == wanted
            for row, value in zip(positions[rows].tolist(), values[rows].tolist(), strict=True):
                if match(query, item := filled(shape, iter(row))) is not None:
                    answers[item] = value
        return answers

    def _items(self, query: Term) -> list[_Items]:
        """All the items of the query's predicate. If they are endless, those with its ground arguments."""
        predicate = predicate_of(query)
        free: list[Term] = [Var(f"X{at}") for at in range(predicate.arity)]
        given = [term if is_ground(term) else name for term, name in zip(arguments(query), free, strict=True)]
        if predicate not in self._tables:
            try:
                self._tables[predicate] = self._solve(predicate, free)
            except NotDenseError:
                if given == free:
                    raise
                return self._solve(predicate, given)
        return self._tables[predicate]

    def _solve(self, predicate: Predicate, given: list[Term]) -> list[_Items]:
        program, known = self._program, [*self._program.definitions, *self._program.inputs]
        if predicate not in known:
            raise undefined(predicate, known)
        # Through a copy, an input can be queried like any other predicate.
        copy = Clause(compound(_ANSWER, given), (compound(predicate.name, given),))
        code = code_for(replace(program, clauses=(*program.clauses, copy)), self._signature, copy.predicate)
        found = []
        for table, (cells, values) in zip(code.nest.results, self._values(code), strict=True):
            shape = compound(predicate.name, arguments(code.nest.shapes[table.predicate]))
            found.append(_Items(shape, _positions(table, self._symbols, cells), values))
        return found

    def _values(self, code: Code) -> list[tuple[Integers, NDArray[Any]]]:
        """For each table of results, the cells that are not zero and their values."""
        machine = self._machine
        charts = [chart[0] for chart in self._run(code, machine.arithmetic, [0])]
        masks = [chart[-1, ...] != machine.zero for chart in charts]
        parts = [chart[:, mask] for chart, mask in zip(charts, masks, strict=True)]
        values: list[NDArray[Any]]
        if not all(np.isfinite(part).all() for part in parts):
            raise NotDenseError("a value is too large for a float.")
        if machine.algebra is BOOLEAN:
            values = [part[0] == 0 for part in parts]
        elif machine.algebra is not COUNT:
            values = [logarithm(part) if len(part) == 2 else machine.sign * part[0] + 0.0 for part in parts]
        elif primes := moduli(max((part[1].max(initial=0) for part in parts), default=0)):
            residues = zip(self._run(code, "residue", primes), masks, strict=True)
            values = [
                combine(r[:, 0][:, mask].astype(np.int64).astype(object), primes) for r, mask in residues
            ]
        else:
            values = [(part[0] * 2.0 ** part[1]).astype(np.int64) for part in parts]
        return list(zip(map(np.argwhere, masks), values, strict=True))

    def _run(self, code: Code, arithmetic: str, salts: list[int]) -> list[Floats]:
        """Each table of results as [salts, parts, *box]."""
        task, batch = Task(arithmetic, "chart"), self._batch.select([0] * len(salts))
        shapes = [
            (len(salts), task.parts, *map(len, table.box(self._symbols))) for table in code.nest.results
        ]
        check_memory(WORD * sum(map(prod, shapes)), memory_limit(), "the chart")
        charts = [np.full(shape, self._machine.zero) for shape in shapes]
        outputs = Outputs(np.empty((len(salts), task.parts)), None, charts, np.array(salts, np.int64))
        try:
            Launcher(code, None).run(task, batch, outputs)
        except BadCellError as error:
            name, indices = error.args
            cell, weight = f"{name}{list(indices)}", self._given[name][indices]
            raise NotDenseError(
                f"{cell} is {weight}, which is no weight in {self._machine.algebra.name}."
            ) from None
        return charts


def _positions(table: Table, symbols: Mapping[str, int], cells: Integers) -> Integers:
    """The arguments of the items in these cells of a table's box."""
    box = table.box(symbols)
    known: dict[str, Any] = {
        f"#{axis.position}": cells[:, at] + box[at].start for at, axis in enumerate(table.axes)
    }
    known |= {name: form.value(known | {**symbols}) for name, form in table.redundant.items()}
    positions = np.empty((len(cells), table.predicate.arity), np.int64)
    for at in range(table.predicate.arity):
        positions[:, at] = known[f"#{at}"]
    return positions
