"""From the goal down to the inputs, choosing one term of each item's sum.

There are no back-pointers: the terms of the few items on the way are computed again. That keeps the
inside pass small, and lets the same code draw exact samples.
"""

from collections.abc import Callable, Iterator, Sequence
from contextlib import contextmanager
from dataclasses import replace
from functools import reduce
from math import inf

from deduction.llvm.builder import BIT, DOUBLE, INT, Value, Variable
from deduction.logic.terms import Predicate
from deduction.native.codegen.arithmetic import Element, Scaled
from deduction.native.codegen.group import Group
from deduction.native.codegen.lanes import Lanes
from deduction.native.codegen.passes import GOAL_CELL, Chart
from deduction.native.lowering import Cell, Nest, coordinates, generic
from deduction.native.polyhedra import substitute
from deduction.native.protocol import Readout, Slot, Status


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
        with code.when(_has_proofs(own)), code.count(0, code.add(draws, -1)) as draw:
            row = code.multiply(code.add(code.multiply(instance, draws), draw), width)
            _Walk(own, stack, readout, code.word(group.data(Slot.TRACES), row), choice).run()


def _has_proofs(chart: Chart) -> Value:
    """In both semirings, the last part of zero is minus infinity. A sum that overflowed cannot be sampled."""
    lanes, (*mantissa, last) = chart.arithmetic.lanes, chart.goal()
    exists = lanes.compare(last, ">", -inf)
    return lanes.ir.and_(exists, lanes.compare(last, "<", inf)) if mantissa else exists


class _Best:
    """Takes the first term that equals the item, so ties fall the same way in every lane and run."""

    def __init__(self, chart: Chart) -> None:
        self._lanes = chart.arithmetic.lanes

    @contextmanager
    def among(self, item: Element) -> Iterator[Callable[[Element], Value]]:
        """Yield a test of whether to take a term, which the terms of the item meet in turn."""
        yield lambda term: self._lanes.compare(term[0], "==", item[0])


class _Draw:
    """Takes a term in proportion to its weight."""

    def __init__(self, chart: Chart, seed: Value) -> None:
        self._chart, self._state = chart, Variable(chart.code, seed)

    @contextmanager
    def among(self, item: Element) -> Iterator[Callable[[Element], Value]]:
        code, builder, arithmetic = self._chart.code, self._chart.code.ir, self._chart.arithmetic
        assert isinstance(arithmetic, Scaled)
        mass = Variable(code, builder.fpext(item[0], DOUBLE))

        def is_taken(term: Element) -> Value:
            mass.set(builder.fadd(mass.get(), builder.fpext(arithmetic.mantissa_at(term, item[1]), DOUBLE)))
            return builder.fcmp_ordered(">", mass.get(), threshold)

        # If rounding leaves the terms short of the threshold, another is drawn below what they came to.
        with code.forever():
            self._chart.obey_stop()
            threshold = builder.fmul(self._uniform(), mass.get())
            mass.set(DOUBLE(0))
            yield is_taken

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
        code, signature = chart.code, chart.nest.signature
        self._chart, self._code, self._stack = chart, code, stack
        self._readout, self._trace, self._choice = readout, trace, choice
        self._input = signature.arrays[signature.position(readout.name)].predicate
        self._users = chart.nest.users(self._input)
        self._depth, self._written = Variable(code, INT(0)), Variable(code, INT(0))
        self._room, self._width = code.read(chart.job, Slot.ROOM), code.read(chart.job, Slot.WIDTH)

    def run(self) -> None:
        code = self._code
        self._take([GOAL_CELL])
        with code.forever() as finished:
            with code.when(code.compare(self._depth.get(), "==", 0)):
                code.ir.branch(finished)
            self._chart.obey_stop()
            self._depth.set(code.add(self._depth.get(), -1))
            entry, done = self._top(), code.block()
            switch = code.ir.switch(code.read(entry), done)
            for tag, predicate in enumerate(self._users):
                code.ir.position_at_end(code.block())
                switch.add_case(INT(tag), code.ir.block)
                names = coordinates(predicate.arity)
                code.bind(names, [code.read(entry, 1 + at) for at in range(len(names))])
                self._expand(predicate, done)
                code.ir.branch(done)
            code.ir.position_at_end(done)

    def _expand(self, predicate: Predicate, done: Value) -> None:
        with self._choice.among(self._chart.load(generic(predicate))) as is_taken:
            for total in self._chart.nest.expansions[predicate]:
                with self._code.scan(total.scan), self._code.when(is_taken(self._chart.product(total))):
                    self._take(total.factors)
                    self._code.ir.branch(done)

    def _take(self, factors: Sequence[Cell]) -> None:
        for cell in reversed(factors):
            if cell.predicate == self._input:
                self._record([self._code.affine(index) for index in cell.indices])
            elif cell.predicate in self._users:
                self._push(cell)

    def _push(self, cell: Cell) -> None:
        """An item that cannot use the input is written and then not counted, which needs no branch."""
        code, entry = self._code, self._top()
        code.return_if(code.compare(self._depth.get(), ">=", self._room), Status.NO_ROOM)
        for at, value in enumerate(
            [list(self._users).index(cell.predicate), *map(code.affine, cell.indices)]
        ):
            code.write(value, entry, at)
        indices = dict(zip(coordinates(len(cell.indices)), cell.indices, strict=True))
        cases = [code.holds(substitute(case, indices)) for case in self._users[cell.predicate]]
        self._depth.set(code.add(self._depth.get(), code.ir.zext(reduce(code.ir.or_, cases, BIT(0)), INT)))

    def _top(self) -> Value:
        return self._code.word(
            self._stack, self._code.multiply(self._depth.get(), entry_words(self._chart.nest))
        )

    def _record(self, indices: Sequence[Value]) -> None:
        code, readout = self._code, self._readout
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
