"""Rewritings that bring a program to the form that dense code takes. None changes the proofs."""

from collections.abc import Callable
from dataclasses import replace
from typing import TypeVar

from deduction.base.errors import DeductionError
from deduction.logic.clause_sets import GOAL, ClauseSet
from deduction.logic.clauses import Clause
from deduction.logic.loading import undefined
from deduction.logic.terms import Predicate, Term, predicate_of
from deduction.semirings.numeric import LOG, log_score

WEIGHTS = Predicate("clause weights", 1)

P = TypeVar("P", bound=ClauseSet)

_FORMER_GOAL = "former goal"


def with_goal(program: P, goal: Term) -> P:
    """The program in which a proof of goal/0 is a proof of any instance of this goal."""
    known = [*program.definitions, *program.inputs]
    if predicate_of(goal) not in known:
        raise undefined(predicate_of(goal), known)
    if goal == GOAL.name:
        return program

    def renamed(atom: Term) -> Term:
        return _FORMER_GOAL if atom == GOAL.name else atom

    clauses = [replace(c, head=renamed(c.head), body=tuple(map(renamed, c.body))) for c in program.clauses]
    return replace(program, clauses=(Clause(GOAL.name, (goal,)), *clauses))


def weights_as_input(
    program: P, chosen: Callable[[Clause], bool] = lambda clause: clause.weight is not None
) -> tuple[P, list[Clause]]:
    """The weights of the chosen clauses as the cells of one more input, and the clause of each cell.

    0.5 :: a :- b.   becomes   a :- b, 'clause weights'(0).
    """
    clauses, weighted = [], list[Clause]()
    for clause in program.clauses:
        if chosen(clause):
            weighted.append(clause)
            clause = replace(clause, body=(*clause.body, (WEIGHTS.name, len(weighted) - 1)), weight=None)
        clauses.append(clause)
    inputs = (*program.inputs, WEIGHTS) if weighted else program.inputs
    return replace(program, clauses=tuple(clauses), inputs=inputs), weighted


def score_of(clause: Clause) -> float:
    """The weight of a clause, read as a log-score."""
    try:
        return log_score(LOG, clause.weight)
    except (TypeError, ValueError, OverflowError) as error:
        raise DeductionError(f"this weight is no log-score: {error}.", clause.place) from None
