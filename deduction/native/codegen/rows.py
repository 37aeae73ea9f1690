"""The cells of the caller's arrays as vectors, with one array in each lane.

Gathering a vector from as many arrays as it has lanes is slow. Where rows are contiguous, a vector's
length of each row is loaded instead, and the square that these make is transposed in registers.
"""

from collections.abc import Callable, Iterator, Sequence
from contextlib import ExitStack, contextmanager
from functools import reduce

from deduction.llvm.builder import INT, POINTER, Value, Variable
from deduction.native.codegen.chart import Chart
from deduction.native.codegen.group import Group
from deduction.native.lowering import Cell, coordinates, most
from deduction.native.nests import Region
from deduction.native.polyhedra import Scan
from deduction.native.protocol import ALIGNMENT
from deduction.native.signature import Array

_NOWHERE = 1 << 62

_ROWS_AHEAD = 6
"""The processor does not foresee short reads from so many arrays, so it is told of them."""


class Rows:
    """One of the job's arrays. No cell outside a region, or outside a lane's own array, is touched."""

    def __init__(self, chart: Chart, group: Group, position: int, array: Array) -> None:
        self._lanes, self._code = lanes, code = group.lanes, group.lanes.code
        self._chart, self._count, self._names = chart, group.count, coordinates(len(array.extents))
        self._extents = array.extents

        def view(instance: Value) -> list[Value]:
            sizes = group.sizes(instance)
            lengths = [code.add(sizes[size], plus) for size, plus in array.extents]
            return [*group.view(position, len(lengths), instance), *lengths]

        self._start, *rest = group.across(view)
        self._strides, self._lengths = rest[: len(self._names)], rest[len(self._names) :]
        apart = code.ir.icmp_signed("!=", self._strides[-1], lanes.splat(INT(lanes.size)))
        self._is_contiguous = code.compare(lanes.mask_bits(apart), "==", 0)
        self._square = code.local(lanes.floats, lanes.width)
        self._starts, self._counts, self._ahead = (code.local(lanes.of(INT)) for _ in range(3))

    def read(
        self, regions: Sequence[Region], absent: float, use: Callable[[Cell, Chart, Value], None]
    ) -> None:
        """Call `use` for each cell, with its weights. A row is loaded once, for all the regions in it."""
        code, lanes, otherwise = self._code, self._lanes, self._lanes.constant(absent)
        with self._spans(regions) as spans:
            start, end = code.least(first for first, _ in spans), code.greatest(last for _, last in spans)
            with self._stretches(start, end) as (first, last):
                with code.ir.if_else(self._is_contiguous) as (contiguous, strided):
                    with contiguous:
                        with self._rows(first, last, lanes.width) as (slot, row, mask):
                            lanes.store(lanes.load_some(row, mask, otherwise), slot)
                        self._transpose()
                    with strided, self._cells(first, first, last) as slot:
                        lanes.store(lanes.gather(self._addresses(), self._within(), otherwise), slot)
                for region, (low, high) in zip(regions, spans, strict=True):
                    with self._cells(first, code.greatest([first, low]), code.least([last, high])) as slot:
                        use(region.cell, self._chart, lanes.load(slot))

    def write(self, region: Region, value: Callable[[Chart], Value]) -> None:
        """Fill each cell with what `value` gives for it. The arrays are contiguous."""
        lanes = self._lanes
        with self._spans([region]) as (span,), self._stretches(*span) as (first, last):
            with self._cells(first, first, last) as slot:
                lanes.store(value(self._chart), slot)
            self._transpose()
            with self._rows(first, last, self._count) as (slot, row, mask):
                lanes.store_some(lanes.load(slot), row, mask)

    @contextmanager
    def _spans(self, regions: Sequence[Region]) -> Iterator[list[tuple[Value, Value]]]:
        """For each row, the first and the last index of each region in it. Those cross if it has none."""
        code, scans = self._code, [region.scan for region in regions]
        if len(scans) == 1:
            with code.scan(Scan(scans[0].guard, scans[0].loops[:-1])):
                yield [code.limits(scans[0].loops[-1])]
            return
        with ExitStack() as loops:
            for name, (size, plus) in zip(self._names[:-1], self._extents, strict=False):
                last_row = code.add(code.symbols[most(size)], plus - 1)
                code.symbols[name] = loops.enter_context(code.count(0, last_row))
            spans = []
            for scan in scans:
                first, last = code.limits(scan.loops[-1])
                has_row = code.holds(Scan(scan.guard, scan.loops[:-1]).constraints)
                has_row = code.ir.and_(has_row, code.compare(first, "<=", last))
                spans.append(
                    (code.ir.select(has_row, first, INT(_NOWHERE)), code.ir.select(has_row, last, INT(-1)))
                )
            yield spans

    @contextmanager
    def _stretches(self, first: Value, last: Value) -> Iterator[tuple[Value, Value]]:
        """The first and the last index of each piece of a row that fits in a vector."""
        code, width = self._code, self._lanes.width
        with code.strides(first, last, width) as start:
            yield start, code.least([code.add(start, width - 1), last])

    @contextmanager
    def _cells(self, start: Value, first: Value, last: Value) -> Iterator[Value]:
        """The slots of some cells, in the square of the stretch from `start`."""
        with self._code.count(first, last) as index:
            self._code.symbols[self._names[-1]] = index
            yield self._slot(self._code.ir.sub(index, start))

    @contextmanager
    def _rows(self, first: Value, last: Value, count: Value | int) -> Iterator[tuple[Value, Value, Value]]:
        """For so many lanes: the slot in the square, the address of the stretch, and the cells in it."""
        code, lanes, builder = self._code, self._lanes, self._code.ir
        code.symbols[self._names[-1]] = first
        end = lanes.splat(code.add(last, 1))
        end = builder.select(builder.icmp_signed("<", self._lengths[-1], end), self._lengths[-1], end)
        counts = builder.select(self._within(), builder.sub(end, lanes.splat(first)), lanes.splat(INT(0)))
        builder.store(counts, self._counts)
        builder.store(self._addresses(), self._starts)
        builder.store(self._distances_ahead(), self._ahead)
        with code.count(0, code.add(count, -1)) as lane:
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


class NextRows:
    """The matrices of the next group. They are fetched a row at a time, while this group is computed."""

    def __init__(self, chart: Chart, group: Group) -> None:
        code, lanes = self._code, self._lanes = chart.code, group.lanes
        self._matrices = []
        for position, array in enumerate(chart.nest.signature.arrays):
            if chart.across and len(array.axes) == 2 and not array.shared:
                starts, strides = code.local(lanes.of(INT)), code.local(lanes.of(INT))
                with code.count(0, lanes.width - 1) as lane:
                    start, stride, _ = group.view(position, 2, group.following(lane))
                    code.write(start, starts, lane)
                    code.write(stride, strides, lane)
                size, plus = array.axes[1]
                # A load touches the lines of its idle lanes too.
                columns = code.rounded_up(code.add(code.symbols[most(size)], plus), lanes.width)
                self._matrices.append((starts, strides, code.add(code.multiply(columns, lanes.size), -1)))
        self._row = Variable(code, INT(0))
        self.fetch()

    def fetch(self) -> None:
        code, row = self._code, self._row.get()
        self._row.set(code.add(row, 1))
        for starts, strides, last in self._matrices:
            with code.strides(0, code.add(last, ALIGNMENT - 1), ALIGNMENT) as line:
                within = code.least([line, last])
                with code.count(0, self._lanes.width - 1) as lane:
                    distance = code.add(code.multiply(row, code.read(strides, lane)), within)
                    code.prefetch(code.offset(code.read(starts, lane, POINTER), distance))
