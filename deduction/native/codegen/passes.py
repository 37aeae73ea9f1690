"""The inside pass, and the outside pass, which is the same nest run backwards."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from functools import reduce

from deduction.llvm.builder import INT, Value, Variable
from deduction.logic.clause_sets import GOAL
from deduction.native.codegen.arithmetic import Arithmetic, Element, Reversible
from deduction.native.codegen.builder import LoopBuilder
from deduction.native.codegen.storage import Storage
from deduction.native.lowering import Cell, Nest, Sum, Sweep, Update
from deduction.native.protocol import Slot, Status

GOAL_CELL = Cell(GOAL, ())


@dataclass(frozen=True)
class Chart:
    """The tables of a nest as the generated code sees them: all lanes at once, or one lane."""

    code: LoopBuilder
    nest: Nest
    storage: Storage
    arithmetic: Arithmetic
    parts: int
    base: Value
    job: Value

    def load(self, cell: Cell) -> Element:
        addresses = self.storage.addresses(self.base, cell, range(self.parts))
        return tuple(map(self.arithmetic.lanes.load, addresses))

    def store(self, cell: Cell, element: Element) -> None:
        for part, address in zip(
            element, self.storage.addresses(self.base, cell, range(self.parts)), strict=True
        ):
            self.arithmetic.lanes.store(part, address)
        if isinstance(self.arithmetic, Reversible) and self.storage.has_shares:
            self.arithmetic.lanes.store(
                self.arithmetic.lanes.constant(self.arithmetic.nothing), self.share(cell)
            )

    def share(self, cell: Cell) -> Value:
        """The address of a cell's share of the goal."""
        return self.storage.addresses(self.base, cell, [self.parts])[0]

    def goal(self) -> Element:
        return self.load(GOAL_CELL) if self.has_goal else self.arithmetic.zero()

    @property
    def has_goal(self) -> bool:
        return any(isinstance(step, Update) and step.item == GOAL_CELL for step in self.nest.body)

    def product(self, total: Sum) -> Element:
        """One term of a sum. Every pass multiplies in this order, so that all get the same bits."""
        factors = [self.load(cell) for cell in total.factors]
        if total.clause.weight is not None or not factors:
            factors.append(self.arithmetic.constant(total.clause.weight))
        return reduce(self.arithmetic.times, factors)

    def obey_stop(self) -> None:
        stop = self.code.ir.load_atomic(self.code.word(self.job, Slot.STOP), "monotonic", 8, typ=INT)
        self.code.return_if(self.code.compare(stop, "!=", 0), Status.STOPPED)


def inside(chart: Chart) -> None:
    code, arithmetic = chart.code, chart.arithmetic
    for update in _updates(chart, chart.nest.body, backwards=False):
        parts = [Variable(code, part) for part in arithmetic.zero()]
        for total in update.sums:
            with code.scan(total.scan):
                more = arithmetic.plus(tuple(part.get() for part in parts), chart.product(total))
                for part, value in zip(parts, more, strict=True):
                    part.set(value)
        chart.store(update.item, arithmetic.finish(tuple(part.get() for part in parts)))


def outside(chart: Chart) -> None:
    code, arithmetic, lanes = chart.code, chart.arithmetic, chart.arithmetic.lanes
    assert isinstance(arithmetic, Reversible)
    if chart.has_goal:
        lanes.store(lanes.constant(arithmetic.whole), chart.share(GOAL_CELL))
    for update in _updates(chart, chart.nest.body, backwards=True):
        item = chart.load(update.item)
        prepared = arithmetic.prepare(lanes.load(chart.share(update.item)), item)
        for total in update.sums:
            with code.scan(total.scan):
                portion = arithmetic.portion(prepared, item, chart.product(total))
                for address in map(chart.share, total.factors):
                    lanes.store(arithmetic.collect(lanes.load(address), portion), address)


def _updates(chart: Chart, steps: Sequence[Sweep | Update], *, backwards: bool) -> Iterator[Update]:
    """Yield each update with the builder inside all the loops around it."""
    for step in reversed(steps) if backwards else steps:
        if isinstance(step, Sweep):
            with chart.code.loop(step.loop, backwards=backwards):
                chart.obey_stop()
                yield from _updates(chart, step.body, backwards=backwards)
        else:
            with chart.code.scan(step.scan):
                if step.scan.loops and any(total.scan.loops for total in step.sums):
                    chart.obey_stop()
                yield step
