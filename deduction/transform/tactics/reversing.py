"""Running a linear recursion from its other end, so that it can be specialised to what is known there.

before: goal(K) :- path(a, K).                  path(I, K) :- edge(I, J), path(J, K).
after:  goal(K) :- edge(J, K), reached(J).      reached(J) :- edge(I, J), reached(I).    reached(a).
"""

from collections.abc import Sequence
from contextlib import suppress

from deduction.analysis.modes import on_demand, recursions
from deduction.logic.terms import Predicate, predicate_of
from deduction.transform.kernel import StepError
from deduction.transform.sequences import Steps
from deduction.transform.spines import slash
from deduction.transform.tactics.guards import Guards
from deduction.transform.tactics.specializing import carried_arguments, specialized
from deduction.transform.tactics.unfolding import unfolded

_LARGEST_CYCLE = 4
"""There is a slash predicate for each pair of predicates in the recursion."""


def reversed_recursion(derivation: Steps, cycle: Sequence[Predicate]) -> Steps:
    """Reverse a recursion, and specialise the result to its callers."""
    program, guards = derivation.program, Guards(derivation.program)
    spine = [
        (number, atom)
        for number, clause in enumerate(program.clauses, 1)
        if clause.predicate in cycle
        for atom, term in enumerate(clause.body, 1)
        if predicate_of(term) in cycle
    ]
    if len(spine) > len(dict(spine)) or len(cycle) > _LARGEST_CYCLE or set(cycle) & set(derivation.goals):
        raise StepError("cannot reverse: it takes a small linear recursion that is not a goal.")
    if any(guards.can_raise(program.clauses[number - 1]) for number, _ in spine):
        raise StepError("cannot reverse: arithmetic would meet values that the recursion never reached.")

    result = derivation.apply(slash(derivation.state, spine, from_top=True, name=_name)).prune()
    for predicate in cycle:
        if predicate in result.program.definitions:
            result = unfolded(result, predicate).prune()
    # A slash predicate starts from any value at all, so it cannot run bottom-up until it is specialised.
    slashes = [p for p in result.program.definitions if p not in program.definitions]
    for predicate in slashes:
        if predicate in on_demand(result.program):
            result = _specialized_somehow(result, predicate)
    if on_demand(result.program) - on_demand(program):
        raise StepError("cannot reverse: the callers do not say where the recursion starts.")
    return result


def _specialized_somehow(derivation: Steps, predicate: Predicate) -> Steps:
    """A predicate that is no recursion, such as the base case `path(I, I).`, is unfolded in its callers."""
    if not any(predicate in cycle for cycle in recursions(derivation.program)):
        return unfolded(derivation, predicate).prune()
    for carried in carried_arguments(derivation.program, predicate):
        with suppress(StepError):
            return specialized(derivation, carried).prune()
    return derivation


def _name(top: Predicate, bottom: Predicate) -> str:
    return f"{top.name}_reversed" if top == bottom else f"{top.name}_over_{bottom.name}"
