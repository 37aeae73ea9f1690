"""Trees around the heads that the input gives, whether or not the schema allows those."""

from collections.abc import Sequence

import numpy as np
from numpy.typing import NDArray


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
