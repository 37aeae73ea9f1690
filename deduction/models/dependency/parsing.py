"""From sentences to labelled trees: attach, label, and restore the arcs that cross."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace
from functools import cached_property
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from deduction.base.errors import DeductionError
from deduction.corpora import Sentence
from deduction.corpora.lifting import LIFTED, restore
from deduction.corpora.sentences import EMPTY
from deduction.distributions.trees import Trees
from deduction.models.dependency.calibration import Calibration
from deduction.models.dependency.completion import with_given_heads
from deduction.models.dependency.decoding import Decoder, Scores
from deduction.models.dependency.reading import Reading
from deduction.models.dependency.tags import TagSet
from deduction.models.perceptron import Floats, Indices

CONFIDENCE = "Confidence"
"""The name in MISC of the probability that a word's head is right."""


class Options(NamedTuple):
    """See `DependencyModel`."""

    decode: str = "viterbi"
    confidence: bool = False
    keep_heads: bool = False
    retag: bool = False


@dataclass(frozen=True)
class _Group:
    """Sentences that are decoded together."""

    scores: Scores
    calibrations: list[Calibration]

    @cached_property
    def trees(self) -> Trees:
        return self.scores.trees()

    @cached_property
    def calibrated(self) -> Trees:
        return self.scaled([calibration.scale for calibration in self.calibrations])

    def scaled(self, scales: Sequence[float]) -> Trees:
        return self.scores.trees(np.array(scales, np.float32))


class _Proposal(NamedTuple):
    """A decoded tree for a sentence. It has `marginals` for confidences, and `arc` if heads are kept."""

    number: int
    heads: list[int]
    marginals: Floats | None
    arc: NDArray[np.floating] | None


class Parsing:
    """The work of one call of `DependencyModel.parse` or `top`."""

    def __init__(
        self,
        sentences: list[Sentence],
        reading: Reading,
        decoder: Decoder,
        tags: TagSet | None,
        calibrations: Sequence[Calibration],
        options: Options,
    ) -> None:
        self.reading, self._seen = reading, reading.sentences
        self._decoder, self._tags = decoder, tags
        self._decode, self._confidence, self._keep_heads, retag = options
        self._shown = self._seen if retag else list(map(self._with_missing_tags, sentences, self._seen))
        self._calibrations = [calibrations[a is not b] for a, b in zip(sentences, self._shown, strict=True)]

    def best(self) -> list[Sentence]:
        """One tree for each sentence."""
        proposals = []
        for group in self._groups():
            if self._decode == "posterior":
                trees = group.scaled([own.posterior_scale for own in group.calibrations]).max_posterior()
            else:
                trees = group.trees.heads
            proposals += [self._propose(group, index, heads) for index, heads in enumerate(trees)]
        return self._finish(sorted(proposals, key=lambda proposal: proposal.number))

    def top(self, k: int) -> list[list[Sentence]]:
        """Up to k different trees for each sentence."""
        if self._decode != "viterbi":
            raise DeductionError("Posterior decoding gives one tree. Ask for that, or for the top ones.")
        lists: list[list[Sentence]] = [[] for _ in self._seen]
        for group in self._groups():
            numbers = group.scores.sentences.tolist()
            wanted, short = k, list(range(len(numbers)))
            # Two projective trees can be restored to the same one, and then more are needed.
            while short:
                ranked = group.trees.top(wanted)
                for index, trees in zip(short, self._distinct(group, short, ranked), strict=True):
                    lists[numbers[index]] = trees[:k]
                short = [i for i in short if len(lists[numbers[i]]) < k and len(ranked[i]) == wanted]
                wanted *= 2
        return lists

    def _with_missing_tags(self, sentence: Sentence, seen: Sentence) -> Sentence:
        """A word that came with a tag keeps its columns as they were, empty ones too."""
        tags = self._tags
        if seen is sentence or not tags or not any(untagged := list(map(tags.is_untagged, sentence))):
            return sentence
        words = (new if wanted else old for old, new, wanted in zip(sentence, seen, untagged, strict=True))
        return replace(sentence, words=tuple(words))

    def _groups(self) -> Iterator[_Group]:
        given = [sentence.heads for sentence in self._seen] if self._keep_heads else None
        for scores in self.reading.scores(self._decoder, given):
            yield _Group(scores, [self._calibrations[number] for number in scores.sentences.tolist()])

    def _propose(self, group: _Group, index: int, padded: Indices) -> _Proposal:
        number = int(group.scores.sentences[index])
        heads = padded[: len(self._seen[number])].tolist()
        if heads[0] < 0:
            raise self._no_tree(number)
        marginals = (
            group.calibrated.marginals[index, heads, range(1, len(heads) + 1)] if self._confidence else None
        )
        return _Proposal(
            number, heads, marginals, group.scores.arrays["arc"][index] if self._keep_heads else None
        )

    def _no_tree(self, number: int) -> DeductionError:
        sentence = self._seen[number]
        return DeductionError(
            f"{self._decoder.schema.name} derives no tree of {len(sentence)} words. Use another schema.",
            sentence.place,
        )

    def _distinct(
        self, group: _Group, indices: list[int], ranked: list[list[tuple[float, Indices]]]
    ) -> Iterator[list[Sentence]]:
        """For these sentences of a group, the finished trees without repeats, with rank and score."""
        for index in indices:
            if not ranked[index]:
                raise self._no_tree(int(group.scores.sentences[index]))
        proposals = [self._propose(group, index, heads) for index in indices for _, heads in ranked[index]]
        finished = iter(self._finish(proposals))
        for index in indices:
            trees: dict[tuple[int | None, ...], Sentence] = {}
            for (score, _), tree in zip(ranked[index], finished, strict=False):
                log_probability = (
                    group.calibrations[index].scale * score - group.calibrated.log_partition[index]
                )
                entry = tree.as_alternative(len(trees) + 1).with_comment(
                    "score", f"{min(log_probability, 0):.4f}"
                )
                trees.setdefault(tuple(tree.heads), entry)
            yield list(trees.values())

    def _finish(self, proposals: list[_Proposal]) -> list[Sentence]:
        labelled = self.reading.labels([p.number for p in proposals], [p.heads for p in proposals])
        trees = [
            restore(proposal.heads, labels) for proposal, labels in zip(proposals, labelled, strict=True)
        ]
        if self._keep_heads:
            trees = self._with_given(proposals, trees)
        return [self._written(proposal, *tree) for proposal, tree in zip(proposals, trees, strict=True)]

    def _with_given(
        self, proposals: list[_Proposal], trees: list[tuple[list[int], list[str]]]
    ) -> list[tuple[list[int], list[str]]]:
        """Put in the given heads that the schema could not keep, and label the arcs that this changes."""
        sentences = [self._seen[proposal.number] for proposal in proposals]
        completed = [
            with_given_heads(heads, sentence.heads, proposal.arc, single_root=self._decoder.single_root)
            for proposal, sentence, (heads, _) in zip(proposals, sentences, trees, strict=True)
            if proposal.arc is not None
        ]
        relabelled = self.reading.labels([proposal.number for proposal in proposals], completed)
        result = []
        for sentence, (heads, labels), final, others in zip(
            sentences, trees, completed, relabelled, strict=True
        ):
            for index, word in enumerate(sentence):
                if word.head is not None and word.deprel != EMPTY:
                    labels[index] = word.deprel
                elif final[index] != heads[index]:
                    labels[index] = others[index].partition(LIFTED)[0]
            result.append((final, labels))
        return result

    def _written(self, proposal: _Proposal, heads: list[int], labels: list[str]) -> Sentence:
        sentence = self._shown[proposal.number]
        tree = sentence.with_tree(heads, labels)
        if proposal.marginals is None:
            return tree
        restored = np.not_equal(heads, proposal.heads)
        confidences = self._calibrations[proposal.number].confidence(proposal.marginals, restored)
        if self._keep_heads:
            confidences[[word.head is not None for word in sentence]] = 1
        words = (
            word.with_misc(CONFIDENCE, f"{own:.3f}")
            for word, own in zip(tree, confidences.tolist(), strict=True)
        )
        return replace(tree, words=tuple(words))
