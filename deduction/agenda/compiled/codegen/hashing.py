"""The hash set of a table: open addressing with linear probing, at most three quarters full."""

from collections.abc import Callable, Iterable, Sequence

from deduction.agenda.compiled.records import BATCH, MachineRecord, TableRecord
from deduction.llvm.builder import INT
from deduction.llvm.words import Array, Code, Fields, Word

_MULTIPLIER = 0x9E3779B97F4A7C15 - (1 << 64)
"""2⁶⁴ over the golden ratio (Knuth's multiplicative hashing)."""
_TURN = 1 << 14
"""The batches that are hashed again between two of Python's turns."""


def absorbed(state: Word, cell: Word) -> Word:
    """A hash that has taken in one more cell."""
    return (state + cell) * _MULTIPLIER


def finished(state: Word) -> Word:
    """The top bits choose a slot. Without this last mix, keys that lie on a grid would crowd together."""
    return (state ^ state.unsigned_shift(32)) * _MULTIPLIER


def hash_of(code: Code, cells: Iterable[Word]) -> Word:
    state = code.lift(1)
    for cell in cells:
        state = absorbed(state, cell)
    return finished(state)


class HashSet:
    """The slots and rows of a table, valid until it next grows."""

    def __init__(self, code: Code, table: Fields, width: Word | int) -> None:
        self._code, self._table, self._width = code, table, width
        self.slots, self._rows = code.array(table.slots), code.array(table.rows)
        self.mask, self._shift = table.mask, table.shift

    def row(self, number: Word) -> Array:
        return self._rows + number * self._width

    def home(self, hashed: Word) -> Word:
        return hashed.unsigned_shift(self._shift)

    def tag(self, hashed: Word) -> Word:
        """The bits of the hash that a slot has room for. They spare a look at most rows that differ."""
        return hashed & (self.mask ^ 0x7FFFFFFF)

    def find(self, hashed: Word, keys: Sequence[Word]) -> tuple[Word, Word]:
        """The number of the row with these keys, or -1; and the slot at which the search ended."""

        def differs(row: Array) -> Word:
            difference = self._code.lift(0)
            for at, key in enumerate(keys):
                difference |= row[at] ^ key
            result: Word = difference != 0
            return result

        return self.search(hashed, differs)

    def search(self, hashed: Word, differs: Callable[[Array], Word]) -> tuple[Word, Word]:
        """As `find`, for the row that does not differ."""
        code, tag = self._code, self.tag(hashed)
        slot, number = code.variable(self.home(hashed)), code.variable(-1)
        with code.forever() as end:
            entry = self.slots[slot.value]
            number.value = (entry & self.mask) - 1
            code.jump_if(entry == 0, end)
            with code.provided((entry ^ tag) <= self.mask):
                code.jump_if(~differs(self.row(number.value)), end)
            slot.value = (slot.value + 1) & self.mask
        return number.value, slot.value

    def add(self, hashed: Word, slot: Word, keys: Sequence[Word]) -> Word:
        """The number of a new row, for which there must be room, in the slot where a search ended."""
        number: Word = self._table.count
        self._table.count = number + 1
        self.slots[slot] = self.tag(hashed) | (number + 1)
        for at, key in enumerate(keys):
            self.row(number)[at] = key
        return number


def reserve(code: Code, machine: Fields, table: Fields, rows: Word | int, cells: Word | int) -> None:
    """Make sure of room for so many more rows, and cells of the pool."""
    wanted_rows, wanted_pool = table.count + rows, table.used + cells
    with code.rarely((wanted_rows > table.room) | (wanted_pool > table.pool_room)):
        code.attempt(machine.make_room, machine.address, table.address, wanted_rows, wanted_pool)


def spend(code: Code, machine: Fields, work: Word | int, owner: Callable[[], Word]) -> None:
    """Count some work, and now and then give Python a turn to check limits and signals."""
    machine.work = total = machine.work + work
    with code.rarely(total >= machine.alarm):
        code.attempt(machine.host, owner())


def write_make_room(code: Code, machine_at: Word, table_at: Word, rows: Word, cells: Word) -> None:
    """Have Python enlarge a table, unless it just has, and then fill its new slots."""
    machine, table = code.fields(machine_at, MachineRecord), code.fields(table_at, TableRecord)
    with code.provided(table.stale == 0):
        table.wanted_rows, table.wanted_pool = rows, cells
        code.attempt(machine.host, table.owner)
    with code.provided(table.stale == 0):
        code.finish()
    table.stale = 0
    members, hashes = HashSet(code, table, table.width), code.stack_array(BATCH, INT)
    count, keys = table.count, table.keys
    with code.each(0, (count + (BATCH - 1)) / BATCH) as batch:
        with code.rarely((batch & (_TURN - 1)) == _TURN - 1):
            # The table has its room by now, so all that Python does is to look for signals.
            code.attempt(machine.host, table.owner)
        first = batch * BATCH
        size = code.choose(count - first < BATCH, count - first, BATCH)
        with code.each(0, size) as at:
            row, state = members.row(first + at), code.variable(1)
            with code.each(0, keys) as key:
                state.value = absorbed(state.value, row[key])
            hashes[at] = hashed = finished(state.value)
            code.prefetch((members.slots + members.home(hashed)).pointer)
        with code.each(0, size) as at:
            slot = code.variable(members.home(hashes[at]))
            with code.forever() as end:
                code.jump_if(members.slots[slot.value] == 0, end)
                slot.value = (slot.value + 1) & members.mask
            members.slots[slot.value] = members.tag(hashes[at]) | (first + at + 1)
