"""The errors that a user can cause. The command line prints them without a traceback."""

import difflib
from collections.abc import Iterable
from dataclasses import dataclass


@dataclass(frozen=True, slots=True)
class Place:
    """A position in a file. Lines and columns count from 1; 0 means that it is not known."""

    file: str
    line: int = 0
    column: int = 0

    def __str__(self) -> str:
        return ":".join([self.file, *(str(number) for number in (self.line, self.column) if number)])


class DeductionError(ValueError):
    """Input that cannot be used. The message gives the place, the cause and the way out."""

    def __init__(self, message: str, place: Place | None = None) -> None:
        super().__init__(message, place)
        self.message = message
        self.place = place

    def __str__(self) -> str:
        return f"{self.place}: {self.message}" if self.place else self.message


class LimitError(DeductionError):
    """Work past a stated limit."""


class MissingDependencyError(DeductionError, ImportError):
    """An extra, or SWI-Prolog, is needed and not installed."""


def missing_extra(extra: str, purpose: str) -> MissingDependencyError:
    """The error for a feature whose extra is not installed."""
    return MissingDependencyError(
        f'{purpose} needs the "{extra}" extra. In a clone of deduction, run: pip install ".[{extra}]"'
    )


def suggestion(name: str, known: Iterable[str]) -> str:
    """The sentence " Did you mean X?" for the known name nearest to `name`; empty if none is near."""
    nearest = difflib.get_close_matches(name, sorted(known), n=1)
    return f" Did you mean {nearest[0]}?" if nearest else ""
