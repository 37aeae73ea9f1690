"""Expectation-maximisation by inside and outside values (Baker 1979), for any program."""

from collections import defaultdict
from collections.abc import Hashable, Iterable, Mapping, Sequence
from dataclasses import dataclass, replace
from math import inf, log
from typing import Any

from deduction.agenda.forest import Item
from deduction.agenda.limits import Limits, check_growth, room_to_work
from deduction.agenda.planning import Origin
from deduction.agenda.search import Evaluator
from deduction.agenda.values import Inside, expected_uses, log_scorer
from deduction.base.errors import DeductionError, suggestion
from deduction.logic.clause_sets import GOAL, ClauseSet
from deduction.logic.clauses import Clause
from deduction.logic.terms import Term, arguments, is_ground
from deduction.logic.translation import read_goal
from deduction.logic.writer import write_term
from deduction.semirings.numeric import LOG, REAL

Example = Term | Mapping[str, Any]
"""A goal that was observed, or the inputs under which `goal` was."""

_score = log_scorer(REAL)


@dataclass(frozen=True)
class Fit:
    """The program with its new weights, and the log-likelihood at the start and after each iteration."""

    program: ClauseSet
    log_likelihoods: tuple[float, ...]


def run_em(
    program: ClauseSet,
    examples: Iterable[Example],
    iterations: int,
    given: Mapping[str, Sequence[int]] | None,
    tolerance: float,
    limits: Limits | None,
) -> Fit:
    """`deduction.fit_weights`, for a set of clauses."""
    if not isinstance(iterations, int) or iterations < 0:
        raise DeductionError(f"iterations is a whole number, not {iterations!r}.")
    if isinstance(examples, str | Mapping):
        raise DeductionError("examples are a list of goals, or of dicts of inputs.")
    # Each clause is an object of its own, so that two that are written alike are told apart.
    program = replace(program, clauses=tuple(map(replace, program.clauses)))
    choices = _choices(program, given or {})
    evaluator = Evaluator(program, limits=limits)
    observed = []
    with room_to_work():
        for number, example in enumerate(examples, 1):
            observed.append(_goals(evaluator, example, number))
            check_growth(f"the forests of the first {number:,} examples need", "Learn from fewer, or")
    if not observed:
        raise DeductionError("there are no examples to learn from.")
    weights = _normalised(choices, {id(c): _first_weight(c) for choice in choices for c in choice}, {})
    history: list[float] = []
    while True:
        likelihood, counts = _expect(observed, weights)
        history.append(likelihood)
        if len(history) > iterations or (len(history) > 1 and likelihood - history[-2] < tolerance):
            break
        weights = _normalised(choices, counts, weights)
    clauses = tuple(
        replace(clause, weight=weights.get(id(clause), clause.weight)) for clause in program.clauses
    )
    return Fit(replace(program, clauses=clauses), tuple(history))


def _first_weight(clause: Clause) -> float:
    _score(Origin(clause.head, clause.weight, clause))
    return 1.0 if clause.weight is None else clause.weight


def _choices(program: ClauseSet, given: Mapping[str, Sequence[int]]) -> list[list[Clause]]:
    """The groups of clauses whose weights sum to one. A program without any weight learns them all."""
    names = {name for predicate in program.definitions for name in (predicate.name, str(predicate))}
    for name in given.keys() - names:
        raise DeductionError(f"{name} has no clauses whose weights could be learnt.{suggestion(name, names)}")
    unweighted = all(clause.weight is None for clause in program.clauses)
    groups: dict[Hashable, list[Clause]] = defaultdict(list)
    for predicate, clauses in program.definitions.items():
        positions = given.get(str(predicate), given.get(predicate.name))
        if positions is None:
            if not unweighted and all(clause.weight is None for clause in clauses):
                continue
            is_table = predicate.arity > 1 and all(not c.body and is_ground(c.head) for c in clauses)
            positions = [1] if is_table else []
        if not all(isinstance(at, int) and 1 <= at <= predicate.arity for at in positions):
            raise DeductionError(f"the arguments of {predicate} are numbered from 1 to {predicate.arity}.")
        for clause in clauses:
            context = [arguments(clause.head)[at - 1] for at in positions]
            groups[predicate, *[term if is_ground(term) else None for term in context]].append(clause)
    return list(groups.values())


def _goals(evaluator: Evaluator, example: Example, number: int) -> list[Item]:
    if isinstance(example, Mapping):
        return _proved(evaluator.run(example, goal=GOAL.name).goals, f"example {number}")
    term = read_goal(example) if isinstance(example, str) else example
    return _proved(evaluator.run(goal=term).goals, f"example {number}, {write_term(term)},")


def _proved(goals: list[Item], example: str) -> list[Item]:
    if not goals:
        raise DeductionError(f"{example} has no proof, so no weights make it likely. Leave it out.")
    return goals


def _expect(observed: list[list[Item]], weights: dict[int, float]) -> tuple[float, dict[int, float]]:
    """The log-likelihood, and the expected uses of each clause."""

    def score(origin: Origin) -> float:
        weight = weights.get(id(origin.clause))
        return _score(origin) if weight is None else log(weight) if weight else -inf

    likelihood = 0.0
    counts: dict[int, float] = defaultdict(float)
    for number, goals in enumerate(observed, 1):
        inside = Inside(LOG, score)
        likelihood += inside.total(goals)
        if likelihood == -inf:
            raise DeductionError(
                f"every proof of example {number} uses a weight of 0, which EM cannot raise."
            )
        for origin, uses in expected_uses(inside, goals).items():
            counts[id(origin.clause)] += uses
    return likelihood, counts


def _normalised(
    choices: list[list[Clause]], counts: Mapping[int, float], previous: dict[int, float]
) -> dict[int, float]:
    """Relative frequencies. A choice that is never made keeps its weights."""
    weights = dict(previous)
    for choice in choices:
        if total := sum(counts.get(id(clause), 0.0) for clause in choice):
            weights |= {id(clause): counts.get(id(clause), 0.0) / total for clause in choice}
    return weights
