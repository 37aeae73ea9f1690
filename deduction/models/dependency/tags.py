"""UPOS, XPOS and FEATS, predicted together as one tag: the three columns, joined by tabs."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np

from deduction.corpora.sentences import EMPTY, Sentence, Word
from deduction.models.chain import Restriction

_Given = tuple[str | None, ...]
"""A word's three columns, with None for one that is to be predicted."""

Choose = Callable[[list[int], Restriction], Sequence[Sequence[str]]]
"""Tags the sentences with these numbers. The restriction has a row for each of their words."""


def joint_tag(word: Word) -> str:
    """The tag of a word."""
    return "\t".join(word[2:5])


def with_tags(sentence: Sentence, tags: Sequence[str]) -> Sentence:
    """The sentence with these tags in place of its own."""
    return _filled(sentence, [(None,) * 3] * len(sentence), tags)


@dataclass(frozen=True, eq=False)
class TagSet:
    """The tags of a treebank."""

    tags: Sequence[str]

    def complete(self, sentences: Sequence[Sentence], choose: Choose, *, retag: bool) -> list[Sentence]:
        """The sentences with the columns that the treebank had, each in keeping with those that are given."""
        given = {index: own for index, s in enumerate(sentences) if (own := self._given(s, retag))}
        kinds: dict[_Given, int] = {}
        rows = np.array([kinds.setdefault(word, len(kinds)) for own in given.values() for word in own])
        restriction = Restriction(rows, np.array([self._mask(kind) for kind in kinds]))
        guesses = choose(list(given), restriction)
        completed = list(sentences)
        for (index, own), tags in zip(given.items(), guesses, strict=True):
            completed[index] = _filled(sentences[index], own, tags)
        return completed

    def is_untagged(self, word: Word) -> bool:
        """Whether a word lacks the first of the columns that the treebank had."""
        return word[2 + self._annotated.index(True)] == EMPTY

    def _given(self, sentence: Sentence, retag: bool) -> list[_Given] | None:
        """None if nothing is missing. An empty XPOS or FEATS is a value if another word has one."""
        blank = tuple(None if known else EMPTY for known in self._annotated)
        if retag:
            return [blank] * len(sentence)
        columns = list(zip(*sentence.words, strict=True))[2:5]
        missing = [known and set(own) == {EMPTY} for known, own in zip(self._annotated, columns, strict=True)]
        main = self._annotated.index(True)
        if not any(missing) and EMPTY not in columns[main]:
            return None
        return [
            tuple(
                None if known and value == EMPTY and (absent or values[main] == EMPTY) else value
                for value, known, absent in zip(values, self._annotated, missing, strict=True)
            )
            for values in zip(*columns, strict=True)
        ]

    def _mask(self, given: _Given) -> np.ndarray:
        """The tags that agree with the given columns, as far as any does."""
        mask = np.ones(self._columns.shape[1], bool)
        for value, column in zip(given, self._columns, strict=True):
            if value is not None and (narrower := mask & (column == value)).any():
                mask = narrower
        return mask

    @cached_property
    def _columns(self) -> np.ndarray:
        return np.array([tag.split("\t") for tag in self.tags]).T

    @cached_property
    def _annotated(self) -> list[bool]:
        return [bool((column != EMPTY).any()) for column in self._columns]


def _filled(sentence: Sentence, given: Sequence[_Given], tags: Sequence[str]) -> Sentence:
    words = []
    for word, (upos, xpos, feats), tag in zip(sentence.words, given, tags, strict=True):
        guess = tag.split("\t")
        words.append(
            Word._make((*word[:2], upos or guess[0], xpos or guess[1], feats or guess[2], *word[5:]))
        )
    return replace(sentence, words=tuple(words))
