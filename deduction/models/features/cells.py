"""The cells of a factor, such as `sibling[h, s, d]`, and their geometry: order and distances."""

import numpy as np
from numpy.typing import NDArray

ORDER = 0xFFFF
GEOMETRY = {
    "order": ORDER,
    "distance": 0xF << 16 | ORDER,
    "gap": 0xF << 20 | ORDER,
    "reach": 0xF << 24 | ORDER,
}
"""The bits of each term: from the first position to the last, between the last two, and the first two."""

_CLASSES = np.searchsorted([1, 2, 3, 4, 5, 6, 8, 11, 15, 21, 31], np.arange(32), side="right").astype(
    np.int32
)


def distance_class(distances: NDArray[np.integer]) -> NDArray[np.int32]:
    """Short distances exactly, and long ones roughly."""
    classes: NDArray[np.int32] = _CLASSES.take(np.abs(distances), mode="clip")
    return classes


def geometry(positions: NDArray[np.integer]) -> NDArray[np.int32]:
    """A code for each column of positions, in the bits of `GEOMETRY`."""
    code = np.zeros(positions.shape[1], np.int32)
    for own in positions:
        code *= len(positions)
        for other in positions:
            code += other < own
    first, last = positions[:2], positions[-2:]
    for shift, span in (16, last[-1] - first[0]), (20, last[-1] - last[0]), (24, first[-1] - first[0]):
        code |= distance_class(span) << shift
    return code
