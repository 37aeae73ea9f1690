"""Pseudo-projective trees (Kahane, Nasr and Rambow 1998; Nivre and Nilsson 2005).

An arc that crosses another is lifted, to its head's head, until none crosses. The label then also
names the relation of the true head, which is enough to find that head again nearly every time.
"""

from collections.abc import Iterator, Sequence

LIFTED = "↑"
"""Joins a lifted word's relation to that of its true head, as in "acl↑obj"."""


def crossing_arcs(heads: Sequence[int]) -> list[int]:
    """The dependents whose arcs pass over a word that does not descend from their head."""
    above = [0] * (len(heads) + 1)  # for each word, a bit for itself and for each of its ancestors
    above[0] = 1
    for level in _levels(_dependents(heads), 0):
        for word in level:
            above[word] = above[heads[word - 1]] | 1 << word
    return [
        word
        for word, head in enumerate(heads, 1)
        if not all(above[between] >> head & 1 for between in range(min(word, head) + 1, max(word, head)))
    ]


def lift(heads: Sequence[int], labels: Sequence[str]) -> tuple[list[int], list[str]]:
    """A projective tree, made by lifting the shortest crossing arc again and again."""
    lifted = list(heads)
    while crossing := crossing_arcs(lifted):
        word = min(crossing, key=lambda word: abs(word - lifted[word - 1]))
        lifted[word - 1] = lifted[lifted[word - 1] - 1]
    return lifted, [
        label if new == old else f"{label}{LIFTED}{labels[old - 1]}"
        for label, new, old in zip(labels, lifted, heads, strict=True)
    ]


def restore(heads: Sequence[int], labels: Sequence[str]) -> tuple[list[int], list[str]]:
    """Undo `lift`: move each marked word down to the nearest word that has the relation it names.

    A word with no such place stays where it is. The result is a tree whatever the labels say.
    """
    restored = list(heads)
    plain = [label.partition(LIFTED)[0] for label in labels]
    if plain == list(labels):
        return restored, plain
    waiting = [
        word for level in _levels(_dependents(heads), 0) for word in level if LIFTED in labels[word - 1]
    ]
    # A word's true head may have been lifted out of reach itself, so some need a second turn.
    for word in waiting * 2:
        if restored[word - 1] == heads[word - 1]:
            restored[word - 1] = _true_head(restored, plain, word, labels[word - 1].partition(LIFTED)[2])
    return restored, plain


def _true_head(heads: list[int], labels: list[str], word: int, relation: str) -> int:
    """The highest word with this relation below the present head, preferring one that explains the lift."""
    dependents = _dependents(heads)
    dependents[heads[word - 1]].remove(word)
    candidates = [
        other
        for level in _levels(dependents, heads[word - 1])
        for other in sorted(level, key=lambda other: abs(other - word))
        if labels[other - 1] == relation
    ]
    explaining = (
        other for other in candidates if word in crossing_arcs([*heads[: word - 1], other, *heads[word:]])
    )
    return next(explaining, candidates[0] if candidates else heads[word - 1])


def _dependents(heads: Sequence[int]) -> list[list[int]]:
    dependents: list[list[int]] = [[] for _ in range(len(heads) + 1)]
    for word, head in enumerate(heads, 1):
        dependents[head].append(word)
    return dependents


def _levels(dependents: list[list[int]], top: int) -> Iterator[list[int]]:
    """The descendants of a word, one generation at a time."""
    level = dependents[top]
    while level:
        yield level
        level = [word for head in level for word in dependents[head]]
