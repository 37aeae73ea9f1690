"""Parsing with `prolog/formalisms/pseudo_projective.pl`."""

from typing import Any

from deduction.agenda import Evaluator, Forest
from deduction.base.resources import shipped
from deduction.corpora import Sentence
from deduction.grammars.base import Grammar, NoParse, Parses, Words, as_sentence, as_spelt, unknown_words
from deduction.grammars.forest import derive
from deduction.grammars.pseudo_projective.grounding import Grounding
from deduction.grammars.pseudo_projective.machines import Machines
from deduction.grammars.pseudo_projective.reader import LiftReader
from deduction.grammars.pseudo_projective.rules import read_rules
from deduction.grammars.regular.parses import TreeParses, terms_of, widest_phrases
from deduction.grammars.trees import DependencyTree, LiftedTree
from deduction.logic.terms import Term, split_list
from deduction.program import load


def read(text: str, file: str) -> "PseudoProjectiveGrammar":
    """The grammar in the text of a file."""
    return PseudoProjectiveGrammar(Machines(Grounding(*read_rules(text, file))))


class PseudoProjectiveGrammar(Grammar[DependencyTree]):
    """An analysis is a syntactic governor, a linear one, a label and the name of a category for each word."""

    def __init__(self, machines: Machines) -> None:
        self.machines = machines
        self._evaluator = Evaluator(
            load(shipped("prolog") / "formalisms" / "pseudo_projective.pl"), machines.facts
        )
        self._reader = LiftReader(machines)

    def parse(self, sentence: Words) -> Parses[DependencyTree]:
        """The trees of a sentence. Each weighs as much as its best derivation."""
        given = as_sentence(sentence)
        if not given.words:
            return NoParse("the sentence has no words")
        forms = as_spelt(given.forms, self.machines.grounding.vocabulary)
        if reason := unknown_words(forms, self.machines.grounding.vocabulary):
            return NoParse(reason)
        forest = derive(self._evaluator, self.machines.sentence_facts(forms))
        return TreeParses(given, forest, self._reader, LiftedTree, lambda: self._reason(given, forest))

    def _reason(self, sentence: Sentence, forest: Forest) -> str:
        if forest.goals:
            return "a lifted word would have to depend on its own descendant"
        words = terms_of(forest, "word")
        usable = {at for c, i, j in words if self.machines.has_rules(c) for at in range(i, j)}
        for at in sorted({start for _, start, _ in words} - usable):
            return f'"{sentence.forms[at]}" fits no subcat rule and order rule together'
        trees = terms_of(forest, "tree")
        return widest_phrases(sentence, ((self._name(c, gaps), i, j) for c, gaps, i, j in trees))

    def _name(self, category: int, gaps: Term) -> str:
        name = self.machines.grounding.categories.keys_by_number[category].name
        conditions = self.machines.conditions.keys_by_number
        members: list[Any] = split_list(gaps)[0]
        labels = sorted({str(conditions[condition].kind.label) for _, condition, _ in members})
        return f"{name} without its {' and '.join(labels)}" if labels else name
