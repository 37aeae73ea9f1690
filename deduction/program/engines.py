"""Evaluates a program on the engine that is asked for, or on one that suits it."""

from collections.abc import Callable, Hashable, Iterator, Mapping
from functools import cache, partial
from typing import Any

from deduction import swi
from deduction.agenda import (
    Chart,
    Evaluator,
    Limits,
    Policy,
    Solver,
    checked_inputs,
    estimator,
    input_facts,
    query_term,
    span_of,
)
from deduction.base.errors import DeductionError, suggestion
from deduction.base.files import PathLike
from deduction.base.progress import Report, silent
from deduction.logic.clause_sets import GOAL, ClauseSet
from deduction.logic.terms import Term
from deduction.semirings import Algebra, Semiring, semiring_of

ENGINES = ("auto", "agenda", "native", "swi")

_DENSE = 1 / 16
"""The share of an array's cells that must be facts for "auto" to compile."""


def evaluate(
    program: ClauseSet,
    semiring: str | Semiring[Any] = "boolean",
    inputs: Mapping[str, Any] | None = None,
    *,
    goal: str | Term | None = None,
    engine: str = "auto",
    best_first: bool = False,
    priority: Callable[[Term, float], float] | None = None,
    estimate: str | None = None,
    beam: int | None = None,
    threshold: float | None = None,
    cell: Callable[[Term], Hashable] = span_of,
    max_items: int = Limits.max_items,
    max_inferences: int = Limits.max_inferences,
    max_depth: int = Limits.max_depth,
    side_conditions: PathLike | None = None,
    time_limit: float = swi.TIME_LIMIT,
    report: Report = silent,
) -> Chart:
    """The values of a program's items in a semiring.

    `inputs` gives the facts of the predicates declared `dynamic`: a scalar is one fact, an array a
    weighted fact for each cell, a list of tuples plain facts, and a dict facts with their weights.
    `goal`, by default `goal/0`, is derived now; anything else when the chart is asked for it.

    `best_first` stops at the best answer. `priority(term, score)`, or the predicate `estimate(Item,
    Weight)` of that name, makes that search A*. `beam` and `threshold` prune the items of each `cell`.

    `side_conditions` is a file of full Prolog, which SWI-Prolog runs: it answers the inputs that it defines.
    `time_limit` is the seconds that SWI-Prolog gets for a query.

    `report(stage, items, None)` is called many times a second once a run on the agenda has taken two seconds,
    and with an empty stage when that run ends.
    """
    if engine not in ENGINES:
        hint = suggestion(str(engine), ENGINES)
        raise DeductionError(f"there is no engine {engine!r}.{hint} Choose from {', '.join(ENGINES)}.")
    algebra = semiring_of(semiring)
    inputs = {str(name): _kept(value) for name, value in checked_inputs(program, inputs).items()}
    limits = Limits(max_items, max_inferences, max_depth)
    default = GOAL.name if GOAL in program.definitions else None
    query = default if goal is None else query_term(goal, program)
    if estimate is not None:
        if priority is not None:
            raise DeductionError("give a priority or an estimate, not both.")
        priority = estimator(Evaluator(program, inputs, limits=limits), estimate, algebra)
    policy = _policy(algebra, best_first, priority, beam, threshold, cell)
    if policy and engine not in ("auto", "agenda"):
        raise DeductionError(f"best-first search and beams need the agenda, not the engine {engine}.")
    if engine == "swi" or side_conditions is not None:
        prolog = _swi(engine, program, algebra, inputs, side_conditions, time_limit, limits)
        answers = prolog.answers if prolog.has_values and engine != "agenda" and not policy else None
        conditions = None if side_conditions is None else prolog.conditions
        return Chart(program, algebra, inputs, query, limits, policy, answers, conditions, report)
    if engine == "auto" and (policy or limits != Limits()):
        engine = "agenda"
    solver = _solver(engine, program, algebra, inputs)
    gradient = partial(_dense_gradient, program, algebra, inputs) if solver else None
    return Chart(
        program, algebra, inputs, query, limits, policy, solver, report=report, dense_gradient=gradient
    )


def _policy(
    algebra: Algebra,
    best_first: bool,
    priority: Callable[[Term, float], float] | None,
    beam: int | None,
    threshold: float | None,
    cell: Callable[[Term], Hashable],
) -> Policy | None:
    prunes = beam is not None or threshold is not None
    stops = best_first or (priority is not None and not prunes)
    if stops and algebra.name not in ("boolean", "viterbi", "max_plus", "min_plus"):
        raise DeductionError(
            f"a best-first search stops at the best proof, and {algebra.name} needs more than that one. "
            "Use viterbi, max_plus, min_plus or boolean."
        )
    if prunes and algebra.scale is None:
        raise DeductionError(
            f"a beam ranks items by their weights, which {algebra.name} does not order. "
            "Use real, viterbi, log, max_plus or min_plus."
        )
    if not (stops or prunes):
        return None
    return Policy(
        semiring=algebra, best_first=stops, priority=priority, beam=beam, threshold=threshold, cell=cell
    )


def _kept(value: Any) -> Any:
    """An input as it is now: the chart may read it again when it is asked for more."""
    if isinstance(value, Iterator):
        return list(value)
    read_only = not getattr(getattr(value, "flags", None), "writeable", True)
    return value.copy() if hasattr(value, "copy") and not read_only else value


def _swi(
    engine: str,
    program: ClauseSet,
    algebra: Algebra,
    inputs: Mapping[str, Any],
    side_conditions: PathLike | None,
    time_limit: float,
    limits: Limits,
) -> swi.Engine:
    if engine == "native":
        raise DeductionError("side conditions run in SWI-Prolog, which the engine native cannot call.")
    prolog = swi.Engine(
        program,
        algebra,
        input_facts(program, inputs),
        side_conditions,
        time_limit,
        limits.max_items,
        limits.max_depth,
    )
    if engine == "swi" and not prolog.has_values:
        raise DeductionError(
            f"the engine swi has the semirings {', '.join(swi.SEMIRINGS)}. For {algebra.name}, use auto."
        )
    return prolog


def _solver(engine: str, program: ClauseSet, algebra: Algebra, inputs: Mapping[str, Any]) -> Solver | None:
    if engine == "native":
        from deduction.native.chart import DenseChart

        return DenseChart(program, algebra, inputs).answers
    return _native_where_possible(program, algebra, inputs) if engine == "auto" else None


def _dense_gradient(
    program: ClauseSet, algebra: Algebra, inputs: Mapping[str, Any], goal: Term, array: str | None
) -> Any:
    from deduction.program.gradients import dense_gradient

    try:
        return dense_gradient(program, algebra, inputs, goal, array)
    except DeductionError:
        # The agenda has the answer, or else the better message.
        return None


def _native_where_possible(program: ClauseSet, algebra: Algebra, inputs: Mapping[str, Any]) -> Solver | None:
    """Generated code visits every cell of a chart, and the agenda only the items that have a proof."""
    if not inputs:
        return None
    import numpy as np

    arrays = [value for value in inputs.values() if isinstance(value, np.ndarray) and value.ndim]
    if not all(a.dtype.kind in "fiub" for a in arrays):
        return None
    if any(np.count_nonzero(a if a.dtype == bool else a != -np.inf) < _DENSE * a.size for a in arrays):
        return None
    if not arrays and any(not clause.body and clause.predicate.arity > 1 for clause in program.clauses):
        return None
    from deduction.native.chart import DenseChart
    from deduction.native.inputs import worthwhile

    if not worthwhile(program, inputs):
        return None
    dense = cache(lambda: DenseChart(program, algebra, inputs))

    def answers(query: Term) -> Mapping[Term, Any] | None:
        try:
            return dense().answers(query)
        except DeductionError:
            # The agenda has the answer, or else the better message.
            return None

    return answers
