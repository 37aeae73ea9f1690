"""The exact number of spanning trees: the determinant of the matrix-tree theorem, from its residues."""

from math import prod

import numpy as np
from sympy import prevprime

from deduction.native import Integers

_LARGEST_MODULUS = 2**31
"""The product of two residues fits in 64 bits."""


def count_trees(arcs: Integers, single_root: bool) -> int:
    """`arcs[h, d]` is the number of ways in which h can head d. The diagonal and column 0 are not read."""
    words = len(arcs) - 1
    if not words:
        return int(not single_root)
    roots, inner = arcs[0, 1:], arcs[1:, 1:] * (1 - np.eye(words, dtype=np.int64))
    laplacian = np.diag(inner.sum(0)) - inner
    if single_root:
        laplacian[-1] = roots
    else:
        laplacian += np.diag(roots)
    matrix, bound = _sparse_with_same_determinant(laplacian), prod((inner.sum(0) + roots).tolist())
    count, modulus, prime = 0, 1, _LARGEST_MODULUS
    while modulus <= bound:
        prime = prevprime(prime)
        count += modulus * ((_determinant(matrix % prime, prime) - count) * pow(modulus, -1, prime) % prime)
        modulus *= prime
    return count


def _sparse_with_same_determinant(matrix: Integers) -> Integers:
    """Move each column's usual value to a border, so that a graph with few forbidden arcs is quick too."""
    usual = np.sort(matrix, axis=0)[len(matrix) // 2]
    bordered = np.ones((len(matrix) + 1,) * 2, np.int64)
    bordered[:-1, :-1], bordered[-1, :-1] = matrix - usual, -usual
    return bordered


def _determinant(matrix: Integers, prime: int) -> int:
    """Modulo a prime, by an elimination that skips zeros and overwrites the matrix."""
    result = 1
    for at in range(len(matrix)):
        rows = at + np.flatnonzero(matrix[at:, at])
        if not len(rows):
            return 0
        if rows[0] != at:
            matrix[[at, rows[0]]] = matrix[[rows[0], at]]
            result = -result
        pivot, columns, below = int(matrix[at, at]), np.flatnonzero(matrix[at]), rows[1:, None]
        factors = matrix[below, at] * pow(pivot, -1, prime) % prime
        matrix[below, columns] = (matrix[below, columns] - factors * matrix[at, columns]) % prime
        result = result * pivot % prime
    return result
