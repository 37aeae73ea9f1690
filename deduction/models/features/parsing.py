"""From sentences to labelled trees: tag, attach, label, and restore the arcs that cross."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace
from functools import cached_property
from typing import TYPE_CHECKING, NamedTuple

import numpy as np
from numpy.typing import NDArray

from deduction.base.errors import DeductionError, LimitError, suggestion
from deduction.base.files import PathLike
from deduction.corpora import Sentence
from deduction.corpora.conllu import tree_fault
from deduction.corpora.lifting import LIFTED, restore
from deduction.corpora.sentences import EMPTY
from deduction.distributions.trees import Trees
from deduction.models.features.attacher import Scores
from deduction.models.features.calibration import Calibration
from deduction.models.features.completion import with_given_heads
from deduction.models.hashing import Table
from deduction.models.perceptron import Floats, Indices
from deduction.program import Program, load

if TYPE_CHECKING:
    from deduction.models.features.model import FeatureModel

CONFIDENCE = "Confidence"
"""The name in MISC of the probability that a word's head is right."""

_DECODERS = ("viterbi", "posterior")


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
    """A projective tree for a sentence. It has `marginals` for confidences, and `arc` if heads are kept."""

    number: int
    heads: list[int]
    marginals: Floats | None
    arc: NDArray[np.floating] | None


class Parsing:
    """The work of one call of `FeatureModel.parse` or `top`."""

    def __init__(
        self,
        model: "FeatureModel",
        sentences: list[Sentence],
        *,
        decode: str = "viterbi",
        confidence: bool = False,
        keep_heads: bool = False,
        retag: bool = False,
        schema: PathLike | Program | None = None,
    ) -> None:
        if decode not in _DECODERS:
            hint = suggestion(str(decode), _DECODERS) or " Choose viterbi or posterior."
            raise DeductionError(f"{decode!r} is not a way to decode.{hint}")
        if retag and not model.morphology:
            raise DeductionError("This model cannot tag, for its treebank had no tags. Leave out retag.")
        self._model, self._decode, self._confidence, self._keep_heads = model, decode, confidence, keep_heads
        self._attacher = model.attacher if schema is None else model.attacher.with_schema(load(schema))
        for sentence in sentences:
            self._check(sentence)
        self._seen = model.tagged(sentences, retag=retag)
        self._shown = self._seen if retag else list(map(self._with_missing_tags, sentences, self._seen))
        self._calibrations = [
            model.calibrations[a is not b] for a, b in zip(sentences, self._shown, strict=True)
        ]
        self._table = model.inventory.table(self._seen)

    def best(self) -> list[Sentence]:
        """One tree for each sentence."""
        proposals = []
        for group in self._groups():
            if self._decode == "posterior":
                trees = group.scaled([own.posterior_scale for own in group.calibrations]).max_posterior()
            else:
                trees = group.trees.heads
            proposals += [self._propose(group, index, heads) for index, heads in enumerate(trees)]
        return self._finish(sorted(proposals, key=lambda proposal: proposal.number), self._table)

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

    def _check(self, sentence: Sentence) -> None:
        if len(sentence) > self._attacher.limit:
            raise LimitError(
                f"this sentence has {len(sentence):,} words, and the model takes at most "
                f"{self._attacher.limit:,}. Split it; in plain text, put each sentence on its own line.",
                sentence.place,
            )
        if self._keep_heads and (fault := tree_fault(sentence.heads)):
            raise DeductionError(fault[1], sentence.place)

    def _with_missing_tags(self, sentence: Sentence, seen: Sentence) -> Sentence:
        """A word that came with a tag keeps its columns as they were, empty ones too."""
        morphology = self._model.morphology
        if (
            seen is sentence
            or not morphology
            or not any(untagged := list(map(morphology.is_untagged, sentence)))
        ):
            return sentence
        words = (new if wanted else old for old, new, wanted in zip(sentence, seen, untagged, strict=True))
        return replace(sentence, words=tuple(words))

    def _groups(self) -> Iterator[_Group]:
        given = [sentence.heads for sentence in self._seen] if self._keep_heads else None
        for scores in self._attacher.scores(self._table, given):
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
            f"{self._attacher.schema.name} derives no tree of {len(sentence)} words. Use another schema.",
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
        table = self._model.inventory.table([self._seen[proposal.number] for proposal in proposals])
        finished = iter(self._finish(proposals, table))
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

    def _finish(self, proposals: list[_Proposal], table: Table) -> list[Sentence]:
        labelled = self._model.labeller.label(table, [proposal.heads for proposal in proposals])
        trees = [
            restore(proposal.heads, labels) for proposal, labels in zip(proposals, labelled, strict=True)
        ]
        if self._keep_heads:
            trees = self._with_given(proposals, trees, table)
        return [self._written(proposal, *tree) for proposal, tree in zip(proposals, trees, strict=True)]

    def _with_given(
        self, proposals: list[_Proposal], trees: list[tuple[list[int], list[str]]], table: Table
    ) -> list[tuple[list[int], list[str]]]:
        """Put in the given heads that the schema could not keep, and label the arcs that this changes."""
        sentences = [self._seen[proposal.number] for proposal in proposals]
        completed = [
            with_given_heads(heads, sentence.heads, proposal.arc, single_root=self._attacher.single_root)
            for proposal, sentence, (heads, _) in zip(proposals, sentences, trees, strict=True)
            if proposal.arc is not None
        ]
        relabelled = self._model.labeller.label(table, completed)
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
