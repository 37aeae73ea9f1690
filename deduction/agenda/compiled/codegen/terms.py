"""Builds terms and takes them apart. Each distinct term is in the pool once (hash consing)."""

from collections.abc import Sequence

from deduction.agenda.compiled.codegen.hashing import HashSet, absorbed, finished, hash_of, reserve
from deduction.agenda.compiled.records import (
    ARGUMENTS,
    DEPTH,
    FLOAT,
    FUNCTOR,
    INTEGER,
    NOTHING,
    POOLED,
    SIZE,
    SMALL,
    MachineRecord,
    TableRecord,
)
from deduction.llvm.builder import INT
from deduction.llvm.words import Array, Code, Fields, Word


def is_pooled(cell: Word) -> Word:
    pooled: Word = (cell & 3) == POOLED
    return pooled


def in_pool(code: Code, machine: Fields, cell: Word) -> Array:
    """The cells of a term that `is_pooled`, until the next term is made."""
    return code.array(code.fields(machine.terms, TableRecord).pool) + (cell >> 2)


def interned(code: Code, machine: Fields, cells: Sequence[Word], *, create: bool = True) -> Word:
    """The cell for a functor and its arguments. Unless it may `create` one, that can be `NOTHING`."""
    scratch = code.stack_array(len(cells))
    for at, cell in enumerate(cells):
        scratch[at] = cell
    code.attempt(machine.intern, machine.address, scratch.address, len(cells), int(create))
    return scratch[0]


def number_cell(code: Code, machine: Fields, functor: Word, bits: Word) -> Word:
    """The cell for the bits of an `INTEGER` or a `FLOAT`."""
    cell = code.variable(bits << 1)
    with code.rarely((functor != INTEGER) | (bits < -SMALL) | (bits >= SMALL)):
        cell.value = interned(code, machine, [functor, bits, bits >> 32])
    return cell.value


def extent(code: Code, machine: Fields, cell: Word) -> tuple[Word, Word]:
    """The depth and the size of a term."""
    depth, size = code.variable(0), code.variable(0)
    with code.provided(is_pooled(cell)):
        term = in_pool(code, machine, cell)
        depth.value, size.value = term[DEPTH], term[SIZE]
    return depth.value, size.value


def write_intern(code: Code, machine_at: Word, cells_at: Word, length: Word, create: Word) -> None:
    """Replace the first of the cells, which are a functor and its arguments, by the cell of that term.

    A row of the table of terms is a hash of the cells, and their offset in the pool.
    """
    machine, cells = code.fields(machine_at, MachineRecord), code.array(cells_at)
    table = code.fields(machine.terms, TableRecord)
    reserve(code, machine, table, 1, length + FUNCTOR)
    state, pool = code.variable(1), code.array(table.pool)
    with code.each(0, length) as at:
        state.value = absorbed(state.value, cells[at])
    key = finished(state.value) >> 32

    def differs(row: Array) -> Word:
        different, term = code.variable(True), pool + row[1] + FUNCTOR
        with code.section() as end:
            code.jump_if(row[0] != key, end)
            with code.each(0, length) as at:
                code.jump_if(term[at] != cells[at], end)
            different.value = False
        return different.value

    members, hashed = HashSet(code, table, 2), hash_of(code, [key])
    number, slot = members.search(hashed, differs)
    with code.provided(number >= 0):
        cells[0] = members.row(number)[1] << 2 | POOLED
        code.finish()
    with code.provided(create == 0):
        cells[0] = NOTHING
        code.finish()
    offset = table.used
    table.used, term = offset + length + FUNCTOR, pool + offset
    members.add(hashed, slot, [key, offset])
    with code.each(0, length) as at:
        term[at + FUNCTOR] = cells[at]
    depth, size = code.variable(0), code.variable(0)
    with code.provided((cells[0] != INTEGER) & (cells[0] != FLOAT)):
        with code.each(0, length - 1) as at:
            own_depth, own_size = extent(code, machine, term[at + ARGUMENTS])
            depth.value = code.choose(own_depth > depth.value, own_depth, depth.value)
            size.value += own_size
        depth.value += 1
        size.value = code.choose(size.value < SMALL, size.value + 1, SMALL)
    term[DEPTH], term[SIZE] = depth.value, size.value
    cells[0] = offset << 2 | POOLED


def write_intern_numbers(
    code: Code, machine_at: Word, functor: Word, numbers: Word, cells: Word, count: Word
) -> None:
    """The cells for an array of 64-bit integers, or of floats."""
    machine = code.fields(machine_at, MachineRecord)
    with code.each(0, count) as at:
        code.array(cells)[at] = number_cell(code, machine, functor, code.array(numbers, INT)[at])
