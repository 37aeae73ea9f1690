"""Names for the variables and predicates that steps introduce, chosen to be read by people."""

from collections.abc import Collection, Iterable, Iterator
from functools import cache
from itertools import count

from deduction.errors import DeductionError
from deduction.logic.clauses import Clause
from deduction.logic.program import Program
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


def fresh_name(stem: str, program: Program, avoid: Iterable[str] = ()) -> str:
    """`stem`, with a number after it if the program has a predicate of that name."""
    taken = {predicate.name for predicate in (*program.definitions, *program.inputs)}.union(avoid)
    return next(name for n in count(1) if (name := f"{stem}{n if n > 1 else ''}") not in taken)


@cache
def is_reserved(predicate: Predicate) -> bool:
    """Whether the language forbids a program to define the predicate."""
    head = compound(predicate.name, [Var("X")] * predicate.arity)
    try:
        return read_clause(f"({write_term(head)})").head != head
    except DeductionError:
        return True
