"""Moving numbers between the caller's arrays, one an instance, and the tables, one instance a lane."""

from collections.abc import Callable, Sequence
from functools import reduce

from llvmlite import ir

from deduction.native.affine import Affine
from deduction.native.codegen.builder import BIT, INT, POINTER, Builder, Value, Variable
from deduction.native.codegen.lanes import Lanes
from deduction.native.codegen.passes import Chart
from deduction.native.loops import Scan
from deduction.native.protocol import ARRAY_DATA, ARRAY_STRIDES, WORD, Slot, Status
from deduction.native.signature import Array, Signature
from deduction.native.tables import Cell, coordinates, generic, least, most


class Group:
    """The instances in the lanes. If there are too few, the last fills the spare lanes."""

    def __init__(self, lanes: Lanes, job: Value, start: Value, signature: Signature) -> None:
        code = lanes.code
        self.lanes, self._code, self._job, self._start = lanes, code, job, start
        self.last_lane = code.add(
            code.least([code.ir.sub(code.read(job, Slot.COUNT), start), lanes.width]), -1
        )
        count = len(signature.sizes)
        self.sizes = dict(zip(signature.sizes, self.across(lambda at: self._sizes(at, count)), strict=True))
        for name, vector in self.sizes.items():
            code.bind(
                [least(name), most(name)], [lanes.extreme("smin", vector), lanes.extreme("smax", vector)]
            )

    def data(self, slot: Slot) -> Value:
        """The first element of a contiguous array of the job."""
        return _field(self._code, self._code.read(self._job, slot, POINTER), ARRAY_DATA)

    def instance(self, lane: Value) -> Value:
        code = self._code
        return code.read(self.data(Slot.ORDER), code.add(self._start, code.least([lane, self.last_lane])))

    def salt(self, instance: Value) -> Value:
        return self._code.read(self.data(Slot.SALTS), instance)

    def across(self, read: Callable[[Value], Sequence[Value]]) -> list[Value]:
        """Vectors of the integers that `read` gives for each lane's instance."""
        code, lanes = self._code, self.lanes
        with code.count(0, lanes.width - 1) as lane:
            values = read(self.instance(lane))
            slots = [code.local(lanes.of(INT)) for _ in values]
            for slot, value in zip(slots, values, strict=True):
                code.write(value, slot, lane)
        return [code.ir.load(slot, typ=lanes.of(INT)) for slot in slots]

    def view(self, position: int, rank: int) -> list[Value]:
        """For each lane, the address and the strides of one of the job's arrays."""
        return self.across(lambda instance: self._view(position, rank, instance))

    def _sizes(self, instance: Value, count: int) -> list[Value]:
        row = self._code.word(self.data(Slot.SIZES), self._code.multiply(instance, count))
        return [self._code.read(row, index) for index in range(count)]

    def _view(self, position: int, rank: int, instance: Value) -> list[Value]:
        code, slot = self._code, Slot.ARRAYS + 2 * position
        given = code.read(self._job, slot, POINTER)
        data, strides = _field(code, given, ARRAY_DATA), _field(code, given, ARRAY_STRIDES)
        start = Variable(code, code.offset(data, code.multiply(instance, code.read(strides))))
        steps = Variable(code, code.offset(strides, WORD))
        with code.when(code.compare(code.read(self._job, slot + 1), "!=", 0)):
            own = code.read(data, instance, POINTER)
            start.set(_field(code, own, ARRAY_DATA))
            steps.set(_field(code, own, ARRAY_STRIDES))
        return [code.ir.ptrtoint(start.get(), INT), *(code.read(steps.get(), axis) for axis in range(rank))]


def pack(chart: Chart, group: Group) -> None:
    """Copy and check the cells of the inputs that some rule reads, and no others."""
    code, lanes, arithmetic = chart.code, group.lanes, chart.arithmetic
    absent = lanes.constant(arithmetic.absent)
    for predicate, regions in chart.nest.regions.items():
        array, cell = chart.nest.tables[predicate].array, generic(predicate)
        position = chart.nest.signature.position(array.name) if array else 0
        view = group.view(position, predicate.arity) if array and regions else []
        for region in regions:
            with code.scan(region):
                if array:
                    weight = lanes.gather(_addresses(group, view), _within(group, array), absent)
                    _check(chart, group, weight, position, cell)
                    chart.store(cell, arithmetic.encode(weight))
                else:
                    here = code.ir.icmp_signed("==", group.sizes[predicate.name], _index(group, 0))
                    choices = zip(arithmetic.constant(None), arithmetic.zero(), strict=True)
                    chart.store(cell, tuple(lanes.choose(here, one, zero) for one, zero in choices))


def unpack_shares(chart: Chart, group: Group, wanted: Sequence[str]) -> None:
    """Write the share of each cell that was packed to the job's outputs, which follow its inputs."""
    tables = {table.array.name: table for table in chart.nest.tables.values() if table.array}
    for position, name in enumerate(wanted, len(chart.nest.signature.arrays)):
        predicate, array = tables[name].predicate, tables[name].array
        assert array is not None
        view = group.view(position, predicate.arity)
        for region in chart.nest.regions[predicate]:
            with chart.code.scan(region):
                share = group.lanes.load(chart.share(generic(predicate)))
                group.lanes.scatter(share, _addresses(group, view), _within(group, array))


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
                lanes.scatter(part, address, lanes.everywhere())
                address = code.ir.add(address, step)


def _field(code: Builder, array: Value, offset: int) -> Value:
    return code.read(code.offset(array, offset), kind=POINTER)


def _index(group: Group, axis: int) -> Value:
    return group.lanes.splat(group.lanes.code.symbols[coordinates(axis + 1)[axis]])


def _addresses(group: Group, view: Sequence[Value]) -> Value:
    builder = group.lanes.ir
    steps = [builder.mul(stride, _index(group, axis)) for axis, stride in enumerate(view[1:])]
    return reduce(builder.add, steps, view[0])


def _within(group: Group, array: Array) -> Value:
    """The lanes whose own array has the current cell."""
    lanes, mask = group.lanes, group.lanes.everywhere()
    for axis, extent in enumerate(array.extents):
        length = lanes.ir.add(group.sizes[extent.size], lanes.splat(INT(extent.plus)))
        mask = lanes.ir.and_(mask, lanes.ir.icmp_signed("<", _index(group, axis), length))
    return mask


def _check(chart: Chart, group: Group, weight: Value, position: int, cell: Cell) -> None:
    code = chart.code
    bad = group.lanes.mask_bits(code.ir.xor(chart.arithmetic.accepts(weight), group.lanes.everywhere()))
    with code.when(code.compare(bad, "!=", 0), likely=False):
        lane = code.intrinsic("llvm.cttz.i64", INT, bad, ir.Constant(BIT, 0))
        for index, value in enumerate([group.instance(lane), position, *map(code.affine, cell.indices)]):
            code.write(value, chart.base, index)
        code.ir.ret(INT(int(Status.BAD_WEIGHT)))
