"""What the grammars of every formalism offer, and what they return."""

import math
from abc import ABC, abstractmethod
from collections.abc import Collection, Iterable, Iterator, Sequence
from numbers import Integral
from typing import Generic, TypeVar

from deduction.base.errors import DeductionError, Place
from deduction.base.streams import at_most
from deduction.base.typography import plain
from deduction.corpora import Sentence
from deduction.grammars.packed import PackedForest
from deduction.render import Displayed, Picture, picture_of

Tree = TypeVar("Tree")
Words = str | Sequence[str] | Sentence


class Parses(ABC, Displayed, Generic[Tree]):
    """The analyses of one sentence. Iterating lists them lazily, best first."""

    @property
    @abstractmethod
    def count(self) -> int | float:
        """How many analyses there are, exactly; `math.inf` if there is no end to them."""

    @property
    @abstractmethod
    def reason(self) -> str | None:
        """Why there is no analysis; None if there is one."""

    @abstractmethod
    def ranked(self) -> Iterator[tuple[float, Tree]]:
        """Each analysis after the logarithm of its weight, best first."""

    @property
    def best(self) -> Tree | None:
        """The best analysis, or None."""
        return next(iter(self), None)

    @property
    def forest(self) -> PackedForest:
        """All the analyses in one graph, in which they share their parts. Without any, it has no nodes."""
        raise DeductionError("this kind of grammar has no packed forest: its analyses are found one by one.")

    def top(self, k: int) -> list[tuple[float, Tree]]:
        """The `k` best analyses, or all if there are fewer, as `(log weight, analysis)`."""
        if not isinstance(k, Integral) or k < 0:
            raise DeductionError(f"top() takes a number of analyses, not {k!r}.")
        return list(at_most(self.ranked(), k))

    def __iter__(self) -> Iterator[Tree]:
        return (tree for _, tree in self.ranked())

    def __bool__(self) -> bool:
        return self.reason is None

    def _picture(self) -> Picture:
        if not self:
            raise DeductionError(f"There is no parse to draw: {self.reason}.")
        return picture_of(self.best)

    def __repr__(self) -> str:
        return "<Parses: see best, count and top()>" if self else f"<No parse: {self.reason}>"


class NoParse(Parses[Tree]):
    """The result for a sentence that fails before it is parsed."""

    def __init__(self, reason: str) -> None:
        self._reason = reason

    @property
    def count(self) -> int:
        return 0

    @property
    def reason(self) -> str:
        return self._reason

    @property
    def forest(self) -> PackedForest:
        return PackedForest((), ())

    def ranked(self) -> Iterator[tuple[float, Tree]]:
        return iter(())


class Grammar(ABC, Generic[Tree]):
    """A grammar of any formalism.

    An analysis is a `Sentence`, or else has a method `to_F() -> str` for each format F of `formats`,
    which gives its text up to the final newline, that included.
    """

    formats: tuple[str, ...] = ("conllu",)
    """The output formats, the default first."""

    has_forest = True
    """Whether the result of `parse` has a `forest`."""

    source: tuple[str, str] | None = None
    """The text and the file name that `load_grammar` read: all that a worker process needs."""

    @abstractmethod
    def parse(self, sentence: Words) -> Parses[Tree]:
        """Parse words, or a string of them separated by spaces. A formalism adds keyword options."""

    def __repr__(self) -> str:
        return f"<{type(self).__name__}{f' from {self.source[1]}' if self.source else ''}>"


def as_sentence(words: Words) -> Sentence:
    """The argument of `Grammar.parse` in one form."""
    if isinstance(words, Sentence):
        return words
    forms = words.split() if isinstance(words, str) else list(words) if isinstance(words, Iterable) else None
    if forms is None or not all(isinstance(form, str) for form in forms):
        raise DeductionError(f"a sentence is a string or a list of strings, not {words!r:.60}.")
    return Sentence.from_forms(forms)


def checked_weight(weight: float | None, place: Place | None) -> float | None:
    """The weight of a clause in a grammar: any finite number from zero up, or none."""
    if weight is not None and not 0 <= weight < math.inf:
        raise DeductionError(f"a weight is a probability, so it cannot be {weight}.", place)
    return weight


def as_spelt(forms: Sequence[str], vocabulary: Collection[str]) -> list[str]:
    """The words as the grammar has them, which may differ in its quotes, accents and other typography."""
    if all(form in vocabulary for form in forms):
        return list(forms)
    twins = {plain(word): word for word in sorted(word for word in vocabulary if not word.isascii())}

    def spelt(form: str) -> str:
        # The last is for a word that NLTK printed, in a file that was then edited and is read literally.
        spellings = form, plain(form), twins.get(plain(form), form), form.replace("\\", "\\\\")
        return next(filter(vocabulary.__contains__, spellings), form)

    return list(map(spelt, forms))


def abridged(forms: Sequence[str]) -> str:
    """Words for a message."""
    return " ".join(forms if len(forms) <= 12 else [*forms[:5], "...", *forms[-5:]])


def unknown_words(forms: Sequence[str], vocabulary: Collection[str]) -> str | None:
    """The reason that names the words outside a vocabulary, or None if all are known."""
    unknown = [f'"{form}"' for form in dict.fromkeys(forms) if form not in vocabulary]
    if not unknown:
        return None
    return f"the grammar does not know the word{'s' * (len(unknown) > 1)} {', '.join(unknown)}"
