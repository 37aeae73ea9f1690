"""Parsing with `prolog/formalisms/features.pl`."""

from collections.abc import Sequence
from dataclasses import replace
from functools import cached_property

from deduction.agenda import DEEPEST, Evaluator, Forest, Item, Proof, room_to_work, widest_spans
from deduction.base.errors import LimitError
from deduction.base.resources import shipped
from deduction.grammars.base import (
    Grammar,
    NoParse,
    Parses,
    Words,
    abridged,
    as_sentence,
    as_spelt,
    unknown_words,
)
from deduction.grammars.features.duplicates import is_constituent, remove_duplicates
from deduction.grammars.features.encoding import Encoding, fresh_variables
from deduction.grammars.features.phrases import FeaturePhrase, PhraseReader
from deduction.grammars.features.signature import Signature
from deduction.grammars.features.structures import FeatureProduction, Structure, category_of
from deduction.grammars.forest import ForestParses
from deduction.grammars.packing import WORD, Label, Legend
from deduction.logic.clauses import Clause
from deduction.logic.terms import Term, Var, arguments, predicate_of
from deduction.program import Program, load

_PIECES_SHOWN = 8


class FeatureGrammar(Grammar[FeaturePhrase]):
    """Productions over feature structures. The root of a tree unifies with `start`."""

    formats = ("features", "brackets", "indented", "json")

    def __init__(self, productions: Sequence[FeatureProduction], start: Structure) -> None:
        self.productions, self.start = tuple(productions), category_of(start)
        self.vocabulary = frozenset(s for each in productions for s in each.rhs if isinstance(s, str))
        self._encoding = encoding = Encoding(Signature(productions, start))
        self._wanted = encoding.terms([start], whole=False, absent=fresh_variables())[0]
        self._clauses = tuple(encoding.clause(number, each) for number, each in enumerate(productions))

    @cached_property
    def program(self) -> Program:
        """The grammar as clauses, whose inputs are `size/1` and `word/3`."""
        parser = load(shipped("prolog") / "formalisms" / "features.pl")
        return replace(
            parser, clauses=(*parser.clauses, Clause(("start", self.start, self._wanted)), *self._clauses)
        )

    def parse(self, sentence: Words) -> Parses[FeaturePhrase]:
        """The trees of a sentence: as many as NLTK's FeatureChartParser finds."""
        typed = as_sentence(sentence).forms
        forms = as_spelt(typed, self.vocabulary)
        if reason := unknown_words(forms, self.vocabulary):
            return NoParse(reason)
        goals = self._run(forms, "goal").goals
        remove_duplicates(goals, self.productions, self._encoding)
        reader = PhraseReader(self.productions, self._encoding)

        def read(proof: Proof) -> FeaturePhrase:
            with room_to_work(DEEPEST):
                return reader(proof).with_words(typed)

        return ForestParses(goals, read, lambda: self._obstacle(forms), Legend(typed, _label))

    @cached_property
    def _evaluator(self) -> Evaluator:
        return Evaluator(self.program)

    def _run(self, forms: Sequence[str], goal: Term) -> Forest:
        facts = {"size": len(forms), "word": [(form, at, at + 1) for at, form in enumerate(forms)]}
        try:
            return self._evaluator.run(facts, goal=goal)
        except LimitError as error:
            raise LimitError(
                "this sentence has too many analyses, or rules that make features larger without end: "
                + error.message,
                error.place,
            ) from None

    def _obstacle(self, forms: Sequence[str]) -> str:
        """Why a sentence has no parse: the widest constituents, wherever they start."""
        if not forms:
            return "the sentence has no words"
        labels: dict[tuple[int, int], str] = {}
        for item in self._run(forms, ("anywhere", Var("Category"), Var("I"), Var("K"))).goals:
            match item.term:
                case (_, str(category), int(start), int(end)) if start < end:
                    if labels.get((start, end)) != self.start:
                        labels[start, end] = category
        if not labels:
            return "no rule matches any of the words as they stand"
        if whole := labels.get((0, len(forms))):
            wrong = "has other features" if whole == self.start else f"is {self.start}"
            return f"the words form {whole}, but the start symbol {wrong}"
        chosen = sorted(widest_spans(labels, _PIECES_SHOWN))
        pieces = " ".join(f"[{labels[i, j]} {abridged(forms[i:j])}]" for i, j in chosen)
        return f"no {self.start} covers the sentence; the widest constituents are {pieces}"

    def __repr__(self) -> str:
        return f"<FeatureGrammar for {self.start}: {len(self.productions):,} productions>"


def _label(item: Item) -> Label | None:
    if is_constituent(item):
        return Label("phrase", str(arguments(item.term)[0]))
    return WORD if predicate_of(item.term) == ("word", 3) else None
