"""The one worker process, which contains SWI-Prolog's crashes, its global database and its loops."""

import atexit
import json
import os
import selectors
import shutil
import signal
import subprocess
import sys
from collections.abc import Callable, Iterable, Iterator
from contextlib import suppress
from pathlib import Path
from tempfile import TemporaryDirectory
from threading import Lock

from deduction.base.errors import DeductionError, LimitError, MissingDependencyError, Place
from deduction.base.resources import shipped
from deduction.logic.terms import String, Term
from deduction.swi.wire import decode, encode

TIME_LIMIT = 60.0
"""Seconds for one request."""

_STARTING = 120.0
_INSTALL = "Install it with `sudo apt-get install swi-prolog-nox` or `brew install swi-prolog`."


class Worker:
    """Starts when it is first needed, and again after it has ended. Threads take turns."""

    def __init__(self) -> None:
        self._process: subprocess.Popen[bytes] | None = None
        self._turn = Lock()

    @property
    def pid(self) -> int | None:
        return self._process.pid if self._process else None

    def ask(
        self,
        request: Iterable[Term],
        time_limit: float = TIME_LIMIT,
        *,
        last: bool = False,
        locate: Callable[[Term], Place | None] | None = None,
    ) -> Iterator[Term]:
        """The terms of the reply. If `last`, the request runs a user's code, so its worker then ends.

        `locate` gives the place for the rule or the predicate in which an error arose.
        """
        with TemporaryDirectory(prefix="deduction-") as folder:
            files = [os.path.join(folder, name) for name in ("request", "reply")]
            with open(files[0], "w", encoding="ascii") as stream:
                stream.writelines(f"{encode(term)} .\n" for term in request)
            with self._turn:
                try:
                    self._exchange(files, time_limit)
                except BaseException:
                    # Ctrl-C too: the worker may be in the middle of anything.
                    self.stop()
                    raise
                if last:
                    self.stop()
            with open(files[1], encoding="utf-8", errors="replace", newline="\n") as stream:
                for term in map(decode, stream):
                    match term:
                        case ("$failed", kind, String(text), where):
                            raise (LimitError if kind == "limit" else DeductionError)(
                                text.strip(), locate(where) if locate else None
                            )
                    yield term

    def stop(self) -> None:
        """End the process, and any that a side condition has started."""
        process, self._process = self._process, None
        if process:
            if process.returncode is None:
                with suppress(OSError):
                    os.killpg(process.pid, signal.SIGKILL)
            with suppress(OSError), process:
                pass  # Leaving the block closes the pipes and waits.

    def disown(self) -> None:
        """After a fork: the process, and any turn that was being taken, belong to the parent."""
        process, self._process, self._turn = self._process, None, Lock()
        if process and process.stdin:
            process.stdin.close()
            process.returncode = 0

    def _exchange(self, files: list[str], time_limit: float) -> None:
        # An idle worker writes nothing, so a pipe that can be read has been closed.
        if self._process is None or self._line(0) is not None:
            self.stop()
            self._start()
        assert self._process and self._process.stdin
        with suppress(BrokenPipeError):
            self._process.stdin.write(json.dumps(files).encode() + b"\n")
        answer = self._line(time_limit)
        if answer is None:
            raise LimitError(
                f"SWI-Prolog did not finish in {time_limit:g} s. A rule or a side condition may go on for "
                "ever; if not, raise time_limit (--time-limit)."
            )
        if answer != "ready":
            raise DeductionError(
                "SWI-Prolog stopped before it had an answer: it was killed, or a side condition called halt."
            )

    def _start(self) -> None:
        if not hasattr(os, "killpg"):
            raise DeductionError("SWI-Prolog can be called only on Linux and macOS. On Windows, use WSL.")
        if not (shutil.which("swipl") or os.environ.get("LIBSWIPL_PATH")):
            raise MissingDependencyError(
                f"this needs SWI-Prolog, and there is no swipl on the PATH. {_INSTALL}"
            )
        script, library = Path(__file__).with_name("worker.py"), shipped("prolog") / "swi" / "worker.pl"
        self._process = subprocess.Popen(
            [sys.executable, "-P", script, library],
            bufsize=0,
            stdin=subprocess.PIPE,
            stdout=subprocess.PIPE,
            # Prolog takes the encoding of file names, and the case of letters, from the locale.
            env={**os.environ, "LC_ALL": "en_US.UTF-8" if sys.platform == "darwin" else "C.UTF-8"},
            # Ctrl-C at a terminal is for the caller, who ends the worker if it is busy.
            start_new_session=True,
        )
        if (answer := self._line(_STARTING)) != "ready":
            raise MissingDependencyError(
                f"pyswip cannot start SWI-Prolog ({answer or 'no answer'}). {_INSTALL}"
            )

    def _line(self, seconds: float) -> str | None:
        """The worker's next line; empty if it has ended, and None if the time is up."""
        assert self._process and self._process.stdout
        with selectors.DefaultSelector() as selector:
            selector.register(self._process.stdout, selectors.EVENT_READ)
            if not selector.select(min(seconds, 2e6)):
                return None
        return self._process.stdout.readline().decode(errors="replace").strip()


WORKER = Worker()
atexit.register(WORKER.stop)
if hasattr(os, "register_at_fork"):
    os.register_at_fork(after_in_child=WORKER.disown)
