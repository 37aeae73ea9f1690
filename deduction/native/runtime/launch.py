"""Dividing a batch into groups for vectors and threads, and describing it to the kernels."""

from array import array
from collections.abc import Sequence
from typing import Any, NamedTuple, Protocol

import numpy as np

from deduction.base.memory import memory_limit
from deduction.native.protocol import ACROSS, TUPLE_ITEMS, Status, Task, Vectors
from deduction.native.runtime.batch import Batch, Floats, Integers, Stack
from deduction.native.runtime.execution import Kernel, available_threads, check_memory
from deduction.native.signature import Signature

_VECTOR_BYTES = 1 << 30
"""Instances whose vector would need more run alone."""

MAX_MEMBERS, _GROUP_BYTES = 16, 4 << 20
"""Instances that share a matrix product: enough rows for its tiles, and tables that stay near the core."""

_TIME_FOR_A_THREAD = 1e5
"""Less work than this, as a `Timing` counts it, is over before another thread has started."""

_TIME_WITHOUT_SIGNALS = 5e7
"""Python handles Ctrl-C only between calls, so more work than this is left to other threads."""


class BadCellError(Exception):
    """A kernel has packed a cell that holds no weight. The arguments are the input's name and the cell."""


class Timing(NamedTuple):
    """The best way to run one instance alone and its time, and the time for a vector of such instances."""

    alone: Vectors
    time: float
    across: float


class Kernels(Protocol):
    signature: Signature

    def width(self, dtype: np.dtype[Any]) -> int: ...

    def kernel(self, task: Task, dtype: np.dtype[Any], vectors: Vectors) -> Kernel: ...

    def timing(self, task: Task, width: int, sizes: tuple[int, ...], count: int) -> Timing: ...


class Outputs(NamedTuple):
    """The arrays that a kernel fills, and what it may read beside the batch."""

    totals: Floats
    traces: Integers | None = None
    arrays: Sequence[Stack] = ()
    salts: Integers | None = None
    scores: Floats | None = None
    weights: Floats | None = None
    directions: Sequence[Sequence[Stack]] = ()


class _Part(NamedTuple):
    """Instances that one kernel runs, their greatest sizes, and roughly the time for each."""

    vectors: Vectors
    order: Integers
    sizes: tuple[int, ...]
    time: float


class Launcher(NamedTuple):
    """Runs the kernels of one program. Given `vectors`, it uses those whatever the shapes."""

    kernels: Kernels
    threads: int | None
    vectors: Vectors | None = None

    def run(self, task: Task, batch: Batch, outputs: Outputs, room: int = 0) -> Status:
        """Fill the outputs. A backtrace may fail for want of `room`, or of wider traces."""
        signature, limit = self.kernels.signature, memory_limit()
        inputs = [*batch.arrays]
        for direction in outputs.directions:
            inputs += direction
        if batch.shared:
            count = len(batch.arrays)
            inputs = [np.asarray(s)[None] if at % count in batch.shared else s for at, s in enumerate(inputs)]
        summed = [at for at, name in enumerate(task.wanted) if signature.array(name).shared]
        sums = []
        for part in self._divide(task, batch, limit):
            filled = self._run(task, batch, part, inputs, outputs, summed, room, limit)
            if isinstance(filled, Status):
                return filled
            sums.append(filled)
        for at, *shares in zip(summed, *sums, strict=True):
            np.asarray(outputs.arrays[at])[...] = sum(shares[1:], shares[0]) if shares else 0
        return Status.DONE

    def _run(
        self,
        task: Task,
        batch: Batch,
        part: _Part,
        inputs: list[Stack],
        outputs: Outputs,
        summed: Sequence[int],
        room: int,
        limit: int,
    ) -> Status | list[Floats]:
        """The shares of the shared inputs, unless the kernel fails.

        Those are summed in a fixed order, so that equal calls give equal bits on as many threads.
        """
        totals, traces, arrays, salts, scores, weights, _ = outputs
        draws, width = (0, 0) if traces is None else traces.shape[1:]
        kernel, count = self.kernels.kernel(task, batch.dtype, part.vectors), len(part.order)
        time = (part.time + draws * room) * count
        members, threads, needed = self._resources(kernel, part, batch, time, (draws, room), limit)
        groups = -(-count // members)
        shards, arrays = threads if summed else groups, [*arrays]
        for at in summed:
            arrays[at] = np.zeros((shards, *np.shape(arrays[at])), batch.dtype)
        words = [0, 0, count, id(part.order), members, shards, id(batch.sizes), id(salts), id(totals)]
        words += [id(traces), id(scores), 0 if weights is None else id(weights), draws, width, room]
        alive: list[object] = [part, batch, outputs]
        for stack in (*inputs, *arrays):
            alive.append(tuple(stack) if isinstance(stack, list) else stack)
            words += (id(alive[-1]) + TUPLE_ITEMS, 1) if isinstance(stack, list) else (id(stack), 0)
        job = array("q", words)
        if failure := kernel.run(job, needed, threads, alive, patient=time < _TIME_WITHOUT_SIGNALS):
            if failure[0] == Status.BAD_WEIGHT:
                bad = self.kernels.signature.arrays[failure[1]]
                raise BadCellError(bad.name, tuple(failure[2 : 2 + len(bad.extents)]))
            return Status(failure[0])
        return [arrays[at][0] if shards == 1 else np.sum(arrays[at], axis=0) for at in summed]

    def _resources(
        self, kernel: Kernel, part: _Part, batch: Batch, time: float, stack: tuple[int, int], limit: int
    ) -> tuple[int, int, int]:
        """The members of a group, the threads, and the bytes for each. `stack` is the draws and the room."""
        count, footprint, (draws, room) = len(part.order), kernel.footprint(part.sizes, 1), stack
        threads = 1 if time < _TIME_FOR_A_THREAD else self.threads or available_threads()
        members = self.kernels.width(batch.dtype) if part.vectors == ACROSS else 1
        if footprint.members_share_work:
            each = kernel.footprint(part.sizes, 2).tables - footprint.tables
            fitting = min(_GROUP_BYTES, (limit - footprint.tables) / 2) // max(each, 1)
            share = -(-count // threads)
            groups = -(-share // int(max(min(MAX_MEMBERS, fitting), 1)))
            members = -(-share // groups)
            footprint = kernel.footprint(part.sizes, members)
        needed = footprint.tables + (footprint.entry + footprint.step * draws) * room
        check_memory(needed, limit, "the chart")
        return members, min(threads, -(-count // members), int(limit // needed)), int(needed)

    def _divide(self, task: Task, batch: Batch, limit: int) -> list[_Part]:
        """Sort by size, so that the members of a group are alike. Outliers get no lane, and run alone."""
        sizes, count, width = batch.sizes, len(batch.sizes), self.kernels.width(batch.dtype)
        if not count:
            return []
        if count == 1 or sizes.tobytes() == sizes[0].tobytes() * count:
            order, greatest = np.arange(count, dtype=np.int64), tuple(sizes[0].tolist())
        else:
            bulk = sizes.sum(axis=1)
            # A stable sort of 16-bit keys is a radix sort.
            order = np.minimum(bulk.max() - bulk, 30_000).astype(np.int16).argsort(kind="stable")
            greatest = tuple(sizes.max(axis=0).tolist())
        timing = self.kernels.timing(task, width, greatest, min(count, MAX_MEMBERS))
        if self.vectors or timing.across >= timing.time * min(count, width):
            return [_Part(self.vectors or timing.alone, order, greatest, timing.time)]
        kernel, alone, rest = self.kernels.kernel(task, batch.dtype, ACROSS), 0, greatest
        while alone < count:
            work = [(sum(row) + 1) ** 3 for row in sizes[order[alone : alone + width]].tolist()]
            pays = sum(work) >= min(timing.across / timing.time, width / 2) * work[0]
            if pays and kernel.footprint(rest, 1).tables <= min(limit / 2, _VECTOR_BYTES):
                break
            alone += 1
            rest = tuple(sizes[order[alone:]].max(axis=0, initial=0).tolist())
        parts = []
        if alone:
            own = self.kernels.timing(task, width, greatest, 1)
            parts.append(_Part(own.alone, order[:alone], greatest, own.time))
        if alone < count:
            typical = (int(sizes.sum()) / count + 1) / (sum(greatest) + 1)
            parts.append(_Part(ACROSS, order[alone:], rest, timing.across / width * typical))
        return parts
