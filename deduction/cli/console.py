"""Messages and progress bars, which go to stderr."""

import sys
from collections.abc import Iterator
from contextlib import contextmanager

from deduction.base.progress import Report


def note(message: str) -> None:
    """Tell the user something that is not a result."""
    print(message, file=sys.stderr, flush=True)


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
