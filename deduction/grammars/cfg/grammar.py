"""Weighted context-free grammars."""

from collections.abc import Mapping
from functools import cached_property

from deduction.base.errors import DeductionError, suggestion
from deduction.grammars.base import Grammar, NoParse, Parses, Words, as_sentence, as_spelt, unknown_words
from deduction.grammars.cfg.charts import ALGORITHMS, Algorithm, ChartParser
from deduction.grammars.cfg.normalization import are_probabilities, normalized
from deduction.grammars.cfg.notation import write_productions
from deduction.grammars.cfg.phrases import Phrase
from deduction.grammars.cfg.productions import Production, Terminal
from deduction.grammars.forest import ForestParses
from deduction.grammars.packing import Legend


class ContextFreeGrammar(Grammar[Phrase]):
    """Productions, each with a weight. A tree weighs the product of those that it uses."""

    formats = ("brackets", "indented", "json")

    def __init__(self, productions: Mapping[Production, float], start: str) -> None:
        self.productions: Mapping[Production, float] = {p: w for p, w in productions.items() if w > 0}
        self.start = start
        self.nonterminals = frozenset(production.lhs for production in productions)
        self.vocabulary = frozenset(s.text for _, rhs in productions for s in rhs if isinstance(s, Terminal))

    def parse(
        self, sentence: Words, *, algorithm: Algorithm = ALGORITHMS[0], start: str | None = None
    ) -> Parses[Phrase]:
        """The trees of a sentence. Every algorithm finds the same."""
        typed = as_sentence(sentence).forms
        forms, symbol = as_spelt(typed, self.vocabulary), start or self.start
        if start and start not in self.nonterminals:
            raise DeductionError(
                f"the start symbol {start} has no rule.{suggestion(start, self.nonterminals)}"
            )
        parser, words = self._parser, [(form,) for form in forms]
        parser.prepare(algorithm)
        if reason := unknown_words(forms, self.vocabulary):
            return NoParse(reason)
        goals = parser.ranked_goals(algorithm, symbol, words)
        read = parser.phrase if forms == typed else lambda proof: parser.phrase(proof).with_words(typed)
        return ForestParses(
            goals, read, lambda: parser.obstacle(symbol, words, forms), Legend(typed, parser.label)
        )

    def normalized(self) -> "ContextFreeGrammar":
        """The PCFG that gives the trees of each sentence the same relative weights (Chi 1999)."""
        return ContextFreeGrammar(normalized(self.productions, self.start), self.start)

    def to_cfg(self) -> str:
        """The text of a .cfg file for NLTK, which leaves out the weights."""
        return write_productions(self.productions, self.start, weights=False)

    def to_pcfg(self) -> str:
        """The text of a .pcfg file for NLTK: the `normalized` grammar, unless this is a PCFG already."""
        return (self if are_probabilities(self.productions) else self.normalized()).to_weighted()

    def to_weighted(self) -> str:
        """The same notation with the weights as they are. NLTK reads it only if they are probabilities."""
        return write_productions(self.productions, self.start, weights=True)

    @cached_property
    def _parser(self) -> ChartParser:
        return ChartParser(self.productions)

    def __repr__(self) -> str:
        return f"<ContextFreeGrammar for {self.start}: {len(self.productions):,} productions>"
