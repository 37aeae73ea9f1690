"""Running one kernel: its memory, its threads, and stopping it."""

import ctypes
import os
import re
import threading
from collections.abc import Sequence
from functools import lru_cache
from typing import NamedTuple

import numpy as np

from deduction.errors import DeductionError, LimitError
from deduction.native.jit import Library
from deduction.native.protocol import ALIGNMENT, REPORT_BYTES, WORD, Slot, Status

DEFAULT_MEMORY_LIMIT = 4 << 30

_KEPT_BYTES = 32 << 20
"""A thread keeps a workspace up to this size for its next call."""

_STEPS_FOR_A_THREAD = 3e6
"""Less work than this, as `Cost.steps` counts it, is over before another thread has started."""

_STEPS_WITHOUT_SIGNALS = 2e8
"""Python handles Ctrl-C only between calls, so more work than this is left to other threads."""

_local = threading.local()


class Cost(NamedTuple):
    """Of one group. `steps` is the greatest size to the power of the loop depth: a generous bound."""

    table_bytes: float
    entry_bytes: float
    steps: float


def memory_limit() -> int:
    """The bytes that the tables of one call may take, over all its threads: $DEDUCTION_MEMORY_LIMIT."""
    text = os.environ.get("DEDUCTION_MEMORY_LIMIT")
    if not text:
        return DEFAULT_MEMORY_LIMIT
    if not (match := re.fullmatch(r"(\d{1,18}(?:\.\d+)?) ?([KMGT]?)(?:I?B)?", text.strip().upper())):
        raise DeductionError(f"DEDUCTION_MEMORY_LIMIT is {text!r}. Set it to a size such as 500M or 16G.")
    return int(float(match[1]) * 1024 ** " KMGT".index(match[2] or " "))


def check_memory(needed: float, limit: int, purpose: str) -> None:
    if needed > limit:
        raise LimitError(
            f"{purpose} would take {needed / 2**20:,.0f} MiB, and the limit is {limit / 2**20:,.0f} MiB. "
            "Use smaller inputs, or set DEDUCTION_MEMORY_LIMIT to a size such as 16G."
        )


def available_threads() -> int:
    return len(os.sched_getaffinity(0)) if hasattr(os, "sched_getaffinity") else os.cpu_count() or 1


class Kernel:
    """Loaded code for groups of `width` instances."""

    def __init__(self, library: Library, width: int) -> None:
        self.width = width
        self._run = library.function("run", ctypes.c_int64, ctypes.c_void_p, ctypes.c_void_p)
        self._measure = library.function("measure", ctypes.c_int64, ctypes.c_void_p, ctypes.c_void_p)
        self.cost = lru_cache(maxsize=1024)(self._cost)

    def _cost(self, sizes: tuple[int, ...]) -> Cost:
        result = (ctypes.c_double * 3)()
        self._measure((ctypes.c_int64 * len(sizes))(*sizes), result)
        return Cost(result[0], result[1], float(max(sizes, default=0) + 1) ** min(result[2], 12))

    def run(self, words: list[int], sizes: tuple[int, ...], threads: int | None, limit: int) -> Sequence[int]:
        """Do a job whose greatest sizes are `sizes`. Returns the status, then the kernel's report."""
        cost, groups = self.cost(sizes), -(-words[Slot.COUNT] // self.width)
        needed = cost.table_bytes + cost.entry_bytes * words[Slot.ROOM]
        check_memory(needed, limit, "the chart")
        job = (ctypes.c_int64 * len(words))(*words)
        steps = (cost.steps + words[Slot.DRAWS] * words[Slot.ROOM]) * groups
        if steps < _STEPS_FOR_A_THREAD:
            return self._work(job, int(needed))
        count = min(threads or available_threads(), groups, int(limit // needed))
        return self._share(job, int(needed), count, patient=steps < _STEPS_WITHOUT_SIGNALS)

    def _work(self, job: "ctypes.Array[ctypes.c_int64]", size: int) -> Sequence[int]:
        memory, address = getattr(_local, "workspace", None) or _allocate(size)
        if len(memory) < size + ALIGNMENT:
            memory, address = _allocate(size)
        if size <= _KEPT_BYTES:
            _local.workspace = memory, address
        if not (status := self._run(job, address)):
            return (Status.DONE,)
        job[Slot.STOP] = 1
        return [status, *(ctypes.c_int64 * (REPORT_BYTES // WORD)).from_address(address)]

    def _share(
        self, job: "ctypes.Array[ctypes.c_int64]", size: int, count: int, *, patient: bool
    ) -> Sequence[int]:
        """Run on `count` threads. If `patient`, this thread is one of them."""
        from concurrent.futures import ThreadPoolExecutor

        with ThreadPoolExecutor(count, thread_name_prefix="deduction") as pool:
            try:
                others = [pool.submit(self._work, job, size) for _ in range(count - patient)]
                results = [self._work(job, size)] if patient else []
                results += [other.result() for other in others]
            finally:
                # Leaving the block waits for the threads, which must not outlive the caller's arrays.
                job[Slot.STOP] = 1
        return next((r for r in results if r[0] not in (Status.DONE, Status.STOPPED)), (Status.DONE,))


def _allocate(size: int) -> tuple["np.ndarray[tuple[int], np.dtype[np.uint8]]", int]:
    try:
        memory = np.empty(size + ALIGNMENT, np.uint8)
    except MemoryError:
        raise LimitError(f"the chart would take {size / 2**20:,.0f} MiB, which is not free.") from None
    return memory, -(-memory.ctypes.data // ALIGNMENT) * ALIGNMENT
