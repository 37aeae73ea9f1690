"""Turns inferences into rows, a batch at a time.

A large table misses the cache twice for each inference, at its slot and at its row. Both are prefetched
for the whole batch first, so the misses overlap.
"""

from deduction.agenda.compiled.codegen.agenda import offer
from deduction.agenda.compiled.codegen.hashing import HashSet, hash_of, reserve
from deduction.agenda.compiled.records import BATCH, Layout, MachineRecord, Status, TableRecord
from deduction.agenda.forest import Edges
from deduction.llvm.builder import DOUBLE, INT
from deduction.llvm.words import Array, Code, Fields, Word


def write_insert(
    layout: Layout, code: Code, machine_at: Word, table_at: Word, inferences_at: Word, count: Word
) -> None:
    """Add any number of inferences, or facts, to a table."""
    machine, table = code.fields(machine_at, MachineRecord), code.fields(table_at, TableRecord)
    hashes = code.stack_array(BATCH, INT)
    machine.inferences += count
    with code.each(0, (count + (BATCH - 1)) / BATCH) as batch:
        first = batch * BATCH
        size = code.choose(count - first < BATCH, count - first, BATCH)
        inferences = code.array(inferences_at) + first * layout.inference_width
        reserve(code, machine, table, size, size * layout.edge_width)
        members = HashSet(code, table, layout.width)
        with code.each(0, size) as at:
            inference = inferences + at * layout.inference_width
            hashes[at] = hashed = hash_of(code, [inference[key] for key in range(layout.arity)])
            code.prefetch((members.slots + members.home(hashed)).pointer)
        with code.each(0, size) as at:
            entry = members.slots[members.home(hashes[at])]
            code.prefetch(members.row((entry & members.mask) - 1).pointer)
        with code.each(0, size) as at:
            _insert(
                layout, code, machine, table, members, inferences + at * layout.inference_width, hashes[at]
            )


def write_discard(code: Code, machine: Word, table: Word, inferences: Word, count: Word) -> None:
    """Stands in for the insertion while a join is only being timed."""


def _insert(
    layout: Layout,
    code: Code,
    machine: Fields,
    table: Fields,
    members: HashSet,
    inference: Array,
    hashed: Word,
) -> None:
    keys = [inference[at] for at in range(layout.arity)]
    found, slot = members.find(hashed, keys)
    is_new, number = found < 0, code.variable(found)
    with code.provided(is_new):
        number.value = members.add(hashed, slot, keys)
        for at in range(layout.arity, layout.width):
            members.row(number.value)[at] = 0
    row = members.row(number.value)
    with code.section() as end:
        if layout.fold:
            _fold(
                layout.fold, code, (row + layout.arity).of(INT), (inference + layout.arity).of(INT)[0], is_new
            )
        if layout.score:
            best, score = (row + layout.arity).of(DOUBLE), (inference + layout.arity).of(DOUBLE)[0]
            with code.provided(is_new | (score > best[0])):
                with code.rarely(row[layout.done] != 0):
                    code.finish(Status.UNSETTLED.value)
                best[0] = score
                with code.provided(table.ranked != 0):
                    ends = [keys[at] for at in layout.span]
                    offer(code, machine, ends, score, number.value, table.ranked, is_new)
                if layout.edges is Edges.BEST:
                    with code.provided(~is_new):
                        _write_edge(layout, code, table, row[layout.latest], 0, inference)
                        code.ir.branch(end)
            code.jump_if(score != best[0], end)
        if layout.has_edges:
            # An edge is known by its offset plus one, so that 0 is none.
            edge = table.used + 1
            table.used += layout.edge_width
            _write_edge(layout, code, table, edge, row[layout.latest], inference)
            row[layout.latest] = edge


def _write_edge(
    layout: Layout, code: Code, table: Fields, edge: Word, before: Word | int, inference: Array
) -> None:
    cells = code.array(table.pool) + (edge - 1)
    cells[0] = before
    for at in range(1, layout.edge_width):
        cells[at] = inference[layout.origin + at - 1]


def _fold(function: str, code: Code, kept: Array, value: Word, is_new: Word) -> None:
    if function == "sum":
        kept[0], wrapped = kept[0].overflowing("add", value)
        with code.rarely(wrapped):
            code.finish(Status.DECLINED.value)
    else:
        better = value < kept[0] if function == "min" else value > kept[0]
        kept[0] = code.choose(is_new | better, value, kept[0])
