"""Learning the weights of a program from examples."""

from collections.abc import Iterable, Mapping, Sequence

from deduction.agenda import Example, Fit, Limits, run_em
from deduction.base.files import PathLike
from deduction.program.programs import Program, load


def fit_weights(
    program: Program | PathLike,
    examples: Iterable[Example],
    *,
    iterations: int = 20,
    given: Mapping[str, Sequence[int]] | None = None,
    tolerance: float = 1e-9,
    limits: Limits | None = None,
) -> Fit:
    """Raise the probability of the examples by EM. An example is a goal, or a dict of inputs.

    The clauses of a predicate that has weights are choices whose probabilities sum to one. `given`
    lists, for a predicate, the arguments (from 1) that each choice depends on; the default is the first
    argument of a table of facts, such as `emit(State, Word)`, and none otherwise. It ends early when an
    iteration gains less than `tolerance`.
    """
    return run_em(load(program), examples, iterations, given, tolerance, limits)
