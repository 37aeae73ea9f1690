"""Evaluates a program on the engine that is asked for, or on one that suits it."""

from collections.abc import Mapping
from typing import Any

from deduction.agenda import Chart, Evaluator
from deduction.logic.program import GOAL, Program
from deduction.logic.terms import Term
from deduction.logic.translation import read_goal
from deduction.semirings import Semiring, semiring_of


def evaluate(
    program: Program,
    semiring: str | Semiring[Any] = "boolean",
    inputs: Mapping[str, Any] | None = None,
    *,
    goal: str | Term | None = None,
    engine: str = "auto",
) -> Chart:
    """The values of a program's items in a semiring."""
    query = read_goal(goal) if isinstance(goal, str) else goal
    if query is None and GOAL in program.definitions:
        query = GOAL.name
    return Chart(Evaluator(program, inputs), semiring_of(semiring), query)
