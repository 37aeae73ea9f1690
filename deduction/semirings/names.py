"""Semirings by name."""

import re
from typing import Any

from deduction.base.errors import DeductionError, suggestion
from deduction.semirings.algebra import Algebra, Semiring, algebra_of
from deduction.semirings.numeric import BOOLEAN, COUNT, LOG, MAX_PLUS, MIN_PLUS, REAL, VITERBI
from deduction.semirings.structured import EXPECTATION, FOREST, POLYNOMIAL, k_best

_BUILT_IN = {
    algebra.name: algebra
    for algebra in (BOOLEAN, COUNT, REAL, VITERBI, LOG, MAX_PLUS, MIN_PLUS, EXPECTATION, POLYNOMIAL, FOREST)
}
NAMES = tuple(_BUILT_IN)
"""The fixed names. There is also `5_best`, with any number for the 5."""


def semiring_of(semiring: str | Semiring[Any] | Algebra) -> Algebra:
    """The semiring of that name, or the user's own made ready for the engines."""
    if isinstance(semiring, Algebra):
        return semiring
    if isinstance(semiring, str):
        if best := re.fullmatch(r"([1-9][0-9]{0,8})_best", semiring):
            return k_best(int(best[1]))
        if semiring not in _BUILT_IN:
            raise DeductionError(
                f"there is no semiring {semiring!r}.{suggestion(semiring, NAMES)} "
                f"Choose from {', '.join(NAMES)}, or K_best with a number for K."
            )
        return _BUILT_IN[semiring]
    if isinstance(semiring, type):
        raise DeductionError(f"a semiring is an object, not a class: pass {semiring.__name__}().")
    if missing := [part for part in ("zero", "one", "plus", "times") if not hasattr(semiring, part)]:
        raise DeductionError(
            "a semiring is a name, or an object with zero, one, plus and times; "
            f"this {type(semiring).__name__} lacks {', '.join(missing)}."
        )
    return algebra_of(semiring)
