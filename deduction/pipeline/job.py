"""The work on one batch of sentences: parse them, and write the results as text."""

import inspect
import math
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass, field
from itertools import islice
from typing import Any

from deduction.corpora import WHITESPACE, Sentence, Tokenizer
from deduction.errors import DeductionError
from deduction.grammars import Grammar, Parses
from deduction.pipeline.formats import Outcome, check_format, write_analysis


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
        if self.top is not None and (self.top < 1 or self.count):
            raise DeductionError("Ask for one analysis or more, or for their count, and not for both.")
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
            else:
                yield from map(Outcome, self._analyses(parses))
        except DeductionError as error:
            raise type(error)(error.message, error.place or sentence.place) from None

    def _analyses(self, parses: Parses[Any]) -> Iterator[str]:
        if self.top is None:
            yield write_analysis(parses.best, self.format)
            return
        ranked = islice(parses.ranked(), None if self.top == math.inf else int(self.top))
        for rank, (score, tree) in enumerate(ranked, 1):
            if isinstance(tree, Sentence):
                tree = tree.as_alternative(rank).with_comment("score", f"{score:.6g}")
            yield write_analysis(tree, self.format)
