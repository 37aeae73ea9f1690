"""Attachment scores, as the CoNLL 2018 shared task and `udeval` define them."""

import os
import unicodedata
from collections import Counter
from collections.abc import Iterable, Iterator, Mapping
from dataclasses import dataclass

from deduction.base.errors import DeductionError
from deduction.base.files import PathLike
from deduction.corpora.alignment import aligned_passages
from deduction.corpora.conllu import read_conllu
from deduction.corpora.sentences import EMPTY, Sentence, Word


@dataclass(frozen=True)
class RelationScores:
    """How well one relation is found: percentages, and the counts behind them."""

    precision: float
    recall: float
    f1: float
    gold: int
    system: int
    correct: int

    @classmethod
    def from_counts(cls, gold: int, system: int, correct: int) -> "RelationScores":
        """The scores when `correct` of `system` answers are among `gold` right ones."""
        f1 = _percent(2 * correct, gold + system)
        return cls(_percent(correct, system), _percent(correct, gold), f1, gold, system, correct)


@dataclass(frozen=True)
class Scores:
    """Percentages, and the gold words and sentences that they are taken over."""

    uas: float
    las: float
    upos: float
    words: int
    sentences: int
    relations: Mapping[str, RelationScores]


def score(
    gold: PathLike | Iterable[Sentence], system: PathLike | Iterable[Sentence], *, punctuation: bool = True
) -> Scores:
    """Compare parses with gold trees. Each argument is a CoNLL-U file, or sentences.

    Relations are compared without their subtypes. The two sides must have the same text; where they
    split it differently, words are aligned and each score is an F1. Without `punctuation`, the words
    that are punctuation in the gold trees are left out.
    """
    expected: Counter[str] = Counter()
    found: Counter[str] = Counter()
    correct: Counter[str] = Counter()
    attached = tagged = sentences = 0
    for passage in aligned_passages(_with_heads(_sentences(gold)), _sentences(system)):
        sentences += passage.sentences
        expected.update(_relation(word) for word in passage.gold if punctuation or not is_punctuation(word))
        for position, word in enumerate(passage.system, 1):
            match = passage.gold_position.get(position)
            truth = passage.gold[match - 1] if match else None
            if not punctuation and is_punctuation(truth or word):
                continue
            found[_relation(word)] += 1
            if truth is None:
                continue
            tagged += word.upos == truth.upos
            if word.head is not None and passage.gold_position.get(word.head) == truth.head:
                attached += 1
                correct[_relation(word)] += _relation(word) == _relation(truth)
    if not sentences:
        raise DeductionError("There are no gold sentences to score against. Give a file that has some.")
    total = expected.total() + found.total()
    relations = {
        name: RelationScores.from_counts(expected[name], found[name], correct[name])
        for name in sorted(expected | found)
    }
    uas, las, upos = (_percent(2 * count, total) for count in (attached, correct.total(), tagged))
    return Scores(uas, las, upos, expected.total(), sentences, relations)


def is_punctuation(word: Word) -> bool:
    """By the universal tag or relation; in a treebank with other tags, by the word's characters."""
    if word.upos == "PUNCT" or _relation(word) == "punct":
        return True
    return word.upos not in _UNIVERSAL_TAGS and all(unicodedata.category(c)[0] == "P" for c in word.form)


_UNIVERSAL_TAGS = frozenset(
    {"ADJ", "ADP", "ADV", "AUX", "CCONJ", "DET", "INTJ", "NOUN", "NUM", "PART", "PRON", "PROPN", "SCONJ"}
    | {"SYM", "VERB", "X"}
)


def _sentences(source: PathLike | Iterable[Sentence]) -> Iterable[Sentence]:
    return read_conllu(source) if isinstance(source, str | os.PathLike) else source


def _with_heads(gold: Iterable[Sentence]) -> Iterator[Sentence]:
    for sentence in gold:
        if None in sentence.heads:
            raise DeductionError(
                f'a word of this gold sentence has the head "{EMPTY}". Give the gold trees first.',
                sentence.place,
            )
        yield sentence


def _relation(word: Word) -> str:
    return word.deprel.partition(":")[0]


def _percent(part: int, whole: int) -> float:
    return 100 * (part / whole) if whole else 0.0
