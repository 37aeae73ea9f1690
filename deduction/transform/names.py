"""Names for the predicates that steps introduce, chosen to be read by people."""

from collections.abc import Iterable, Sequence
from itertools import count

from deduction.logic.builtins import is_builtin
from deduction.logic.clause_sets import ClauseSet
from deduction.logic.terms import Term, arguments, predicate_of

_LONGEST_NAME = 24


def fresh_name(stem: str, program: ClauseSet, avoid: Iterable[str] = ()) -> str:
    """`stem`, with a number after it if the program has a predicate of that name."""
    taken = {predicate.name for predicate in (*program.definitions, *program.inputs)}.union(avoid)
    mark = "_" if stem[-1:].isdigit() else ""
    return next(name for n in count(1) if (name := f"{stem}{mark}{n}" if n > 1 else stem) not in taken)


def name_for(body: Sequence[Term], program: ClauseSet) -> str:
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
