"""The inner loops of feature scoring, as machine code.

Sums are of integers, so a score is the same in every batch and on every machine.
"""

import ctypes
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from functools import cache
from typing import Any

import numpy as np
from llvmlite import ir
from numpy.typing import NDArray

from deduction.llvm.builder import BIT, INT, INT32, POINTER, Builder, Value, Variable
from deduction.llvm.jit import Library
from deduction.models.perceptron import SPARE, UNIT, Floats, Hashes, Weights, slot_bits

LANES = SPARE
"""Templates, or tags, that are handled at once. Arrays are padded to a multiple of it."""

MULTIPLIER = 0x2C1B3C6D
"""An odd constant that carries the low bits of a key into the high ones, which choose its weight."""

_SHORT = ir.IntType(16)
_SHORTS, _INTS = ir.VectorType(_SHORT, LANES), ir.VectorType(INT32, LANES)

_Term = Callable[[Builder, Value, Value, Value, Value], Value]
"""A vector to add, from a table, a value, the start of that value's row, and a position in the row."""


def padded(count: int) -> int:
    """The next multiple of `LANES`."""
    return -(-count // LANES) * LANES


def multiply(values: Hashes, multipliers: Hashes) -> Hashes:
    """The matrix product modulo 2**32. The second matrix is contiguous, and its rows are padded."""
    return _by_rows(_product, multipliers, values, multipliers.shape[1])


def sum_rows(weights: Weights, slots: Hashes, width: int) -> Floats:
    """`result[i, j]` is the sum over t of `weights[slots[i, t] + j]`, for j below `width`."""
    sums = _by_rows(_weights, weights, slots, padded(width)).view(np.int32)
    scores: Floats = np.multiply(sums[:, :width], 1 / UNIT, dtype=np.float32)
    return scores


def _by_rows(term: _Term, table: Hashes | Weights, values: Hashes, width: int) -> Hashes:
    result = np.zeros((len(values), width), np.uint32)
    if values.size and width:
        values = np.ascontiguousarray(values)
        _row_loop(term)(table.ctypes.data, values.ctypes.data, result.ctypes.data, *values.shape, width)
    return result


class CellKernel:
    """Hashes the features of cells, such as `arc[h, d]`, from keys that were made for each word.

    With `keys[row, role, template]`, the feature that a template gives a cell is the hash of

    - the keys of the cell's words, each in its role;
    - the cell's geometry, under the template's mask;
    - how far a count, which stands after the last role, rises between the cell's last two words, up to 2.

    A cell is the rows of its words and then its geometry.
    """

    def __init__(self, keys: Hashes, masks: Hashes, weights: Weights) -> None:
        self._arity, self._templates = keys.shape[1] - 1, keys.shape[2]
        self._arrays = keys, masks, weights
        self._shared = (
            *(array.ctypes.data for array in self._arrays),
            self._templates,
            32 - slot_bits(weights),
        )

    def slots(self, cells: NDArray[np.int32]) -> Hashes:
        """Where the weights of each cell's features are."""
        result = np.empty((len(cells), self._templates), np.uint32)
        self._run(cells, result, scoring=False)
        return result

    def scores(self, cells: NDArray[np.int32]) -> Floats:
        """The sum of those weights for each cell."""
        result = np.empty(len(cells), np.float32)
        self._run(cells, result, scoring=True)
        return result

    def _run(self, cells: NDArray[np.int32], result: Hashes | Floats, *, scoring: bool) -> None:
        if len(cells):
            cells = np.ascontiguousarray(cells)
            _cell_loop(self._arity, scoring)(*self._shared, cells.ctypes.data, len(cells), result.ctypes.data)


def _compiled(code: Builder) -> Callable[..., int]:
    code.ir.ret(INT(0))
    source = str(code.function.module)
    types = [ctypes.c_int64 if each.type == INT else ctypes.c_void_p for each in code.function.args]
    return Library(source, lambda: source).function(code.function.name, ctypes.c_int64, *types)


@contextmanager
def _below(code: Builder, count: Value) -> Iterator[Value]:
    with code.count(0, code.add(count, -1)) as index:
        yield index


@contextmanager
def _vectors(code: Builder, width: Value) -> Iterator[Value]:
    """The start of each vector in a padded row."""
    with _below(code, code.ir.udiv(width, INT(LANES))) as index:
        yield code.multiply(index, LANES)


def _load(code: Builder, array: Value, index: Value | int, kind: Any = _INTS) -> Value:
    """A value or a vector from an array of 32-bit integers."""
    return code.ir.load(code.element(array, index, INT32), typ=kind, align=4)


def _weights(code: Builder, table: Value, slot: Value, _: Value, at: Value) -> Value:
    address = code.element(table, code.add(code.ir.sext(slot, INT), at), _SHORT)
    return code.ir.sext(code.ir.load(address, typ=_SHORTS, align=2), _INTS)


def _product(code: Builder, table: Value, value: Value, row: Value, at: Value) -> Value:
    return code.ir.mul(_load(code, table, code.add(row, at)), code.splat(value, LANES))


@cache
def _row_loop(term: _Term) -> Callable[..., int]:
    """`result[i, t : t + LANES]` gains, for each k, a term, which is made from `values[i, k]`."""
    code = Builder(ir.Module(), "run", [POINTER] * 3 + [INT] * 3)
    table, values, result, rows, columns, width = code.function.args
    result.add_attribute("noalias")
    with _below(code, rows) as i, _below(code, columns) as k:
        value = _load(code, values, code.add(code.multiply(i, columns), k), INT32)
        with _vectors(code, width) as t:
            at = code.add(code.multiply(i, width), t)
            total = code.add(_load(code, result, at), term(code, table, value, code.multiply(k, width), t))
            code.ir.store(total, code.element(result, at, INT32), align=4)
    return _compiled(code)


@cache
def _cell_loop(arity: int, scoring: bool) -> Callable[..., int]:
    """One loop in two versions, so that training updates exactly the weights that scoring reads."""
    code = Builder(ir.Module(), "run", [POINTER, POINTER, POINTER, INT, INT, POINTER, INT, POINTER])
    keys, masks, weights, templates, shift, cells, count, result = code.function.args
    shifts = code.splat(code.ir.trunc(shift, INT32), LANES)

    def key(row: Value, role: int, t: Value) -> Value:
        start = code.multiply(code.add(code.multiply(row, arity + 1), role), templates)
        return _load(code, keys, code.add(start, t))

    with _below(code, count) as c:
        cell = [_load(code, cells, code.add(code.multiply(c, arity + 1), n), INT32) for n in range(arity + 1)]
        rows, geometry = [code.ir.zext(row, INT) for row in cell[:-1]], code.splat(cell[-1], LANES)
        right = code.greatest(rows[-2:])
        inside = code.least([code.add(code.least(rows[-2:]), 1), right])
        total = Variable(code, _INTS(None))
        with _vectors(code, templates) as t:
            rise = code.ir.sub(key(right, arity, t), key(inside, arity, t))
            capped = code.intrinsic(f"llvm.umin.v{LANES}i32", _INTS, rise, _INTS(2))
            seen = code.ir.shl(code.ir.and_(geometry, _load(code, masks, t)), _INTS(2))
            hashed = code.add(
                code.ir.or_(seen, capped), *(key(row, role, t) for role, row in enumerate(rows))
            )
            folded = code.ir.xor(hashed, code.ir.lshr(hashed, _INTS(15)))
            slots = code.ir.lshr(code.ir.mul(folded, _INTS(MULTIPLIER)), shifts)
            if scoring:
                total.set(code.add(total.get(), _gathered(code, weights, slots)))
            else:
                at = code.add(code.multiply(c, templates), t)
                code.ir.store(slots, code.element(result, at, INT32), align=4)
        if scoring:
            units, single = (
                code.intrinsic(f"llvm.vector.reduce.add.v{LANES}i32", INT32, total.get()),
                ir.FloatType(),
            )
            score = code.ir.fdiv(code.ir.sitofp(units, single), single(UNIT))
            code.ir.store(score, code.element(result, c, single))
    return _compiled(code)


def _gathered(code: Builder, weights: Value, slots: Value) -> Value:
    """The weight in each slot. Processors gather 32 bits at least, of which the low 16 are kept."""
    addresses = code.element(weights, slots, _SHORT)
    addresses.type = ir.VectorType(POINTER, LANES)
    everywhere = ir.VectorType(BIT, LANES)(1)
    name = f"llvm.masked.gather.v{LANES}i32.v{LANES}p0"
    found = code.intrinsic(name, _INTS, addresses, INT32(2), everywhere, _INTS(None))
    return code.ir.sext(code.ir.trunc(found, _SHORTS), _INTS)
