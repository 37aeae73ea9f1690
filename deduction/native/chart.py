"""`Program.evaluate` on the native engine: any query, in each of the numeric semirings."""

from collections.abc import Callable, Mapping
from dataclasses import replace
from math import inf
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from deduction.logic.clauses import Clause
from deduction.logic.loading import undefined
from deduction.logic.program import Program
from deduction.logic.terms import Predicate, Term, Var, arguments, compound, predicate_of
from deduction.logic.unification import match
from deduction.native.batch import Batch, Floats, Integers
from deduction.native.compiled import code_for, logarithm
from deduction.native.counting import combine, moduli
from deduction.native.flattening import filled
from deduction.native.launch import BadWeightError, Launcher, Outputs
from deduction.native.protocol import WORD, Task
from deduction.native.refusal import NotDenseError
from deduction.native.rules import MAX_CONSTANT
from deduction.native.runtime import check_memory, memory_limit
from deduction.native.signature import Array, Extent, Signature
from deduction.native.tables import Table, least, most
from deduction.semirings import Algebra, numeric

_WORTHWHILE = 32
"""With inputs shorter than this, the agenda has usually finished before a kernel has been compiled."""

_ANSWER = "the query"


class _Machine(NamedTuple):
    """How a semiring runs: in which arithmetic, and which weights it takes, as what."""

    arithmetic: str
    sign: int = 1
    lowest: float = -inf

    @property
    def zero_and_one(self) -> tuple[float, float]:
        return (0.0, 1.0) if self.arithmetic in ("real", "viterbi") else (-inf, 0.0)


_MACHINES = {
    numeric.BOOLEAN: _Machine("max_plus"),
    numeric.COUNT: _Machine("magnitude"),
    numeric.REAL: _Machine("real"),
    numeric.VITERBI: _Machine("viterbi", lowest=0.0),
    numeric.LOG: _Machine("log"),
    numeric.MAX_PLUS: _Machine("max_plus"),
    numeric.MIN_PLUS: _Machine("max_plus", sign=-1),
}


def worthwhile(inputs: Mapping[str, Any]) -> bool:
    """Whether an input is large enough to repay compiling."""
    shapes = [
        (value,) if isinstance(value, int | np.integer) else getattr(value, "shape", ())
        for value in inputs.values()
    ]
    return any(length >= _WORTHWHILE for shape in shapes for length in shape)


class DenseChart:
    """The items of a program whose inputs are natural numbers and arrays.

    Raises `NotDenseError` for another semiring or input, and from `answers` for a query with no loop nest.
    """

    def __init__(self, program: Program, algebra: Algebra, inputs: Mapping[str, Any]) -> None:
        if algebra not in _MACHINES:
            names = ", ".join(known.name for known in _MACHINES)
            raise NotDenseError(f"it has no code for the semiring {algebra.name}, only for {names}.")
        self._algebra, self._machine = algebra, _MACHINES[algebra]
        self._program = replace(program, clauses=tuple(map(self._weighted, program.clauses)))
        scalars, arrays = _dense_inputs(program, inputs)
        self._given = arrays
        self._signature = _signature(scalars, {name: array.shape for name, array in arrays.items()})
        stacks = {name: self._weights(array)[None] for name, array in arrays.items()}
        self._batch = Batch.of(self._signature, stacks, **scalars)
        self._tables: dict[Predicate, list[tuple[Term, Integers, NDArray[Any]]]] = {}

    def answers(self, query: Term) -> dict[Term, Any]:
        """The instances of a query whose value is not zero."""
        predicate = predicate_of(query)
        if predicate not in self._tables:
            self._tables[predicate] = self._solve(predicate)
        answers = {}
        for shape, positions, values in self._tables[predicate]:
            holes = [Var(f"#{at}") for at in range(positions.shape[1])]
            rows = np.ones(len(values), bool)
            for hole, wanted in (match(filled(shape, iter(holes)), query) or {}).items():
                if isinstance(wanted, int):
                    rows &= positions[:, holes.index(hole)] == wanted
            for row, value in zip(positions[rows].tolist(), values[rows].tolist(), strict=True):
                if match(query, item := filled(shape, iter(row))) is not None:
                    answers[item] = value
        return answers

    def _weighted(self, clause: Clause) -> Clause:
        if clause.weight is None or self._algebra.from_weight is None:
            return replace(clause, weight=None)
        try:
            return replace(clause, weight=self._machine.sign * self._algebra.from_weight(clause.weight))
        except (TypeError, ValueError, OverflowError) as error:
            raise NotDenseError(
                f"this is no weight in {self._algebra.name}: {error}.", clause.place
            ) from None

    def _weights(self, array: NDArray[Any]) -> Floats:
        """As on the agenda, False and -inf are no fact. A bad weight becomes NaN, which a kernel reports."""
        zero, one = self._machine.zero_and_one
        present = array if array.dtype == bool else array != -inf
        if array.dtype == bool or self._algebra.from_weight is None:
            return np.where(present, one, zero)
        weights = np.where(
            array < self._machine.lowest, np.nan, self._machine.sign * array.astype(np.float64)
        )
        return np.where(present, weights, zero)

    def _solve(self, predicate: Predicate) -> list[tuple[Term, Integers, NDArray[Any]]]:
        """For each shape of item: the shape, the integers of its items, and their values."""
        program, known = self._program, [*self._program.definitions, *self._program.inputs]
        if predicate not in known:
            raise undefined(predicate, known)
        free = [Var(f"X{at}") for at in range(predicate.arity)]
        copy = Clause(compound(_ANSWER, free), (compound(predicate.name, free),))
        code = code_for(replace(program, clauses=(*program.clauses, copy)), self._signature, copy.predicate)
        sizes = zip(self._signature.sizes, self._batch.sizes[0].tolist(), strict=True)
        symbols = {symbol(name): size for name, size in sizes for symbol in (least, most)}
        boxes = [table.box(symbols) for table in code.nest.results]

        def run(arithmetic: str, salts: list[int]) -> list[Floats]:
            task, batch = Task(arithmetic, "chart"), self._batch.select([0] * len(salts))
            shapes = [(len(salts), task.parts, *map(len, box)) for box in boxes]
            check_memory(
                WORD * sum(np.prod(shape, dtype=float) for shape in shapes), memory_limit(), "the chart"
            )
            charts = [
                np.full(shape, 0.0 if arithmetic in ("real", "viterbi", "residue") else -inf)
                for shape in shapes
            ]
            outputs = Outputs(np.empty((len(salts), task.parts)), None, charts, np.array(salts, np.int64))
            try:
                Launcher(self._signature, code.kernel, None, "").run(task, batch, outputs)
            except BadWeightError as error:
                cell, weight = ", ".join(map(str, error.cell)), self._given[error.name][error.cell]
                raise NotDenseError(
                    f"{error.name}[{cell}] is {weight}, which is no weight in {self._algebra.name}."
                ) from None
            return charts

        return [
            (
                compound(predicate.name, arguments(code.nest.shapes[table.predicate])),
                _positions(table, box, symbols, cells),
                values,
            )
            for table, box, (cells, values) in zip(code.nest.results, boxes, self._values(run), strict=True)
        ]

    def _values(self, run: Callable[[str, list[int]], list[Floats]]) -> list[tuple[Integers, NDArray[Any]]]:
        """For each table, the cells that are not zero and their values."""
        machine = self._machine
        charts = [chart[0] for chart in run(machine.arithmetic, [0])]
        masks = [chart[-1, ...] != machine.zero_and_one[0] for chart in charts]
        parts = [chart[:, mask] for chart, mask in zip(charts, masks, strict=True)]
        values: list[NDArray[Any]]
        if not all(np.isfinite(part).all() for part in parts):
            raise NotDenseError("a value is too large for a float.")
        if self._algebra is numeric.BOOLEAN:
            values = [part[0] == 0 for part in parts]
        elif self._algebra is not numeric.COUNT:
            values = [logarithm(part) if len(part) == 2 else machine.sign * part[0] + 0.0 for part in parts]
        elif primes := moduli(max((part[1].max(initial=0) for part in parts), default=0)):
            residues = [
                chart[:, 0][:, mask] for chart, mask in zip(run("residue", primes), masks, strict=True)
            ]
            values = [combine(table.astype(np.int64).astype(object), primes) for table in residues]
        else:
            values = [(part[0] * 2.0 ** part[1]).astype(np.int64) for part in parts]
        return list(zip(map(np.argwhere, masks), values, strict=True))


def _positions(table: Table, box: list[range], symbols: Mapping[str, int], cells: Integers) -> Integers:
    """The arguments of the items in these cells of a table's box."""
    known: dict[str, Any] = {
        f"#{axis.position}": cells[:, at] + box[at].start for at, axis in enumerate(table.axes)
    }
    known |= {name: form.value(known | {**symbols}) for name, form in table.redundant.items()}
    positions = np.empty((len(cells), table.predicate.arity), np.int64)
    for at in range(table.predicate.arity):
        positions[:, at] = known[f"#{at}"]
    return positions


def _dense_inputs(
    program: Program, inputs: Mapping[str, Any]
) -> tuple[dict[str, int], dict[str, NDArray[Any]]]:
    scalars, arrays = {}, {}
    for key, value in inputs.items():
        if value is None:
            continue
        name, arity = next(p for p in program.inputs if key in (p.name, str(p)))
        array = np.asarray(value if isinstance(value, np.ndarray | np.generic | int) else None)
        if name in scalars or name in arrays:
            raise NotDenseError(f"two inputs are called {name}.")
        if (array.ndim, arity) == (0, 1) and array.dtype.kind in "iu" and 0 <= array < MAX_CONSTANT:
            scalars[name] = int(array)
        elif array.ndim == arity > 0 and array.dtype.kind in "fiub":
            arrays[name] = array
        else:
            raise NotDenseError(
                f"the input {name} is neither a natural number nor a NumPy array with {arity} axes."
            )
    return scalars, arrays


def _signature(scalars: Mapping[str, int], shapes: Mapping[str, tuple[int, ...]]) -> Signature:
    """Axes share a size where they can, which makes for simpler loops."""
    known = {size + plus: Extent(name, plus) for plus in (1, 0) for name, size in scalars.items()}
    arrays = [
        Array(
            name,
            tuple(known.setdefault(length, Extent(f"{name} {axis}")) for axis, length in enumerate(shape)),
        )
        for name, shape in shapes.items()
    ]
    return Signature(tuple(scalars), tuple(arrays))
