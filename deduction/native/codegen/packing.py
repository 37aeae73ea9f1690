"""Moving numbers between the caller's arrays, one an instance, and the tables, one instance a lane."""

from collections.abc import Sequence

from llvmlite import ir

from deduction.llvm.builder import BIT, INT, Value
from deduction.logic.terms import Predicate
from deduction.native.codegen.group import Group
from deduction.native.codegen.passes import Chart
from deduction.native.codegen.rows import Rows
from deduction.native.lowering import Cell, generic
from deduction.native.polyhedra import Affine, Scan
from deduction.native.protocol import Status


def pack(chart: Chart, group: Group) -> None:
    """Copy and check the cells of the inputs that some rule reads, and no others."""
    lanes, arithmetic, signature = group.lanes, chart.arithmetic, chart.nest.signature
    for name in signature.scalars:
        cell = generic(Predicate(name, 1))
        for region in chart.nest.regions[cell.predicate]:
            with chart.code.scan(region):
                here = lanes.ir.icmp_signed(
                    "==", group.sizes[name], lanes.splat(chart.code.affine(*cell.indices))
                )
                choices = zip(arithmetic.constant(None), arithmetic.zero(), strict=True)
                chart.store(cell, tuple(lanes.choose(here, one, zero) for one, zero in choices))
    for position, array in enumerate(signature.arrays):
        rows, cell = Rows(group, position, array), generic(array.predicate)
        for region in chart.nest.regions[array.predicate]:
            with rows.read(region, lanes.constant(arithmetic.absent)) as weight:
                _check(chart, group, weight, position, cell)
                chart.store(cell, arithmetic.encode(weight))


def unpack_shares(chart: Chart, group: Group, wanted: Sequence[str]) -> None:
    """Write the share of each cell that was packed to the job's outputs, which follow its inputs."""
    signature, lanes = chart.nest.signature, group.lanes
    for position, name in enumerate(wanted, len(signature.arrays)):
        array = signature.arrays[signature.position(name)]
        rows = Rows(group, position, array)
        for region in chart.nest.regions[array.predicate]:
            with rows.write(region) as slot:
                lanes.store(lanes.load(chart.share(generic(array.predicate))), slot)


def unpack_chart(chart: Chart, group: Group) -> None:
    """Write each table of results to an output, indexed by the part and then by each axis from its start."""
    code, lanes = chart.code, group.lanes
    for position, table in enumerate(chart.nest.results, len(chart.nest.signature.arrays)):
        start, step, *strides = group.view(position, 1 + len(table.axes))
        cells: Scan = chart.nest.items(table.predicate)
        with code.scan(cells):
            address = start
            for axis, stride in zip(table.axes, strides, strict=True):
                first = code.greatest(map(code.affine, axis.lower))
                index = code.ir.sub(code.affine(Affine.of(f"#{axis.position}")), first)
                address = code.ir.add(address, code.ir.mul(stride, lanes.splat(index)))
            for part in chart.load(generic(table.predicate)):
                lanes.scatter(part, address)
                address = code.ir.add(address, step)


def _check(chart: Chart, group: Group, weight: Value, position: int, cell: Cell) -> None:
    code = chart.code
    bad = group.lanes.mask_bits(code.ir.xor(chart.arithmetic.accepts(weight), group.lanes.everywhere()))
    with code.when(code.compare(bad, "!=", 0), likely=False):
        lane = code.intrinsic("llvm.cttz.i64", INT, bad, ir.Constant(BIT, 0))
        for index, value in enumerate([group.instance(lane), position, *map(code.affine, cell.indices)]):
            code.write(value, chart.base, index)
        code.ir.ret(INT(int(Status.BAD_WEIGHT)))
