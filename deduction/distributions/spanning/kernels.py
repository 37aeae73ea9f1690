"""The arc scores of a batch, and compiled functions that run on each of its sentences."""

import ctypes
from collections.abc import Callable
from concurrent.futures import ThreadPoolExecutor
from math import inf, nan
from typing import Any, NamedTuple

import numpy as np
from llvmlite import ir
from numpy.typing import NDArray

from deduction.llvm.builder import DOUBLE, INT, POINTER, Builder, Value
from deduction.llvm.jit import Library
from deduction.native import BadWeightError, Integers, Stack, available_threads, check_memory, memory_limit

Doubles = NDArray[np.float64]

_FEW_DOUBLES = 1 << 17
_STEPS_IN_A_CALL = 4e6
"""Some milliseconds of work. More is shared among threads, while the caller's listens for Ctrl-C."""


class Graphs(NamedTuple):
    """Sentence i has `words[i]` words, and a square matrix of side `sides[i]` at `scores[starts[i]]`."""

    scores: Doubles
    starts: Integers
    sides: Integers
    words: Integers
    single_root: bool
    threads: int | None
    strict: bool
    """Whether a score of NaN or +inf is an error. If not, the total of its sentence is NaN."""

    @classmethod
    def of(
        cls, arc: Stack, words: Integers, single_root: bool, threads: int | None, strict: bool
    ) -> "Graphs":
        """In float64, and with the padding that `arc` has."""
        if isinstance(arc, list):
            sides = np.fromiter(map(len, arc), np.int64, len(arc))
        else:
            sides = np.full(len(arc), arc.shape[-1])
        cells = sides * sides
        _check_room(int(cells.sum()), "an array of scores")
        if isinstance(arc, list):
            scores = np.concatenate([np.empty(0), *arc], axis=None, dtype=np.float64)
        else:
            scores = np.require(arc, np.float64, ["C", "A"]).reshape(-1)
        return cls(scores, cells.cumsum() - cells, sides, words, single_root, threads, strict)

    def select(self, chosen: Any) -> "Graphs":
        """Some of the sentences, by an index into their numbers."""
        return self._replace(starts=self.starts[chosen], sides=self.sides[chosen], words=self.words[chosen])

    def matrix(self, cells: Doubles, at: int) -> Doubles:
        """One sentence's part of an array that is laid out like `scores`."""
        start, side = int(self.starts[at]), int(self.sides[at])
        return cells[start : start + side * side].reshape(side, side)


def check_scores(name: str, scores: NDArray[np.floating], sentence: int) -> None:
    """Refuse NaN and +inf in the cells of one sentence that are arcs. `scores` has no padding."""
    for head, dependent, *rest in np.argwhere(~(scores < inf)).tolist():
        if dependent not in (0, head):
            cell = (head, dependent, *rest)
            raise BadWeightError(sentence, name, cell, float(scores[cell]), "sentence")


class SentenceCode(Builder):
    """The function that handles one sentence. It stores a double at `total`, and its results at `output`.

    Once the word at `stop` is not 0, it may return with any result.
    """

    def __init__(self) -> None:
        self.module = ir.Module()
        super().__init__(self.module, "sentence", [POINTER] * 5 + [INT] * 4)
        self._scores, self.output, self.total, self.work, self.stop, *numbers = self.function.args
        self.side, self.words, self.single_root, self.draws = numbers
        self.write(DOUBLE(nan), self.total)
        with self.count(0, self.words) as head, self.count(1, self.words) as dependent:
            self.return_if(self.ir.fcmp_unordered(">=", self.score(head, dependent), DOUBLE(inf)), 0)
        self.write(DOUBLE(-inf), self.total)

    def cell(self, head: Value, dependent: Value) -> Value:
        """The place of an arc in the sentence's matrix."""
        return self.add(self.multiply(head, self.side), dependent)

    def score(self, head: Value, dependent: Value) -> Value:
        """That of an arc; -inf if both ends are the same word."""
        stored = self.read(self._scores, self.cell(head, dependent), DOUBLE)
        return self.ir.select(self.compare(head, "==", dependent), DOUBLE(-inf), stored)


class Kernel:
    """Runs a `SentenceCode` on each sentence. `room` gives the words of workspace for so many words."""

    def __init__(self, code: SentenceCode, room: Callable[[int], int], degree: int) -> None:
        """The work on a sentence grows as its length to the power `degree`."""
        code.ir.ret(INT(0))
        loop = Builder(code.module, "run", [POINTER] * 6 + [INT] * 5)
        scores, output, totals, table, work, stop, count, first, end, single_root, draws = loop.function.args
        with loop.count(first, loop.add(end, -1)) as at:
            start, output_start, side, words = (
                loop.read(table, loop.add(loop.multiply(row, count), at)) for row in range(4)
            )
            addresses = [loop.word(scores, start), loop.word(output, output_start), loop.word(totals, at)]
            loop.ir.call(code.function, [*addresses, work, stop, side, words, single_root, draws])
        loop.ir.ret(INT(0))
        source, parameters = str(code.module), [ctypes.c_void_p] * 6 + [ctypes.c_int64] * 5
        self._run = Library(source, lambda: source).function("run", ctypes.c_int64, *parameters)
        self._room, self._degree = room, degree

    def __call__(self, graphs: Graphs, output: NDArray[Any], starts: Integers, draws: int = 1) -> Doubles:
        """The total of each sentence. Its results go to `output`, which has 64-bit cells, from its start."""
        count, longest = len(graphs.words), int(graphs.words.max(initial=0))
        totals, table = (
            np.empty(count),
            np.array([graphs.starts, starts, graphs.sides, graphs.words], np.int64),
        )
        room, stop = self._room(longest), np.zeros(1, np.int64)
        _check_room(room, "so long a sentence")

        def run(first: int, end: int) -> None:
            work = np.zeros(room)
            addresses = [array.ctypes.data for array in (graphs.scores, output, totals, table, work, stop)]
            self._run(*addresses, count, first, end, graphs.single_root, draws)

        if count * draws * longest**self._degree < _STEPS_IN_A_CALL:
            run(0, count)
        else:
            calls = np.cumsum(graphs.words.astype(float) ** self._degree) // _STEPS_IN_A_CALL
            bounds = [0, *(np.flatnonzero(np.diff(calls)) + 1).tolist(), count]
            with ThreadPoolExecutor(graphs.threads or available_threads()) as pool:
                try:
                    list(pool.map(run, bounds, bounds[1:]))
                finally:
                    stop[0] = 1
        for at in np.isnan(totals).nonzero()[0].tolist() if graphs.strict else ():
            side = graphs.words[at] + 1
            check_scores("arc", graphs.matrix(graphs.scores, at)[:side, :side], at)
        return totals


def _check_room(doubles: int, purpose: str) -> None:
    if doubles > _FEW_DOUBLES:
        check_memory(8 * doubles, memory_limit(), purpose)
