"""`--skip-invalid`."""

from collections.abc import Callable, Iterator
from contextlib import contextmanager

from deduction.base.errors import DeductionError
from deduction.cli.console import note


@contextmanager
def skipping(wanted: bool) -> Iterator[Callable[[DeductionError], None] | None]:
    """An `on_error` that shows each malformed sentence, and their number at the end; None if not wanted."""
    skipped = 0

    def skip(error: DeductionError) -> None:
        nonlocal skipped
        skipped += 1
        note(str(error))

    yield skip if wanted else None
    if skipped:
        note(f"Skipped {skipped:,} malformed sentence{'s' * (skipped > 1)}.")
