"""Spanning trees by brute force, and by a determinant in as many digits as it takes."""

from functools import cache
from itertools import product

import mpmath
import numpy as np


def is_tree(heads, single_root=True):
    """Whether every word reaches the root."""
    if any(not 0 <= head <= len(heads) for head in heads) or (single_root and list(heads).count(0) != 1):
        return False
    reached = np.arange(len(heads) + 1)
    for _ in heads:
        reached = np.array([0, *heads])[reached]
    return not reached.any()


@cache
def all_trees(words, single_root=True):
    """The heads of every tree, a row each. Quick up to five words."""
    found = [heads for heads in product(range(words + 1), repeat=words) if is_tree(heads, single_root)]
    return np.array(found, int).reshape(len(found), words)


def scored_trees(arc, single_root=True):
    """The trees that are not forbidden, best first, and their scores."""
    trees = all_trees(len(arc) - 1, single_root)
    scores = arc.astype(float)[trees, np.arange(1, len(arc))].sum(1)
    order = [at for at in np.argsort(-scores) if scores[at] > -np.inf]
    return trees[order], scores[order]


def precise(arc, single_root=True, digits=2500):
    """The log-partition and the marginals, as in Koo, Globerson, Carreras and Collins (2007)."""
    words = len(arc) - 1
    with mpmath.workdps(digits):
        weights = np.frompyfunc(mpmath.exp, 1, 1)(arc.astype(float)) * (1 - np.eye(words + 1, dtype=int))
        roots, inner = weights[0, 1:], weights[1:, 1:]
        laplacian = np.diag(inner.sum(0) + (0 if single_root else roots)) - inner
        if single_root:
            laplacian[0] = roots
        matrix = mpmath.matrix(laplacian.tolist())
        inverse, marginals = np.array((matrix**-1).tolist()), np.zeros(arc.shape)
        marginals[0, 1:] = roots * (inverse[:, 0] if single_root else inverse.diagonal())
        if single_root:
            inverse[:, 0] = 0
        marginals[1:, 1:] = inner * (inverse.diagonal() - inverse.T)
        return float(mpmath.log(mpmath.det(matrix))), marginals
