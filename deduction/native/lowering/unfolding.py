"""Predicates that need values from their callers, as clauses that can run from body to head.

    next(I, J) :- J is I + 1.     is unfolded into its callers
    member(Side, [left, right])   is unfolded down the list
    done(I, I, _).                stays, if recursive, with a case for each atom that a caller can pass

No step changes the number of proofs.
"""

from collections.abc import Iterable, Iterator, Sequence
from dataclasses import replace

import networkx

from deduction.analysis.modes import unbound
from deduction.logic.builtins import is_builtin
from deduction.logic.clause_sets import ClauseSet
from deduction.logic.clauses import Clause
from deduction.logic.terms import (
    NIL,
    Predicate,
    Term,
    Var,
    arguments,
    depth,
    predicate_of,
    split_list,
    subterms,
)
from deduction.logic.unification import unify
from deduction.native.refusal import NotDenseError

MAX_CLAUSES = 400
"""Every clause becomes code, so a large grammar belongs in an array or on the agenda."""

_MAX_LIST = 64


def bottom_up(clauses: list[Clause], root: Predicate) -> list[Clause]:
    """The clauses, without `=`, in which a variable that the body leaves open stands for an integer."""
    clauses = _without_tests(needed(_without_lists(clauses), [root]), root)
    return _with_atoms([solved for clause in clauses if (solved := clause.without_equations())])


def needed(clauses: Sequence[Clause], roots: Iterable[Predicate]) -> list[Clause]:
    reached = ClauseSet(tuple(clauses)).reachable(roots)
    return within_limit([clause for clause in clauses if clause.predicate in reached])


def within_limit(clauses: list[Clause]) -> list[Clause]:
    if len(clauses) > MAX_CLAUSES:
        raise NotDenseError(f"it has, or expands to, more than {MAX_CLAUSES} clauses.")
    return clauses


def _without_lists(clauses: list[Clause]) -> list[Clause]:
    definitions = ClauseSet(tuple(clauses)).definitions
    walkers = {c.predicate for c in clauses if unbound(c.head, c.body)}
    walkers -= {clause.predicate for clause in clauses if clause.weight is not None}

    def walks(atom: Term) -> bool:
        return predicate_of(atom) in walkers and any(split_list(part)[1] == NIL for part in arguments(atom))

    pending, done, steps = list(clauses), [], 0
    while pending:
        clause = pending.pop(0)
        at = next((at for at, atom in enumerate(clause.body) if walks(atom)), None)
        if at is None or clause.predicate in walkers:
            done.append(clause)
        elif (steps := steps + 1) > MAX_CLAUSES or depth(clause.body[at]) > _MAX_LIST:
            raise NotDenseError("this clause walks along lists that are too long.", clause.place)
        else:
            pending[:0] = _unfolded(clause, at, definitions[predicate_of(clause.body[at])])
    return done


def _without_tests(clauses: list[Clause], root: Predicate) -> list[Clause]:
    """Unfold each predicate that needs values from its callers, unless it is recursive or weighted."""
    kept = {root, *(clause.predicate for clause in clauses if clause.weight is not None)}
    while needy := next((c for c in clauses if c.predicate not in kept and unbound(c.head, c.body)), None):
        definition = [clause for clause in clauses if clause.predicate == needy.predicate]
        if any(predicate_of(atom) == needy.predicate for clause in definition for atom in clause.body):
            kept.add(needy.predicate)
            continue
        pending, clauses = [clause for clause in clauses if clause.predicate != needy.predicate], []
        while pending:
            clause = pending.pop(0)
            if needy.predicate in (called := [*map(predicate_of, clause.body)]):
                pending[:0] = _unfolded(clause, called.index(needy.predicate), definition)
            else:
                clauses.append(clause)
            within_limit(clauses + pending)
    return clauses


def _with_atoms(clauses: list[Clause]) -> list[Clause]:
    """A variable that only a caller binds stands for an integer, or for any atom that can flow to it."""
    if not any(unbound(clause.head, clause.body) for clause in clauses):
        return clauses
    flows, others = networkx.utils.UnionFind(), []
    for number, clause in enumerate(clauses):
        for term in subterms(clause.head, *(atom for atom in clause.body if not is_builtin(atom))):
            for at, part in enumerate(arguments(term)):
                if isinstance(part, Var):
                    flows.union((number, part), (predicate_of(term), at))
                elif not isinstance(part, int):
                    others.append(((predicate_of(term), at), part))
    cases = []
    for number, clause in enumerate(clauses):
        own, stuck = [clause], unbound(clause.head, (clause.head, *clause.body))
        for variable in sorted(unbound(clause.head, clause.body), key=lambda variable: variable.name):
            values = dict.fromkeys(part for at, part in others if flows[at] == flows[number, variable])
            if variable in stuck or any(isinstance(value, tuple) for value in values):
                reason = f"nothing in the body of this clause gives {variable.name} a value."
                raise NotDenseError(reason, clause.place)
            own += [case.substitute({variable: value}) for case in within_limit(own) for value in values]
        cases += own
    return within_limit(cases)


def _unfolded(clause: Clause, at: int, definition: Iterable[Clause]) -> Iterator[Clause]:
    for other in definition:
        other = other.renamed_apart(clause.variables())
        if (bindings := unify(other.head, clause.body[at])) is not None:
            body = (*clause.body[:at], *other.body, *clause.body[at + 1 :])
            yield replace(clause, body=body).substitute(bindings)
