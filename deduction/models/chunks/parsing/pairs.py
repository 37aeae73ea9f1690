"""Pairs of chunks that might be related, as columns of hashed values."""

from collections.abc import Sequence
from functools import reduce
from itertools import chain

import numpy as np
from numpy.typing import NDArray

from deduction.models.chunks.parsing.descriptions import Description
from deduction.models.hashing import hash_all, hashed, multipliers, scramble
from deduction.models.perceptron import Hashes, Indices

_DISTANCES = np.array([0, 1, 2, 3, 4, 5, 6, 7, 7, 8, 8, 8, 9, 9, 9, 9, 9, 10])
_BARRIERS = {
    "verbs": lambda chunk: chunk.type == "finite",
    "participles": lambda chunk: chunk.type in ("infinitive", "VBG", "VBN", "VB"),
    "commas": lambda chunk: chunk.stop == "," and chunk.marking not in ("prep", "cc"),
    "stops": lambda chunk: chunk.stop not in ("", ",") and chunk.marking not in ("prep", "cc"),
    "conjunctions": lambda chunk: chunk.type == "cc",
    "openers": lambda chunk: chunk.type == "compl" or chunk.type.startswith("wh"),
    "nouns": lambda chunk: chunk.type == "noun" and chunk.marking != "prep",
}


class Pairs:
    """Row i is the head `a[i]` and the dependent `b[i]`, which index `chunks`.

    A column is a field of either, as in `a.lemma`, or their `side`, their `distance` in chunks, that
    distance up to 3 (`near`), their `likeness`, or the barriers of one kind between them, up to 2.
    """

    def __init__(self, chunks: Sequence[Description], a: Indices, b: Indices) -> None:
        self.a, self.b = a, b
        self._fields = dict(zip(Description._fields, map(hash_all, zip(*chunks, strict=True)), strict=True))
        low, high = np.minimum(a, b), np.maximum(a, b)
        self._columns = {
            "one": np.ones(len(a), np.uint8),
            "side": (b > a).astype(np.uint8),
            "distance": _DISTANCES.take(high - low, mode="clip").astype(np.uint8),
            "near": np.minimum(high - low, 3).astype(np.uint8),
        }
        alike = [self._fields[name][a] == self._fields[name][b] for name in ("lemma", "tag", "marker")]
        self._columns["likeness"] = np.packbits(alike, axis=0)[0]
        for name, test in _BARRIERS.items():
            totals = np.cumsum(list(map(test, chunks)))
            # Punctuation is recorded on the chunk after it.
            between = totals[high if name in ("commas", "stops") else high - 1] - totals[low]
            self._columns[name] = np.minimum(between, 2).astype(np.uint8)

    @classmethod
    def within(cls, runs: Sequence[Sequence[Description]]) -> "Pairs":
        """All pairs in each run of chunks, by dependent and then by head. A run starts with its root."""
        sizes = np.array([len(run) for run in runs])
        starts = np.repeat(np.cumsum(sizes) - sizes, sizes)
        own = np.arange(len(starts))
        counts = np.repeat(sizes, sizes) * (own != starts)
        b = np.repeat(own, counts)
        a = starts[b] + np.arange(len(b)) - np.repeat(np.cumsum(counts) - counts, counts)
        return cls(list(chain.from_iterable(runs)), a[a != b], b[a != b])

    def __len__(self) -> int:
        return len(self.a)

    @property
    def separated(self) -> NDArray[np.bool_]:
        """Whether punctuation or a conjunction stands between the two chunks."""
        barriers = self._columns["commas"] + self._columns["stops"] + self._columns["conjunctions"]
        return np.asarray(barriers > 0)

    def has(self, field: str, value: str) -> NDArray[np.bool_]:
        """Whether the dependent has this value."""
        return np.asarray(self._fields[field][self.b] == hashed(value))

    def contexts(self, template: str) -> Hashes:
        """A hash of the columns that a template lists."""
        keys = np.zeros(len(self), np.uint32)
        factors = {
            name: np.uint32(factor) for name, factor in multipliers(template.split(), template).items()
        }
        for end, rows in (("a.", self.a), ("b.", self.b)):
            own = [
                scramble(self._fields[name[2:]]) * factors[name] for name in factors if name.startswith(end)
            ]
            if own:
                keys += reduce(np.add, own)[rows]
        for name in factors.keys() & self._columns.keys():
            keys += self._columns[name] * factors[name]
        return keys
