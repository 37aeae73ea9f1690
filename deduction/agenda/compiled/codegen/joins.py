"""Writes the steps of a join as nested loops. The function takes the machine, its record and a row."""

from collections.abc import Callable, Iterator, Sequence
from contextlib import ExitStack, contextmanager
from typing import Any

from deduction.agenda.compiled import steps as s
from deduction.agenda.compiled.codegen.arithmetic import Calculator, Number
from deduction.agenda.compiled.codegen.hashing import HashSet, hash_of, reserve, spend
from deduction.agenda.compiled.codegen.terms import extent, in_pool, interned, is_pooled, number_cell
from deduction.agenda.compiled.records import (
    ARGUMENTS,
    BATCH,
    FUNCTOR,
    INTEGER,
    NOTHING,
    MachineRecord,
    Status,
    StepRecord,
    TableRecord,
)
from deduction.agenda.limits import MAX_TERM_SIZE
from deduction.llvm.builder import DOUBLE, INT
from deduction.llvm.words import Array, Code, Fields, Word

_FAR = 1 << 61
"""The bounds of `between/3` lie within this, so that their difference cannot overflow."""


def write_join(steps: Sequence[s.Step], code: Code, machine: Word, step: Word, row: Word) -> None:
    with ExitStack() as loops:
        writer = _JoinWriter(
            code, code.fields(machine, MachineRecord), code.fields(step, StepRecord), row, loops
        )
        for each in steps:
            getattr(writer, type(each).__name__.lower())(each)


class _JoinWriter:
    """Has a method for each kind of step, which leaves the code at the place where the step has held."""

    def __init__(self, code: Code, machine: Fields, step: Fields, row: Word, loops: ExitStack) -> None:
        self._code, self._machine, self._step, self._row, self._loops = code, machine, step, row, loops
        self._parameters = code.array(step.parameters, INT)
        self._values: dict[int, Word] = {}
        self._rows: dict[int, Word] = {}
        self._scores: dict[int, Word] = {}
        self._failed = loops.enter_context(code.section())
        """Where to go on when a goal fails: the end of the innermost loop's turn."""

    def trigger(self, step: s.Call) -> None:
        self._match_row(step, self._row)

    def eachrow(self, step: s.Call) -> None:
        self._match_row(step, self._loop(self._table(step.source).count, polled=True))

    def probe(self, step: s.Probe) -> None:
        code, layout, table = self._code, step.layout, self._table(step.source)
        keys = [self._build(pattern, create=False) for pattern in step.patterns]
        members = HashSet(code, table, layout.width)
        number, _ = members.find(hash_of(code, keys), keys)
        self._require(number < 0 if step.negated else number >= 0)
        if step.live:
            self._require(members.row(number)[layout.done] != 0 if layout.score else number < table.cursor)
        if not step.negated:
            self._found(step, number, members.row(number) + layout.arity)

    def eachentry(self, step: s.EachEntry) -> None:
        """A row of an index is a key, and the start and length of its entries in the pool."""
        code, index = self._code, self._table(step.source)
        keys = [self._build(pattern, create=False) for pattern in step.patterns]
        groups = HashSet(code, index, len(keys) + 2)
        number, _ = groups.find(hash_of(code, keys), keys)
        self._require(number >= 0)
        group = groups.row(number) + len(keys)
        entries = code.array(index.pool) + group[0]
        entry = entries + self._loop(group[1]) * _entry_width(step.outputs, bool(step.layout.score))
        for at, variable in enumerate(step.outputs):
            self._values[variable] = entry[at]
        self._found(step, entry[len(step.outputs)], entry + (len(step.outputs) + 1))

    def ask(self, step: s.Ask) -> Word:
        message = self._code.array(self._machine.message)
        for at, variable in enumerate(step.inputs):
            message[at] = self._values[variable]
        self._code.attempt(self._machine.host, self._parameters[step.question])
        self._require(message[0] != NOTHING)
        return message[0]

    def calculate(self, step: s.Calculate) -> None:
        result = self._code.variable(0)

        def in_python() -> None:
            result.value = self.ask(step.otherwise)

        with self._calculating(in_python) as calculator:
            result.value = calculator.cell(self._number(calculator, step.expression))
        self._match(step.result, result.value)

    def compare(self, step: s.Compare) -> None:
        with self._calculating(lambda: self.ask(step.otherwise)) as calculator:
            holds = self._code.lift(True)
            for name, *sides in step.tests:
                left, right = (self._number(calculator, side) for side in sides)
                for number in (left, right) if step.integers else ():
                    calculator.integer(number)
                holds &= calculator.compare(name, left, right)
            self._require(holds)

    def differ(self, step: s.Differ) -> None:
        self._require(self._build(step.left) != self._build(step.right))

    def between(self, step: s.Between) -> None:
        code, machine = self._code, self._machine
        low, high = code.variable(0), code.variable(0)
        with self._calculating(lambda: self.ask(step.otherwise)) as calculator:
            low.value = calculator.integer(self._number(calculator, step.low))
            high.value = calculator.integer(self._number(calculator, step.high))
        with code.rarely((low.value < -_FAR) | (high.value > _FAR)):
            code.finish(Status.DECLINED.value)
        self._require(low.value <= high.value)
        if step.only is not None:
            with self._calculating(lambda: None) as calculator:
                only = calculator.integer(self._number(calculator, step.only))
                self._require((only >= low.value) & (only <= high.value))
                low.value = high.value = only
        first, length = low.value, high.value - low.value + 1
        machine.inferences += length - 1
        value = first + self._loop(length, polled=True)
        self._match(step.value, number_cell(code, machine, code.lift(INTEGER), value))

    def conclude(self, step: s.Conclude) -> None:
        code, layout = self._code, step.layout
        head = [self._build(pattern) for pattern in step.head]
        if step.measured:
            self._measure(head)
        value = None
        if layout.fold:
            value = self._folded(head.pop())
        elif layout.score:
            weight = self._parameters[step.parameters + 2].reinterpreted()
            value = weight if step.row is None else self._scores[step.row]
            for goal in step.premises:
                value = value + self._scores[goal] if layout.score == "+" else value * self._scores[goal]
        table = code.fields(self._step.target, TableRecord)
        waiting = table.waiting
        inference = code.array(table.pending) + waiting * layout.inference_width
        for at, cell in enumerate(head):
            inference[at] = cell
        if value is not None:
            (inference + layout.arity).of(value.value.type)[0] = value
        if layout.has_edges:
            origin = self._parameters[step.parameters + 1]
            origin = origin if step.row is None else origin + self._rows[step.row]
            edge = origin, self._parameters[step.parameters], *map(self._rows.__getitem__, step.premises)
            for at, cell in enumerate(edge, layout.origin):
                inference[at] = cell
        table.waiting = waiting + 1
        with code.rarely(waiting == BATCH - 1):
            table.waiting = 0
            code.attempt(table.insert, self._machine.address, table.address, table.pending, BATCH)

    def file(self, step: s.File) -> None:
        """The entries of a key lie together. When their number reaches a power of two, they move."""
        code, index = self._code, self._table(step.index)
        keys, width = [self._build(key) for key in step.keys], _entry_width(step.outputs, step.scored)
        reserve(code, self._machine, index, 1, 0)
        groups, hashed = HashSet(code, index, len(keys) + 2), hash_of(code, keys)
        found, slot = groups.find(hashed, keys)
        number = code.variable(found)
        with code.provided(found < 0):
            number.value = groups.add(hashed, slot, [*keys, code.lift(0), code.lift(0)])
        group = groups.row(number.value) + len(keys)
        length = group[1]
        with code.provided(((length & (length - 1)) == 0) & (length != 1)):
            room = code.choose(length == 0, 2, length * 2) * width
            reserve(code, self._machine, index, 0, room)
            old, new = code.array(index.pool) + group[0], code.array(index.pool) + index.used
            with code.each(0, length * width) as moved:
                new[moved] = old[moved]
            group[0] = index.used
            index.used += room
        entry = code.array(index.pool) + (group[0] + length * width)
        group[1] = length + 1
        for at, cell in enumerate([*map(self._values.__getitem__, step.outputs), self._row]):
            entry[at] = cell
        if step.scored:
            (entry + (len(step.outputs) + 1)).of(DOUBLE)[0] = self._scores[0]

    def _table(self, parameter: int) -> Fields:
        return self._code.fields(self._parameters[parameter], TableRecord)

    def _require(self, condition: Word) -> None:
        self._code.jump_if(~condition, self._failed)

    def _loop(self, length: Word, *, polled: bool = False) -> Word:
        """Open a loop. One that may be very long is `polled` in each turn, and not only at its start."""
        code, machine = self._code, self._machine
        spend(code, machine, length, lambda: self._step.owner)
        at = self._loops.enter_context(code.each(0, length))
        if polled:
            with code.rarely((at & 0xFFFFF) == 0xFFFFF):
                code.attempt(machine.host, self._step.owner)
        self._failed = self._loops.enter_context(code.section())
        return at

    def _match_row(self, step: s.Call, number: Word) -> None:
        row = self._code.array(self._table(step.source).rows) + number * step.layout.width
        self._found(step, number, row + step.layout.arity)
        for pattern, cell in [(pattern, row[at]) for at, pattern in enumerate(step.patterns)]:
            self._match(pattern, cell)

    def _found(self, step: s.Call, number: Word, score: Array) -> None:
        if step.avoids_trigger:
            self._require(number != self._row)
        self._rows[step.goal] = number
        if step.layout.score:
            self._scores[step.goal] = score.of(DOUBLE)[0]

    def _match(self, pattern: s.Pattern, cell: Word) -> None:
        if isinstance(pattern, s.Compound):
            self._require(is_pooled(cell))
            term = in_pool(self._code, self._machine, cell)
            self._require(term[FUNCTOR] == self._parameters[pattern.functor])
            for at, part in enumerate(pattern.parts, ARGUMENTS):
                self._match(part, term[at])
        elif isinstance(pattern, int) and pattern not in self._values:
            self._values[pattern] = cell
        else:
            self._require(cell == self._build(pattern))

    def _build(self, pattern: s.Pattern, *, create: bool = True) -> Word:
        """A key need not `create` its terms: no row has a term that does not exist."""
        if isinstance(pattern, int):
            return self._values[pattern]
        if isinstance(pattern, s.Constant):
            return self._parameters[pattern.parameter]
        parts = [self._build(part, create=create) for part in pattern.parts]
        return interned(self._code, self._machine, [self._parameters[pattern.functor], *parts], create=create)

    @contextmanager
    def _calculating(self, otherwise: Callable[[], Any]) -> Iterator[Calculator]:
        """Around a calculation. `otherwise` writes what happens if it cannot be finished."""
        code = self._code
        with code.section() as end:
            with code.section() as doubt:
                yield Calculator(code, self._machine, doubt)
                code.ir.branch(end)
            otherwise()

    def _number(self, calculator: Calculator, expression: s.Expression) -> Number:
        if isinstance(expression, s.Operation):
            operands = [self._number(calculator, operand) for operand in expression.operands]
            return calculator.apply(expression.name, operands)
        return calculator.number(self._build(expression))

    def _folded(self, cell: Word) -> Word:
        value = self._code.variable(0)
        with self._calculating(lambda: self._code.finish(Status.DECLINED.value)) as calculator:
            value.value = calculator.integer(calculator.number(cell))
        return value.value

    def _measure(self, head: list[Word]) -> None:
        """Hold an item to the limits on its depth and size. The record of the step tells Python the rule."""
        code, machine, total = self._code, self._machine, self._code.lift(1)
        for cell in head:
            depth, size = extent(code, machine, cell)
            total += size
            with code.rarely((depth >= machine.max_depth) | (total > MAX_TERM_SIZE)):
                machine.outgrown = depth + 1
                code.attempt(machine.host, self._step.owner)


def _entry_width(outputs: Sequence[int], scored: bool) -> int:
    """An entry of an index is the values of the outputs, the number of the row, and its score."""
    return len(outputs) + 1 + 2 * scored
