"""Trees around the heads that the input gives, whether or not the schema allows those."""

from collections.abc import Sequence
from dataclasses import replace

import numpy as np
from numpy.typing import NDArray

from deduction.models.features.attacher import Scores
from deduction.models.perceptron import Indices

_PENALTY = 1e6


def nearest_constraints(scores: Scores, given: Sequence[Sequence[int | None]]) -> Indices:
    """Heads to fix, and -1 for open words: those of the best tree that keeps as many given heads as any."""
    arc = scores.arrays["arc"]
    wanted = np.full((len(arc), arc.shape[1] - 1), -1)
    for row, heads in zip(wanted, given, strict=True):
        row[: len(heads)] = [-1 if head is None else head for head in heads]
    arrays: dict[str, NDArray[np.floating]] = {
        name: array.astype(np.float64) for name, array in scores.arrays.items()
    }
    others = (wanted[:, None] >= 0) & (wanted[:, None] != np.arange(arc.shape[1])[:, None])
    arrays["arc"][:, :, 1:] -= _PENALTY * others
    return np.where(wanted >= 0, replace(scores, arrays=arrays).trees().heads, -1)


def with_given_heads(
    proposed: Sequence[int], given: Sequence[int | None], arc: NDArray[np.floating], *, single_root: bool
) -> list[int]:
    """A tree with all the given heads. An open word gets its proposed head, or else the best one it can."""
    heads: list[int | None] = [None, *given]

    def allowed(head: int, word: int) -> bool:
        if head == 0:
            return not (single_root and 0 in heads)
        while above := heads[head]:
            head = above
        return head != word

    open_words = [word for word, head in enumerate(given, 1) if head is None]
    for word in open_words:
        if allowed(proposed[word - 1], word):
            heads[word] = proposed[word - 1]
    for word in open_words:
        if heads[word] is None:
            ranked = np.argsort(-arc[: len(heads), word], kind="stable").tolist()
            heads[word] = next(head for head in ranked if allowed(head, word))
    return [head or 0 for head in heads[1:]]
