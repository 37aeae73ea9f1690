"""`Chart.gradient` from generated code: the marginals, or the uses of the best proof."""

from collections.abc import Mapping
from math import inf
from typing import Any

import numpy as np
from numpy.typing import NDArray

from deduction.agenda import Origin
from deduction.logic.clause_sets import ClauseSet
from deduction.logic.terms import Term, compound
from deduction.native import Compiled, NotDenseError
from deduction.native.inputs import dense_inputs, signature_of
from deduction.program.rewriting import WEIGHTS, weights_as_input, with_goal
from deduction.semirings import Algebra

_SUMS, _MAXIMA = ("log", "real"), ("max_plus", "min_plus", "viterbi")


def dense_gradient(
    program: ClauseSet, algebra: Algebra, inputs: Mapping[str, Any], goal: Term, array: str | None
) -> NDArray[Any] | dict[Origin, float]:
    """The derivative of the goal's value by each cell of one array, or else by each clause and fact used.

    Raises `NotDenseError` if the program does not compile, or a weight has no logarithm.
    """
    if algebra.name not in (*_SUMS, *_MAXIMA):
        raise NotDenseError(f"a value in {algebra.name} has no gradient.")
    scalars, arrays = dense_inputs(program, inputs)
    if array is None:
        # The one fact of a size has a derivative too.
        arrays |= {name: np.arange(value + 1) == value for name, value in scalars.items()}
        scalars = {}
    weighted, clauses = weights_as_input(program, lambda clause: array is None or clause.weight is not None)
    if clauses:
        neutral = 1.0 if algebra.scale == "probability" else 0.0
        arrays[WEIGHTS.name] = np.array([neutral if c.weight is None else c.weight for c in clauses], float)
    scores = {name: _log_scores(weights, algebra) for name, weights in arrays.items()}
    signature = signature_of(scalars, {name: own.shape for name, own in scores.items()})
    compiled = Compiled(with_goal(weighted, goal), signature)
    batch = compiled.batch({name: own[None] for name, own in scores.items()}, scalars)
    names = list(scores) if array is None else [array]
    if algebra.name in _SUMS:
        (total,), stacks = compiled.marginals(batch, names)
        uses = [stack[0] for stack in stacks]
    else:
        best = compiled.top(batch, 1)
        total, uses = best.scores[0, 0], [best.uses(name)[0][0] for name in names]
    slopes = dict(zip(names, uses, strict=True))
    if algebra.scale == "probability":
        with np.errstate(all="ignore"):
            slopes = {n: np.where(u > 0, u * np.exp(total - scores[n]), 0.0) for n, u in slopes.items()}
    if array is not None:
        return np.asarray(slopes[array])
    by_clause = slopes.pop(WEIGHTS.name, np.empty(0)).tolist()
    found = {Origin(c.head, c.weight, c): slope for c, slope in zip(clauses, by_clause, strict=True) if slope}
    for name, own in slopes.items():
        found |= {Origin(compound(name, cell)): own[tuple(cell)].item() for cell in np.argwhere(own).tolist()}
    return found


def _log_scores(weights: NDArray[Any], algebra: Algebra) -> NDArray[np.float64]:
    """As on the agenda, False and -inf are no fact."""
    if weights.dtype == bool:
        return np.where(weights, 0.0, -inf)
    numbers = weights.astype(np.float64)
    is_fact = numbers != -inf
    if algebra.scale == "cost":
        return np.where(is_fact, -numbers, -inf)
    if algebra.scale == "log":
        return numbers
    # A weight of zero is in no best proof, but a sum has a derivative by it.
    if (is_fact & ((numbers <= 0) if algebra.name == "real" else (numbers < 0))).any():
        raise NotDenseError("a weight that is not positive has no logarithm.")
    with np.errstate(all="ignore"):
        return np.where(is_fact, np.log(numbers), -inf)
