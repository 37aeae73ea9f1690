"""The renaming that the steps rely on, and the names that no step may introduce."""

from collections.abc import Collection, Iterator
from functools import cache
from itertools import count

from deduction.base.errors import DeductionError
from deduction.logic.clauses import Clause
from deduction.logic.terms import Predicate, Term, Var, compound
from deduction.logic.translation import read_clause
from deduction.logic.writer import write_term

_FAMILIES = ("IJKLH", "UVWT", "XYZ", "ABCD", "PQRS", "NM")
"""Letters that by custom stand for the same kind of thing: positions, words, symbols and so on."""


def tidied(clause: Clause, kept: Collection[Var]) -> Clause:
    """The clause with each variable outside `kept` under a free name of its kind: V1 becomes V, or W."""
    used = set(kept) & set(clause.variables())
    renaming: dict[Var, Term] = {}
    for variable in clause.variables():
        if variable not in kept:
            renaming[variable] = fresh = next(new for new in _relatives(variable) if new not in used)
            used.add(fresh)
    return clause.substitute(renaming)


def _relatives(variable: Var) -> Iterator[Var]:
    stem = variable.name.rstrip("0123456789")
    family = next((letters for letters in _FAMILIES if stem in tuple(letters)), "")
    yield from map(Var, [stem] if stem != "_" else [])
    yield from map(Var, family.partition(stem)[2] + family)
    yield from (Var(f"{stem}{number}") for number in count(1))


@cache
def is_reserved(predicate: Predicate) -> bool:
    """Whether the language forbids a program to define the predicate."""
    head = compound(predicate.name, [Var("X")] * predicate.arity)
    try:
        return read_clause(f"({write_term(head)})").head != head
    except DeductionError:
        return True
