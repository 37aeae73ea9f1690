"""Spreading a batch over the lanes of vectors, and describing it to the kernels."""

from array import array
from collections.abc import Callable, Sequence
from typing import Any, NamedTuple

import numpy as np

from deduction.base.errors import DeductionError
from deduction.native.protocol import TUPLE_ITEMS, Status, Task
from deduction.native.runtime.batch import Batch, Floats, Integers, Stack
from deduction.native.runtime.execution import Kernel, memory_limit
from deduction.native.signature import Signature

_VECTOR_COST = 2.5
"""The time of a group, as a multiple of the time of its largest instance alone."""

_VECTOR_BYTES = 1 << 30
"""Instances whose group would need more run alone."""

_FIRST = np.zeros(1, np.int64)


class BadWeightError(DeductionError):
    """NaN or +inf in a cell that the program reads."""

    def __init__(self, instance: int, name: str, cell: tuple[int, ...], weight: float, noun: str) -> None:
        where = f"{name}[{', '.join(map(str, cell))}] of {noun} {instance}"
        super().__init__(f"{where} is {weight}. A score must be a finite number, or -inf to forbid it.")
        self.args = self.instance, self.name, self.cell, self.weight, _ = instance, name, cell, weight, noun


class Outputs(NamedTuple):
    """The arrays that a kernel fills, and the salts that it may read."""

    totals: Floats
    traces: Integers | None = None
    arrays: Sequence[Stack] = ()
    salts: Integers | None = None


class Launcher(NamedTuple):
    """`kernel` gives the code for a task and a type of float: vectorised, or else for one lane."""

    signature: Signature
    kernel: Callable[[Task, np.dtype[Any], bool], Kernel]
    threads: int | None
    noun: str

    def run(self, task: Task, batch: Batch, outputs: Outputs, room: int = 0) -> bool:
        """Fill the outputs. False if a backtrace needs more `room`, or wider traces."""
        totals, traces, arrays, salts = outputs
        draws, width = (0, 0) if traces is None else traces.shape[1:]
        words = [id(batch.sizes), id(salts), id(totals), id(traces), draws, width, room]
        alive = []
        for stack in (*batch.arrays, *arrays):
            if isinstance(stack, list):
                alive.append(tuple(stack))
                words += (id(alive[-1]) + TUPLE_ITEMS, 1)
            else:
                words += (id(stack), 0)
        limit = memory_limit()
        for kernel, order, sizes in self._divide(task, batch, limit):
            job = array("q", [0, 0, len(order), id(order), *words])
            if failure := kernel.run(job, sizes, self.threads, limit, (order, batch, outputs, alive)):
                if failure[0] == Status.BAD_WEIGHT:
                    raise self._bad_weight(batch, *failure[1:])
                return False
        return True

    def _divide(self, task: Task, batch: Batch, limit: int) -> list[tuple[Kernel, Integers, tuple[int, ...]]]:
        """Sort by size, so that the lanes of a group are alike. Outliers run alone."""
        sizes = batch.sizes
        if len(sizes) == 1:
            return [(self.kernel(task, batch.dtype, False), _FIRST, tuple(sizes[0].tolist()))]
        bulk = sizes.sum(axis=1)
        # A stable sort of 16-bit keys is a radix sort.
        order = np.argsort((-np.minimum(bulk, 30_000)).astype(np.int16), kind="stable")
        alone = len(order)
        if len(order) > _VECTOR_COST:
            vector, alone = self.kernel(task, batch.dtype, True), 0
            while alone < len(order):
                group = order[alone : alone + vector.width]
                work = [(size + 1) ** 3 for size in bulk[group].tolist()]
                needed = vector.cost(tuple(sizes[order[alone:]].max(axis=0).tolist())).table_bytes
                pays = sum(work) >= min(_VECTOR_COST, vector.width / 2) * work[0]
                if pays and needed <= min(limit / 2, _VECTOR_BYTES):
                    break
                alone += 1
        return [
            (self.kernel(task, batch.dtype, vectorised), part, tuple(sizes[part].max(axis=0).tolist()))
            for vectorised, part in ((False, order[:alone]), (True, order[alone:]))
            if len(part)
        ]

    def _bad_weight(self, batch: Batch, instance: int, position: int, *indices: int) -> BadWeightError:
        name, extents = self.signature.arrays[position]
        cell = indices[: len(extents)]
        return BadWeightError(instance, name, cell, float(batch.arrays[position][instance][cell]), self.noun)
