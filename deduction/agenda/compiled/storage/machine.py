"""Calls generated code, and serves the calls that it makes back."""

import ctypes
from collections.abc import Generator
from threading import RLock
from typing import Protocol

from deduction.agenda.compiled.codegen import runtime_kernel
from deduction.agenda.compiled.records import MachineRecord, Status
from deduction.agenda.compiled.storage.tables import Budget, Rows
from deduction.llvm.words import Kernel

_HOST = ctypes.CFUNCTYPE(ctypes.c_int64, ctypes.py_object)
_MESSAGE = 1024
"""The most variables of one built-in goal."""
_POOLED_CELLS = 1 << 29
"""A cell has 29 bits for the offset of a term."""


class Declined(Exception):
    """The compiled back end leaves a run to the Python one."""


class Unsettled(Exception):
    """The best scores of a run cannot be found in Dijkstra's order: they need its forest."""


class Owner(Protocol):
    def serve(self) -> None:
        """Do what generated code has called for. This may not make it call back again."""


class Machine:
    """The state of the generated code, and its pool of terms. Whoever uses it holds the `lock`."""

    def __init__(self, budget: Budget) -> None:
        self.lock = RLock()
        self.message = (ctypes.c_int32 * _MESSAGE)()
        self.pool = Rows(1, 2, budget, _POOLED_CELLS)
        self.is_sound = True
        """False once a call was cut short at a point that nobody chose, as by Ctrl-C."""
        self._raised: list[BaseException] = []
        host = _host(self._raised)
        next(host)
        self._host = _HOST(host.send)
        self.record = MachineRecord(
            host=ctypes.cast(self._host, ctypes.c_void_p).value,
            make_room=runtime_kernel("make_room").address,
            intern=runtime_kernel("intern").address,
            terms=self.pool.address,
            message=ctypes.addressof(self.message),
        )
        self._address = self.record.address

    def call(self, kernel: Kernel, *arguments: int) -> None:
        """Run a kernel, and raise what stopped it."""
        status = kernel.run(self._address, *arguments)
        if status == Status.RAISED:
            raise self._raised.pop()
        if status:
            raise Unsettled if status == Status.UNSETTLED else Declined

    def reserve(self, table: Rows, rows: int, cells: int) -> None:
        """Make room for so many more rows and cells, without a call back."""
        record = table.record
        if record.count + rows > record.room or record.used + cells > record.pool_room:
            table.grow(record.count + rows, record.used + cells)
        if record.stale:
            self.call(runtime_kernel("make_room"), table.address, 0, 0)


def _host(raised: list[BaseException]) -> Generator[int, Owner, None]:
    """A generator, because Python raises KeyboardInterrupt at the first instruction that it runs.

    In a function that is before any `try`, and ctypes would print the exception and carry on.
    """
    status = Status.DONE
    while True:
        try:
            while True:
                (yield status).serve()
                status = Status.DONE
        except GeneratorExit:
            raise
        except BaseException as error:
            raised.append(error)
            status = Status.RAISED
