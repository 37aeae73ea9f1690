"""The tables of a nest as generated code reaches them: from one lane, or from all the lanes of a vector."""

from collections.abc import Iterator, Mapping, Sequence
from contextlib import ExitStack, contextmanager
from dataclasses import dataclass, field, replace
from functools import reduce
from typing import NamedTuple

from deduction.llvm.builder import INT, POINTER, Value
from deduction.logic.clause_sets import GOAL
from deduction.native.codegen.machine import Arithmetic, Element, Lanes, LoopBuilder, Reversible, Share
from deduction.native.codegen.storage import Storage
from deduction.native.lowering import Cell, index_on
from deduction.native.nests import Arrangement, Filter, Nest, Update, last_lane, looked_up
from deduction.native.polyhedra import Affine, Scan
from deduction.native.protocol import Slot, Status, Task

GOAL_CELL = Cell(GOAL, ())

_FAR = 1 << 30
"""Further from 0 than the lanes of a vector can take a form, and short of what 32 bits hold."""


class _Access(NamedTuple):
    """The address of a cell in the first lane. The others have the next cells, the same, or `offsets`."""

    start: Value
    is_uniform: bool = False
    offsets: Value | None = None


@dataclass(frozen=True)
class Chart:
    """Lanes differ in their instance if `across`, or else in the variable `along`. `base` is their member's.

    `arithmetic` has the lanes that are in use, and `wide` all that the processor has.
    """

    nest: Nest
    arrangement: Arrangement
    task: Task
    storage: Storage
    arithmetic: Arithmetic
    wide: Arithmetic
    job: Value
    workspace: Value
    base: Value
    across: bool = False
    along: str | None = None
    mask: Value | None = None
    """The lanes whose results count. None is all."""
    passed: Value | None = None
    """The lanes that passed the latest filters."""
    lookups: Mapping[str, Value] = field(default_factory=dict)
    """The variables that were looked up and differ between lanes. As symbols they are 0."""

    @property
    def lanes(self) -> Lanes:
        return self.arithmetic.lanes

    @property
    def code(self) -> LoopBuilder:
        return self.lanes.code

    @property
    def has_goal(self) -> bool:
        return any(isinstance(step, Update) and step.item == GOAL_CELL for step in self.arrangement.body)

    def goal(self) -> Element:
        return self.load(GOAL_CELL) if self.has_goal else self.arithmetic.zero()

    def obey_stop(self) -> None:
        stop = self.code.ir.load_atomic(self.code.word(self.job, Slot.STOP), "monotonic", 8, typ=INT)
        self.code.return_if(self.code.compare(stop, "!=", 0), Status.STOPPED)

    @contextmanager
    def points(self, scan: Scan, *, vectors: bool) -> Iterator["Chart"]:
        """The chart at each point of a scan. With `vectors`, the last loop runs across the lanes."""
        code, lanes = self.code, self.wide.lanes
        if not (vectors and scan.loops):
            with code.scan(scan):
                yield self
            return
        with code.scan(Scan(scan.guard, scan.loops[:-1])):
            name, (first, last) = scan.loops[-1].variable, code.limits(scan.loops[-1])
            with code.strides(first, last, lanes.width) as start:
                end = code.least([code.add(start, lanes.width - 1), last])
                code.bind([name, last_lane(name)], [start, end])
                mask = lanes.first(code.add(code.ir.sub(end, start), 1))
                yield replace(self, arithmetic=self.wide, along=name, mask=mask)

    @contextmanager
    def filtered(self, filters: Sequence[Filter]) -> Iterator["Chart"]:
        """The chart after some lookups and tests. A test is a branch if all lanes agree, or else a mask."""
        chart, lanes = replace(self, passed=None), self.lanes
        with ExitStack() as branches:
            branches.callback(self.code.symbols.update, dict(self.code.symbols))
            for lookup, tests in filters:
                chart = chart._look_up(lookup) if lookup else chart
                branches.enter_context(self.code.provided(tuple(f for f in tests if not chart._varies(f))))
                for form in filter(chart._varies, tests):
                    holds = chart.holds(form)
                    chart = replace(
                        chart, mask=lanes.both(chart.mask, holds), passed=lanes.both(chart.passed, holds)
                    )
                if lookup and chart.along and chart.passed is not None:
                    # With no lane left, consecutive cells might lie anywhere.
                    branches.enter_context(self.code.when(lanes.any(chart.mask)))
            yield chart

    def holds(self, form: Affine, plus: Value | int = 0) -> Value:
        """The lanes in which a form, plus some number, is at least 0."""
        code, lanes = self.code, self.lanes
        scalar = code.add(code.affine(form), plus)
        if any(form[name] for name in self.lookups):
            values = code.ir.add(lanes.splat(scalar), self._variation(form))
            return code.ir.icmp_signed(">=", values, lanes.splat(INT(0)))
        if lanes.width == 1:
            return code.compare(scalar, ">=", 0)
        kind = lanes.bits.element
        near = code.ir.trunc(code.greatest([code.least([scalar, _FAR]), -_FAR]), kind)
        return code.ir.icmp_signed(">=", lanes.splat(near), lanes.numbers(kind, -form[self.along or ""]))

    def load(self, cell: Cell) -> Element:
        return self._read(cell, range(self.task.parts))

    def store(self, cell: Cell, element: Element) -> None:
        """Its share starts as nothing."""
        if self.has_share(cell):
            assert isinstance(self.arithmetic, Reversible)
            element += (self.lanes.constant(self.arithmetic.nothing),) * self.task.components
        access, lanes = self._access(cell), self.lanes
        for plane, part in enumerate(element):
            if access.offsets is None:
                lanes.blend(part, self._plane(cell, access, plane), self.mask)
            else:
                lanes.scatter(part, self._addresses(cell, access, plane), self._active())

    def address(self, cell: Cell, plane: int = 0) -> Value:
        """In the first lane."""
        return self._plane(cell, self._access(cell), plane)

    def has_share(self, cell: Cell) -> bool:
        return self.storage.places[cell.predicate].has_share

    def share(self, cell: Cell) -> Share:
        return self._read(cell, range(self.task.parts, self.task.parts + self.task.components))

    def collect(self, cell: Cell, portion: Share) -> None:
        """Add to the share of a cell, if it has one."""
        if not self.has_share(cell):
            return
        assert isinstance(self.arithmetic, Reversible)
        access, lanes, collect = self._access(cell), self.lanes, self.arithmetic.collect
        for plane, part in enumerate(portion, self.task.parts):
            address = self._plane(cell, access, plane)
            if access.offsets is not None:
                self._collect_in_turn(self._addresses(cell, access, plane), part)
            elif access.is_uniform:
                if self.mask is not None:
                    part = lanes.choose(self.mask, part, self.arithmetic.nothing)
                self._collect_one(address, lanes.fold(part, collect))
            else:
                lanes.blend(collect(lanes.load(address), part), address, self.mask)

    def _collect_one(self, address: Value, portion: Value) -> None:
        assert isinstance(self.arithmetic, Reversible)
        builder = self.code.ir
        builder.store(
            self.arithmetic.collect(builder.load(address, typ=self.lanes.element), portion), address
        )

    def _collect_in_turn(self, addresses: Value, portions: Value) -> None:
        """Lane after lane, since several may have the same cell. An idle lane adds to a dummy."""
        code, lanes = self.code, self.lanes
        places, numbers = code.local(lanes.of(INT)), code.local(lanes.floats)
        dummy = lanes.splat(code.ir.ptrtoint(code.local(lanes.element), INT))
        code.ir.store(code.ir.select(self._active(), addresses, dummy), places)
        code.ir.store(portions, numbers)
        with code.count(0, lanes.width - 1) as lane:
            number = code.ir.load(code.element(numbers, lane, lanes.element), typ=lanes.element)
            self._collect_one(code.read(places, lane, POINTER), number)

    def _look_up(self, lookup: Cell) -> "Chart":
        code, lanes, name, access = self.code, self.lanes, looked_up(lookup), self._access(lookup)
        if access.is_uniform or lanes.width == 1:
            kind = lanes.bits if lanes.width == 1 else lanes.bits.element
            code.symbols[name] = code.ir.sext(code.ir.load(access.start, typ=kind), INT)
            return self
        values = code.ir.sext(code.ir.bitcast(self._read(lookup, [0])[0], lanes.bits), lanes.of(INT))
        code.symbols[name] = INT(0)
        return replace(self, lookups={**self.lookups, name: values})

    def _varies(self, form: Affine) -> bool:
        return any(name == self.along or name in self.lookups for name in form.names)

    def _variation(self, form: Affine) -> Value:
        """What each lane adds to the value of a form in the symbols."""
        builder, lanes = self.code.ir, self.lanes
        steps = [
            builder.mul(values, lanes.splat(INT(form[n]))) for n, values in self.lookups.items() if form[n]
        ]
        return reduce(builder.add, steps, lanes.numbers(INT, form[self.along or ""]))

    def _access(self, cell: Cell) -> _Access:
        code, lanes, place = self.code, self.lanes, self.storage.places[cell.predicate]
        is_shared = self.nest.tables[cell.predicate].is_shared
        indices = [index_on(axis, cell) for axis in self.arrangement.axes[cell.predicate]]
        pairs = [*zip(indices, place.strides, strict=True)]
        steps = [code.multiply(code.affine(index), stride) for index, stride in pairs]
        start = code.offset(self.workspace if is_shared else self.base, code.add(place.origin, *steps))
        has_lanes = self.across and not is_shared
        if not (moving := [(index, stride) for index, stride in pairs if self._varies(index)]):
            return _Access(start, is_uniform=lanes.width > 1 and not has_lanes)
        last = indices[-1]
        if (
            moving == pairs[-1:]
            and last[self.along or ""] == 1
            and self.lookups.keys().isdisjoint(last.names)
        ):
            return _Access(start)
        offsets = [code.ir.mul(self._variation(index), lanes.splat(stride)) for index, stride in moving]
        return _Access(
            start, offsets=reduce(code.ir.add, offsets, lanes.numbers(INT, lanes.size * has_lanes))
        )

    def _plane(self, cell: Cell, access: _Access, plane: int) -> Value:
        distance = self.code.multiply(self.storage.places[cell.predicate].plane, plane)
        return self.code.offset(access.start, distance) if plane else access.start

    def _addresses(self, cell: Cell, access: _Access, plane: int) -> Value:
        start = self.code.ir.ptrtoint(self._plane(cell, access, plane), INT)
        return self.code.ir.add(self.lanes.splat(start), access.offsets)

    def _active(self) -> Value:
        return self.lanes.everywhere() if self.mask is None else self.mask

    def _read(self, cell: Cell, planes: Sequence[int]) -> tuple[Value, ...]:
        """Consecutive cells load in all lanes. One is in the table, so the rest are in the workspace."""
        access, lanes = self._access(cell), self.lanes
        if access.offsets is not None:
            addresses = [self._addresses(cell, access, plane) for plane in planes]
            return tuple(lanes.gather(own, self._active(), lanes.constant(0.0)) for own in addresses)
        starts = [self._plane(cell, access, plane) for plane in planes]
        if access.is_uniform:
            return tuple(lanes.splat(self.code.ir.load(start, typ=lanes.element)) for start in starts)
        return tuple(map(lanes.load, starts))
