"""Tables of cells. Their memory is freed with them, and is counted before it is taken."""

import ctypes
from collections.abc import Sequence
from itertools import count
from typing import Any

import numpy as np
from numpy.typing import NDArray

from deduction.agenda.compiled.codegen import insertion_kernel
from deduction.agenda.compiled.records import BATCH, Layout, TableRecord
from deduction.agenda.compiled.storage.blocks import enlarged
from deduction.agenda.limits import OutOfRoom, past
from deduction.llvm.words import address_of

_FIRST_ROOM = 2 * BATCH
_SMALL = 1 << 14
"""Below so many rows or cells a table grows fourfold, since each step costs a call to Python."""
_CROWDED = 1 << 21
_STEP = 1 << 23
_MOST_ROWS = 1 << 30
_MOST_CELLS = (1 << 31) - 1
_NO_CELLS: NDArray[np.int32] = np.empty(0, np.int32)
_SERIALS = count()


def words(values: Sequence[int]) -> Any:
    """A C array of 64-bit integers."""
    return (ctypes.c_int64 * len(values))(*values)


class Budget:
    """The bytes that the tables of a run take, and may take."""

    def __init__(self, limit: int, used: int = 0) -> None:
        self.limit, self.used = limit, used

    def check(self, more: int) -> None:
        if self.used + more > self.limit:
            raise past(self.limit)

    def charge(self, more: int) -> None:
        self.check(more)
        self.used += more


class Rows:
    """The owner of a `TableRecord`: a relation, an index, the terms or the heap."""

    def __init__(self, keys: int, width: int, budget: Budget, most_cells: int = _MOST_CELLS) -> None:
        self.record = TableRecord(owner=id(self), keys=keys, width=width)
        self.address, self.budget, self._most_cells = self.record.address, budget, most_cells
        self.pool = self._cells = self._slots = _NO_CELLS
        self.serial = next(_SERIALS)
        self.indexes: dict[object, Rows] = {}
        self.facts = 0
        """The rows that were stated, and not derived."""
        self.repeats = False
        """Whether a fact was stated twice."""
        self.first_origin = 0
        self.held: dict[str, Any] = {}
        """Whatever else the record points to, and what is known about the rows."""

    @classmethod
    def of_relation(cls, layout: Layout, budget: Budget, room: int = 0, cells: int = 0) -> "Rows":
        """An empty table, with room for some rows and cells of the pool."""
        rows = cls(layout.arity, layout.width, budget)
        rows.grow(room, cells)
        pending = rows.held["pending"] = (ctypes.c_int32 * (BATCH * layout.inference_width))()
        record = rows.record
        record.pending, record.insert = ctypes.addressof(pending), insertion_kernel(layout).address
        record.latest, record.edge_width = layout.latest, layout.edge_width
        return rows

    def __len__(self) -> int:
        return self.record.count

    @property
    def cells(self) -> NDArray[np.int32]:
        """The rows, as a matrix."""
        record = self.record
        return self._cells[: record.count * record.width].reshape(record.count, record.width)

    @property
    def size(self) -> int:
        """In bytes."""
        own = self._cells.nbytes + self._slots.nbytes + self.pool.nbytes
        return own + sum(index.size for index in self.indexes.values())

    @property
    def hint(self) -> tuple[int, int]:
        """The rows and cells with which a like table should start, to spare it the first steps of growth."""
        return min(self.record.count + BATCH, _SMALL // 4), min(self.record.used, _SMALL)

    def serve(self) -> None:
        self.grow(self.record.wanted_rows, self.record.wanted_pool)

    def grow(self, rows: int, cells: int) -> None:
        """Make room for so many rows, and cells of the pool. If there were rows, the slots become `stale`."""
        record = self.record
        if rows > _MOST_ROWS or cells > self._most_cells:
            raise OutOfRoom(f"more than {_MOST_ROWS:,} rows or {self._most_cells:,} cells in one table")
        if cells > record.pool_room:
            doubled = max(4 * cells if cells < _SMALL else cells, 2 * record.pool_room)
            room = min(doubled, _next_step(cells), self._most_cells)
            self.budget.charge(4 * (room - record.pool_room))
            self.pool = enlarged(self.pool, record.used, room)
            record.pool, record.pool_room = address_of(self.pool), room
        if rows > record.room or not record.room:
            wanted = max(rows, _FIRST_ROOM, 4 * record.room if record.room < _SMALL else 0)
            slots = 2 << (wanted - 1).bit_length()
            if _room(slots // 2) >= wanted:
                slots //= 2
            room = min(_room(slots), _next_step(wanted))
            self.budget.charge(4 * ((room - record.room) * record.width + slots - len(self._slots)))
            self._cells = enlarged(self._cells, record.count * record.width, room * record.width)
            record.rows, record.room = address_of(self._cells), room
            if slots != len(self._slots):
                self._slots = enlarged(self._slots, 0, slots)
                self._slots.fill(0)
                record.slots, record.stale = address_of(self._slots), record.count
                record.mask, record.shift = slots - 1, 65 - slots.bit_length()


def _next_step(wanted: int) -> int:
    """A very large array grows in small steps, so that the budget is not spent on room that stays empty."""
    return wanted + max(_STEP, wanted // 8)


def _room(slots: int) -> int:
    """A set that is half full is searched fastest. A large one is filled further, to save memory."""
    return slots // 2 if slots < _CROWDED else slots // 4 * 3
