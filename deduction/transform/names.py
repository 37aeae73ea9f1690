"""Names for the variables and predicates that steps introduce, chosen to be read by people."""

from collections.abc import Collection, Iterable, Iterator, Sequence
from functools import cache
from itertools import count

from deduction.errors import DeductionError
from deduction.logic.builtins import is_builtin
from deduction.logic.clauses import Clause
from deduction.logic.program import Program
from deduction.logic.terms import Predicate, Term, Var, arguments, compound, predicate_of
from deduction.logic.translation import read_clause
from deduction.logic.writer import write_term

_FAMILIES = ("IJKLH", "UVWT", "XYZ", "ABCD", "PQRS", "NM")
"""Letters that by custom stand for the same kind of thing: positions, words, symbols and so on."""

_LONGEST_NAME = 24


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
    mark = "_" if stem[-1:].isdigit() else ""
    return next(name for n in count(1) if (name := f"{stem}{mark}{n}" if n > 1 else stem) not in taken)


def name_for(body: Sequence[Term], program: Program) -> str:
    """A free name that tells what a definition joins: x_arc, path_a, or m1_to_m5 for a longer body."""
    words = [_word(atom) for atom in body if not is_builtin(atom)] or ["range"]
    if len(words) == 1:
        stem = words[0] if words[0] != predicate_of(body[0]).name and len(body) == 1 else f"{words[0]}_sum"
    elif len(words) <= 3 and len("_".join(words)) <= _LONGEST_NAME:
        stem = "_".join(words)
    else:
        stem = f"{words[0]}_x{len(words)}" if len(set(words)) == 1 else f"{words[0]}_to_{words[-1]}"
    return fresh_name(stem, program)


def _word(atom: Term) -> str:
    """The name of an atom with the symbols that it has as arguments."""
    symbols = [term for term in arguments(atom) if isinstance(term, str) and term.isalnum()]
    name = predicate_of(atom).name
    return "_".join([name if name.isidentifier() else "item", *symbols[:2]])


@cache
def is_reserved(predicate: Predicate) -> bool:
    """Whether the language forbids a program to define the predicate."""
    head = compound(predicate.name, [Var("X")] * predicate.arity)
    try:
        return read_clause(f"({write_term(head)})").head != head
    except DeductionError:
        return True
