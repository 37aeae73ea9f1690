"""The work on one batch of sentences: parse them, and write the results as text."""

import inspect
import math
from collections.abc import Iterable, Iterator, Mapping, Sequence
from dataclasses import dataclass, field, replace
from numbers import Real
from typing import Any

from deduction.base.errors import DeductionError
from deduction.corpora import PUNCTUATION, WHITESPACE, Sentence, Tokenizer
from deduction.corpora.layouts import in_layout_of
from deduction.corpora.splitter import ENDING
from deduction.grammars import Grammar, Parses
from deduction.pipeline.formats import FORESTS, Outcome, check_format, write_analysis


@dataclass(frozen=True)
class Job:
    """A model or a grammar, and what is wanted of it. `top` is `math.inf` for every analysis."""

    parser: Any
    format: str
    count: bool = False
    top: float | None = None
    options: Mapping[str, Any] = field(default_factory=dict)
    running_text: bool = False
    """Whether the sentences were split from paragraphs, and so have punctuation on their words."""

    def __post_init__(self) -> None:
        check_format(self.parser, self.format)
        if self.top is not None and (not isinstance(self.top, Real) or not self.top >= 1 or self.count):
            raise DeductionError("Ask for one analysis or more, or for their count, and not for both.")
        if self.format in FORESTS and (self.count or self.top is not None):
            raise DeductionError("A packed forest holds every analysis. Leave out top, all and count.")
        if isinstance(self.parser, Grammar):
            accepted = inspect.signature(self.parser.parse).parameters
            for name in self.options.keys() - accepted.keys():
                raise DeductionError(f"The option {name.replace('_', '-')} does not apply to this grammar.")
        elif self.count or self.top == math.inf:
            raise DeductionError("A model allows every tree. Counting and listing them all need a grammar.")

    @property
    def tokenizer(self) -> Tokenizer:
        return WHITESPACE if isinstance(self.parser, Grammar) else self.parser.tokenizer

    @property
    def batch_size(self) -> int:
        """A model fills vector lanes from a large batch; a grammar takes one sentence at a time."""
        return 1 if isinstance(self.parser, Grammar) else 1000

    def run(self, sentences: Sequence[Sentence]) -> Iterator[Outcome]:
        if isinstance(self.parser, Grammar):
            for sentence in sentences:
                yield from self._with_grammar(sentence)
        elif self.top is None:
            for sentence, tree in zip(sentences, self.parser.parse(sentences, **self.options), strict=True):
                yield Outcome(self._text(tree, sentence))
        else:
            lists = self.parser.top(sentences, int(self.top), **self.options)
            for sentence, trees in zip(sentences, lists, strict=True):
                yield Outcome("".join(self._text(tree, sentence) for tree in trees))

    def watched(self, sentences: Iterable[Sentence]) -> Iterator[Sentence]:
        """The sentences. What a model has to say of their tags is said here, and not by each worker."""
        for sentence in sentences:
            if not isinstance(self.parser, Grammar):
                self.parser.conventions.adapted(sentence, retag=bool(self.options.get("retag")))
            yield sentence

    def _text(self, tree: Any, sentence: Sentence) -> str:
        return write_analysis(in_layout_of(sentence, tree) if self.format == "conllu" else tree, self.format)

    def _parses(self, sentence: Sentence) -> Parses[Any]:
        """A grammar may have punctuation on its words, or as words, or leave out the end of a sentence."""
        parses: Parses[Any] = self.parser.parse(sentence, **self.options)
        if not self.running_text or parses or (text := sentence.comment("text")) is None:
            return parses
        apart = replace(sentence, words=PUNCTUATION.sentence(text).words)
        unended = replace(sentence, words=WHITESPACE.sentence(ENDING.sub("", text)).words)
        for other in apart, unended:
            if not parses and other.words and other.forms != sentence.forms:
                parses = self.parser.parse(other, **self.options)
        return parses

    def _with_grammar(self, sentence: Sentence) -> Iterator[Outcome]:
        try:
            parses = self._parses(sentence)
            problem = None if parses else str(DeductionError(f"no parse: {parses.reason}.", sentence.place))
            if self.count:
                yield Outcome(f"{'infinite' if parses.count == math.inf else parses.count}\n", problem)
            elif problem:
                yield Outcome("", problem)
            elif self.format in FORESTS:
                yield Outcome(self._forest(parses, sentence))
            else:
                yield from map(Outcome, self._analyses(parses, sentence))
        except DeductionError as error:
            raise type(error)(error.message, error.place or sentence.place) from None

    def _forest(self, parses: Parses[Any], sentence: Sentence) -> str:
        if (notation := FORESTS[self.format]) == "json":
            name = sentence.comment("sent_id")
            return parses.forest.to_json(**({"sent_id": name} if name else {}))
        return f"{parses.forest}\n\n" if notation == "text" else write_analysis(parses.forest, notation)

    def _analyses(self, parses: Parses[Any], sentence: Sentence) -> Iterator[str]:
        for rank, (score, tree) in enumerate(parses.ranked(), 1):
            if self.top is None:
                yield self._written(tree, sentence)
            elif isinstance(tree, Sentence):
                yield self._written(tree.as_alternative(rank).with_comment("score", f"{score:.6g}"), sentence)
            else:
                yield self._written(tree, sentence.as_alternative(rank), rank=rank)
            if rank >= (self.top or 1):
                return

    def _written(self, tree: Any, sentence: Sentence, **more: object) -> str:
        if self.format != "json" or isinstance(tree, Sentence):
            return self._text(tree, sentence)
        # A phrase has no comments to say which sentence it belongs to.
        name = sentence.comment("sent_id")
        return str(tree.to_json(**({"sent_id": name} if name else {}), **more))
