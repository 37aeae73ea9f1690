"""Specialising a recursion to the way that it is called: define, unfold, and fold back.

An argument that a recursion only passes along can be summed out, or fixed, before it starts.

before: goal :- start(I), path(I, K), stop(K).    path(I, K) :- path(I, J), edge(J, K).
after:  goal :- start_path(K), stop(K).           start_path(K) :- start_path(J), edge(J, K).
"""

from collections import Counter
from collections.abc import Iterator, Mapping
from contextlib import suppress
from itertools import combinations
from typing import NamedTuple

from deduction.logic.clause_sets import ClauseSet
from deduction.logic.clauses import Clause
from deduction.logic.terms import (
    Predicate,
    Term,
    Var,
    arguments,
    compound,
    is_ground,
    predicate_of,
    subterms,
    variables,
)
from deduction.transform.kernel import Fold, StepError, Unfold, tidied
from deduction.transform.matching import embeddings
from deduction.transform.names import name_for
from deduction.transform.sequences import Steps
from deduction.transform.tactics.factoring import defined_and_folded, first_clause
from deduction.transform.tactics.guards import Guards

_MAX_CALLS = 40
"""The calls that one specialisation may replace. Where the calls keep changing, it would not end."""

Carried = Mapping[Predicate, frozenset[int]]
"""For each predicate of a recursion, the argument positions from 0 that are to go."""


class _Call(NamedTuple):
    """A call of the recursion from outside, and the other atoms that go into the new definition with it."""

    clause: int
    atom: int
    context: list[int]


def carried_arguments(program: ClauseSet, predicate: Predicate) -> Iterator[Carried]:
    """The sets of arguments that a linear recursion passes along without using them."""
    cycle = {other for other in program.reachable([predicate]) if predicate in program.reachable([other])}
    recursive = [
        (clause, calls)
        for clause in program.clauses
        if clause.predicate in cycle
        and (calls := [atom for atom in clause.body if predicate_of(atom) in cycle])
    ]
    if not recursive or any(len(calls) > 1 for _, calls in recursive) or cycle.intersection(program.inputs):
        return
    steps = [(clause, call) for clause, [call] in recursive]
    flows = [flow for position in range(predicate.arity) if (flow := _flow(steps, predicate, position))]
    sizes = range(len(flows), 0, -1) if len(flows) <= 4 else (len(flows), 1)
    for chosen in (each for size in sizes for each in combinations(flows, size)):
        yield {p: frozenset(at for flow in chosen for q, at in flow if q == p) for p in cycle}


def _flow(
    steps: list[tuple[Clause, Term]], predicate: Predicate, position: int
) -> list[tuple[Predicate, int]]:
    """The argument positions that one is passed on to; none if a recursive clause uses or drops it."""
    found = [(predicate, position)]
    for caller, at in found:
        for clause, call in steps:
            if clause.predicate == caller:
                uses = Counter(subterms(clause.head, *clause.body))
                passed = {v for v in variables(arguments(clause.head)[at]) if uses[v] == 2}
                targets = [
                    n for n, term in enumerate(arguments(call)) if passed.intersection(variables(term))
                ]
                if not targets:
                    return []
                found += [(predicate_of(call), n) for n in targets if (predicate_of(call), n) not in found]
    return found


def specialized(derivation: Steps, carried: Carried) -> Steps:
    """Replace every call of a recursion from outside it with a call of a version without some arguments."""
    result, made = derivation, list[Predicate]()
    for _ in range(_MAX_CALLS):
        calls = [
            _Call(number, atom, _context(clause, atom, carried[predicate_of(term)]))
            for number, clause in enumerate(result.program.clauses, 1)
            if clause.predicate not in carried
            for atom, term in enumerate(clause.body, 1)
            if predicate_of(term) in carried
        ]
        if not calls:
            return result
        call = min(calls, key=lambda each: len(each.context))
        result = _folded(result, call, made) or _unfolded_definition(result, call, carried, made)
    raise StepError("cannot specialise: the recursion is called in ever new ways.")


def _summed(clause: Clause, atom: int, positions: frozenset[int]) -> set[Var]:
    """The variables of a call to sum out. Of a structure, only those that nothing else uses."""
    args, uses = arguments(clause.body[atom - 1]), Counter(subterms(clause.head, *clause.body))
    kept = variables(clause.head, *(term for at, term in enumerate(args) if at not in positions))
    return {v for at in positions for v in variables(args[at]) if v is args[at] or uses[v] == 1} - set(kept)


def _context(clause: Clause, atom: int, positions: frozenset[int]) -> list[int]:
    """The other atoms with a variable to sum out, and those tied to them but not to what stays."""
    summed = _summed(clause, atom, positions)
    staying = set(variables(clause.head, clause.body[atom - 1])) - summed
    others = {n: set(variables(term)) for n, term in enumerate(clause.body, 1) if n != atom}
    context = [n for n in others if others[n] & summed]
    for number in context:
        context += [
            n for n in others if n not in context and others[n] & others[number] and not others[n] & staying
        ]
    return context


def _folded(derivation: Steps, call: _Call, made: list[Predicate]) -> Steps | None:
    body = derivation.program.clauses[call.clause - 1].body
    for predicate in made:
        if predicate in derivation.state.definitions:
            for atoms, _ in embeddings(derivation.state.definitions[predicate].clause.body, body, {}):
                if call.atom in atoms:
                    with suppress(StepError):
                        return derivation.apply(Fold(call.clause, atoms, predicate))
    return None


def _unfolded_definition(derivation: Steps, call: _Call, carried: Carried, made: list[Predicate]) -> Steps:
    """Define a predicate for a call in its context, fold the call, and unfold it in the definition."""
    clause = derivation.program.clauses[call.clause - 1]
    atom = clause.body[call.atom - 1]
    positions, args = carried[predicate_of(atom)], list(arguments(atom))
    summed = _summed(clause, call.atom, positions)
    if not summed and not any(is_ground(args[at]) for at in positions):
        raise StepError(f"cannot specialise: this clause needs those arguments: {clause}")

    # The other arguments change along the recursion, so the definition must leave them open.
    taken = variables(*(clause.body[n - 1] for n in call.context), *(args[at] for at in positions))
    usual = arguments(derivation.program.definitions[predicate_of(atom)][-1].head)
    for at in range(len(args)):
        if at not in positions:
            name = next(term for term in (args[at], usual[at], Var("X")) if isinstance(term, Var))
            args[at] = Clause(name).renamed_apart(taken).head
            taken += variables(args[at])
    atoms = tuple(sorted([call.atom, *call.context]))
    if Guards(derivation.program).lacking(clause, atoms):
        raise StepError(f"cannot specialise: arithmetic would leave its guard behind in {clause}")
    body = tuple(
        compound(predicate_of(atom).name, args) if n == call.atom else clause.body[n - 1] for n in atoms
    )
    outside = variables(clause.head, atom, *(term for n, term in enumerate(clause.body, 1) if n not in atoms))
    hidden = summed | (set(variables(*(clause.body[n - 1] for n in call.context))) - set(outside))
    head = compound(name_for(body, derivation.program), [v for v in variables(*body) if v not in hidden])
    definition = tidied(Clause(head, body), clause.variables())
    made.append(definition.predicate)
    result = defined_and_folded(derivation, definition, call.clause, atoms)
    return result.apply(
        Unfold(first_clause(result.program, definition.predicate), atoms.index(call.atom) + 1)
    )
