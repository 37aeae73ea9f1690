"""Where the sentences of running text end: by punctuation, corrected by what a treebank does."""

import re
from collections.abc import Iterable, Iterator, Mapping, Sequence
from dataclasses import dataclass, field
from functools import lru_cache
from itertools import chain, islice, tee
from typing import NamedTuple

from deduction.base.typography import plain

STOPS = ".!?。！？｡؟۔।॥։።"
CLOSERS = "\"')]}»«›」』）"
ENDING = re.compile(rf"[{STOPS}][{re.escape(CLOSERS)}]*$")
"""The plain spelling of what usually ends a sentence."""

_ABBREVIATIONS = frozenset(
    """mr mrs ms messrs dr prof rev hon st mt jr sr gen col capt lt sgt gov sen rep vs cf al fig figs eq vol
    pp ch ca approx dept jan feb apr aug sept oct nov dec mme mlle hr sra bzw vgl nr""".split()  # noqa: SIM905
)
_INITIALS = re.compile(r"(?:[^\W\d]\.)+[^\W\d]")
_PRIORS = {"stop": 2.5, "doubt": -2.0, "none": -5.0}
"""The log-odds of an end: after final punctuation, after such as may be something else, and without any."""
_PASSES, _RATE, _SHRINKAGE = 80, 0.5, 0.7
_NEGLIGIBLE = 0.04


class _Piece(NamedTuple):
    """Text between spaces: the marks before, the word in lower case and its shape, and the marks after."""

    opening: str
    word: str
    shape: str
    closing: str


_NOTHING = _Piece("", "", "", "")


@dataclass(frozen=True)
class Splitter:
    """A logistic regression over the gaps between words. Without `weights`, it goes by punctuation alone."""

    weights: Mapping[str, float] = field(default_factory=dict, hash=False)

    def ends(self, chunks: Iterable[str]) -> Iterator[bool]:
        """For each run of text between the spaces of a paragraph, whether a sentence ends with it."""
        context = _Context()
        for piece, after, then in _with_next_two(map(_piece, chunks)):
            kind, features = context.gap(piece, after, then)
            score = _PRIORS[kind] + sum(self.weights.get(feature, 0) for feature in features)
            ended = after is _NOTHING or score > 0
            if ended:
                context = _Context()
            yield ended

    @classmethod
    def learn(cls, paragraphs: Iterable[Sequence[Sequence[str]]]) -> "Splitter":
        """The splitter for paragraphs of sentences, each of which is its runs of text between spaces."""
        import numpy as np

        numbers: dict[str, int] = {}
        priors, truths, rows, columns = list[float](), list[bool](), list[int](), list[int]()
        for kind, features, ended in chain.from_iterable(map(_examples, paragraphs)):
            rows += [len(priors)] * len(features)
            columns += [numbers.setdefault(feature, len(numbers)) for feature in features]
            priors.append(_PRIORS[kind])
            truths.append(ended)
        if not priors:
            return cls()
        prior, truth, row, column = map(np.array, (priors, truths, rows, columns))
        weights, squares = np.zeros(len(numbers)), np.full(len(numbers), 1e-6)
        for _ in range(_PASSES):  # AdaGrad on the whole likelihood, with a Gaussian prior.
            scores = prior + np.bincount(row, weights[column])
            errors = (1 + np.tanh(scores / 2)) / 2 - truth
            gradient = np.bincount(column, errors[row]) + _SHRINKAGE * weights
            squares += gradient**2
            weights -= _RATE * gradient / np.sqrt(squares)
        pairs = zip(numbers, weights.tolist(), strict=True)
        return cls({feature: round(weight, 2) for feature, weight in pairs if abs(weight) > _NEGLIGIBLE})


class _Context:
    """The sentence so far."""

    def __init__(self) -> None:
        self.first = self.before = self.last = _NOTHING
        self.length = 0

    def gap(self, piece: _Piece, after: _Piece, then: _Piece) -> tuple[str, list[str]]:
        """Take the next piece, and describe the gap after it by its kind and its features."""
        if piece.word:
            self.first = self.first if self.length else piece
            self.before, self.last, self.length = self.last, piece, self.length + 1
        else:  # Marks that stand apart count as those of the word before.
            self.last = self.last._replace(closing=(self.last.closing + piece.closing)[-4:])
        last, kind = self.last, self._kind(after, apart=not piece.word)
        if kind == "none" and not last.closing and after.shape.startswith("x"):
            return kind, []
        following = after.opening + (after.shape or after.closing[:2])
        marks = f"{last.closing} {following}"
        features = (
            "",
            f"marks {marks}",
            f"shapes {last.shape} {marks}",
            f"three {self.before.shape} {last.shape} {marks} {then.shape}",
            f"start {self.first.shape} {marks}",
            f"length {self.length.bit_length()} {marks}",
            f"first {self.first.word} {min(self.length, 4)} {last.closing}",
            f"before {self.before.word} {last.shape} {last.closing}",
            f"last {last.word} {last.closing}",
            f"last-shape {last.word} {marks}",
            f"suffix {last.word[-2:]} {last.shape} {last.closing}",
            f"next {after.word} {following}",
            f"next-marks {after.word} {marks}",
            f"next-closing {following} {after.closing} {then.shape} {last.closing}",
            f"then {following} {then.word}",
        )
        return kind, [f"{kind} {feature}" for feature in features]

    def _kind(self, after: _Piece, *, apart: bool) -> str:
        last = self.last
        if not ENDING.search(last.closing):
            return "none"
        if not after.word and after.closing.startswith((*STOPS, *",;:)]}", "''")):
            return "doubt"
        if last.closing == "." and not apart:
            is_initial = (last.shape == "X" and last.word != "i") or _INITIALS.fullmatch(last.word)
            numbers_an_item = self.length == 1 and last.shape == "9"
            if is_initial or numbers_an_item or last.word in _ABBREVIATIONS:
                return "doubt"
        # A small letter says that the sentence goes on, unless this writer does without capitals.
        uses_capitals = self.first.shape.startswith("X")
        if after.shape.startswith("x") and (uses_capitals or len(last.closing) > 1):
            return "doubt"
        return "stop"


def _examples(paragraph: Sequence[Sequence[str]]) -> Iterator[tuple[str, list[str], bool]]:
    gaps = _with_next_two(map(_piece, chain.from_iterable(paragraph)))
    for sentence in paragraph:
        context = _Context()
        for count, (piece, after, then) in enumerate(islice(gaps, len(sentence)), 1):
            kind, features = context.gap(piece, after, then)
            if features and after is not _NOTHING:
                yield kind, features, count == len(sentence)


def _with_next_two(pieces: Iterable[_Piece]) -> Iterator[tuple[_Piece, _Piece, _Piece]]:
    first, second, third = tee(chain(pieces, [_NOTHING] * 2), 3)
    return zip(first, islice(second, 1, None), islice(third, 2, None), strict=False)


@lru_cache(maxsize=1 << 14)
def _piece(chunk: str) -> _Piece:
    text = plain(chunk)
    letters = [at for at, character in enumerate(text) if character.isalnum()]
    if not letters:
        return _Piece("", "", "", text)
    word = text[letters[0] : letters[-1] + 1]
    if word[0].isdecimal():
        shape = "9"
    elif word[0].isupper():
        shape = "X" if len(word) == 1 else "XX" if word.isupper() else "Xx"
    else:
        shape = "x" if word[0].islower() else "w"  # "w" is a script without case.
    shape += "".join(mark for mark in "@/:" if mark in word)
    return _Piece(text[: letters[0]][:2], word.lower(), shape, text[letters[-1] + 1 :][-4:])
