"""Running one kernel: its memory, its threads, and stopping it."""

import ctypes
import os
import threading
from array import array
from collections.abc import Sequence
from contextlib import suppress
from functools import lru_cache
from typing import TYPE_CHECKING, NamedTuple, TypeAlias

import numpy as np

from deduction.base.errors import DeductionError, LimitError
from deduction.llvm.jit import Library
from deduction.native.protocol import ALIGNMENT, REPORT_BYTES, WORD, Slot, Status

if TYPE_CHECKING:
    from concurrent.futures import ThreadPoolExecutor

_KEPT_BYTES = 64 << 20
"""A thread keeps a workspace up to this size for its next call."""

_POOL_THREADS = 64

Job: TypeAlias = "array[int]"

_NO_WORKSPACE = np.empty(0, np.uint8), 0
_local = threading.local()


class Footprint(NamedTuple):
    """The bytes that a thread needs: for one group, an entry on its stack, and a step of a ranking."""

    tables: float
    entry: float
    step: float
    members_share_work: bool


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
    """The loaded code for one task."""

    def __init__(self, library: Library) -> None:
        self._run = library.function("run", ctypes.c_int64, ctypes.c_void_p, ctypes.c_void_p)
        self._measure = library.function("measure", ctypes.c_int64, ctypes.c_void_p, ctypes.c_void_p)
        self.footprint = lru_cache(maxsize=1024)(self._footprint)

    def _footprint(self, sizes: tuple[int, ...], members: int) -> Footprint:
        """For a group of so many members, whose greatest sizes are `sizes`."""
        result = (ctypes.c_double * 4)()
        self._measure((ctypes.c_int64 * (len(sizes) + 1))(*sizes, members), result)
        return Footprint(result[0], result[1], result[2], bool(result[3]))

    def run(self, job: Job, size: int, threads: int, data: object, *, patient: bool) -> Sequence[int]:
        """Do a job whose addresses point into `data`, with a workspace of `size` bytes on each thread.

        Unless this thread is `patient`, it leaves the work to others and waits, so that it sees Ctrl-C.
        Returns the status and the report of a failure, or else nothing.
        """
        if patient and threads == 1:
            return self._work(job, size)
        return self._share(job, size, threads, data, patient=patient)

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
