"""The cells of the caller's arrays, one instance at a time: a run of cells in a vector, or single cells."""

from collections.abc import Callable, Iterator, Sequence
from contextlib import contextmanager
from functools import reduce

from deduction.llvm.builder import BIT, INT, POINTER, Value, Variable
from deduction.native.codegen.chart import Chart
from deduction.native.codegen.group import Group
from deduction.native.lowering import Cell, most
from deduction.native.nests import Region
from deduction.native.polyhedra import Affine
from deduction.native.signature import Array


class Runs:
    """One of the job's arrays. No cell outside a region, or outside an instance's own array, is touched.

    A shared array has one `row`. A function's integers are read singly.
    """

    def __init__(
        self, chart: Chart, group: Group, position: int, array: Array, row: Value | None = None
    ) -> None:
        self._chart, self._group, self._position, self._array, self._row = chart, group, position, array, row
        self._is_vectorised = (array.shared or chart.arrangement.over_cells) and not array.function

    def read(
        self, regions: Sequence[Region], absent: float, use: Callable[[Cell, Chart, Value], None]
    ) -> None:
        """Call `use` for each cell or run, with its weights."""
        for region in regions:
            self._read(region, absent, use)

    def _read(self, region: Region, absent: float, use: Callable[[Cell, Chart, Value], None]) -> None:
        with self._cells(region) as (chart, address, step, mask, _):
            code, lanes = chart.code, chart.lanes
            otherwise, pointer = lanes.constant(absent), code.ir.inttoptr(address, POINTER)
            weights = Variable(code, otherwise)
            if step is None:
                with code.when(mask):
                    weights.set(code.ir.load(pointer, typ=lanes.floats, align=1))
            else:
                with code.ir.if_else(code.compare(step, "==", lanes.size)) as (contiguous, strided):
                    with contiguous:
                        weights.set(lanes.load_some(pointer, mask, otherwise))
                    with strided:
                        weights.set(lanes.gather(_addresses(chart, address, step), mask, otherwise))
            use(region.cell, chart, weights.get())

    def write(self, region: Region, value: Callable[[Chart], Value]) -> None:
        """Fill each cell or run with what `value` gives for it."""
        with self._cells(region, spare_lanes=False) as (chart, address, step, mask, _):
            code, lanes = chart.code, chart.lanes
            numbers, pointer = value(chart), code.ir.inttoptr(address, POINTER)
            if step is None:
                with code.when(mask):
                    lanes.store(numbers, pointer)
                return
            with code.ir.if_else(code.compare(step, "==", lanes.size)) as (contiguous, strided):
                with contiguous:
                    lanes.store_some(numbers, pointer, mask)
                with strided:
                    lanes.scatter(numbers, _addresses(chart, address, step), mask)

    def pack_function(self, region: Region) -> None:
        """A value outside the function's range becomes -1, whatever the caller has checked."""
        with self._cells(region) as (chart, address, _, is_own, sizes):
            code, (size, plus) = chart.code, self._array.extents[-1]
            value, end = Variable(code, INT(-1)), code.least([code.add(sizes[size], plus), (1 << 31) - 1])
            with code.when(is_own):
                given = code.ir.load(code.ir.inttoptr(address, POINTER), typ=INT, align=1)
                with code.when(code.ir.and_(code.compare(given, ">=", 0), code.compare(given, "<", end))):
                    value.set(given)
            code.ir.store(code.ir.trunc(value.get(), chart.lanes.bits), chart.address(region.cell))

    @contextmanager
    def _cells(
        self, region: Region, *, spare_lanes: bool = True
    ) -> Iterator[tuple[Chart, Value, Value | None, Value, dict[str, Value]]]:
        """The chart, the address, the bytes between lanes if any, the lanes to touch, and the sizes."""
        axes, code = self._array.axes, self._chart.code
        indices = region.cell.indices[: len(axes)]
        with self._instances(spare_lanes) as (own, row, sizes):
            start, *strides = self._group.view(self._position, len(axes), row)
            with own.points(region.scan, vectors=self._is_vectorised) as chart:
                address = code.add(start, *map(code.multiply, map(code.affine, indices), strides))
                slopes = [index[chart.along] for index in indices] if chart.along else None
                step = None if slopes is None else code.add(*map(code.multiply, slopes, strides))
                masks = [BIT(1) if chart.mask is None else chart.mask]
                if self._group.is_several and not self._array.shared:
                    for index, (size, plus) in zip(indices, axes, strict=True):
                        masks.append(chart.holds(-index + (plus - 1), sizes[size]))
                yield chart, address, step, reduce(code.ir.and_, masks), sizes

    @contextmanager
    def _instances(self, spare_lanes: bool) -> Iterator[tuple[Chart, Value, dict[str, Value]]]:
        if self._array.shared:
            code, sizes = self._chart.code, self._chart.nest.signature.sizes
            yield (
                self._chart,
                self._row or INT(0),
                {size: code.affine(Affine.of(most(size))) for size in sizes},
            )
            return
        with self._group.members(self._chart, spare_lanes=spare_lanes) as member:
            yield member.chart, member.instance, self._group.sizes(member.instance)


def _addresses(chart: Chart, start: Value, step: Value) -> Value:
    builder, lanes = chart.code.ir, chart.lanes
    return builder.add(lanes.splat(start), builder.mul(lanes.splat(step), lanes.numbers(INT)))
