"""Reads the weight of a clause or a fact as an element of a semiring, one at a time or in bulk."""

from collections.abc import Callable
from functools import partial
from math import inf, log
from typing import Any

from deduction.agenda.facts import Facts
from deduction.agenda.planning import Origin
from deduction.base.errors import DeductionError
from deduction.logic.writer import write_term
from deduction.semirings import Algebra
from deduction.semirings.numeric import MIN_PLUS, VITERBI, log_score

Weigh = Callable[[Origin], Any]


class Weigher:
    """The `Weigh` of a semiring. With `logarithms` it gives log-scores, as the semiring ranks weights."""

    def __init__(self, algebra: Algebra, *, logarithms: bool = False) -> None:
        self._algebra, self._logarithms = algebra, logarithms
        self._read = partial(log_score, algebra) if logarithms else algebra.from_weight
        self._one = 0.0 if logarithms else algebra.one
        self._is_cost = algebra is MIN_PLUS and not logarithms

    def __call__(self, origin: Origin) -> Any:
        algebra = self._algebra
        if algebra.from_fact is not None and not self._logarithms:
            return algebra.lift(write_term(origin.head) if origin.is_fact else None, origin.weight)
        try:
            return self._one if origin.weight is None or self._read is None else self._read(origin.weight)
        except (TypeError, ValueError, OverflowError) as error:
            raise DeductionError(
                f"{write_term(origin.head)} cannot weigh {origin.weight!r:.40} in {algebra.name}: {error}.",
                origin.place,
            ) from None

    def floats(self, facts: Facts) -> Any:
        """The elements for some facts, in a semiring of floats, as an array. None if one has none."""
        key = self._algebra, self._logarithms
        if key not in facts.readings:
            try:
                facts.readings[key] = self._floats(facts)
            except (TypeError, ValueError, OverflowError):
                facts.readings[key] = None
        return facts.readings[key]

    @property
    def operator(self) -> str:
        """How the `scores` of the parts of a proof are joined."""
        return "*" if self._algebra is VITERBI and not self._logarithms else "+"

    def scores(self, facts: Facts) -> Any:
        """As `floats`, for a semiring that selects, but so that higher is better."""
        floats = self.floats(facts)
        return -floats if self._is_cost and floats is not None else floats

    def elements(self, scores: Any) -> Any:
        """The reverse of `scores`."""
        return 0.0 - scores if self._is_cost else scores

    def _floats(self, facts: Facts) -> Any:
        import numpy as np

        algebra, weights, read = self._algebra, facts.weights, self._read
        if weights is None or read is None or algebra.scale is None or not len(facts):
            return np.full(len(facts), self._one, np.float64)
        if isinstance(weights, list):
            if not {int, float}.issuperset(map(type, weights)):
                return np.array(
                    [self._one if weight is None else read(weight) for weight in weights], np.float64
                )
            weights = np.fromiter(weights, np.float64, len(weights))
        floats = np.ascontiguousarray(weights, np.float64)
        # The weights that a semiring takes are an interval, and NaN comes out as both of its ends.
        read(floats.min()), read(floats.max())
        if self._logarithms and algebra.scale == "probability":
            # numpy's logarithm can differ from Python's in the last bit, and so break a tie.
            return np.array([log(weight) if weight else -inf for weight in floats.tolist()])
        return -floats if self._logarithms and algebra.scale == "cost" else floats


def log_scorer(algebra: Algebra) -> Weigher:
    """The weight of a clause or a fact as a log-score, given how a semiring reads it."""
    return Weigher(algebra, logarithms=True)
