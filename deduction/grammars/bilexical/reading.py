"""A grammar file to its dependencies. The file is a program, so rules can stand for many facts."""

import math
from collections.abc import Iterator

from deduction.agenda import Evaluator, Inside, Item
from deduction.errors import DeductionError, Place, suggestion
from deduction.grammars.bilexical.grammar import BilexicalGrammar, Dependency
from deduction.logic.loading import assemble, read_program
from deduction.logic.program import Program
from deduction.logic.reader import read_terms
from deduction.logic.terms import Predicate, String, Term, Var, arguments, compound, predicate_of
from deduction.logic.writer import write_term

_ROOT = Predicate("root", 1)
_RELATIONS = (_ROOT, *(Predicate(side, arity) for side in ("left", "right") for arity in (2, 3)))
_FORMALISM = Predicate("formalism", 1)


def read(text: str, file: str) -> BilexicalGrammar:
    """The grammar in the text of a file."""
    program = assemble([read_program(read_terms(text, file), file)])
    _check(program, file)
    return BilexicalGrammar(_dependencies(program))


def _check(program: Program, file: str) -> None:
    used = program.reachable([*_RELATIONS, _FORMALISM])
    for clause in program.clauses:
        if clause.predicate not in used:
            raise DeductionError(
                f"{clause.predicate} has no part in the grammar."
                f"{suggestion(str(clause.predicate), map(str, _RELATIONS))} "
                f"A bilexical grammar defines {', '.join(map(str, _RELATIONS))}.",
                clause.place,
            )
        if clause.weight is not None and not 0 <= clause.weight < math.inf:
            raise DeductionError(f"a weight is a probability, so it cannot be {clause.weight}.", clause.place)
    if _ROOT not in program.definitions:
        raise DeductionError('no word may head a sentence. Add a fact such as "root(gave)."', Place(file))


def _dependencies(program: Program) -> Iterator[tuple[Dependency, float]]:
    evaluator, inside = Evaluator(program), Inside("real")
    for relation in _RELATIONS:
        if relation in program.definitions:
            pattern = compound(relation.name, (Var(f"A{number}") for number in range(relation.arity)))
            for item in evaluator.run(goal=pattern).goals:
                if inside[item] == math.inf:
                    raise DeductionError(f"the weight of {write_term(item.term)} is infinite.", _place(item))
                yield _dependency(item), inside[item]


def _dependency(item: Item) -> Dependency:
    words = [_text(argument, item) for argument in arguments(item.term)]
    if predicate_of(item.term) == _ROOT:
        return Dependency(None, "right", words[0], "root")
    head, dependent, label = (*words, "dep")[:3]
    return Dependency(head, predicate_of(item.term).name, dependent, label)


def _text(term: Term, item: Item) -> str:
    if isinstance(term, tuple):
        raise DeductionError(f"a word or a relation is an atom, not {write_term(term)}.", _place(item))
    return term if isinstance(term, str) else term.text if isinstance(term, String) else write_term(term)


def _place(item: Item) -> Place | None:
    place: Place | None = item.edges[0][0].clause.place
    return place
