"""What Python and a kernel agree on.

A kernel is `run(job, workspace) -> Status` and `measure(sizes, result)`. A job is an array of 64-bit
words: the `Slot`s, then two words for each input and each output array. Arrays are passed as the
addresses of NumPy objects, whose data pointer and strides the kernel reads, so any layout works uncopied.
"""

from enum import IntEnum
from typing import Literal, NamedTuple

WORD = 8
ALIGNMENT = 64

REPORT_BYTES = 512
"""The start of the workspace, where a kernel describes a bad weight: instance, array, indices."""

ARRAY_DATA = object.__basicsize__
ARRAY_STRIDES = ARRAY_DATA + 24
"""Offsets in PyArrayObject, which are part of NumPy's binary interface."""

TUPLE_ITEMS = tuple.__basicsize__
"""Where the addresses of its items start in a tuple."""


class Slot(IntEnum):
    NEXT = 0
    """The first instance that no thread has taken yet."""
    STOP = 1
    """Set to make every thread return."""
    COUNT = 2
    ORDER = 3
    """int64 [count]: the instances to run. Neighbours share a vector."""
    SIZES = 4
    """int64 [instances, sizes]."""
    SALTS = 5
    """int64 [instances]: a seed for sampling, or a modulus for counting."""
    TOTALS = 6
    """float [instances, parts]: receives the goal."""
    TRACES = 7
    """int64 [instances, draws, width]: receives the readout of each proof."""
    DRAWS = 8
    WIDTH = 9
    ROOM = 10
    """The entries on the stack of a backtrace."""
    ARRAYS = 11
    """From here, pairs: a stacked array and 0, or the items of a tuple of arrays and 1."""


class Status(IntEnum):
    DONE = 0
    BAD_WEIGHT = 1
    NO_ROOM = 2
    STOPPED = 3


class Readout(NamedTuple):
    """What a backtrace records each time that a proof uses a cell of the input `name`.

    With a `key` axis, the indices on the axes in `values` go to place `cell[key] - first` of the trace,
    where each place has a word for each of them. Without one, the whole cell is appended.
    """

    name: str
    key: int | None = None
    values: tuple[int, ...] = ()
    first: int = 0


class Task(NamedTuple):
    """One kernel of a program.

    Every kernel packs the inputs and runs the inside pass. It may go on to trace proofs, to run the
    outside pass and unpack the shares of the arrays in `wanted`, or to unpack the whole chart.
    """

    arithmetic: str
    then: Literal["stop", "trace", "outside", "chart"] = "stop"
    readout: Readout | None = None
    wanted: tuple[str, ...] = ()

    @property
    def parts(self) -> int:
        """The floats in one element."""
        return 2 if self.arithmetic in ("log", "magnitude") else 1
