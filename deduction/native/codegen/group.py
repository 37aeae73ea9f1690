"""The instances that share a vector, and where their arrays are."""

from collections.abc import Callable, Sequence

from deduction.llvm.builder import INT, POINTER, Value, Variable
from deduction.native.codegen.builder import LoopBuilder
from deduction.native.codegen.lanes import Lanes
from deduction.native.lowering import least, most
from deduction.native.protocol import ARRAY_DATA, ARRAY_STRIDES, WORD, Slot
from deduction.native.signature import Signature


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
        start, steps = Variable(code, given), Variable(code, given)
        with code.ir.if_else(code.compare(code.read(self._job, slot + 1), "!=", 0)) as (listed, stacked):
            with listed:
                own = code.read(given, instance, POINTER)
                start.set(_field(code, own, ARRAY_DATA))
                steps.set(_field(code, own, ARRAY_STRIDES))
            with stacked:
                data, strides = _field(code, given, ARRAY_DATA), _field(code, given, ARRAY_STRIDES)
                start.set(code.offset(data, code.multiply(instance, code.read(strides))))
                steps.set(code.offset(strides, WORD))
        return [code.ir.ptrtoint(start.get(), INT), *(code.read(steps.get(), axis) for axis in range(rank))]


def _field(code: LoopBuilder, array: Value, offset: int) -> Value:
    return code.read(code.offset(array, offset), kind=POINTER)
