"""The instances that run together, and where their arrays are."""

from collections.abc import Callable, Iterator, Sequence
from contextlib import contextmanager
from dataclasses import replace
from typing import NamedTuple

from deduction.llvm.builder import INT, POINTER, Value, Variable
from deduction.native.codegen.chart import Chart
from deduction.native.codegen.machine import Lanes, LoopBuilder
from deduction.native.lowering import least, most
from deduction.native.protocol import ARRAY_DATA, ARRAY_STRIDES, WORD, Slot
from deduction.native.signature import Signature


class Member(NamedTuple):
    """One instance of a group: its tables in scalar code, its place in the group, and that in the batch."""

    chart: Chart
    number: Value
    instance: Value


class Group:
    """The instances from place `start` of the job's order on: only one, unless it `is_several`.

    Making a group binds the symbols for the least and the most of each size.
    """

    def __init__(
        self, lanes: Lanes, job: Value, start: Value, signature: Signature, *, is_several: bool
    ) -> None:
        code = lanes.code
        self.lanes, self._code, self._job, self._start = lanes, code, job, start
        self.is_several, self._sizes = is_several, signature.sizes
        left = code.ir.sub(code.read(job, Slot.COUNT), start)
        self.count = code.least([left, code.read(job, Slot.GROUP)]) if is_several else INT(1)
        first = self.sizes(self.instance(INT(0)))
        extremes = {name: (Variable(code, size), Variable(code, size)) for name, size in first.items()}
        if is_several:
            with code.count(1, code.add(self.count, -1)) as number:
                for name, size in self.sizes(self.instance(number)).items():
                    low, high = extremes[name]
                    low.set(code.least([low.get(), size]))
                    high.set(code.greatest([high.get(), size]))
        for name, (low, high) in extremes.items():
            code.bind([least(name), most(name)], [low.get(), high.get()])

    def data(self, slot: Slot) -> Value:
        """The first element of a contiguous array of the job."""
        return _field(self._code, self._code.read(self._job, slot, POINTER), ARRAY_DATA)

    def instance(self, number: Value) -> Value:
        """Past the end of the group, its last instance."""
        code = self._code
        place = code.add(self._start, code.least([number, code.add(self.count, -1)]))
        return code.read(self.data(Slot.ORDER), place)

    def following(self, number: Value) -> Value:
        """The instance at a place in the next group, or else the last of the job."""
        code = self._code
        last = code.add(code.read(self._job, Slot.COUNT), -1)
        return code.read(self.data(Slot.ORDER), code.least([code.add(self._start, self.count, number), last]))

    def salt(self, instance: Value) -> Value:
        return self._code.read(self.data(Slot.SALTS), instance)

    def sizes(self, instance: Value) -> dict[str, Value]:
        row = self._code.word(self.data(Slot.SIZES), self._code.multiply(instance, len(self._sizes)))
        return {name: self._code.read(row, index) for index, name in enumerate(self._sizes)}

    @contextmanager
    def members(self, chart: Chart, *, spare_lanes: bool = False) -> Iterator[Member]:
        """Each in turn. With `spare_lanes`, the last is repeated to fill a vector."""
        code, lanes = self._code, self.lanes
        if not self.is_several:
            yield Member(chart, INT(0), self.instance(INT(0)))
            return
        step = lanes.size if chart.across else chart.storage.member_bytes
        if chart.across:
            scalar = type(chart.arithmetic)(Lanes(code, 1, lanes.size), chart.task.components, INT(1))
            count = INT(lanes.width) if spare_lanes else self.count
            chart = replace(chart, arithmetic=scalar, across=False)
        else:
            count = self.count
        with code.count(0, code.add(count, -1)) as number:
            own = replace(chart, base=code.offset(chart.base, code.multiply(number, step)))
            yield Member(own, number, self.instance(number))

    @contextmanager
    def charts(self, chart: Chart) -> Iterator[Chart]:
        """The chart of each member, or the one that has them all in its lanes."""
        if chart.across:
            yield chart
        else:
            with self.members(chart) as member:
                yield member.chart

    def across(self, read: Callable[[Value], Sequence[Value]]) -> list[Value]:
        """Vectors of the integers that `read` gives for each lane's instance."""
        code, lanes = self._code, self.lanes
        with code.count(0, lanes.width - 1) as lane:
            values = read(self.instance(lane))
            slots = [code.local(lanes.of(INT)) for _ in values]
            for slot, value in zip(slots, values, strict=True):
                code.write(value, slot, lane)
        return [code.ir.load(slot, typ=lanes.of(INT)) for slot in slots]

    def view(self, position: int, rank: int, row: Value) -> list[Value]:
        """The address and the strides of a row of one of the job's arrays: mostly that of an instance."""
        code, slot = self._code, Slot.ARRAYS + 2 * position
        given = code.read(self._job, slot, POINTER)
        start, steps = Variable(code, given), Variable(code, given)
        with code.ir.if_else(code.compare(code.read(self._job, slot + 1), "!=", 0)) as (listed, stacked):
            with listed:
                own = code.read(given, row, POINTER)
                start.set(_field(code, own, ARRAY_DATA))
                steps.set(_field(code, own, ARRAY_STRIDES))
            with stacked:
                data, strides = _field(code, given, ARRAY_DATA), _field(code, given, ARRAY_STRIDES)
                start.set(code.offset(data, code.multiply(row, code.read(strides))))
                steps.set(code.offset(strides, WORD))
        return [code.ir.ptrtoint(start.get(), INT), *(code.read(steps.get(), axis) for axis in range(rank))]


def _field(code: LoopBuilder, array: Value, offset: int) -> Value:
    return code.read(code.offset(array, offset), kind=POINTER)
