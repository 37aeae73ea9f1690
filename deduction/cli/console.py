"""Messages and progress bars, which go to stderr."""

import sys
from collections.abc import Iterator
from contextlib import contextmanager
from time import monotonic

from deduction.base.progress import Report


def note(message: str) -> None:
    """Tell the user something that is not a result."""
    print(message, file=sys.stderr, flush=True)


class Counter:
    """A `Report` for work that is seldom long, and has no known end.

    On a terminal the count stands in one line, which an empty stage clears. Anywhere else it is a rare note.
    """

    def __init__(self) -> None:
        self._on_terminal = sys.stderr.isatty()
        self._pause = 0.25 if self._on_terminal else 10.0
        self._due = monotonic() + self._pause

    def __call__(self, stage: str, done: float, total: float | None) -> None:
        if stage and monotonic() < self._due:
            return
        self._due = monotonic() + self._pause
        line = stage and f"{stage}: {done:,.0f} items"
        if self._on_terminal:
            print(f"\r{line}\x1b[K", end="", file=sys.stderr, flush=True)
        elif line:
            note(line)


@contextmanager
def progress(*, wanted: bool = True) -> Iterator[Report]:
    """A progress bar on a terminal; anywhere else, one line as each stage starts."""
    if not wanted:
        yield lambda stage, done, total: None
    elif sys.stderr.isatty():
        from rich.console import Console
        from rich.markup import escape
        from rich.progress import Progress

        with Progress(console=Console(stderr=True), transient=True, redirect_stdout=False) as bar:
            task = bar.add_task("", total=None)
            yield lambda stage, done, total: bar.update(
                task, description=escape(stage), completed=done, total=total
            )
    else:
        current = ""

        def report(stage: str, done: float, total: float | None) -> None:
            nonlocal current
            if stage != current:
                current = stage
                note(stage)

        yield report
