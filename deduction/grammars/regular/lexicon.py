"""Finding the entries of a lexicon in a sentence."""

from collections import defaultdict
from collections.abc import Iterable, Iterator, Sequence


class Lexicon:
    """Sequences of words, each with the numbers that a parser knows it by, and their weights."""

    def __init__(self, entries: Iterable[tuple[tuple[str, ...], int, float]]) -> None:
        self._entries: dict[tuple[str, ...], dict[int, float]] = defaultdict(dict)
        for words, number, weight in entries:
            if weight > self._entries[words].get(number, 0.0):
                self._entries[words][number] = weight
        self._lengths = sorted(set(map(len, self._entries)))

    def find(self, forms: Sequence[str]) -> Iterator[tuple[int, int, int, float]]:
        """The number, start, end and weight of each entry that occurs."""
        for start in range(len(forms)):
            for end in (start + length for length in self._lengths if start + length <= len(forms)):
                for number, weight in self._entries.get(tuple(forms[start:end]), {}).items():
                    yield number, start, end, weight
