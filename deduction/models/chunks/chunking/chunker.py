"""Chunking, as tagging: each word gets a mark from its neighbours' words and tags."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from deduction.base.progress import Report
from deduction.models.chain import Restriction
from deduction.models.chunks.chunking.groups import Chunk, chunks_of, marks_of
from deduction.models.chunks.tree import Tree
from deduction.models.tagger import Tagger, Texts

Stretch = tuple[Tree, Sequence[int]]
"""Some words of a sentence."""

_KINDS = ((), ("verb",), ("noun",), ("noun", "adj", "adv", "prep", "compl", "cc"))
_SETTLED = {
    "VB": 1,
    "VBD": 1,
    "VBP": 1,
    "VBZ": 1,
    "MD": 1,
    "NNP": 2,
    "PRP": 2,
    "WP": 2,
    "WP$": 2,
    "WDT": 2,
    "TO": 1,
    "NN": 3,
    "NNS": 3,
}


@dataclass(frozen=True, eq=False)
class Chunker:
    tagger: Tagger

    @classmethod
    def learn(
        cls,
        stretches: Sequence[Stretch],
        chunks: Sequence[Sequence[Chunk]],
        *,
        passes: int,
        seed: int,
        report: Report,
    ) -> "Chunker":
        forms, tags = _columns(stretches)
        tagger = Tagger.train(
            forms,
            [marks_of(own, words) for (_, words), own in zip(stretches, chunks, strict=True)],
            columns={"tag": tags},
            parts=lambda mark: (mark[2:].rstrip("*"), mark[0], mark[-1] * mark.endswith("*")),
            candidates=5,
            passes=passes,
            seed=seed,
            report=lambda stage, done, total: report("Training the chunker", done, total),
        )
        return cls(tagger)

    def chunk(self, stretches: Sequence[Stretch]) -> list[list[Chunk]]:
        forms, tags = _columns(stretches)
        marks = iter(self.tagger.tag(forms, columns={"tag": tags}, restriction=self._restriction(tags)))
        return [chunks_of(tree, words, next(marks)) if words else [] for tree, words in stretches]

    def _restriction(self, tags: Texts) -> Restriction:
        """Outside a hyphenated compound, some tags settle the kind of chunk, whatever the words."""
        marks = self.tagger.chain.tags
        masks = np.array([[not kinds or mark[2:].rstrip("*") in kinds for mark in marks] for kinds in _KINDS])
        masks[~masks.any(axis=1)] = True
        rows = [
            0 if "HYPH" in own[max(at - 1, 0) : at + 2] else _SETTLED.get(tag, 0)
            for own in tags
            for at, tag in enumerate(own)
        ]
        return Restriction(np.array(rows, np.intp), masks)


def _columns(stretches: Sequence[Stretch]) -> tuple[list[list[str]], list[list[str]]]:
    filled = [(tree, words) for tree, words in stretches if words]
    return (
        [[tree.forms[word] for word in words] for tree, words in filled],
        [[tree.tags[word] for word in words] for tree, words in filled],
    )
