"""Redundant arguments: the most specific atom of which every item of a predicate is an instance."""

from collections import deque
from collections.abc import Collection, Mapping

from deduction.analysis.modes import clauses_by_call
from deduction.logic.builtins import is_builtin
from deduction.logic.clause_sets import ClauseSet
from deduction.logic.clauses import Clause
from deduction.logic.terms import Predicate, Term, Var, predicate_of, variables
from deduction.logic.unification import match, substitute, unify


def infer_forms(program: ClauseSet, fixed: Collection[Predicate] = ()) -> dict[Predicate, Term]:
    """A form for each predicate that has items: l(U, I, U) says that the last argument repeats the first.

    Nothing is inferred, or assumed, of the inputs and of the `fixed` predicates.
    """
    clauses = [c for c in program.clauses if c.predicate not in fixed and c.predicate not in program.inputs]
    inferred = {clause.predicate for clause in clauses}
    forms: dict[Predicate, Term] = {}
    callers, pending = clauses_by_call(clauses), deque(clauses)
    while pending:
        clause = pending.popleft()
        head, old = _head_given(clause, forms, inferred), forms.get(clause.predicate)
        if head is not None and (old is None or match(old, head) is None):
            forms[clause.predicate] = head if old is None else _generalization(old, head, {})
            pending += callers.get(clause.predicate, ())
    return forms


def _head_given(clause: Clause, forms: Mapping[Predicate, Term], inferred: set[Predicate]) -> Term | None:
    """The head once every body atom has its form; None if one cannot."""
    atoms = [atom for atom in clause.body if not is_builtin(atom) and predicate_of(atom) in inferred]
    taken, assumed = clause.variables(), []
    for atom in atoms:
        if predicate_of(atom) not in forms:
            return None
        assumed.append(Clause(forms[predicate_of(atom)]).renamed_apart(taken).head)
        taken += variables(assumed[-1])
    unifier = unify(("body", *assumed), ("body", *atoms))
    return None if unifier is None else substitute(clause.head, unifier)


def _generalization(first: Term, second: Term, names: dict[tuple[Term, Term], Var]) -> Term:
    """The most specific term that has both as instances (Plotkin 1970)."""
    if isinstance(first, tuple) and isinstance(second, tuple) and predicate_of(first) == predicate_of(second):
        return (first[0], *(_generalization(a, b, names) for a, b in zip(first[1:], second[1:], strict=True)))
    if first == second and not isinstance(first, Var):
        return first
    if (first, second) not in names:
        names[first, second] = Var(f"X{len(names) + 1}")
    return names[first, second]
