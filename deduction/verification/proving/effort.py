"""The work that the search for a proof may do. It is counted and not timed, so that a run repeats."""

MOST_WORK = 30_000
"""Clauses solved or compared, each about a tenth of a millisecond or more. Hard pairs take a third of it."""


class OutOfWorkError(Exception):
    """Unwinds the search, or one equation of it."""


class Effort:
    """An allowance. What is spent from it is also spent from the one that it is a part of."""

    def __init__(self, allowed: int = MOST_WORK, whole: "Effort | None" = None) -> None:
        self.left, self._whole = allowed, whole

    def spend(self, work: int = 1) -> None:
        self.left -= work
        if self._whole:
            self._whole.spend(work)
        if self.left < 0:
            raise OutOfWorkError
