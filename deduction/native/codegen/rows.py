"""The cells of the caller's arrays as vectors, with one array in each lane.

Gathering a vector from as many arrays as it has lanes is slow. Where rows are contiguous, a vector's
length of each row is loaded instead, and the square that these make is transposed in registers.
"""

from collections.abc import Iterator
from contextlib import contextmanager
from functools import reduce

from deduction.llvm.builder import INT, POINTER, Value
from deduction.native.codegen.group import Group
from deduction.native.lowering import coordinates
from deduction.native.polyhedra import Scan
from deduction.native.signature import Array

_ROWS_AHEAD = 6
"""The processor does not foresee short reads from so many arrays, so it is told of them."""


class Rows:
    """One of the job's arrays. No cell outside a region, or outside a lane's own array, is touched."""

    def __init__(self, group: Group, position: int, array: Array) -> None:
        self._lanes, self._code = lanes, code = group.lanes, group.lanes.code
        self._names = coordinates(len(array.extents))
        self._start, *self._strides = group.view(position, len(array.extents))
        self._lengths = [
            code.ir.add(group.sizes[size], lanes.splat(INT(plus))) for size, plus in array.extents
        ]
        apart = code.ir.icmp_signed("!=", self._strides[-1], lanes.splat(INT(lanes.size)))
        self._is_contiguous = code.compare(lanes.mask_bits(apart), "==", 0)
        self._square = code.local(lanes.floats, lanes.width)
        self._starts, self._counts, self._ahead = (code.local(lanes.of(INT)) for _ in range(3))

    @contextmanager
    def read(self, region: Scan, absent: Value) -> Iterator[Value]:
        """Yield the weights of each cell, with the coordinates bound to it."""
        code, lanes = self._code, self._lanes
        if lanes.width == 1:
            with code.scan(region):
                yield lanes.gather(self._addresses(), self._within(), absent)
            return
        with self._stretches(region) as (first, last):
            with code.ir.if_else(self._is_contiguous) as (contiguous, strided):
                with contiguous:
                    with self._rows(first, last) as (slot, row, mask):
                        lanes.store(lanes.load_some(row, mask, absent), slot)
                    self._transpose()
                with strided, self._cells(first, last) as slot:
                    lanes.store(lanes.gather(self._addresses(), self._within(), absent), slot)
            with self._cells(first, last) as slot:
                yield lanes.load(slot)

    @contextmanager
    def write(self, region: Scan) -> Iterator[Value]:
        """Yield where to store each cell, with the coordinates bound to it. The arrays are contiguous."""
        code, lanes = self._code, self._lanes
        if lanes.width == 1:
            with code.scan(region):
                yield code.ir.inttoptr(self._addresses(), POINTER)
            return
        with self._stretches(region) as (first, last):
            with self._cells(first, last) as slot:
                yield slot
            self._transpose()
            with self._rows(first, last) as (slot, row, mask):
                lanes.store_some(lanes.load(slot), row, mask)

    @contextmanager
    def _stretches(self, region: Scan) -> Iterator[tuple[Value, Value]]:
        """The first and the last index of each piece of a row that fits in a vector."""
        code, width = self._code, self._lanes.width
        with code.scan(Scan(region.guard, region.loops[:-1])):
            first, last = code.limits(region.loops[-1])
            with code.count(0, code.ir.ashr(code.ir.sub(last, first), INT(width.bit_length() - 1))) as piece:
                start = code.add(first, code.multiply(piece, width))
                yield start, code.least([code.add(start, width - 1), last])

    @contextmanager
    def _cells(self, first: Value, last: Value) -> Iterator[Value]:
        with self._code.count(first, last) as index:
            self._code.symbols[self._names[-1]] = index
            yield self._slot(self._code.ir.sub(index, first))

    @contextmanager
    def _rows(self, first: Value, last: Value) -> Iterator[tuple[Value, Value, Value]]:
        """For each lane: its slot in the square, the address of its stretch, and the cells that it has."""
        code, lanes, builder = self._code, self._lanes, self._code.ir
        code.symbols[self._names[-1]] = first
        end = lanes.splat(code.add(last, 1))
        end = builder.select(builder.icmp_signed("<", self._lengths[-1], end), self._lengths[-1], end)
        counts = builder.select(self._within(), builder.sub(end, lanes.splat(first)), lanes.splat(INT(0)))
        builder.store(counts, self._counts)
        builder.store(self._addresses(), self._starts)
        builder.store(self._distances_ahead(), self._ahead)
        with code.count(0, lanes.width - 1) as lane:
            row = code.read(self._starts, lane, POINTER)
            code.prefetch(code.offset(row, code.read(self._ahead, lane)))
            yield self._slot(lane), row, lanes.first(code.read(self._counts, lane))

    def _distances_ahead(self) -> Value:
        """The bytes to a later row, or 0 if that is padding, which would only hold up the reads."""
        builder, axis = self._code.ir, max(len(self._names) - 2, 0)
        ahead, none = (self._lanes.splat(INT(rows)) for rows in (_ROWS_AHEAD, 0))
        exists = builder.icmp_signed("<", builder.add(self._indices()[axis], ahead), self._lengths[axis])
        return builder.select(exists, builder.mul(ahead, self._strides[axis]), none)

    def _transpose(self) -> None:
        lanes = self._lanes
        slots = [self._slot(INT(index)) for index in range(lanes.width)]
        for vector, slot in zip(lanes.transposed([lanes.load(slot) for slot in slots]), slots, strict=True):
            lanes.store(vector, slot)

    def _slot(self, index: Value) -> Value:
        return self._code.offset(
            self._square, self._code.multiply(index, self._lanes.width * self._lanes.size)
        )

    def _indices(self) -> list[Value]:
        return [self._lanes.splat(self._code.symbols[name]) for name in self._names]

    def _addresses(self) -> Value:
        builder = self._code.ir
        return reduce(builder.add, map(builder.mul, self._strides, self._indices()), self._start)

    def _within(self) -> Value:
        """The lanes whose own array has the current cell."""
        builder = self._code.ir
        tests = [builder.icmp_signed("<", *pair) for pair in zip(self._indices(), self._lengths, strict=True)]
        return reduce(builder.and_, tests)
