"""What the kernel must know of once/1 and \\=, whose proofs do not count."""

from collections import Counter
from collections.abc import Iterable

from deduction.logic.builtins import called
from deduction.logic.clauses import Clause
from deduction.logic.terms import Predicate, Var, predicate_of, variables

_FILTERS = (("once", 1), ("\\=", 2))


def filtered(clauses: Iterable[Clause]) -> set[Predicate]:
    """The predicates that the clauses call inside once/1."""
    return {predicate_of(called(atom)) for clause in clauses for atom in clause.body if called(atom) != atom}


def keeps_private(whole: Clause, *parts: Clause) -> bool:
    """Whether joining clauses makes no variable private, which would stop its values from being counted.

    In `goal :- p(Y). p(X) :- once(e(X)).` each e is a proof, and in `goal :- once(e(Y)).` all are one.
    """
    if not any(predicate_of(atom) in _FILTERS for clause in (whole, *parts) for atom in clause.body):
        return True
    number = _private(whole)
    return number is None or number == sum(_private(part) or 0 for part in parts)


def private_variables(clause: Clause) -> set[Var]:
    """Those that occur in one filter alone, in a clause without equations."""
    uses = Counter(variable for atom in (clause.head, *clause.body) for variable in variables(atom))
    return {
        v for atom in clause.body if predicate_of(atom) in _FILTERS for v in variables(atom) if uses[v] == 1
    }


def _private(clause: Clause) -> int | None:
    """How many variables are private once the equations are solved; None if they fail."""
    solved = clause.without_equations()
    return None if solved is None else len(private_variables(solved))
