"""The cells of a factor, such as `sibling[h, s, d]`, and their geometry: order and distances."""

from collections.abc import Sequence
from functools import lru_cache

import numpy as np
from numpy.typing import NDArray

Cells = NDArray[np.int32]

MAX_CELLS = 1 << 24
"""Entries in one factor's array for a sentence."""

MAX_WORDS = 2000

MAX_ARITY = 6

ORDER = 0xFFFF
GEOMETRY = {
    "order": ORDER,
    "distance": 0xF << 16 | ORDER,
    "gap": 0xF << 20 | ORDER,
    "reach": 0xF << 24 | ORDER,
}
"""The bits of each term: from the first position to the last, between the last two, and the first two."""

_DISTANCES = np.array([1, 2, 3, 4, 5, 6, 8, 11, 15, 21, 31])


def longest_sentence(arity: int) -> int:
    """The most words for which a factor's array stays within `MAX_CELLS`."""
    return min(int(MAX_CELLS ** (1 / arity) + 1e-6) - 1, MAX_WORDS)


def distance_class(distances: NDArray[np.integer]) -> NDArray[np.intp]:
    """Short distances exactly, and long ones roughly."""
    classes: NDArray[np.intp] = np.searchsorted(_DISTANCES, np.abs(distances), side="right")
    return classes


def order(positions: NDArray[np.integer]) -> NDArray[np.int32]:
    """A code for how the positions in each row compare with each other."""
    arity = positions.shape[1]
    code = np.zeros(len(positions), np.int32)
    for role in range(arity):
        code *= arity
        for other in range(arity):
            code += positions[:, other] < positions[:, role]
    return code


def with_geometry(positions: NDArray[np.integer]) -> Cells:
    """Rows of positions as cells for the kernel."""
    first, last = positions[:, :2], positions[:, -2:]
    spans = last[:, -1] - first[:, 0], last[:, -1] - last[:, 0], first[:, -1] - first[:, 0]
    geometry = order(positions) + sum(distance_class(span) << 16 + 4 * i for i, span in enumerate(spans))
    return np.ascontiguousarray(np.column_stack([positions, geometry]), np.int32)


class CellList:
    """All cells whose positions are in one of the given orders.

    They are sorted by their largest position, so a sentence's cells are a prefix of one list, which
    grows when a longer sentence comes.
    """

    def __init__(self, arity: int, orders: Sequence[int]) -> None:
        self._arity, self._orders = arity, orders
        self._known: tuple[Cells, list[int]] = np.empty((0, arity + 1), np.int32), []

    def up_to(self, length: int) -> Cells:
        """The cells of a sentence of this many words."""
        cells, ends = self._known
        if length >= len(ends):
            shells = [self._shell(largest) for largest in range(len(ends), length + 1)]
            ends = ends + (len(cells) + np.cumsum([len(shell) for shell in shells])).tolist()
            cells = np.concatenate([cells, *shells])
            self._known = cells, ends
        return cells[: ends[length]]

    def _shell(self, largest: int) -> Cells:
        faces = []
        for role in range(self._arity):  # the first role that has the largest position
            shape = [largest] * role + [1] + [largest + 1] * (self._arity - role - 1)
            face = np.indices(shape, np.int32).reshape(self._arity, -1)
            face[role] = largest
            faces.append(face)
        positions = np.concatenate(faces, axis=1).T
        return with_geometry(positions[np.isin(order(positions), self._orders)])


@lru_cache(maxsize=8)
def cell_list(arity: int, orders: tuple[int, ...]) -> CellList:
    """The list that all factors of this kind share."""
    return CellList(arity, orders)
