"""Puts a sentence into the spelling and the tags of a model's treebank, and its analysis back."""

import logging
from collections import Counter
from collections.abc import Callable, Sequence
from dataclasses import replace
from typing import Any

from deduction.base.typography import plain
from deduction.corpora.sentences import EMPTY, Sentence, Word

_UPOS, _XPOS, _FEATS = range(3)
_NAMES = ("UPOS", "XPOS")


class Conventions:
    """What one model has seen.

    `tags` each have UPOS, XPOS and FEATS, joined by tabs; None if the model checks tags itself. `knows` tells
    whether a word was in its treebank.
    """

    def __init__(self, tags: Sequence[str] | None = None, knows: Callable[[str], bool] | None = None) -> None:
        self._knows, self._checks_tags = knows, tags is not None
        rows = [tag.split("\t") for tag in tags or ()]
        self._seen = [{row[column] for row in rows} - {EMPTY} for column in (_UPOS, _XPOS, _FEATS)]
        self._main = _UPOS if self._seen[_UPOS] else _XPOS
        self._said: set[tuple[str | None, str]] = set()
        self.quiet = False
        """Whether to keep silent about tags that were never seen."""

    def adapted(self, sentence: Sentence, *, retag: bool = False) -> Sentence:
        """The sentence as the model is to read it: itself, if nothing need change."""
        words = sentence.words
        text = "".join(sentence.forms)
        if not text.isascii() or (self._knows and "'" in text):
            words = tuple(word._replace(form=self._spelt(word.form)) for word in words)
        if self._checks_tags and not retag:
            given = [list(column) for column in list(zip(*words, strict=True))[2:5]]
            if (usable := self._usable(given, sentence)) != given:
                words = tuple(map(_with_tags, words, *usable))
        return sentence if words == sentence.words else replace(sentence, words=words)

    def restored(self, analysis: Any, typed: Sentence, adapted: Sentence) -> Any:
        """An analysis of the adapted sentence, or a list of them, with the words and tags that were given."""
        if isinstance(analysis, list):
            return [self.restored(own, typed, adapted) for own in analysis]
        if adapted is typed or not isinstance(analysis, Sentence):
            return analysis
        words = []
        for found, given, read in zip(analysis, typed, adapted, strict=True):
            tags: Sequence[str]
            if given[2:5] == read[2:5]:
                tags = found[2:5]
            elif given[2 + self._main] != EMPTY:
                tags = given[2:5]
            else:
                pairs = zip(given[2:5], found[2:5], strict=True)
                tags = [new if old == EMPTY else old for old, new in pairs]
            words.append(_with_tags(found._replace(form=given.form), *tags))
        return replace(analysis, words=tuple(words))

    def _spelt(self, form: str) -> str:
        twin = plain(form) or form
        # A model of file version 1 learned the spellings of its treebank as they were.
        spellings = dict.fromkeys([twin, form, twin.replace("'", "’")])
        if len(spellings) == 1 or self._knows is None:
            return twin
        return next(filter(self._knows, spellings), twin)

    def _usable(self, given: list[list[str]], sentence: Sentence) -> list[list[str]]:
        """The three columns, with the tags that the model knows where it looks for them, and no others."""
        blank = [EMPTY] * len(sentence)
        usable = [blank, blank, given[_FEATS] if self._seen[_FEATS] else blank]
        for column, other in (_UPOS, _XPOS), (_XPOS, _UPOS):
            seen = self._seen[column]
            if not seen:
                continue
            if _mostly_in(given[column], seen):
                usable[column] = given[column]
            elif _mostly_in(given[other], seen) and not _mostly_in(given[other], self._seen[other]):
                usable[column] = given[other]
                self._say(sentence, f"the model reads the tags in {_NAMES[other]} as its {_NAMES[column]}.")
            if column == self._main:
                usable[column] = [tag if tag in seen else EMPTY for tag in usable[column]]
            if usable[column] is not given[column] and not seen.issuperset({*given[column]} - {EMPTY}):
                self._say_unseen(sentence, column, given[column])
        is_foreign = given[self._main] != blank and usable[self._main] == blank
        if is_foreign and not _mostly_in(given[_FEATS], self._seen[_FEATS]):
            usable[_FEATS] = blank
        return usable

    def _say_unseen(self, sentence: Sentence, column: int, tags: list[str]) -> None:
        unseen = Counter(tag for tag in tags if tag != EMPTY and tag not in self._seen[column])
        examples = ", ".join(tag[:20] for tag, _ in unseen.most_common(3))
        self._say(
            sentence,
            f"{_NAMES[column]} has tags that the model never saw",
            f", such as {examples}. It parses with its own guesses for those. --retag writes its tags.",
        )

    def _say(self, sentence: Sentence, cause: str, more: str = "") -> None:
        """Each cause once for each file."""
        key = sentence.place.file if sentence.place else None, cause
        if not self.quiet and key not in self._said:
            self._said.add(key)
            logging.getLogger("deduction").warning(f"{sentence.place or 'Input'}: {cause}{more}")


def in_plain_spelling(sentence: Sentence) -> Sentence:
    """A sentence as models learn from it."""
    if "".join(sentence.forms).isascii():
        return sentence
    return replace(sentence, words=tuple(w._replace(form=plain(w.form) or w.form) for w in sentence))


def _mostly_in(tags: list[str], seen: set[str]) -> bool:
    """Whether over half of the tags that are given are among those seen. Two tag sets may share a few."""
    return 2 * sum(map(seen.__contains__, tags)) > len(tags) - tags.count(EMPTY)


def _with_tags(word: Word, upos: str, xpos: str, feats: str) -> Word:
    return word._replace(upos=upos, xpos=xpos, feats=feats)
