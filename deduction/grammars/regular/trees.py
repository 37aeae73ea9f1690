"""The steps that build a dependency tree with categories and linear governors."""

from collections import defaultdict
from collections.abc import Iterable
from dataclasses import dataclass, field

from deduction.corpora import Sentence
from deduction.grammars.regular.distinct import Step
from deduction.grammars.trees import (
    LINEAR_HEAD,
    DependencyTree,
    LiftedTree,
    Projection,
    with_category,
    with_phrases,
)

FIXED = "fixed"
"""The relation of the later words of a head to its first."""
UNLABELLED = "dep"


@dataclass
class _Phrase:
    """`gaps` are the words that lack lifted dependents, as `(label, word, how many)`, sorted by label."""

    start: int
    end: int = 0
    head: int = 0
    dependents: list[int] = field(default_factory=list)
    lifted: list[int] = field(default_factory=list)
    gaps: list[tuple[str, int, int]] = field(default_factory=list)


class Builder:
    """A stack of phrases. Each method is a step, which works on the top of the stack."""

    def __init__(self, sentence: Sentence, kind: type[DependencyTree]) -> None:
        self._sentence, self._kind = sentence, kind
        self._stack: list[_Phrase] = []
        self._labels = ["root"] * (len(sentence) + 1)
        self._linear = [0] * (len(sentence) + 1)
        self._syntactic: dict[int, int] = {}
        self._categories: dict[int, str] = {}
        self._own_phrases: dict[int, Projection] = {}
        self._projections: dict[int, list[Projection]] = defaultdict(list)

    def build(self, steps: Iterable[Step]) -> DependencyTree:
        for name, *arguments in steps:
            getattr(self, name)(*arguments)
        words = []
        for number, word in enumerate(self._sentence, 1):
            head = self._syntactic.get(number, self._linear[number])
            word = word._replace(head=head, deprel=self._labels[number])
            word = with_phrases(with_category(word, self._categories.get(number)), self._projections[number])
            linear = str(self._linear[number]) if self._kind is LiftedTree else None
            words.append(word.with_misc(LINEAR_HEAD, linear))
        return self._kind(tuple(words), self._sentence.comments, self._sentence.extras, self._sentence.place)

    def begin(self, position: int) -> None:
        """Start a phrase at a position."""
        self._stack.append(_Phrase(position))

    def head(self, start: int, end: int) -> None:
        """The words between two positions are the head."""
        self._stack[-1].head = self._stack[-1].end = start + 1
        for position in range(start + 1, end):
            self.word(position, FIXED)

    def word(self, position: int, label: str) -> None:
        """The word after a position belongs to the head."""
        self._stack[-1].dependents.append(position + 1)
        self._stack[-1].end = position + 1
        self._labels[position + 1] = label

    def attach(self, label: str | None) -> None:
        """The phrase on top depends on the one below it; without a label, it is lifted there."""
        dependent, phrase = self._stack.pop(), self._stack[-1]
        phrase.dependents.append(dependent.head)
        phrase.end = dependent.end
        phrase.gaps = sorted(phrase.gaps + dependent.gaps, key=lambda gap: gap[0])
        if label is None:
            phrase.lifted.append(dependent.head)
        else:
            self._labels[dependent.head] = label

    def land(self, lifted: int, label: str, rank: int) -> None:
        """A lifted dependent, by its place in the phrase's list, fills one of the gaps with a label."""
        phrase = self._stack[-1]
        gap = [own[0] for own in phrase.gaps].index(label) + rank
        _, governor, count = phrase.gaps[gap]
        phrase.gaps[gap : gap + 1] = [(label, governor, count - 1)] * (count > 1)
        self._syntactic[phrase.lifted[lifted]], self._labels[phrase.lifted[lifted]] = governor, label

    def close(self, category: str, *gaps: tuple[str, int]) -> None:
        """The phrase is complete, but for so many dependents of each label that are lifted away."""
        phrase = self._stack[-1]
        if phrase.head:
            self._categories[phrase.head] = category
            self._own_phrases[phrase.head] = Projection(category, phrase.start + 1, phrase.end)
        else:
            self._project(phrase, category)
        own = [(label, phrase.head, count) for label, count in gaps]
        phrase.gaps = sorted(phrase.gaps + own, key=lambda gap: gap[0])
        for dependent in phrase.dependents:
            self._linear[dependent] = phrase.head

    def _project(self, phrase: _Phrase, category: str) -> None:
        """A phrase without a word of its own is headed by its first part without a label, or its first."""
        head = min(phrase.dependents, key=lambda word: self._labels[word] != UNLABELLED)
        label = "" if self._labels[head] == UNLABELLED else self._labels[head]
        phrase.head, self._labels[head] = head, "root"
        phrase.dependents.remove(head)
        if own := self._own_phrases.pop(head, None):
            self._projections[head].append(own)
        self._projections[head].append(Projection(category, phrase.start + 1, phrase.end, label))

    def finish(self) -> None:
        """The phrase is the sentence."""
        self._stack.pop()
