"""How content words are used: the complements of verbs, and some classes, from WordNet and the treebank."""

from collections.abc import Iterable
from functools import cached_property, lru_cache
from typing import NamedTuple

from deduction.models.chunks.words.inflection import stems_of
from deduction.models.chunks.words.wordnet import PERSONS, WordNet

_COMMUNICATION, _TIME = "32", "28"
"""The lexicographer files verb.communication and noun.time."""
_COMMON_SENSE = 0.05
"""The share of a word's uses from which a sense is more than a curiosity."""


class Frames(NamedTuple):
    """For each kind of complement, the share of a verb's uses whose sense allows it."""

    nothing: float = 0.5
    object: float = 0.5
    two_objects: float = 0.1
    predicate: float = 0.1
    object_and_predicate: float = 0.1
    clause: float = 0.1
    infinitive: float = 0.1
    object_and_infinitive: float = 0.1
    gerund: float = 0.1


_FRAME_NUMBERS = (
    {1, 2, 3, 4, 12, 13, 22, 23, 27},
    {5, 8, 9, 10, 11, 14, 15, 16, 17, 18, 19, 20, 21, 24, 25, 30, 31},
    {14},
    {6, 7},
    {5},
    {26, 29, 34},
    {28, 32, 35},
    {24, 30},
    {33},
)
"""WordNet's sentence frames for each field of `Frames`."""

# WordNet adds the synonyms of these, and the adjectives that it lists as similar.
_TOUGH = """easy difficult pleasant unpleasant possible impossible safe dangerous interesting nice expensive
    awkward wonderful terrible"""
_CONTROLLING = """eager willing unwilling able unable likely unlikely ready glad happy afraid sure sorry proud
    quick slow about"""


class Usage:
    """`reporting` are the verbs that a treebank shows with a quotation or a finite complement."""

    def __init__(self, wordnet: WordNet | None, reporting: Iterable[str] = ()) -> None:
        self._wordnet, self.reporting = wordnet, frozenset(reporting)
        self.frames = lru_cache(maxsize=1 << 14)(self._frames)
        self._share = lru_cache(maxsize=1 << 16)(self._share_in)

    def is_utterance(self, verb: str) -> bool:
        """Whether a verb can report a clause that stands before it, as "shout" and "think" can."""
        if verb in self.reporting or self._share(verb, "verb", _COMMUNICATION) >= _COMMON_SENSE:
            return True
        return self._knows(verb, "verb") and self.frames(verb).clause >= _COMMON_SENSE

    def is_time(self, noun: str) -> bool:
        """Whether a noun usually names a time or a period."""
        return self._share(noun, "noun", _TIME) >= 0.4

    def is_person(self, noun: str) -> bool:
        return self._share(noun, "noun", PERSONS) >= 0.5

    def is_tough(self, adjective: str) -> bool:
        """Whether its subject is the object of its infinitive, as in "easy to please"."""
        # "Boring" and "exhausting" say what something does to the one who deals with it.
        stems = stems_of(adjective, "ing") if not self.is_controlling(adjective) else ()
        return adjective in self._adjectives[0] or any(self._knows(stem, "verb") for stem in stems)

    def is_controlling(self, adjective: str) -> bool:
        """Whether its subject is the subject of its infinitive, as in "eager to please"."""
        return adjective in self._adjectives[1]

    @cached_property
    def _adjectives(self) -> tuple[set[str], set[str]]:
        tough, controlling = (set(seeds.split()) for seeds in (_TOUGH, _CONTROLLING))
        if self._wordnet is None:
            return tough, controlling
        like_tough, like_controlling = (
            {word for seed in seeds for word in self._wordnet.similar(seed)} for seeds in (tough, controlling)
        )
        return tough | (like_tough - like_controlling), controlling | (like_controlling - like_tough - tough)

    def _knows(self, lemma: str, part: str) -> bool:
        return self._wordnet is not None and lemma in self._wordnet.index[part]

    def _frames(self, verb: str) -> Frames:
        if self._wordnet is None or not self._knows(verb, "verb"):
            return Frames()
        senses = self._wordnet.senses(verb, "verb")
        return Frames(
            *(sum(own.share for own in senses if own.frames & numbers) for numbers in _FRAME_NUMBERS)
        )

    def _share_in(self, lemma: str, part: str, file: str) -> float:
        senses = self._wordnet.senses(lemma, part) if self._wordnet else ()
        return sum(sense.share for sense in senses if sense.file == file)
