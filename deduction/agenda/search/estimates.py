"""A priority for A* that is written as clauses."""

from collections.abc import Callable
from functools import cache

from deduction.agenda.search.evaluator import Evaluator
from deduction.base.errors import DeductionError
from deduction.logic.builtins import calculate
from deduction.logic.terms import Term, Var, arguments
from deduction.logic.writer import write_term
from deduction.semirings import Algebra
from deduction.semirings.numeric import log_score

_WEIGHT = Var("Weight")


def estimator(evaluator: Evaluator, name: str, algebra: Algebra) -> Callable[[Term, float], float]:
    """The priority by `name(Item, Weight)`: Weight estimates the rest of a proof of the goal from Item.

    Of several estimates the tightest counts. An item without one is estimated at the semiring's one.
    """
    name = name.removesuffix("/2")
    evaluator.check((name, _WEIGHT, _WEIGHT))

    @cache
    def rest(term: Term) -> float:
        scores = []
        for answer in evaluator.run(goal=(name, term, _WEIGHT)).goals:
            try:
                scores.append(log_score(algebra, calculate(arguments(answer.term)[1])))
            except (ValueError, OverflowError) as error:
                raise DeductionError(
                    f"{write_term(answer.term)} gives no weight in {algebra.name}: {error}"
                ) from None
        return min(scores, default=0.0)

    return lambda term, score: score + rest(term)
