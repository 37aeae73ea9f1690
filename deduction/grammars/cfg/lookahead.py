"""The table of the words with which each nonterminal may start, for an algorithm that looks ahead."""

from array import array
from collections import defaultdict
from collections.abc import Collection, Iterable, Sequence

from deduction.base.components import ordered_components
from deduction.grammars.cfg.productions import Production, Terminal

_ANY = -1
"""The set of all words, and of the end of the sentence: that of a symbol which may start with nothing."""


class Lookahead:
    """A set of words is an integer, with one bit for all the words that begin rules of the same symbols."""

    def __init__(self, productions: Iterable[Production]) -> None:
        corners: dict[str, dict[str, None]] = defaultdict(dict)
        parents: dict[str, set[str]] = defaultdict(set)
        bits: dict[str, int] = defaultdict(int)
        for lhs, rhs in productions:
            below = corners[lhs]
            if not rhs:
                bits[lhs] = _ANY
            elif isinstance(rhs[0], Terminal):
                parents[rhs[0].text].add(lhs)
            else:
                below[rhs[0]] = None
        classes: dict[frozenset[str], int] = {}
        self._bit = {
            word: classes.setdefault(frozenset(above), len(classes)) for word, above in parents.items()
        }
        self._other = len(classes)
        for above, bit in classes.items():
            for symbol in above:
                bits[symbol] |= 1 << bit
        for group, _ in ordered_components(list(corners), corners.__getitem__):
            union = 0
            for symbol in {*group, *(corner for member in group for corner in corners[member])}:
                union |= bits[symbol]
            bits.update(dict.fromkeys(group, union))
        self._sets: dict[int, int] = {}
        self.first_words = {s: self._sets.setdefault(bits[s], len(self._sets)) for s in corners}
        """The number of each nonterminal's set."""
        self._holding: dict[int, Sequence[int]] = {}

    def sets_with(self, words: Collection[str]) -> Sequence[int]:
        """The sets that hold one of the words. No words stand for the end of the sentence."""
        bits = 1 << self._other
        for word in words:
            bits |= 1 << self._bit.get(word, self._other)
        if bits not in self._holding:
            self._holding[bits] = array(
                "q", [number for members, number in self._sets.items() if members & bits]
            )
        return self._holding[bits]
