"""How the native engine declines a program."""

from deduction.base.errors import DeductionError, Place


class NotDenseError(DeductionError):
    """A program, a semiring or an input that the native engine cannot compile. The agenda can run it."""

    def __init__(self, reason: str, place: Place | None = None) -> None:
        super().__init__(reason, place)
        self.message = f"the native engine cannot run this program: {reason} Use the agenda engine."


class NoOrderError(NotDenseError):
    """No order of loops was found in which each item comes after those that it needs."""
