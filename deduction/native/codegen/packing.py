"""Moving numbers between the caller's arrays and the tables."""

from functools import partial

from deduction.llvm.builder import BIT, INT, POINTER, Value
from deduction.logic.terms import Predicate
from deduction.native.codegen.chart import Chart
from deduction.native.codegen.group import Group
from deduction.native.codegen.machine import Scaled
from deduction.native.codegen.rows import Rows
from deduction.native.codegen.runs import Runs
from deduction.native.lowering import Cell, generic
from deduction.native.protocol import Status
from deduction.native.signature import Array


def pack_scalars(chart: Chart, group: Group) -> None:
    """A scalar is a table that is one at an instance's own value."""
    code = chart.code
    with group.members(chart, spare_lanes=True) as (own, _, instance):
        arithmetic, sizes = own.arithmetic, group.sizes(instance)
        for name in chart.nest.signature.scalars:
            for cells, cell in chart.arrangement.regions[Predicate(name, 1)]:
                with code.scan(cells):
                    here = code.compare(sizes[name], "==", code.affine(*cell.indices))
                    choices = zip(arithmetic.constant(None), arithmetic.zero(), strict=True)
                    own.store(cell, tuple(own.lanes.choose(here, one, zero) for one, zero in choices))


def pack_arrays(chart: Chart, group: Group, *, shared: bool) -> None:
    """Copy and check the cells that some rule reads, and no others: of the shared inputs, or of the rest."""
    arrays = chart.nest.signature.arrays
    for position, array in enumerate(arrays):
        regions = chart.arrangement.regions[array.predicate]
        if array.shared != shared or not regions:
            continue
        if array.function:
            for region in regions:
                Runs(chart, group, position, array).pack_function(region)
            continue
        _view(chart, group, position, array).read(regions, chart.arithmetic.absent, partial(_store, position))
        for number in range(chart.task.order):
            slopes = _view(chart, group, position + (1 + number) * len(arrays), array)
            slopes.read(regions, 0.0, partial(_add_direction, number))


def unpack_shares(chart: Chart, group: Group, shard: Value | None = None) -> None:
    """Write the highest derivative of each share to the job's outputs: with a `shard`, the shared ones."""
    signature, task = chart.nest.signature, chart.task
    for position, name in enumerate(task.wanted, len(signature.arrays) * (1 + task.order)):
        array = signature.array(name)
        if array.shared == (shard is not None):
            output = _view(chart, group, position, array, shard)
            for region in chart.arrangement.regions[array.predicate]:
                output.write(region, partial(_share, region.cell))


def unpack_chart(chart: Chart, group: Group) -> None:
    """Write each table of results to an output, indexed by the part and then by each axis from its start."""
    code = chart.code
    with group.members(chart) as (own, _, instance):
        for position, table in enumerate(chart.nest.results, len(chart.nest.signature.arrays)):
            address, step, *strides = group.view(position, 1 + len(table.axes), instance)
            with code.scan(chart.nest.items(table.predicate)):
                for axis, stride in zip(table.axes, strides, strict=True):
                    index = code.ir.sub(code.affine(axis.form), code.greatest(map(code.affine, axis.lower)))
                    address = code.add(address, code.multiply(stride, index))
                for part in own.load(generic(table.predicate)):
                    code.ir.store(part, code.ir.inttoptr(address, POINTER))
                    address = code.add(address, step)


def _view(chart: Chart, group: Group, position: int, array: Array, row: Value | None = None) -> Rows | Runs:
    if chart.across and array.extents:
        return Rows(chart, group, position, array)
    return Runs(chart, group, position, array, row)


def _store(position: int, cell: Cell, chart: Chart, weights: Value) -> None:
    """If a weight is bad, the kernel reports its cell and returns."""
    code, lanes = chart.code, chart.lanes
    bad = lanes.mask_bits(code.ir.xor(chart.arithmetic.accepts(weights), lanes.everywhere()))
    with code.when(code.compare(bad, "!=", 0), likely=False):
        lane = code.intrinsic("llvm.cttz.i64", INT, bad, BIT(0))
        indices = [code.add(code.affine(i), code.multiply(lane, i[chart.along or ""])) for i in cell.indices]
        for at, value in enumerate([position, *indices]):
            code.write(value, chart.workspace, at)
        code.ir.ret(INT(int(Status.BAD_WEIGHT)))
    chart.store(cell, chart.arithmetic.encode(weights))


def _add_direction(number: int, cell: Cell, chart: Chart, slopes: Value) -> None:
    assert isinstance(chart.arithmetic, Scaled)
    chart.store(cell, chart.arithmetic.with_direction(chart.load(cell), number, slopes))


def _share(cell: Cell, chart: Chart) -> Value:
    return chart.share(cell)[-1]
