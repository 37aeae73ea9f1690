"""Matching the words of two analyses of one text, which may split it into other words and sentences."""

import unicodedata
from collections.abc import Iterable, Iterator
from dataclasses import dataclass, field
from typing import NamedTuple

from deduction.base.errors import DeductionError
from deduction.corpora.sentences import Sentence, Word
from deduction.corpora.tokenizer import surface_tokens


class Passage(NamedTuple):
    """A stretch of text that ends a sentence on both sides. Heads count from its start."""

    gold: list[Word]
    system: list[Word]
    gold_position: dict[int, int]
    """For each system word that has a match, and for the root."""
    sentences: int


class _Span(NamedTuple):
    """The characters of the token that a word belongs to."""

    start: int
    end: int
    multiword: bool


@dataclass
class _Side:
    text: str = ""
    words: list[Word] = field(default_factory=list)
    spans: list[_Span] = field(default_factory=list)
    sentences: list[Sentence] = field(default_factory=list)

    def add(self, sentence: Sentence) -> None:
        offset = len(self.words)
        self.words += (
            word._replace(head=word.head + offset) if offset and word.head else word for word in sentence
        )
        self.sentences.append(sentence)
        for token, indices, _ in surface_tokens(sentence):
            start = len(self.text)
            self.text += _without_spaces(token)
            self.spans += [_Span(start, len(self.text), len(indices) > 1)] * len(indices)


def aligned_passages(gold: Iterable[Sentence], system: Iterable[Sentence]) -> Iterator[Passage]:
    """The passages of the text, in order. Texts that differ in more than spaces are an error."""
    guesses, truths = iter(system), iter(gold)
    for truth in truths:
        left, right = _Side(), _Side()
        left.add(truth)
        while True:
            if right.sentences and _is_same(left, right):
                # The official scorer can match words across the end of a sentence that the sides split
                # differently, so such a passage goes on.
                if _end_alike(left, right) or (following := next(truths, None)) is None:
                    break
                left.add(following)
            behind, source = (left, truths) if len(left.text) < len(right.text) else (right, guesses)
            ahead = right if behind is left else left
            if not ahead.text.startswith(behind.text):
                where = f" ({left.sentences[-1].place})" if left.sentences[-1].place else ""
                raise DeductionError(
                    f"the text here is not that of the gold sentence{where}. "
                    "Score parses of the same sentences, in the same order.",
                    right.sentences[-1].place,
                )
            if (sentence := next(source, None)) is None:
                raise _missing("gold" if behind is left else "system", ahead.sentences[-1])
            behind.add(sentence)
        positions = {0: 0} | {guess + 1: truth + 1 for truth, guess in _matches(left, right)}
        yield Passage(left.words, right.words, positions, len(left.sentences))
    if (extra := next(guesses, None)) is not None:
        raise _missing("gold", extra)


def _is_same(left: _Side, right: _Side) -> bool:
    """The same text; or the same words, as when a tool has dropped the multiword ranges."""
    if left.text.startswith(right.text) or right.text.startswith(left.text):
        return left.text == right.text
    return _forms(left) == _forms(right)


def _end_alike(left: _Side, right: _Side) -> bool:
    return left.text != right.text or left.spans[-1:] == right.spans[-1:]


def _forms(side: _Side) -> list[str]:
    return [word.form for word in side.words]


def _missing(side: str, sentence: Sentence) -> DeductionError:
    return DeductionError(
        f"the {side} sentences end before this one. Score parses of the same sentences.", sentence.place
    )


def _without_spaces(token: str) -> str:
    return token if token.isalnum() else "".join(c for c in token if unicodedata.category(c) != "Zs")


def _matches(left: _Side, right: _Side) -> Iterator[tuple[int, int]]:
    """Indices of words that cover the same characters or, around multiword tokens, have one form."""
    if (left.text != right.text or left.spans == right.spans) and _forms(left) == _forms(right):
        yield from ((index, index) for index in range(len(left.words)))
        return
    i = j = 0
    while i < len(left.spans) and j < len(right.spans):
        a, b = left.spans[i], right.spans[j]
        if a.multiword or b.multiword:
            rows, columns = _multiword_region(left.spans, right.spans, i, j)
            yield from _common_subsequence(_spellings(left, rows), _spellings(right, columns))
            i, j = rows.stop, columns.stop
        elif a == b:
            yield i, j
            i, j = i + 1, j + 1
        elif a.start <= b.start:
            i += 1
        else:
            j += 1


def _multiword_region(left: list[_Span], right: list[_Span], i: int, j: int) -> tuple[range, range]:
    """The words on each side that lie under a multiword token, and under those that overlap it."""
    a, b = left[i], right[j]
    end = a.end if a.multiword else b.end
    i += not a.multiword and a.start < b.start
    j += not b.multiword and b.start < a.start

    def inside(spans: list[_Span], index: int) -> bool:
        return any(
            span.start < end if span.multiword else span.end <= end for span in spans[index : index + 1]
        )

    first = i, j
    while inside(left, i) or inside(right, j):
        if i < len(left) and (j == len(right) or left[i].start <= right[j].start):
            span, i = left[i], i + 1
        else:
            span, j = right[j], j + 1
        if span.multiword:
            end = max(end, span.end)
    return range(first[0], i), range(first[1], j)


def _spellings(side: _Side, indices: range) -> dict[int, str]:
    """As the official scorer compares words: spaces count only in those of a multiword token."""
    forms = {index: side.words[index].form.lower() for index in indices}
    return {i: form if side.spans[i].multiword else _without_spaces(form) for i, form in forms.items()}


def _common_subsequence(rows: dict[int, str], columns: dict[int, str]) -> Iterator[tuple[int, int]]:
    longest: dict[tuple[int, int], int] = {}
    for i in reversed(rows):
        for j in reversed(columns):
            skipping = max(longest.get((i + 1, j), 0), longest.get((i, j + 1), 0))
            longest[i, j] = max(skipping, (rows[i] == columns[j]) + longest.get((i + 1, j + 1), 0))
    i, j = min(rows, default=0), min(columns, default=0)
    while i in rows and j in columns:
        if rows[i] == columns[j]:
            yield i, j
            i, j = i + 1, j + 1
        elif longest[i, j] == longest.get((i + 1, j), 0):
            i += 1
        else:
            j += 1
