"""Running one kernel: its memory, its threads, and stopping it."""

import ctypes
import os
import re
import threading
from array import array
from collections.abc import Sequence
from contextlib import suppress
from functools import lru_cache
from operator import itemgetter
from typing import TYPE_CHECKING, NamedTuple, TypeAlias

import numpy as np

from deduction.base.errors import DeductionError, LimitError
from deduction.llvm.jit import Library
from deduction.native.protocol import ALIGNMENT, REPORT_BYTES, WORD, Slot, Status

if TYPE_CHECKING:
    from concurrent.futures import ThreadPoolExecutor

DEFAULT_MEMORY_LIMIT = 4 << 30

_KEPT_BYTES = 64 << 20
"""A thread keeps a workspace up to this size for its next call."""

_STEPS_FOR_A_THREAD = 1e6
"""Less work than this, as `Cost.steps` counts it, is over before another thread has started."""

_STEPS_WITHOUT_SIGNALS = 2e8
"""Python handles Ctrl-C only between calls, so more work than this is left to other threads."""

_POOL_THREADS = 64

Job: TypeAlias = "array[int]"

_WORKLOAD = itemgetter(Slot.COUNT, Slot.DRAWS, Slot.ROOM)
_NO_WORKSPACE = np.empty(0, np.uint8), 0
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
    """$DEDUCTION_THREADS, or else the processors that this process may use."""
    if text := os.environ.get("DEDUCTION_THREADS"):
        if not (text.isascii() and text.isdigit() and 0 < len(text.lstrip("0")) < 5):
            raise DeductionError(f"DEDUCTION_THREADS is {text!r}. Set it to a number from 1 to 9999.")
        return int(text)
    return len(os.sched_getaffinity(0)) if hasattr(os, "sched_getaffinity") else os.cpu_count() or 1


class Kernel:
    """Loaded code for groups of `width` instances."""

    def __init__(self, library: Library, width: int) -> None:
        self.width = width
        self._run = library.function("run", ctypes.c_int64, ctypes.c_void_p, ctypes.c_void_p)
        self._measure = library.function("measure", ctypes.c_int64, ctypes.c_void_p, ctypes.c_void_p)
        self.cost = lru_cache(maxsize=1024)(self._cost)

    def _cost(self, sizes: tuple[int, ...]) -> Cost:
        result = (ctypes.c_double * 4)()
        self._measure((ctypes.c_int64 * len(sizes))(*sizes), result)
        table_bytes, entry_bytes, depth, constant = result
        steps = (max([constant, *sizes]) + 1.0) ** min(depth, 12)
        return Cost(table_bytes, entry_bytes, max(steps, table_bytes / (WORD * self.width)))

    def run(
        self, job: Job, sizes: tuple[int, ...], threads: int | None, limit: int, data: object
    ) -> Sequence[int]:
        """Do a job whose greatest sizes are `sizes`, and whose addresses point into `data`.

        Returns the status and the report of a failure, or else nothing.
        """
        table_bytes, entry_bytes, steps = self.cost(sizes)
        count, draws, room = _WORKLOAD(job)
        needed, groups = table_bytes + entry_bytes * room, -(-count // self.width)
        check_memory(needed, limit, "the chart")
        steps = (steps + draws * room) * groups
        if steps < _STEPS_FOR_A_THREAD:
            return self._work(job, int(needed))
        workers = min(threads or available_threads(), groups, int(limit // needed))
        return self._share(job, int(needed), workers, data, patient=steps < _STEPS_WITHOUT_SIGNALS)

    def _work(self, job: Job, size: int, data: object = None) -> Sequence[int]:
        """Holding `data` keeps the arrays alive, even if Ctrl-C stops the caller from waiting."""
        memory, address = getattr(_local, "workspace", _NO_WORKSPACE)
        if len(memory) < size + ALIGNMENT:
            memory, address = _allocate(size)
            if size <= _KEPT_BYTES:
                _local.workspace = memory, address
        if not (status := self._run(job.buffer_info()[0], address)) or status == Status.STOPPED:
            return ()
        job[Slot.STOP] = 1
        return [status, *(ctypes.c_int64 * (REPORT_BYTES // WORD)).from_address(address)]

    def _share(self, job: Job, size: int, count: int, data: object, *, patient: bool) -> Sequence[int]:
        """Run on `count` threads. If `patient`, this thread is one of them."""
        others = []
        try:
            # At exit, or past the system's limit, no thread can start.
            with suppress(RuntimeError):
                for _ in range(count - patient):
                    others.append(_pool(os.getpid()).submit(self._work, job, size, data))
            results = [self._work(job, size)] if patient or not others else []
            for other in others:
                # Once one thread has run out of work, those that have not started are not needed.
                if not (results and other.cancel()):
                    results.append(other.result())
        finally:
            job[Slot.STOP] = 1
        return next(filter(None, results), ())


@lru_cache(maxsize=1)
def _pool(process: int) -> "ThreadPoolExecutor":
    """Threads are started as needed, and kept with their workspaces. A forked process has none of them."""
    from concurrent.futures import ThreadPoolExecutor

    return ThreadPoolExecutor(max(available_threads(), _POOL_THREADS), thread_name_prefix="deduction")


def _allocate(size: int) -> tuple["np.ndarray[tuple[int], np.dtype[np.uint8]]", int]:
    try:
        memory = np.empty(size + ALIGNMENT, np.uint8)
    except MemoryError:
        raise LimitError(f"the chart would take {size / 2**20:,.0f} MiB, which is not free.") from None
    return memory, -(-memory.ctypes.data // ALIGNMENT) * ALIGNMENT
