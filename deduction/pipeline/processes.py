"""Workers on this machine. loky starts them without running the caller's script again."""

import os
import signal
import threading
import time
from collections.abc import Iterator, Sequence
from contextlib import contextmanager, suppress
from multiprocessing import resource_tracker
from typing import Any

from loky import BrokenProcessPool, ProcessPoolExecutor

from deduction.corpora import Sentence
from deduction.pipeline.remote import Desk, Order, Reply, died

_ATTEMPTS = 3
_desk: Desk


def _start(order: Order, parent: int) -> None:
    global _desk
    # Ctrl-C reaches the whole process group, and it is the parent that answers it.
    signal.signal(signal.SIGINT, signal.SIG_IGN)
    _desk = Desk(order)
    threading.Thread(target=_end_with, args=(parent,), daemon=True).start()


def _end_with(parent: int) -> None:
    while os.getppid() == parent:
        time.sleep(1)
    os._exit(1)


def _work(sentences: Sequence[Sentence]) -> Reply:
    return _desk.work(sentences)


@contextmanager
def _ctrl_c_held() -> Iterator[None]:
    """A worker that starts now inherits the mask, and is deaf to Ctrl-C while it imports."""
    if not hasattr(signal, "pthread_sigmask"):
        yield
        return
    # Starting this later, as loky would, lifts the mask.
    resource_tracker.ensure_running()
    before = signal.pthread_sigmask(signal.SIG_BLOCK, [signal.SIGINT])
    try:
        yield
    finally:
        signal.pthread_sigmask(signal.SIG_SETMASK, before)


class _Pool:
    def __init__(self, order: Order, size: int) -> None:
        self.order, self.size = order, size
        self.executor = self._new()

    def _new(self) -> Any:
        threads = {"DEDUCTION_THREADS": "1"}
        return ProcessPoolExecutor(
            self.size, initializer=_start, initargs=(self.order, os.getpid()), env=threads
        )

    @_ctrl_c_held()
    def submit(self, sentences: Sequence[Sentence]) -> Any:
        try:
            return self.executor.submit(_work, sentences)
        except BrokenProcessPool:
            self.executor = self._new()
            return self.executor.submit(_work, sentences)

    def result(self, ticket: Any, sentences: Sequence[Sentence]) -> Reply:
        for attempt in range(_ATTEMPTS):
            with suppress(BrokenProcessPool):
                reply: Reply = (self.submit(sentences) if attempt else ticket).result()
                return reply
        raise died(sentences)


@contextmanager
def local_workers(order: Order, size: int) -> Iterator[_Pool]:
    pool = _Pool(order, size)
    try:
        yield pool
    finally:
        pool.executor.shutdown(kill_workers=True)
