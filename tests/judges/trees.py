"""Projective dependency trees by brute force, straight from the definitions.

A tree is a tuple in which `heads[d - 1]` is the head of word d and 0 is the root.
"""

from functools import cache
from itertools import product

import numpy as np


def is_projective_tree(heads, single_root=True):
    """Whether every word reaches the root, and no two arcs cross (the root's arcs included)."""
    words = len(heads)
    if any(not 0 <= head <= words for head in heads) or (single_root and list(heads).count(0) != 1):
        return False
    spans = [(min(h, d), max(h, d)) for d, h in enumerate(heads, 1)]
    if any(a < c < b < d for a, b in spans for c, d in spans):
        return False
    for word in range(1, words + 1):
        for _ in range(words):
            word = word and heads[word - 1]
        if word:
            return False
    return True


@cache
def all_trees(words, single_root=True):
    """Every projective tree, by filtering all assignments of heads. Quick up to six words."""
    choices = [[h for h in range(words + 1) if h != d] for d in range(1, words + 1)]
    return [heads for heads in product(*choices) if is_projective_tree(heads, single_root)]


def dependents(heads, head, towards):
    """The dependents of `head` on the side of position `towards`, going outward."""
    side = [d for d, h in enumerate(heads, 1) if h == head and (d < head) == (towards < head)]
    return sorted(side, key=lambda d: abs(d - head))


def cells(heads, name):
    """The cells of the input `name` that a tree uses. No factor has the root as its first index."""
    arcs = [(int(h), d) for d, h in enumerate(heads, 1)]
    inner = [(h, d) for h, d in arcs if h]
    if name == "arc":
        return arcs
    if name == "sibling":
        return [(h, [h, *(side := dependents(heads, h, d))][side.index(d)], d) for h, d in inner]
    if name == "zigzag":
        return [(g, h, [h, *dependents(heads, h, g)][-1]) for g, h in inner]
    if name in ("nephew", "uncle"):
        pairs = zip(cells(heads, "sibling"), cells(heads, "zigzag"), strict=True)
        families = [(h, s, d, c) for (h, s, d), (_, _, c) in pairs]
        if name == "nephew":
            return [(s, d, c) for h, s, d, c in families if s != h]
        return [(h, s, c) for h, s, d, c in families if c != d]
    if name == "grandchild":
        return [(int(heads[h - 1]), h, d) for h, d in inner if heads[h - 1]]
    raise KeyError(name)


def score(heads, arc, **factors):
    """The log-score of one tree."""
    inputs = {"arc": arc, **factors}
    return sum(float(array[cell]) for name, array in inputs.items() for cell in cells(heads, name))


def ranked(arc, single_root=True, **factors):
    """(score, heads) for every tree that is not forbidden, best first."""
    scored = [(score(heads, arc, **factors), heads) for heads in all_trees(len(arc) - 1, single_root)]
    return sorted((pair for pair in scored if pair[0] > -np.inf), key=lambda pair: -pair[0])


def log_partition(arc, single_root=True, **factors):
    return np.logaddexp.reduce([-np.inf, *(value for value, _ in ranked(arc, single_root, **factors))])


def probabilities(arc, single_root=True, **factors):
    """The probability of each tree that is not forbidden."""
    total = log_partition(arc, single_root, **factors)
    return {heads: np.exp(value - total) for value, heads in ranked(arc, single_root, **factors)}


def marginals(name, arc, single_root=True, **factors):
    """The probability that each cell of the input `name` is used."""
    result = np.zeros({"arc": arc, **factors}[name].shape)
    for heads, probability in probabilities(arc, single_root, **factors).items():
        for cell in cells(heads, name):
            result[cell] += probability
    return result
