"""What Python and a kernel agree on.

A kernel is `run(job, workspace) -> Status` and `measure(sizes, result)`. A job is an array of 64-bit
words: the `Slot`s, then two words for each input, for each input again in each direction of a derivative,
and for each output. Arrays are passed as the addresses of NumPy objects, whose data pointer and strides the
kernel reads, so any layout works uncopied.
"""

from enum import IntEnum
from typing import Literal, NamedTuple

WORD = 8
ALIGNMENT = 64

REPORT_BYTES = 512
"""The start of the workspace, where a kernel describes a bad weight: the array, then the indices."""

ARRAY_DATA = object.__basicsize__
ARRAY_STRIDES = ARRAY_DATA + 24
"""Offsets in PyArrayObject, which are part of NumPy's binary interface."""

TUPLE_ITEMS = tuple.__basicsize__
"""Where the addresses of its items start in a tuple."""


class Slot(IntEnum):
    NEXT = 0
    """The first shard that no thread has taken yet."""
    STOP = 1
    """Set to make every thread return."""
    COUNT = 2
    ORDER = 3
    """int64 [count]: the instances to run. Neighbours form a group."""
    GROUP = 4
    """The instances in a group."""
    SHARDS = 5
    """Shard s is the groups s, s + shards and so on. Each has its own row in the output of a shared input."""
    SIZES = 6
    """int64 [instances, sizes]."""
    SALTS = 7
    """int64 [instances]: a seed for sampling, or a modulus for counting."""
    TOTALS = 8
    """float [instances, parts]: receives the goal."""
    TRACES = 9
    """int64 [instances, draws, width]: receives the readout of each proof."""
    SCORES = 10
    """float64 [instances, draws]: receives the score of each ranked proof."""
    WEIGHTS = 11
    """float [instances]: the share of the goal, from which the outside pass starts. It may be 0, for none."""
    DRAWS = 12
    WIDTH = 13
    ROOM = 14
    """The entries on the stack of a backtrace."""
    ARRAYS = 15
    """From here, pairs: a stacked array and 0, or the items of a tuple of arrays and 1."""


class Status(IntEnum):
    DONE = 0
    BAD_WEIGHT = 1
    NO_ROOM = 2
    STOPPED = 3
    INEXACT = 4
    """A backtrace met exponents that are too large to be added exactly."""


class Readout(NamedTuple):
    """What a backtrace records each time that a proof uses a cell of the input `name`.

    The indices on the axes in `values` go to place `cell[key] - first` of the trace, where each place has a
    word for each of them.
    """

    name: str
    key: int
    values: tuple[int, ...]
    first: int = 0


class Task(NamedTuple):
    """One kernel of a program.

    Every kernel packs the inputs and runs the inside pass. It may go on to trace proofs, to rank the best
    ones, to run the outside pass and unpack the shares of the arrays in `wanted`, or to unpack the whole
    chart. A trace with no readout has a row for each use of any input: its position, then the cell.
    In the log semiring, every number may carry its derivatives in `order` directions.
    """

    arithmetic: str
    then: Literal["stop", "trace", "rank", "outside", "chart"] = "stop"
    readout: Readout | None = None
    wanted: tuple[str, ...] = ()
    order: int = 0

    @property
    def components(self) -> int:
        """A number, and its mixed derivative in each set of directions."""
        return 1 << self.order

    @property
    def is_scaled(self) -> bool:
        """Whether a number is kept as a mantissa and a power of two."""
        return self.arithmetic in ("log", "magnitude")

    @property
    def parts(self) -> int:
        """The floats in one element."""
        return self.components + self.is_scaled

    @property
    def has_products(self) -> bool:
        """Whether its sums can be matrix products."""
        return (
            not self.order if self.arithmetic == "log" else self.arithmetic == "max_plus" and not self.wanted
        )


class Vectors(NamedTuple):
    """What the lanes of a vector hold. For cells, `number` is that of one of the program's arrangements."""

    over: Literal["nothing", "instances", "cells"]
    number: int = 0


SCALAR, ACROSS = Vectors("nothing"), Vectors("instances")
