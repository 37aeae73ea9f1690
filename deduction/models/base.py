"""What the models of every method offer, and how they read gold trees."""

import os
from abc import ABC, abstractmethod
from collections.abc import Callable, Collection, Iterable, Iterator, Mapping, Sequence
from dataclasses import replace
from functools import cached_property
from itertools import islice, tee
from numbers import Integral
from typing import Any, ClassVar

from deduction.base.errors import DeductionError, suggestion
from deduction.base.files import PathLike, atomic_write
from deduction.corpora import Sentence, Tokenizer, read_conllu, score
from deduction.corpora.conllu import OnError, tree_fault
from deduction.corpora.sentences import EMPTY
from deduction.models.conventions import Conventions, in_plain_spelling
from deduction.models.storage import State, encode

Source = PathLike | Iterable[PathLike | Sentence]
"""A treebank: one file, several, or sentences."""

Input = str | Sentence | Iterable[str | Sequence[str] | Sentence]

_BATCH = 1000


class Model(ABC):
    """A trained parser.

    An analysis is a `Sentence`, or else has a method `to_F() -> str` for each format F of `formats`. It
    does not depend on the sentences that were parsed with it, except through a neural model's rounding.
    """

    method: ClassVar[str]
    formats: tuple[str, ...] = ("conllu",)
    """The output formats, the default first."""
    options: ClassVar[tuple[str, ...]] = ()
    """The keywords that `parse` and `top` take."""
    tokenizer: Tokenizer

    def parse(self, sentences: Input, **options: Any) -> Any:
        """The best analysis of one sentence, or a list with that of each of several.

        A sentence is a `Sentence`, or a string, which is tokenised. Among several it may be a list of words.
        """
        return self._each(sentences, options, lambda chunk: self._parse(chunk, **options))

    def top(self, sentences: Input, k: int, **options: Any) -> Any:
        """As `parse`, with a list of up to `k` analyses, best first, in place of each."""
        if not is_count(k):
            raise DeductionError(f"top() takes a number of analyses, 1 or more, not {k!r}.")
        return self._each(sentences, options, lambda chunk: self._top(chunk, k, **options))

    def evaluate(
        self,
        gold: Source,
        *,
        punctuation: bool = True,
        encoding: str | None = None,
        on_error: OnError | None = None,
        **options: Any,
    ) -> Any:
        """Parse the words of gold trees, and score the result. `options` are those of `parse`."""
        truths, inputs = tee(_trees_as_typed(gold, encoding, on_error))
        chunks = in_batches(map(_without_tree, inputs))
        parses = (tree for chunk in chunks for tree in self.parse(chunk, **options))
        return score(truths, parses, punctuation=punctuation)

    def save(self, path: PathLike) -> None:
        """Write the file that `load_model` reads."""
        with atomic_write(path, binary=True) as stream:
            stream.write(self.to_bytes())

    def to_bytes(self) -> bytes:
        """The content of the model's file."""
        return encode(self.method, self.state())

    def summary(self) -> dict[str, Any]:
        """What `deduction info` says of the model, as JSON values."""
        return {"method": self.method, "formats": list(self.formats)}

    @cached_property
    def conventions(self) -> Conventions:
        """The spellings and tags that the model has seen. `_parse` and `_top` get sentences in these."""
        return Conventions()

    @abstractmethod
    def state(self) -> State:
        """All that the method's `restore` needs."""

    @abstractmethod
    def _parse(self, sentences: list[Sentence], **options: Any) -> Iterable[Any]:
        """An analysis for each of at least one sentence, none of them empty."""

    def _top(self, sentences: list[Sentence], k: int, **options: Any) -> Iterable[list[Any]]:
        raise DeductionError(f"A {self.method} model gives only its best analysis. Leave out the option top.")

    def _each(
        self, sentences: Input, options: Mapping[str, Any], analyse: Callable[[list[Sentence]], Iterable[Any]]
    ) -> Any:
        check_options(options, self.options, f"a {self.method} model")
        conventions, retag = self.conventions, bool(options.get("retag"))

        def analyses(typed: list[Sentence]) -> Iterator[Any]:
            adapted = [conventions.adapted(sentence, retag=retag) for sentence in typed]
            return map(conventions.restored, analyse(adapted), typed, adapted)

        if isinstance(sentences, str | Sentence) or not isinstance(sentences, Iterable):
            return next(analyses([self._sentence(sentences)]))
        return [result for chunk in in_batches(map(self._sentence, sentences)) for result in analyses(chunk)]

    def _sentence(self, given: object) -> Sentence:
        if isinstance(given, str):
            given = self.tokenizer.sentence(given)
        elif isinstance(given, list | tuple) and all(isinstance(word, str) and word for word in given):
            given = Sentence.from_forms(given)
        if not isinstance(given, Sentence):
            raise DeductionError(f"A sentence is a string, a list of words or a Sentence, not {given!r:.60}.")
        if not given.words:
            raise DeductionError("A sentence needs at least one word. Leave out empty ones.", given.place)
        return given


def is_count(value: object) -> bool:
    """Whether this is a whole number from 1."""
    return isinstance(value, Integral) and int(value) >= 1


def check_options(given: Iterable[str], known: Collection[str], owner: str) -> None:
    """Refuse an option that would have no effect."""
    for name in given:
        if name not in known:
            hint = suggestion(name, known) or " Leave it out."
            raise DeductionError(f"The option {name.replace('_', '-')} does not apply to {owner}.{hint}")


def listed(source: Source) -> Iterable[PathLike | Sentence]:
    """The files or sentences of a treebank."""
    return (
        [source]
        if isinstance(source, str | os.PathLike | Sentence) or not isinstance(source, Iterable)
        else source
    )


def read_trees(
    source: Source, *, encoding: str | None = None, on_error: OnError | None = None
) -> Iterator[Sentence]:
    """Stream trees in plain spelling. A sentence that is no tree is an error, or goes to `on_error`."""
    return map(in_plain_spelling, _trees_as_typed(source, encoding, on_error))


def _trees_as_typed(source: Source, encoding: str | None, on_error: OnError | None) -> Iterator[Sentence]:
    for item in listed(source):
        if not isinstance(item, Sentence | str | os.PathLike):
            raise DeductionError(f"A treebank is given as files or as Sentences, not as {item!r:.60}.")
        for tree in (
            [item] if isinstance(item, Sentence) else read_conllu(item, encoding=encoding, on_error=on_error)
        ):
            if (fault := _fault(tree)) is None:
                yield tree
            elif on_error is None:
                raise DeductionError(fault, tree.place)
            else:
                on_error(DeductionError(fault, tree.place))


def _fault(tree: Sentence) -> str | None:
    heads = tree.heads
    if not heads:
        return "this sentence has no words. Add them, or remove it."
    if None in heads:
        return f"word {heads.index(None) + 1} of this sentence has no HEAD. A gold tree needs them all."
    fault = tree_fault(heads)
    return fault[1] if fault else None


def _without_tree(tree: Sentence) -> Sentence:
    return replace(tree, words=tuple(word._replace(head=None, deprel=EMPTY, deps=EMPTY) for word in tree))


def in_batches(sentences: Iterable[Sentence]) -> Iterator[list[Sentence]]:
    """As many at a time as are parsed together."""
    remaining = iter(sentences)
    while chunk := list(islice(remaining, _BATCH)):
        yield chunk
