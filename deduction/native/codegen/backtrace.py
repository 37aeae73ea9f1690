"""From the goal down to the inputs, choosing one term of each item's sum.

There are no back-pointers: the terms of the few items on the way are computed again. That keeps the
inside pass small, and lets the same code draw exact samples.
"""

from collections.abc import Sequence
from dataclasses import replace
from math import inf

from deduction.logic.terms import Predicate
from deduction.native.codegen.arithmetic import Element, Scaled
from deduction.native.codegen.builder import DOUBLE, INT, Value, Variable
from deduction.native.codegen.lanes import Lanes
from deduction.native.codegen.packing import Group
from deduction.native.codegen.passes import GOAL_CELL, Chart
from deduction.native.nest import Nest
from deduction.native.protocol import Readout, Slot, Status
from deduction.native.tables import Cell, coordinates, generic


def entry_words(nest: Nest) -> int:
    """The size of an entry on the stack: a predicate and its arguments."""
    return 1 + max((predicate.arity for predicate in nest.tables), default=0)


def backtrace(chart: Chart, group: Group, readout: Readout) -> None:
    """Trace proofs in each lane: the best in max-plus, and random ones in the log semiring."""
    code, job = chart.code, chart.job
    stack = code.offset(chart.base, chart.storage.end)
    with code.count(0, group.last_lane) as lane:
        instance = group.instance(lane)
        scalar = type(chart.arithmetic)(Lanes(code, 1, group.lanes.size), INT(0))
        own = replace(
            chart, arithmetic=scalar, base=code.offset(chart.base, code.multiply(lane, scalar.lanes.size))
        )
        choice = _Draw(own, group.salt(instance)) if isinstance(scalar, Scaled) else _Best(own)
        draws, width = code.read(job, Slot.DRAWS), code.read(job, Slot.WIDTH)
        with code.when(_is_positive(own, own.goal())), code.count(0, code.add(draws, -1)) as draw:
            row = code.multiply(code.add(code.multiply(instance, draws), draw), width)
            _Walk(own, stack, readout, code.word(group.data(Slot.TRACES), row), choice).run()


def _is_positive(chart: Chart, element: Element) -> Value:
    """In both semirings, the last part of zero is minus infinity."""
    return chart.arithmetic.lanes.compare(element[-1], ">", -inf)


class _Best:
    """Takes the first term that equals the item, so ties fall the same way in every lane and run."""

    def __init__(self, chart: Chart) -> None:
        self._lanes = chart.arithmetic.lanes

    def begin(self, item: Element) -> None:
        self._item = item

    def consider(self, term: Element) -> tuple[Value, Value]:
        """Whether the term is the choice so far, and whether that choice is final."""
        equal = self._lanes.compare(term[0], "==", self._item[0])
        return equal, equal


class _Draw:
    """Takes a term in proportion to its weight; if rounding leaves some mass over, the last that has any."""

    def __init__(self, chart: Chart, seed: Value) -> None:
        self._chart, self._state = chart, Variable(chart.code, seed)

    def begin(self, item: Element) -> None:
        code = self._chart.code
        self._item = item
        self._left = Variable(code, code.ir.fmul(self._uniform(), code.ir.fpext(item[0], DOUBLE)))

    def consider(self, term: Element) -> tuple[Value, Value]:
        builder, arithmetic = self._chart.code.ir, self._chart.arithmetic
        assert isinstance(arithmetic, Scaled)
        mass = builder.fpext(arithmetic.mantissa_at(term, self._item[1]), DOUBLE)
        self._left.set(builder.fsub(self._left.get(), mass))
        return builder.fcmp_ordered(">", mass, DOUBLE(0)), builder.fcmp_ordered(
            "<", self._left.get(), DOUBLE(0)
        )

    def _uniform(self) -> Value:
        """The next number in [0, 1), by SplitMix64 (Steele, Lea and Flood 2014)."""
        builder = self._chart.code.ir
        self._state.set(builder.add(self._state.get(), INT(0x9E3779B97F4A7C15)))
        bits = self._state.get()
        for shift, factor in ((30, 0xBF58476D1CE4E5B9), (27, 0x94D049BB133111EB), (31, 1)):
            bits = builder.mul(builder.xor(bits, builder.lshr(bits, INT(shift))), INT(factor))
        return builder.fmul(builder.sitofp(builder.lshr(bits, INT(11)), DOUBLE), DOUBLE(2.0**-53))


class _Walk:
    """One proof, depth first, on a stack of its own: a proof can be as deep as the sentence is long."""

    def __init__(
        self, chart: Chart, stack: Value, readout: Readout, trace: Value, choice: _Best | _Draw
    ) -> None:
        self._chart, self._code, self._stack = chart, chart.code, stack
        self._readout, self._trace, self._choice = readout, trace, choice
        self._tags = {predicate: tag for tag, predicate in enumerate(_leading_to(chart.nest, readout.name))}
        self._depth, self._written = Variable(chart.code, INT(0)), Variable(chart.code, INT(0))
        self._room, self._width = (
            chart.code.read(chart.job, Slot.ROOM),
            chart.code.read(chart.job, Slot.WIDTH),
        )

    def run(self) -> None:
        code = self._code
        self._push([GOAL_CELL], INT(0))
        with code.forever() as finished:
            with code.when(code.compare(self._depth.get(), "==", 0)):
                code.ir.branch(finished)
            self._chart.obey_stop()
            top, done = code.add(self._depth.get(), -1), code.block()
            self._depth.set(top)
            entry = self._entry(top)
            switch = code.ir.switch(code.read(entry), done)
            for predicate, tag in self._tags.items():
                code.ir.position_at_end(code.block())
                switch.add_case(INT(tag), code.ir.block)
                code.bind(
                    coordinates(predicate.arity), [code.read(entry, 1 + i) for i in range(predicate.arity)]
                )
                if self._chart.nest.tables[predicate].array:
                    self._record(predicate)
                else:
                    self._expand(predicate, top, done)
                code.ir.branch(done)
            code.ir.position_at_end(done)

    def _expand(self, predicate: Predicate, top: Value, done: Value) -> None:
        code = self._code
        self._choice.begin(self._chart.load(generic(predicate)))
        for total in self._chart.nest.expansion(predicate):
            with code.scan(total.scan):
                taken, final = self._choice.consider(self._chart.product(total))
                with code.when(taken):
                    self._push(total.factors, top)
                    with code.when(final):
                        code.ir.branch(done)

    def _push(self, cells: Sequence[Cell], depth: Value) -> None:
        """Make these cells all that is on the stack above `depth`."""
        code, cells = self._code, [cell for cell in reversed(cells) if cell.predicate in self._tags]
        self._depth.set(code.add(depth, len(cells)))
        code.return_if(code.compare(self._depth.get(), ">", self._room), Status.NO_ROOM)
        for offset, cell in enumerate(cells):
            entry = self._entry(code.add(depth, offset))
            for index, value in enumerate([self._tags[cell.predicate], *map(code.affine, cell.indices)]):
                code.write(value, entry, index)

    def _entry(self, depth: Value) -> Value:
        return self._code.word(self._stack, self._code.multiply(depth, entry_words(self._chart.nest)))

    def _record(self, predicate: Predicate) -> None:
        code, readout = self._code, self._readout
        indices = [code.symbols[name] for name in coordinates(predicate.arity)]
        if readout.key is None:
            start = self._written.get()
            self._written.set(code.add(start, len(indices)))
            code.return_if(code.compare(self._written.get(), ">", self._width), Status.NO_ROOM)
            for offset, index in enumerate(indices):
                code.write(index, self._trace, code.add(start, offset))
        else:
            start = code.multiply(code.add(indices[readout.key], -readout.first), len(readout.values))
            for offset, axis in enumerate(readout.values):
                place = code.add(start, offset)
                with code.when(code.ir.icmp_unsigned("<", place, self._width)):
                    code.write(indices[axis], self._trace, place)


def _leading_to(nest: Nest, name: str) -> list[Predicate]:
    """An input, and the predicates whose proofs can use it. A backtrace has no need to enter others."""
    found = [table.predicate for table in nest.tables.values() if table.array and table.array.name == name]
    for predicate in found:
        users = [
            rule.head.predicate for rule in nest.rules if any(f.predicate == predicate for f in rule.factors)
        ]
        found += [user for user in dict.fromkeys(users) if user not in found]
    return found
