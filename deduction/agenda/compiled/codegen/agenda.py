"""The loop that takes items off the agenda and runs the steps that they set off.

A table without scores is its own queue: the rows past its cursor. Those with scores share a heap, and their
best row is taken only when no other table has anything to do. That is Knuth's (1977) generalisation of
Dijkstra's algorithm. A row is pushed again when its score improves, and skipped once it is done.

Where rows have spans, the heap holds those of one span, a stage. The others wait unsorted.
"""

from deduction.agenda.compiled.codegen.hashing import HashSet, hash_of, reserve, spend
from deduction.agenda.compiled.codegen.terms import extent
from deduction.agenda.compiled.records import ENTRY, LINK, MachineRecord, StepRecord, TableRecord
from deduction.llvm.builder import DOUBLE, INT
from deduction.llvm.words import Array, Code, Fields, Word

_POSITION_BITS = 15
_CHILDREN = 4
"""Of a node in the heap. Four fill a cache line, and halve the depth."""


class _Heap:
    """An entry is two words: a score, and the number of a table above that of a row."""

    def __init__(self, code: Code, address: Word) -> None:
        self.record = code.fields(address, TableRecord)
        self._scores, self._rows = code.array(self.record.pool, DOUBLE), code.array(self.record.pool, INT)

    def score(self, at: Word) -> Word:
        return self._scores[at * 2]

    def row(self, at: Word) -> Word:
        return self._rows[at * 2 + 1]

    def put(self, at: Word, score: Word, row: Word) -> None:
        self._scores[at * 2], self._rows[at * 2 + 1] = score, row


def offer(
    code: Code, machine: Fields, ends: list[Word], score: Word, row: Word, table: Word, is_new: Word
) -> None:
    """Put a row on the agenda whose score is new or better. `ends` are those of its span, if it has one."""
    with code.section() as end:
        if ends:
            stage = _stage(code, machine, *ends)
            with code.provided(stage > machine.stage):
                with code.provided(is_new):
                    _postpone(code, machine, stage, row, table)
                code.ir.branch(end)
        _push(code, machine, machine.heap, score, table << 32 | row)


def _stage(code: Code, machine: Fields, *ends: Word) -> Word:
    """Spans by their ends, and then the narrowest first. The position of a list is minus its length."""
    a, b = (code.choose((end & 1) == 0, end >> 1, extent(code, machine, end)[0] * -1) for end in ends)
    stage = (code.choose(a > b, a, b) << _POSITION_BITS) - code.choose(a > b, b, a)
    return stage << 32 >> 32


def _postpone(code: Code, machine: Fields, stage: Word, row: Word, table: Word) -> None:
    later = code.fields(machine.later, TableRecord)
    reserve(code, machine, later, 1, LINK)
    stages, hashed = HashSet(code, later, 2), hash_of(code, [stage])
    found, slot = stages.find(hashed, [stage])
    number = code.variable(found)
    with code.provided(found < 0):
        number.value = stages.add(hashed, slot, [stage, code.lift(-1)])
        _push(code, machine, machine.stages, (stage * -1).to_float(), number.value)
    link, waiting = code.array(later.pool) + later.used, stages.row(number.value)
    link[0], link[1], link[2], waiting[1] = waiting[1], row, table, later.used
    later.used += LINK


def _open_stage(code: Code, machine: Fields) -> None:
    """Move the rows of the earliest stage that waits to the heap."""
    later, stages = code.fields(machine.later, TableRecord), _Heap(code, machine.stages)
    waiting = code.array(later.rows) + stages.row(code.lift(0)) * 2
    _pop(code, stages)
    machine.stage, at = waiting[0], code.variable(waiting[1])
    with code.forever() as end:
        code.jump_if(at.value < 0, end)
        link = code.array(later.pool) + at.value
        table = code.fields(code.array(machine.ranked, INT)[link[2] - 1], TableRecord)
        score = (_done(code, table, link[1]) + -2).of(DOUBLE)[0]
        _push(code, machine, machine.heap, score, link[2] << 32 | link[1])
        at.value = link[0]


def _push(code: Code, machine: Fields, address: Word, score: Word, row: Word) -> None:
    reserve(code, machine, code.fields(address, TableRecord), 0, ENTRY)
    heap = _Heap(code, address)
    at = code.variable(heap.record.used / ENTRY)
    heap.record.used += ENTRY
    with code.forever() as end:
        code.jump_if(at.value == 0, end)
        parent = (at.value - 1).unsigned_shift(2)
        code.jump_if(heap.score(parent) >= score, end)
        heap.put(at.value, heap.score(parent), heap.row(parent))
        at.value = parent
    heap.put(at.value, score, row)


def _pop(code: Code, heap: _Heap) -> None:
    heap.record.used -= ENTRY
    last = heap.record.used / ENTRY
    score, row, at = heap.score(last), heap.row(last), code.variable(0)
    with code.forever() as end:
        first = at.value * _CHILDREN + 1
        code.jump_if(first >= last, end)
        best, highest = first, heap.score(first)
        for other in range(1, _CHILDREN):
            # The entry that is being moved is still at `last`, and stands in for children that do not exist.
            child = code.choose(first + other < last, first + other, last)
            better = heap.score(child) > highest
            best, highest = code.choose(better, child, best), code.choose(better, heap.score(child), highest)
        code.jump_if(highest <= score, end)
        heap.put(at.value, highest, heap.row(best))
        at.value = best
    heap.put(at.value, score, row)


def write_drive(code: Code, machine_at: Word) -> None:
    """Run until the agenda is empty, the machine is `paused`, or a table is `unlinked`."""
    machine = code.fields(machine_at, MachineRecord)
    chosen, row = code.variable(0), code.variable(0)
    with code.forever() as end, code.section() as again:
        code.jump_if(machine.paused != 0, end)
        with code.either(machine.first != 0) as (queued, ranked):
            with queued:
                table = code.fields(machine.first, TableRecord)
                with code.provided((table.ranked != 0) | (table.cursor == table.count)):
                    _flush_or_leave(code, machine, table)
                    code.ir.branch(again)
                _need_steps(code, machine, table)
                chosen.value, row.value = table.address, table.cursor
                table.cursor += 1
            with ranked:
                heap = _Heap(code, machine.heap)
                with code.provided(heap.record.used == 0):
                    code.jump_if(machine.stages == 0, end)
                    code.jump_if(code.fields(machine.stages, TableRecord).used == 0, end)
                    _open_stage(code, machine)
                    code.ir.branch(again)
                table, number, done = _best(code, machine, heap)
                _need_steps(code, machine, table)
                _pop(code, heap)
                code.prefetch(_best(code, machine, heap)[2].pointer)
                code.jump_if(done[0] != 0, again)
                done[0] = 1
                chosen.value, row.value = table.address, number
        _fire(code, machine, code.fields(chosen.value, TableRecord), row.value)


def write_sweep(code: Code, machine_at: Word, step_at: Word, table_at: Word, stride: Word) -> None:
    """Run one step on the rows of a table that are done: on the first of every `stride`."""
    machine, step = code.fields(machine_at, MachineRecord), code.fields(step_at, StepRecord)
    table = code.fields(table_at, TableRecord)
    rows = code.choose(table.ranked != 0, table.count, table.cursor)
    with code.each(0, (rows + stride - 1) / stride) as turn, code.section() as end:
        with code.provided(table.ranked != 0):
            code.jump_if(_done(code, table, turn * stride)[0] == 0, end)
        spend(code, machine, 1, lambda: step.owner)
        code.attempt(step.function, machine_at, step_at, turn * stride)


def _done(code: Code, table: Fields, row: Word) -> Array:
    """The cell of a ranked row that says whether it is done."""
    return code.array(table.rows) + (row * table.width + table.keys + 2)


def _best(code: Code, machine: Fields, heap: _Heap) -> tuple[Fields, Word, Array]:
    entry = heap.row(code.lift(0))
    table = code.fields(code.array(machine.ranked, INT)[(entry >> 32) - 1], TableRecord)
    return table, entry & 0xFFFFFFFF, _done(code, table, entry & 0xFFFFFFFF)


def _need_steps(code: Code, machine: Fields, table: Fields) -> None:
    with code.rarely(table.steps == 0):
        machine.unlinked = table.address
        code.finish()


def _flush_or_leave(code: Code, machine: Fields, table: Fields) -> None:
    waiting = table.waiting
    with code.either(waiting != 0) as (flush, leave):
        with flush:
            table.waiting = 0
            code.attempt(table.insert, machine.address, table.address, table.pending, waiting)
        with leave:
            machine.first, table.queued = table.next, 0


def _fire(code: Code, machine: Fields, table: Fields, row: Word) -> None:
    steps, at = code.array(table.steps, INT), code.variable(0)
    with code.forever() as end, code.section() as following:
        code.jump_if(steps[at.value] == 0, end)
        step = code.fields(steps[at.value], StepRecord)
        at.value += 1
        target, work = code.fields(step.target, TableRecord), machine.work
        before = machine.inferences + target.waiting
        spend(code, machine, 1, lambda: step.owner)
        code.attempt(step.function, machine.address, step.address, row)
        made = machine.inferences + target.waiting - before
        step.work += machine.work - work
        step.inferences += made
        code.jump_if((made == 0) | (target.queued != 0), following)
        target.queued, target.next = 1, 0
        with code.either(machine.first == 0) as (alone, behind):
            with alone:
                machine.first = target.address
            with behind:
                code.fields(machine.last, TableRecord).next = target.address
        machine.last = target.address
