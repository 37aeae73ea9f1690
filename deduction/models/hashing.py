"""Features as hashes: columns of hashed values, and templates that combine them.

A template is a list of terms, such as "word tag-1 head.tag". A term names a column, perhaps at an
offset within the sentence (`tag-1`), perhaps of the word that a link leads to (`head.tag`).
"""

import re
import zlib
from collections.abc import Iterable, Mapping, Sequence
from functools import lru_cache
from hashlib import blake2s
from itertools import pairwise
from typing import TypeVar

import numpy as np

from deduction.models.kernels import MULTIPLIER, multiply, padded
from deduction.models.perceptron import Hashes, Indices

Value = TypeVar("Value")

_OUTSIDE = np.uint32(0x51ED270B)
_OFFSET = re.compile(r"(.+)([+-][0-9])")


@lru_cache(maxsize=1 << 16)
def hashed(text: str) -> int:
    """32 bits that are the same in every process, unlike Python's own `hash`."""
    return zlib.crc32(text.encode("utf-8", "surrogatepass"), 1)


def hash_all(texts: Iterable[str]) -> Hashes:
    """A column of hashed texts."""
    return np.fromiter(map(hashed, texts), np.uint32)


def scramble(keys: Hashes) -> Hashes:
    """Let every bit of a key affect its high bits, which choose the weight."""
    return (keys ^ (keys >> np.uint32(15))) * np.uint32(MULTIPLIER)


class Table:
    """The words of several sentences, end to end, as named columns.

    A link gives, for each row, another row or -1. Every table has the constant column `one`.
    """

    def __init__(self, lengths: Sequence[int] | Indices, columns: Mapping[str, Hashes]) -> None:
        self.lengths = np.asarray(lengths, np.intp)
        self.starts = np.cumsum(self.lengths) - self.lengths
        self.links: dict[str, Indices] = {}
        self.positions = np.arange(self.lengths.sum()) - np.repeat(self.starts, self.lengths)
        self.remaining = np.repeat(self.lengths, self.lengths) - self.positions - 1
        self.columns = {"one": np.ones(len(self), np.uint32), **columns}

    def __len__(self) -> int:
        return len(self.positions)

    def __getitem__(self, term: str) -> Hashes:
        if term not in self.columns:
            self.columns[term] = self._resolve(term)
        return self.columns[term]

    def _resolve(self, term: str) -> Hashes:
        link, dot, rest = term.partition(".")
        if dot and link in self.links:
            return self.at(self.links[link], rest)
        if not (shifted := _OFFSET.fullmatch(term)):
            raise KeyError(term)
        offset = int(shifted[2])
        inside = (self.positions >= -offset) & (self.remaining >= offset)
        return np.where(inside, np.roll(self[shifted[1]], -offset), _OUTSIDE)

    def at(self, rows: Indices, term: str) -> Hashes:
        """The term's values in these rows; row -1 has a value of its own."""
        return np.where(rows >= 0, self[term][rows], _OUTSIDE)

    def matrix(self, terms: Sequence[str]) -> Hashes:
        """The values `[row, term]`."""
        return np.stack([self[term] for term in terms]).T.copy()

    def split(self, values: list[Value]) -> list[list[Value]]:
        """One value a row, as one list a sentence."""
        return [values[start:end] for start, end in pairwise([*self.starts.tolist(), len(self)])]

    def rows(self, sentences: Indices) -> Indices:
        """The rows of these sentences, in their order."""
        lengths = self.lengths[sentences]
        shifts = self.starts[sentences] - (np.cumsum(lengths) - lengths)
        rows: Indices = np.arange(lengths.sum()) + np.repeat(shifts, lengths)
        return rows


class Templates:
    """Makes a key for each template from the values of `terms`.

    A key is a sum of values, each times a constant that belongs to the template and the term. All keys of
    all words are then one matrix product.
    """

    def __init__(self, multipliers: Sequence[Mapping[str, int]]) -> None:
        self.terms = list(dict.fromkeys(["one", *(term for own in multipliers for term in own)]))
        self._count = len(multipliers)
        self._matrix = np.zeros((len(self.terms), padded(self._count)), np.uint32)
        for index, own in enumerate(multipliers):
            self._matrix[[self.terms.index(term) for term in own], index] = list(own.values())

    def keys(self, values: Hashes) -> Hashes:
        """The keys `[row, template]` for rows of `Table.matrix(self.terms)`."""
        return multiply(values, self._matrix)[:, : self._count]


def multipliers(terms: Iterable[str], salt: str) -> dict[str, int]:
    """Those of a template with these terms. Another salt gives unrelated keys."""
    return {
        term: int.from_bytes(blake2s(f"{salt} {term}".encode(), digest_size=4).digest()) | 1
        for term in ("one", *terms)
    }


def listing(text: str) -> list[str]:
    """The templates in a text that separates them by commas."""
    return [" ".join(template.split()) for template in text.split(",")]
