"""The memory that Python and the generated code share.

A term is a 32-bit cell, and two terms are equal if their cells are. The low bits say what it is:

| Bits | The rest of the cell |
|------|----------------------|
| `0`  | An integer of 31 bits |
| `01` | The offset of a compound term, a float or a 64-bit integer in the pool of terms |
| `11` | The number of a symbol that Python keeps: an atom, a string, a functor or a larger integer |

A term in the pool is its depth, its size, its functor and the cells of its arguments. A number there has
the functor `INTEGER` or `FLOAT`, and its two halves for arguments.
"""

from enum import IntEnum
from typing import NamedTuple

from deduction.agenda.forest import Edges
from deduction.llvm.words import Record, record

SMALL = 1 << 30
"""An integer below this in size, or its negative, needs no place in the pool."""
POOLED, SYMBOL = 1, 3
NOTHING, INTEGER, FLOAT = (number << 2 | SYMBOL for number in range(3))
"""The reserved symbols. `NOTHING` is no term."""
DEPTH, SIZE, FUNCTOR, ARGUMENTS = range(4)

BATCH = 128
"""Inferences wait until there are so many, so that the memory that they need is fetched all at once."""
ENTRY = 4
"""The cells of an entry in the heap: a score, a row and the number of its table."""
LINK = 3
"""The cells with which a row waits for its stage."""


class Status(IntEnum):
    """Why generated code returned."""

    DONE = 0
    RAISED = 1
    """Python was called and raised an exception, which the machine holds."""
    UNSETTLED = 2
    """An item got a better score after it had been used, so Dijkstra's order is not valid."""
    DECLINED = 3
    """A value that only the Python back end handles."""


class Layout(NamedTuple):
    """What a table holds. All offsets and widths are in cells.

    | | Always | With `score` or `fold` | With `edges` |
    |---|---|---|---|
    | A row | its arguments | the value, in two cells; whether it is done | its latest edge; its node |
    | An inference | its head's arguments | the value | its origin; its rule; the rows of its premises |
    | An edge | | | the edge before it; then as an inference |
    """

    arity: int
    score: str = ""
    """The operator that joins the scores of the parts of a proof, "+" or "*". The highest is kept."""
    fold: str = ""
    """For an aggregate: "sum", "min" or "max" of 64-bit integers."""
    edges: Edges = Edges.NONE
    premises: int = 0
    """The most that an edge has."""
    span: tuple[int, ...] = ()
    """The two arguments by which rows with scores are put into stages, if they are."""

    @property
    def done(self) -> int:
        return self.arity + 2

    @property
    def latest(self) -> int:
        return self.arity + 3 * self._has_value

    @property
    def width(self) -> int:
        return self.latest + 2 * self.has_edges

    @property
    def origin(self) -> int:
        return self.arity + 2 * self._has_value

    @property
    def inference_width(self) -> int:
        return self.origin + (2 + self.premises) * self.has_edges

    @property
    def edge_width(self) -> int:
        return (3 + self.premises) * self.has_edges

    @property
    def has_edges(self) -> bool:
        return self.edges is not Edges.NONE

    @property
    def _has_value(self) -> bool:
        return bool(self.score or self.fold)


@record
class TableRecord(Record):
    """Rows in the order of their arrival, a hash set over their first `keys` cells, and a pool of cells.

    A slot is 0, or else the number of a row plus one, with bits of its hash above `mask`. The pool holds
    the edges of a relation, the entries of an index, the terms, or the heap.
    """

    owner: int
    """The Python object to call when the table must grow."""
    rows: int
    count: int
    room: int
    width: int
    keys: int
    slots: int
    mask: int
    shift: int
    stale: int
    """Whether Python has replaced the slots by empty ones."""
    pool: int
    used: int
    pool_room: int
    wanted_rows: int
    wanted_pool: int
    # The rest is for relations only.
    pending: int
    waiting: int
    insert: int
    """The function that makes rows of the `waiting` inferences in `pending`."""
    cursor: int
    """The rows before this one are done, unless the table is ranked."""
    ranked: int
    """If its rows wait in the heap: its number, from 1."""
    steps: int
    """The steps that a new row sets off, ending in 0. It is 0 itself until a row needs them."""
    queued: int
    next: int
    latest: int
    edge_width: int
    callees: int
    """For each rule, `edge_width` words: the table of each premise, and then zeros."""


@record
class StepRecord(Record):
    """A join, or the upkeep of an index, linked to the tables of one run."""

    owner: int
    function: int
    parameters: int
    target: int
    """The table that gets its inferences."""
    work: int
    inferences: int


@record
class MachineRecord(Record):
    """What all generated functions take first."""

    host: int
    """Python, which takes the `owner` of a record."""
    make_room: int
    intern: int
    terms: int
    message: int
    """Cells that go to Python and come back."""
    work: int
    alarm: int
    """When `work` reaches this, Python gets a turn."""
    paused: int
    inferences: int
    max_depth: int
    outgrown: int
    """The depth of an item that is too deep or too large."""
    first: int
    last: int
    """The two ends of the queue of tables that have something to do."""
    heap: int
    stage: int
    """The one whose rows are in the heap. Those of later stages wait in `later`."""
    later: int
    """A table whose row is a stage and its last link. A link is the one before it, a row and its table."""
    stages: int
    """A heap of the stages that have rows."""
    ranked: int
    """The ranked tables, by number."""
    unlinked: int
    """The table for whose `steps` the agenda has stopped."""


@record
class GatheringRecord(Record):
    """A `FlatForest` in the making: its arrays, and the table and row of each node."""

    owner: int
    nodes: int
    edges: int
    tables: int
    rows: int
    edge_starts: int
    origins: int
    premise_starts: int
    premises: int
