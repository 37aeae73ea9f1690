"""A grammar file to its dependencies. The file is a program, so rules can stand for many facts."""

from deduction.base.errors import DeductionError, Place
from deduction.grammars.bilexical.grammar import BilexicalGrammar, Dependency
from deduction.grammars.relations import Answer, Relations
from deduction.logic.terms import Predicate

_ROOT = Predicate("root", 1)
_RELATIONS = (_ROOT, *(Predicate(side, arity) for side in ("left", "right") for arity in (2, 3)))


def read(text: str, file: str) -> BilexicalGrammar:
    """The grammar in the text of a file."""
    relations = Relations(text, file, _RELATIONS, "A bilexical grammar")
    if _ROOT not in relations.defined:
        raise DeductionError('no word may head a sentence. Add a fact such as "root(gave)."', Place(file))
    return BilexicalGrammar(
        (_dependency(relation, answer), answer.weight)
        for relation in _RELATIONS
        for answer in relations.answers(relation)
    )


def _dependency(relation: Predicate, answer: Answer) -> Dependency:
    if relation == _ROOT:
        return Dependency(None, "right", answer.text(0), "root")
    label = answer.label(2) if relation.arity == 3 else "dep"
    return Dependency(answer.text(0), relation.name, answer.text(1), label)
