"""Parsing with `prolog/formalisms/gdg.pl`, and reading its inferences as the steps that build a tree."""

from collections.abc import Iterator, Sequence
from functools import cache

from deduction.agenda import Edge, Evaluator, Forest, Item
from deduction.base.resources import shipped
from deduction.corpora import Sentence
from deduction.grammars.base import Grammar, NoParse, Parses, Words, as_sentence, as_spelt, unknown_words
from deduction.grammars.forest import derive
from deduction.grammars.gdg.machines import Machines
from deduction.grammars.gdg.rules import read_rules
from deduction.grammars.regular.categories import unify
from deduction.grammars.regular.distinct import Reader, Step
from deduction.grammars.regular.parses import TreeParses, terms_of, widest_phrases
from deduction.grammars.regular.trees import FIXED, UNLABELLED
from deduction.grammars.trees import DependencyTree
from deduction.program import load


def read(text: str, file: str) -> "GenerativeGrammar":
    """The grammar in the text of a file."""
    return GenerativeGrammar(Machines(*read_rules(text, file)))


class GenerativeGrammar(Grammar[DependencyTree]):
    """An analysis is a head, a label and the name of a category for each word."""

    def __init__(self, machines: Machines) -> None:
        self.machines = machines
        self._evaluator = Evaluator(
            load(shipped("prolog") / "formalisms" / "gdg.pl"), machines.grammar_facts()
        )
        self._reader = _Reader(machines)

    def parse(self, sentence: Words) -> Parses[DependencyTree]:
        """The trees of a sentence. Each weighs as much as its best derivation."""
        given = as_sentence(sentence)
        if not given.words:
            return NoParse("the sentence has no words")
        forms = as_spelt(given.forms, self.machines.vocabulary)
        if reason := unknown_words(forms, self.machines.vocabulary):
            return NoParse(reason)
        forest = derive(self._evaluator, self.machines.sentence_facts(forms))
        return TreeParses(given, forest, self._reader, DependencyTree, lambda: self._reason(given, forest))

    def _reason(self, sentence: Sentence, forest: Forest) -> str:
        categories = self.machines.categories.keys_by_number
        phrases = ((categories[c].name, i, j) for c, i, j in terms_of(forest, "constituent"))
        return widest_phrases(sentence, phrases)


class _Reader(Reader):
    """What is remembered of a prefix is whether it has its head."""

    chart = frozenset({"constituent", "prefix", "waiting"})

    def __init__(self, machines: Machines) -> None:
        self._symbols = machines.symbols.keys_by_number
        self._categories = machines.categories.keys_by_number
        self._label = cache(self._relation)

    def read(self, item: Item, edge: Edge, memories: Sequence[bool]) -> Iterator[tuple[Step | None, bool]]:
        match edge[-1].term, edge[-2].term if len(edge) > 2 else None:
            case ("move", _, _, _) | ("waiting", _, _, _, _), _:
                yield None, memories[0]
            case ("constituent", category, _, _), ("fits", _, symbol):
                yield ("attach", self._label(symbol, category)), memories[0]
            case ("token", symbol, start, end), _:
                if label := self._symbols[symbol].label or (memories[0] and FIXED):
                    yield ("word", start, label), memories[0]
                else:
                    yield ("head", start, end), True
            case ("final", _, category), _:
                yield ("close", self._categories[category].name), True
            case ("initial", _, position), _:
                yield ("begin", position), False
            case _:
                yield ("finish",), True

    def _relation(self, symbol: int, category: int) -> str:
        both = unify(self._symbols[symbol].value, self._categories[category])
        return self._symbols[symbol].label or (both and both.function) or UNLABELLED
