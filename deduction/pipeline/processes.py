"""Workers on this machine. loky starts them without running the caller's script again."""

import os
import pickle
import shutil
import signal
import threading
import time
from collections.abc import Iterator, Sequence
from contextlib import contextmanager, suppress
from multiprocessing import resource_tracker
from pathlib import Path
from tempfile import NamedTemporaryFile, TemporaryDirectory
from typing import Any

from loky import BrokenProcessPool, ProcessPoolExecutor

from deduction.base.memory import memory_limit
from deduction.corpora import Sentence
from deduction.pipeline.remote import Desk, Order, Reply, died

_ATTEMPTS = 3
_desk: Desk


def _start(order: Order, parent: int, folder: str) -> None:
    global _desk
    # Ctrl-C reaches the whole process group, and it is the parent that answers it.
    signal.signal(signal.SIGINT, signal.SIG_IGN)
    _desk = Desk(order)
    threading.Thread(target=_end_with, args=(parent, folder), daemon=True).start()


def _end_with(parent: int, folder: str) -> None:
    while os.getppid() == parent:
        time.sleep(1)
    shutil.rmtree(folder, ignore_errors=True)
    os._exit(1)


def _work(sentences: Sequence[Sentence], folder: str) -> str:
    """The name of a file with the reply.

    A pipe takes a long reply in several parts. If the worker died between two, the pool would wait for ever.
    """
    reply = _desk.work(sentences)
    with NamedTemporaryFile(dir=folder, delete=False) as stream:
        pickle.dump(reply, stream)
    return stream.name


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
    def __init__(self, order: Order, size: int, folder: str) -> None:
        self.order, self.size, self.folder = order, size, folder
        self.executor = self._new()

    def _new(self) -> Any:
        share = {"DEDUCTION_THREADS": "1", "DEDUCTION_MEMORY_LIMIT": str(memory_limit(self.size))}
        return ProcessPoolExecutor(
            self.size, initializer=_start, initargs=(self.order, os.getpid(), self.folder), env=share
        )

    @_ctrl_c_held()
    def submit(self, sentences: Sequence[Sentence]) -> Any:
        try:
            return self.executor.submit(_work, sentences, self.folder)
        except BrokenProcessPool:
            self.executor = self._new()
            return self.executor.submit(_work, sentences, self.folder)

    def result(self, ticket: Any, sentences: Sequence[Sentence]) -> Reply:
        for attempt in range(_ATTEMPTS):
            with suppress(BrokenProcessPool):
                file = Path((self.submit(sentences) if attempt else ticket).result())
                reply: Reply = pickle.loads(file.read_bytes())
                file.unlink()
                return reply
        raise died(sentences)


@contextmanager
def local_workers(order: Order, size: int) -> Iterator[_Pool]:
    with TemporaryDirectory(prefix="deduction-", ignore_cleanup_errors=True) as folder:
        pool = _Pool(order, size, folder)
        try:
            yield pool
        finally:
            pool.executor.shutdown(kill_workers=True)
