"""Matrices of scaled numbers, brought to plain floats that can be multiplied.

Each row and column gets one power of two. A number too far below the largest of its row is raised to a floor,
so that nothing underflows, and only a true zero is 0. A sum that is well above what the floor can add to it
is then exact. The caller computes any other again, term by term.
"""

from collections.abc import Callable, Iterator
from contextlib import contextmanager
from enum import IntEnum
from functools import wraps
from math import inf
from typing import TypeAlias

from deduction.llvm.builder import INT, POINTER, Value, Variable
from deduction.native.codegen.machine.builder import LoopBuilder
from deduction.native.codegen.machine.lanes import Lanes
from deduction.native.codegen.machine.multiplying import Strided
from deduction.native.protocol import ALIGNMENT

_DEPTH_BITS = 14
"""A sum of 2 to this many terms that are all at the floor still loses nothing but rounding."""

_Exponents: TypeAlias = Callable[[Value, Value], Value]
"""A vector of exponents, given its row and its first column."""


class Plane(IntEnum):
    VALUE = 0
    """Mantissas, and after scaling the plain floats."""
    EXPONENT = 1
    GRADIENT = 1
    """Once the exponents are no longer needed."""
    TRANSPOSE = 2


def _limits(lanes: Lanes) -> tuple[int, int]:
    """The exponents of the largest number of a row, and of the floor."""
    return lanes.bias // 4, -(lanes.bias // 2)


def least_exact(lanes: Lanes) -> int:
    """The exponent from which on a sum of products of plain floats is exact."""
    return sum(_limits(lanes)) + lanes.mantissa + _DEPTH_BITS


def padded(lanes: Lanes, length: Value) -> Value:
    """The floats in a row: whole lines of the cache, and one more if a column would fall in a few sets."""
    code, line = lanes.code, ALIGNMENT // lanes.size
    length = code.rounded_up(length, line)
    is_round = code.compare(code.ir.and_(length, INT(8 * line - 1)), "==", 0)
    return code.ir.select(is_round, code.add(length, line), length)


def _outlined(method: Callable[..., None]) -> Callable[..., None]:
    """Emit a method on matrices once for each module, as a function, and call that."""

    @wraps(method)
    def call(*matrices: "Matrix") -> None:
        lanes, name = matrices[0].lanes, method.__name__
        if (function := lanes.code.function.module.globals.get(name)) is None:
            code = LoopBuilder(lanes.code.function.module, name, [POINTER, INT, INT] * len(matrices))
            function, own = code.function, Lanes(code, lanes.width, lanes.size)
            function.linkage = "internal"
            method(*(Matrix(own, *function.args[3 * at : 3 * at + 3]) for at in range(len(matrices))))
            code.ir.ret(INT(0))
        lanes.ir.call(function, [value for m in matrices for value in (m.start, m.rows, m.columns)])

    return call


class Matrix:
    """A power of two for each row and column, and then the planes. Both sides are `padded`."""

    def __init__(self, lanes: Lanes, start: Value, rows: Value, columns: Value) -> None:
        code = self._code = lanes.code
        self.lanes, self.start, self.rows, self.columns = lanes, start, rows, columns
        self._height, self._pitch = (
            code.opaque(code.multiply(padded(lanes, length), lanes.size)) for length in (rows, columns)
        )
        self._row_scales, self._column_scales = start, code.offset(start, self._height)
        self._planes = code.offset(self._column_scales, self._pitch)
        # A vector that starts at the last cell of a plane must not reach the next.
        self._plane_bytes = code.opaque(code.add(code.multiply(padded(lanes, rows), self._pitch), ALIGNMENT))
        self.top, self.floor = _limits(lanes)

    def view(self, plane: Plane) -> Strided:
        start = self._code.offset(self._planes, self._code.multiply(self._plane_bytes, int(plane)))
        return Strided(start, self._height if plane == Plane.TRANSPOSE else self._pitch, INT(self.lanes.size))

    def address(self, plane: Plane, row: Value, column: Value) -> Value:
        code, (start, down, right) = self._code, self.view(plane)
        return code.offset(start, code.add(code.multiply(row, down), code.multiply(column, right)))

    def row_scale(self, row: Value) -> Value:
        """In every lane."""
        return self.lanes.splat(
            self._code.ir.load(self._scale(self._row_scales, row), typ=self.lanes.element)
        )

    def row_scales(self, first: Value) -> Value:
        return self.lanes.load(self._scale(self._row_scales, first))

    def set_row_scale(self, row: Value, exponents: Value) -> None:
        """To the largest in a vector."""
        self._code.ir.store(self.lanes.fold(exponents, self.lanes.larger), self._scale(self._row_scales, row))

    def column_scales(self, first: Value) -> Value:
        return self.lanes.load(self._scale(self._column_scales, first))

    def column_scale(self, column: Value) -> Value:
        """In every lane."""
        address = self._scale(self._column_scales, column)
        return self.lanes.splat(self._code.ir.load(address, typ=self.lanes.element))

    def clear(self, plane: Plane) -> None:
        with self._vectors() as (row, column):
            self.lanes.store(self.lanes.constant(0.0), self.address(plane, row, column))

    @_outlined
    def transpose(self) -> None:
        code, lanes, width = self._code, self.lanes, self.lanes.width
        last_row, last_column = code.add(self.rows, -1), code.add(self.columns, -1)
        with code.strides(0, last_row, width) as row, code.strides(0, last_column, width) as column:
            square = [lanes.load(self.address(Plane.VALUE, code.add(row, at), column)) for at in range(width)]
            for at, vector in enumerate(lanes.transposed(square)):
                lanes.store(vector, self.address(Plane.TRANSPOSE, code.add(column, at), row))

    @_outlined
    def scale_as_right(self) -> None:
        """The scales of the rows pass to the left operand, and those of the columns to the product."""
        self._scale_columns(lambda r, c: self.lanes.subtract(self._exponents(r, c), self.row_scale(r)))

    @_outlined
    def scale_as_transposed_left(self, right: "Matrix") -> None:
        self._scale_columns(lambda r, c: self.lanes.add(self._exponents(r, c), right.row_scale(r)))

    def flatten_row(self, row: Value) -> None:
        """Scale a row of a left operand while it is in the cache. Its exponents are in the first row."""
        scale = self.row_scale(row)
        with self._across() as column:
            self._flatten(row, column, self.lanes.subtract(self._exponents(INT(0), column), scale))

    def _scale(self, scales: Value, index: Value) -> Value:
        return self._code.element(scales, index, self.lanes.element)

    def _exponents(self, row: Value, column: Value) -> Value:
        return self.lanes.load(self.address(Plane.EXPONENT, row, column))

    @contextmanager
    def _vectors(self) -> Iterator[tuple[Value, Value]]:
        code = self._code
        with code.count(0, code.add(self.rows, -1)) as row, self._across() as column:
            yield row, column

    @contextmanager
    def _across(self) -> Iterator[Value]:
        with self._code.strides(0, self._code.add(self.columns, -1), self.lanes.width) as column:
            yield column

    def _scale_columns(self, exponents: _Exponents) -> None:
        code, lanes = self._code, self.lanes
        with self._across() as column:
            largest = Variable(code, lanes.constant(-inf))
            with code.count(0, code.add(self.rows, -1)) as row:
                largest.set(lanes.larger(exponents(row, column), largest.get()))
            lanes.store(largest.get(), self._scale(self._column_scales, column))
        with self._vectors() as (row, column):
            self._flatten(row, column, lanes.subtract(exponents(row, column), self.column_scales(column)))

    def _flatten(self, row: Value, column: Value, exponent: Value) -> None:
        """An exponent is at most 0. It is minus infinity or NaN for a zero."""
        lanes, address = self.lanes, self.address(Plane.VALUE, row, column)
        power = lanes.power_of_two(exponent, self.top)
        plain = lanes.larger(lanes.multiply(lanes.load(address), power), 2.0**self.floor)
        lanes.store(lanes.choose(lanes.compare(exponent, ">", -inf), plain, 0.0), address)
