"""How long work tells its caller how far it has come."""

from collections.abc import Callable

Report = Callable[[str, float, float | None], None]
"""Hears of progress: the stage, the work done, and the total if it is known."""


def silent(stage: str, done: float, total: float | None) -> None:
    """The `Report` that says nothing."""
