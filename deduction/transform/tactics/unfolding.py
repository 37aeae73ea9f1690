"""Unfolding, also where the caller and the callee both have a weight."""

from deduction.logic.clauses import Clause
from deduction.logic.terms import Predicate, predicate_of
from deduction.transform.kernel import StepError, Unfold
from deduction.transform.names import fresh_name
from deduction.transform.sequences import Steps
from deduction.transform.tactics.factoring import defined_and_folded

_MAX_UNFOLDED = 200
"""The clauses that one move may unfold a clause into."""


def unfolded(derivation: Steps, predicate: Predicate, number: int = 0, atom: int = 0) -> Steps:
    """Unfold one call or all. Two weights cannot meet in a clause, so the caller's becomes a fact first."""
    callees = derivation.program.definitions[predicate]
    for n, clause in enumerate(derivation.program.clauses, 1):
        calls = sum(predicate_of(term) == predicate for term in clause.body) if not number else n == number
        if len(callees) ** calls > _MAX_UNFOLDED:
            raise StepError(f"cannot unfold: {predicate} has too many clauses.")
        if calls and clause.weight is not None and any(each.weight is not None for each in callees):
            # A definition that calls nothing goes last, so the numbers of the clauses stay.
            fact = Clause(fresh_name("weight", derivation.program), (), clause.weight)
            derivation = defined_and_folded(derivation, fact, n, ())
    return derivation.apply(Unfold(number, atom)) if number else derivation.unfold(str(predicate))
