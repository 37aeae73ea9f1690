"""Why a query has no answer, or an infinite one."""

from collections.abc import Collection, Mapping
from dataclasses import dataclass
from typing import Any

from deduction.agenda import Chart
from deduction.logic.clause_sets import ClauseSet
from deduction.logic.terms import NIL, Predicate, Term, arguments, predicate_of, subterms
from deduction.logic.translation import read_goal
from deduction.logic.writer import write_term
from deduction.semirings import Algebra

_ATOMS_SHOWN = 5


@dataclass(frozen=True)
class Failure:
    """The cause in words, and the widest items that were derived on the way to the query."""

    message: str
    widest: list[str]


def explain_failure(
    program: ClauseSet,
    chart: Chart,
    query: str,
    algebra: Algebra,
    *,
    pruned: bool = False,
    supplied: Collection[Predicate] = (),
) -> Failure:
    """Why the chart has no answer to its query. `supplied` are the inputs that it was given facts for."""
    if chart.forest().goals:
        message = f"{query} has proofs, but their value is zero"
        if algebra.name in ("real", "viterbi"):
            message += ", or too small for a float: log and max_plus reach further"
        return Failure(f"{message}.", [])
    goal, widest = read_goal(query), chart.widest()
    message = f"{query} has no proof within the beam." if pruned else f"{query} has no proof."
    if not supplied and (unknown := _unknown_atoms(program, goal)):
        message += f" No clause mentions {' or '.join(unknown[:_ATOMS_SHOWN])}."
    if empty := [str(predicate) for predicate in _empty_inputs(program, goal) if predicate not in supplied]:
        message += (
            f" There are no facts of {' or '.join(empty)}: give them in a file, or with --facts or --fact."
        )
    if widest:
        message += " The widest items derived:" + "".join(f"\n  {item}" for item in widest)
    return Failure(message, widest)


def explain_divergence(answers: Mapping[str, Any], algebra: Algebra) -> str | None:
    """Which of the answers have an infinite value, and why; None if all are finite."""
    if algebra.infinity is None:
        return None
    infinite = [text for text, value in answers.items() if value == algebra.infinity]
    if not infinite:
        return None
    if algebra.name == "count":
        cause = "has infinitely many proofs"
    elif algebra.settles:
        cause = "diverges: a cycle improves it without end"
    else:
        cause = "diverges: the sum over its proofs is infinite, or too large for a float"
    others = f" So do {len(infinite) - 1:,} more." if len(infinite) > 1 else ""
    return f"{infinite[0]} {cause}.{others}"


def _unknown_atoms(program: ClauseSet, goal: Term) -> list[str]:
    asked = [part for part in subterms(*arguments(goal)) if isinstance(part, str) and part != NIL]
    if not asked:
        return []
    parts = (part for clause in program.clauses for part in subterms(clause.head, *clause.body))
    known = {part for part in parts if isinstance(part, str)}
    return [write_term(atom) for atom in dict.fromkeys(asked) if atom not in known]


def _empty_inputs(program: ClauseSet, goal: Term) -> list[Predicate]:
    needed = program.reachable([predicate_of(goal)]) - program.optional - program.definitions.keys()
    return [predicate for predicate in program.inputs if predicate in needed]
