"""The averaged perceptron: its weights, in a hashed table, and the order in which it sees examples."""

from collections.abc import Iterator

import numpy as np
from numpy.typing import NDArray

Hashes = NDArray[np.uint32]
Indices = NDArray[np.intp]
Floats = NDArray[np.float32]

Weights = NDArray[np.int16]
"""Weights in fixed point. More of them fit in the processor's cache, and their sums are exact."""

UNIT = 1024
"""The fixed-point value of a weight of one."""

SPARE = 16
"""Weights after the last slot of a table, so that a vector can be read from any slot."""

_BATCH_ROWS = 400
_FEWEST_UPDATES = 50
"""In one pass. A small treebank gets smaller batches."""


def table_size(entries: int, most_bits: int, width: int = 0) -> int:
    """Room for about this many weights: a power of two, and then a row of `width` and the spare ones."""
    return (1 << min(max(max(entries, 4 * width).bit_length(), 10), most_bits)) + width + SPARE


def slot_bits(weights: Weights, width: int = 0) -> int:
    """The bits of a hash that choose a slot in a table of `table_size`."""
    if weights.dtype != np.int16 or weights.ndim != 1 or not 2 <= len(weights) - width - SPARE < 1 << 31:
        raise ValueError("this is not a table of weights")
    return (len(weights) - width - SPARE).bit_length() - 1


class Perceptron:
    """Weights that learn from updates and remember their average over time.

    A weight's steps shrink with the updates that it has had (AdaGrad), so that rare features learn
    fast and frequent ones settle.
    """

    def __init__(self, size: int, rate: float) -> None:
        self.weights: Weights = np.zeros(size, np.int16)
        self._rate = np.float32(rate * UNIT)
        # What is known of one weight lies together, and costs one cache miss.
        self._state = np.zeros((size, 4), np.float32)
        self._time = 0

    def update(self, right: NDArray[np.integer], wrong: NDArray[np.integer]) -> None:
        """Raise the weights in the slots of the right answer, and lower those of the wrong one."""
        flat = np.concatenate([right.ravel(), wrong.ravel()], dtype=np.intp)
        signs = np.repeat(np.array([1, -1], np.float32), [right.size, wrong.size])
        # Summing first lets the features that the two answers share cancel.
        np.add.at(self._state.ravel(), 4 * flat, signs)
        state = self._state.take(flat, axis=0)
        gradient, squares, exact, timed_steps = state.T
        squares += gradient * gradient
        step = self._rate * gradient / np.sqrt(squares + np.float32(1))
        exact += step
        timed_steps += step * np.float32(self._time)
        gradient[:] = 0
        self._state.view("V16").ravel()[flat] = state.view("V16").ravel()
        self.weights[flat] = _fixed_point(exact)
        self._time += 1

    def averaged(self) -> Weights:
        """The mean of the weights after each update."""
        _, _, exact, timed_steps = self._state.T
        return _fixed_point(exact - timed_steps / np.float32(max(self._time, 1)))


def shuffled_batches(lengths: Indices, random: np.random.Generator) -> Iterator[Indices]:
    """One pass over some sentences, in small batches of about one length, which fill vectors evenly."""
    order = np.argsort(lengths * random.uniform(1, 1.2, len(lengths)), kind="stable")
    size = min(max(int(lengths.sum()) // _FEWEST_UPDATES, 1), _BATCH_ROWS)
    batches = np.split(order, np.flatnonzero(np.diff(np.cumsum(lengths[order]) // size)) + 1)
    return (batches[number] for number in random.permutation(len(batches)))


def _fixed_point(values: Floats) -> Weights:
    return np.rint(values).clip(-32767, 32767).astype(np.int16)
