"""From the goal down to the inputs, choosing one term of each item's sum.

There are no back-pointers: the terms of the few items on the way are computed again. That keeps the
inside pass small, and lets the same code draw exact samples and rank proofs.
"""

from collections.abc import Sequence
from functools import reduce
from math import inf

from deduction.llvm.builder import BIT, INT, Value, Variable
from deduction.logic.terms import Predicate
from deduction.native.codegen.chart import GOAL_CELL, Chart
from deduction.native.codegen.choices import Best, Choice, Draw, Ranked
from deduction.native.codegen.group import Group
from deduction.native.codegen.machine import Scaled
from deduction.native.codegen.sums import entered, looped, term
from deduction.native.lowering import Cell, coordinates, generic
from deduction.native.nests import Nest
from deduction.native.polyhedra import System, substitute
from deduction.native.protocol import Readout, Slot, Status


def entry_words(nest: Nest) -> int:
    """The size of an entry on the stack: a predicate and its arguments."""
    return 1 + max((predicate.arity for predicate in nest.tables), default=0)


def backtrace(chart: Chart, group: Group) -> None:
    """Trace proofs of each instance: the best in max-plus, and random ones in the log semiring."""
    code, job = chart.code, chart.job
    stack = code.offset(chart.workspace, chart.storage.end)
    with group.members(chart) as (own, _, instance):
        draws, width = code.read(job, Slot.DRAWS), code.read(job, Slot.WIDTH)
        choice: Choice = Best(own)
        if isinstance(own.arithmetic, Scaled):
            choice = Draw(own, group.salt(instance))
        elif chart.task.then == "rank":
            records = code.word(stack, code.multiply(code.read(job, Slot.ROOM), entry_words(chart.nest)))
            choice = Ranked(own, records, code.word(group.data(Slot.SCORES), code.multiply(instance, draws)))
        with code.when(_has_proofs(own)), code.count(0, code.add(draws, -1)) as draw, choice.proof(draw):
            row = code.multiply(code.add(code.multiply(instance, draws), draw), width)
            _Walk(own, stack, code.word(group.data(Slot.TRACES), row), choice).run()


def _has_proofs(chart: Chart) -> Value:
    """In both semirings, the last part of zero is minus infinity. A sum that overflowed cannot be sampled."""
    lanes, (*mantissa, last) = chart.lanes, chart.goal()
    exists = lanes.compare(last, ">", -inf)
    return lanes.ir.and_(exists, lanes.compare(last, "<", inf)) if mantissa else exists


class _Walk:
    """One proof, depth first, on a stack of its own: a proof can be as deep as the sentence is long."""

    def __init__(self, chart: Chart, stack: Value, trace: Value, choice: Choice) -> None:
        code, nest, readout = chart.code, chart.nest, chart.task.readout
        self._chart, self._code, self._stack, self._trace, self._choice = chart, code, stack, trace, choice
        self._inputs = [array.predicate for array in nest.signature.arrays]
        self._users: dict[Predicate, list[System]] = {table.predicate: [()] for table in nest.derived}
        if readout:
            self._users = nest.users(nest.signature.array(readout.name).predicate)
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
                with (
                    entered(self._chart, total) as outside,
                    looped(outside, total) as inside,
                    self._code.when(is_taken(term(inside, total.terms))),
                ):
                    self._take(total.terms.factors + total.terms.lookups)
                    self._code.ir.branch(done)

    def _take(self, factors: Sequence[Cell]) -> None:
        readout = self._chart.task.readout
        for cell in reversed(factors):
            if cell.predicate in self._users:
                self._push(cell)
            elif cell.predicate in self._inputs and not readout:
                self._append(cell)
            elif cell.predicate in self._inputs and readout and cell.predicate.name == readout.name:
                self._record(cell, readout)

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

    def _append(self, cell: Cell) -> None:
        code, start = self._code, self._written.get()
        self._written.set(code.add(start, self._chart.nest.signature.use_words))
        code.return_if(code.compare(self._written.get(), ">", self._width), Status.NO_ROOM)
        for offset, word in enumerate([self._inputs.index(cell.predicate), *map(code.affine, cell.indices)]):
            code.write(word, self._trace, code.add(start, offset))

    def _record(self, cell: Cell, readout: Readout) -> None:
        code, indices = self._code, [self._code.affine(index) for index in cell.indices]
        start = code.multiply(code.add(indices[readout.key], -readout.first), len(readout.values))
        for offset, axis in enumerate(readout.values):
            place = code.add(start, offset)
            with code.when(code.ir.icmp_unsigned("<", place, self._width)):
                code.write(indices[axis], self._trace, place)
