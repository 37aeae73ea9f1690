"""The work on one batch of sentences: parse them, and write the results as text."""

import inspect
import math
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass, field
from numbers import Real
from typing import Any

from deduction.base.errors import DeductionError
from deduction.corpora import WHITESPACE, Sentence, Tokenizer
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
            for tree in self.parser.parse(sentences, **self.options):
                yield Outcome(write_analysis(tree, self.format))
        else:
            for trees in self.parser.top(sentences, int(self.top), **self.options):
                yield Outcome("".join(write_analysis(tree, self.format) for tree in trees))

    def _with_grammar(self, sentence: Sentence) -> Iterator[Outcome]:
        try:
            parses: Parses[Any] = self.parser.parse(sentence, **self.options)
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
            return write_analysis(tree, self.format)
        # A phrase has no comments to say which sentence it belongs to.
        name = sentence.comment("sent_id")
        return str(tree.to_json(**({"sent_id": name} if name else {}), **more))
