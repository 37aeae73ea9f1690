"""The time that a search may take, and its reports of progress."""

import time

from deduction.base.errors import DeductionError
from deduction.base.progress import Report


class OutOfTimeError(Exception):
    """Unwinds a search, which then returns what it has."""


class Budget:
    """A clock that starts now."""

    def __init__(self, seconds: float, report: Report | None) -> None:
        if not isinstance(seconds, int | float) or not seconds >= 0:
            raise DeductionError(f"the time budget is a number of seconds, 0 or more, not {seconds!r}.")
        self._started, self._seconds, self._report = time.monotonic(), seconds, report
        self.stage = "Searching"

    def check(self) -> None:
        """Report progress, or raise `OutOfTimeError`."""
        used = time.monotonic() - self._started
        if used >= self._seconds:
            raise OutOfTimeError
        if self._report is not None:
            self._report(self.stage, used, self._seconds)
