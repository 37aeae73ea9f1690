"""The register-blocked matrix product (after Goto and van de Geijn 2008), also in max-plus.

A tile of the result stays in registers. Each step loads a few vectors of a row of the right operand, and
multiplies them by one number from each of a few rows of the left.
"""

from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from math import inf
from typing import Any, NamedTuple

from deduction.llvm.builder import INT, POINTER, Value, Variable
from deduction.native.codegen.machine.builder import LoopBuilder
from deduction.native.codegen.machine.lanes import Lanes
from deduction.native.protocol import ALIGNMENT

_TILE_ROWS = (6, 4, 2, 1)
_TILE_VECTORS = {64: (4, 2, 1), 32: (2, 1), 16: (2, 1)}
"""By the bytes of a vector. The largest tile fills three quarters of the registers."""

_DEPTH = 128
"""So many rows of a panel of the right operand fit in the first-level cache."""

_HEIGHT = 48
"""So many rows of the left operand and of the result stay in a cache from one panel to the next."""


class Strided(NamedTuple):
    """A matrix: its address, and the bytes to the next row and to the next column."""

    start: Value
    row: Value
    column: Value

    @property
    def transposed(self) -> "Strided":
        return Strided(self.start, self.column, self.row)


def multiply(
    lanes: Lanes,
    result: Strided,
    left: Strided,
    right: Strided,
    shape: tuple[Value, Value, Value],
    *,
    adds: bool = False,
    tropical: bool = False,
) -> None:
    """Set the result to a product, or add that to it. `shape` has its rows, the depth and its columns.

    The rows of the result and of the right operand are contiguous, and padded to whole vectors.
    """
    module, name = lanes.code.function.module, "max_plus_product" if tropical else "product"
    function = module.globals.get(name) or _Product(module, name, lanes, tropical).function
    lanes.ir.call(function, [*result[:2], *left, *right[:2], *shape, INT(int(adds))])


class _Product:
    def __init__(self, module: Any, name: str, like: Lanes, tropical: bool) -> None:
        code = LoopBuilder(module, name, [POINTER, INT, POINTER, INT, INT, POINTER, *[INT] * 5])
        self.function, self._code, self._tropical = code.function, code, tropical
        self.function.linkage = "internal"
        self._lanes = lanes = Lanes(code, like.width, like.size)
        result, result_row, left, left_row, left_column, right, right_row, *rest = code.function.args
        rows, depth, columns, adds = rest
        self._bytes, self._rows = lanes.width * lanes.size, (result_row, left_row, right_row)
        self._left_column = left_column
        vectors = code.ir.udiv(code.add(columns, lanes.width - 1), INT(lanes.width))
        with (
            code.strides(0, code.greatest([code.add(depth, -1), 0]), _DEPTH) as first,
            code.count(0, code.ir.sdiv(code.add(rows, -1), INT(_HEIGHT))) as band,
        ):
            steps = code.least([code.ir.sub(depth, first), _DEPTH])
            keeps = code.compare(code.ir.or_(first, adds), "!=", 0)
            panel = code.offset(right, code.multiply(first, right_row))
            block = code.offset(left, code.multiply(first, left_column))
            top_row = code.multiply(band, _HEIGHT)
            end_row, vector = code.least([code.add(top_row, _HEIGHT), rows]), Variable(code, INT(0))
            for wide in _TILE_VECTORS[self._bytes]:
                with self._pieces(vector, wide, vectors) as column:
                    row, across = Variable(code, top_row), code.multiply(column, self._bytes)
                    is_last = code.compare(code.add(column, wide), "==", vectors)
                    below = code.ir.sub(code.multiply(right_row, _DEPTH), across)
                    ahead = code.ir.select(is_last, below, INT(wide * self._bytes))
                    for high in _TILE_ROWS:
                        with self._pieces(row, high, end_row) as top:
                            corner = code.offset(result, code.add(code.multiply(top, result_row), across))
                            left_start = code.offset(block, code.multiply(top, left_row))
                            operands = left_start, code.offset(panel, across), ahead
                            self._tile(high, wide, corner, operands, steps, keeps)
        code.ir.ret(INT(0))

    @contextmanager
    def _pieces(self, done: Variable, length: int, total: Value) -> Iterator[Value]:
        """The start of each piece of this length that still fits."""
        code = self._code
        with code.forever() as finished:
            start = done.get()
            with code.when(code.compare(code.add(start, length), ">", total)):
                code.ir.branch(finished)
            yield start
            done.set(code.add(start, length))

    def _tile(
        self, high: int, wide: int, corner: Value, operands: Sequence[Value], steps: Value, keeps: Value
    ) -> None:
        """`operands` has both addresses, and the bytes to the next panel, which is fetched meanwhile."""
        code, lanes, (result_row, left_row, right_row) = self._code, self._lanes, self._rows
        starts = [code.offset(corner, code.multiply(result_row, row)) for row in range(high)]
        places = [code.offset(start, at * self._bytes) for start in starts for at in range(wide)]
        sums = [Variable(code, lanes.constant(-inf if self._tropical else 0.0)) for _ in places]
        with code.when(keeps):
            for total, place in zip(sums, places, strict=True):
                total.set(lanes.load(place))
        # Each row keeps a register. LLVM would otherwise add up their addresses again at every step.
        lefts = [code.opaque(code.offset(operands[0], code.multiply(left_row, row))) for row in range(high)]
        with code.count(0, code.add(steps, -1)) as step:
            right, along = (
                code.offset(operands[1], code.multiply(step, right_row)),
                code.multiply(step, self._left_column),
            )
            vectors = [lanes.load(code.offset(right, at * self._bytes)) for at in range(wide)]
            for line in range(0, wide * self._bytes, ALIGNMENT) if high == _TILE_ROWS[0] else ():
                code.prefetch(code.offset(right, code.add(operands[2], line)))
            for row, left in enumerate(lefts):
                number = lanes.splat(code.ir.load(code.offset(left, along), typ=lanes.element))
                for total, vector in zip(sums[row * wide :], vectors, strict=False):
                    if self._tropical:
                        total.set(lanes.larger(total.get(), lanes.add(number, vector)))
                    else:
                        total.set(lanes.multiply_add(number, vector, total.get()))
        for total, place in zip(sums, places, strict=True):
            lanes.store(total.get(), place)
