"""A grammar file as a program, whose relations are asked for their weighted answers."""

import math
from collections.abc import Sequence
from typing import NamedTuple

from deduction.agenda import Evaluator, Inside
from deduction.base.errors import DeductionError, Place, suggestion
from deduction.grammars.base import checked_weight
from deduction.logic.loading import assemble, read_program
from deduction.logic.reader import read_terms
from deduction.logic.terms import Predicate, Term, Var, arguments, compound, is_ground
from deduction.logic.writer import plain_text, write_term

_FORMALISM = Predicate("formalism", 1)


class Answer(NamedTuple):
    arguments: tuple[Term, ...]
    weight: float
    place: Place | None

    def text(self, at: int) -> str:
        """An argument that is a word."""
        term = self.arguments[at]
        if isinstance(term, tuple):
            raise DeductionError(f"a word or a relation is an atom, not {write_term(term)}.", self.place)
        return plain_text(term)

    def label(self, at: int) -> str:
        """An argument that is the name of a relation, and so has to fit the DEPREL column."""
        if (text := self.text(at)).split() != [text]:
            raise DeductionError(f"the name of a relation is one word, not {write_term(text)}.", self.place)
        return text


class Relations:
    """A file that defines some of `relations`, and nothing that they do not use. `kind` names the grammar."""

    def __init__(self, text: str, file: str, relations: Sequence[Predicate], kind: str) -> None:
        program = assemble([read_program(read_terms(text, file), file)])
        used = program.reachable([*relations, _FORMALISM])
        for clause in program.clauses:
            if clause.predicate not in used:
                raise DeductionError(
                    f"{clause.predicate} has no part in the grammar."
                    f"{suggestion(str(clause.predicate), map(str, relations))} "
                    f"{kind} defines {', '.join(map(str, relations))}.",
                    clause.place,
                )
            checked_weight(clause.weight, clause.place)
        self.defined = program.definitions.keys()
        self._evaluator = Evaluator(program)

    def answers(self, relation: Predicate, *given: Term) -> list[Answer]:
        """The instances that start with the given arguments, each with the total weight of its proofs."""
        if relation not in self.defined:
            return []
        free = (Var(f"A{number}") for number in range(len(given), relation.arity))
        inside, found = Inside("real"), []
        for item in self._evaluator.run(goal=compound(relation.name, [*given, *free])).goals:
            place = item.edges[0][0].place
            if not is_ground(item.term):
                raise DeductionError(
                    f"{write_term(item.term)} has a variable without a value. Bind it in the body.",
                    place,
                )
            if inside[item] == math.inf:
                raise DeductionError(f"the weight of {write_term(item.term)} is infinite.", place)
            found.append(Answer(arguments(item.term), inside[item], place))
        return found
