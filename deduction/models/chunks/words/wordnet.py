"""An installed WordNet database: its words, their irregular forms and their classes."""

import logging
import os
import re
from collections import Counter
from functools import cached_property, lru_cache
from glob import glob
from pathlib import Path
from typing import NamedTuple

from deduction.base.errors import DeductionError, Place
from deduction.base.files import read_lines

PARTS = ("noun", "verb", "adj", "adv")
PERSONS = "18"
"""The class noun.person."""
_SENSE = re.compile(r"(.+)%([1-5])\S* (\d+) (\d+)\s*")
_PERSON = re.compile(rb"\n\d{8} 18 n \w\w ([^|]*?) \d{3} [^|]*?@i ")
_FIRST_NAME = re.compile(rb"\b([A-Z][a-z]+)_[A-Z]")
_USUAL_PLACES = (
    "/usr/share/wordnet",
    "/usr/share/wordnet-3*/dict",
    "/usr/local/WordNet-3*/dict",
    "/opt/homebrew/Cellar/wordnet/*/dict",
    "/usr/local/Cellar/wordnet/*/dict",
)


class Sense(NamedTuple):
    """`share` is its part in the uses of its word, and `file` the number of its lexicographer file.

    `frames` are the numbers of a verb's sentence frames, and `similar` the offsets of similar adjectives.
    """

    share: float
    file: str
    words: tuple[str, ...]
    frames: frozenset[int]
    similar: tuple[int, ...]


class WordNet:
    """The files of wndb(5) in one folder."""

    def __init__(self, folder: Path) -> None:
        self._folder = folder
        self.index = {part: self._entries(f"index.{part}") for part in PARTS}
        """For each part of speech, the lemmas with the rest of their lines. "_" stands for a space."""
        self.irregular = {part: self._entries(f"{part}.exc") for part in PARTS}

    def class_of(self, lemma: str, part: str) -> str | None:
        """The lexicographer file of the commonest sense, such as noun.animal, as its number."""
        return next((sense.file for sense in self.senses(lemma, part, 1)), None)

    def senses(self, lemma: str, part: str, most: int | None = None) -> list[Sense]:
        """Those of a word, the commonest first."""
        fields = self.index[part].get(lemma, "").split()
        if not fields:
            return []
        try:
            offsets = list(map(int, fields[-int(fields[1]) :]))[:most]
        except (ValueError, IndexError):
            raise self._damaged(f"index.{part}") from None
        # A sense that the tagged texts do not have still counts a little, by its rank.
        counts = [self._counts[lemma, part, rank] + 1 / rank for rank in range(1, len(offsets) + 1)]
        shares = [count / sum(counts) for count in counts]
        return [self._sense(lemma, part, *own) for own in zip(offsets, shares, strict=True)]

    def similar(self, adjective: str) -> set[str]:
        """The synonyms of an adjective's first sense, and the words that usually mean something similar."""
        found: set[str] = set()
        for sense in self.senses(adjective, "adj", 1):
            for other in (self._sense(adjective, "adj", offset, 0.0) for offset in sense.similar):
                found.update(word for word in other.words if self._is_usual(word, other))
            found.update(sense.words)
        return found

    @cached_property
    def first_names(self) -> frozenset[str]:
        """Those of the people in WordNet."""
        try:
            people = _PERSON.findall((self._folder / "data.noun").read_bytes())
        except OSError:
            raise self._damaged("data.noun") from None
        return frozenset(name.decode() for names in people for name in _FIRST_NAME.findall(names))

    @cached_property
    def frequencies(self) -> Counter[tuple[str, str]]:
        """How often each lemma has each part of speech in WordNet's tagged texts."""
        counts: Counter[tuple[str, str]] = Counter()
        for (lemma, part, _), count in self._counts.items():
            counts[lemma, part] += count
        return counts

    @cached_property
    def _counts(self) -> Counter[tuple[str, str, int]]:
        counts: Counter[tuple[str, str, int]] = Counter()
        if (path := self._folder / "cntlist.rev").is_file():
            for sense in filter(None, map(_SENSE.fullmatch, read_lines(path, "latin-1"))):
                counts[sense[1], (*PARTS, "adj")[int(sense[2]) - 1], int(sense[3])] += int(sense[4])
        return counts

    def _is_usual(self, adjective: str, sense: Sense) -> bool:
        return any(own.words == sense.words for own in self.senses(adjective, "adj", 2))

    def _sense(self, lemma: str, part: str, offset: int, share: float) -> Sense:
        try:
            with (self._folder / f"data.{part}").open("rb") as data:
                data.seek(offset)
                fields = data.readline().partition(b"|")[0].decode("latin-1").split()
            pointers = 4 + 2 * int(fields[3], 16)
            words = tuple(word.partition("(")[0].lower() for word in fields[4:pointers:2])
            end = pointers + 1 + 4 * int(fields[pointers])
            similar = tuple(int(fields[at + 1]) for at in range(pointers + 1, end, 4) if fields[at] == "&")
            # A frame holds for one word of the synset, or for all if its number is 0.
            own = (0, words.index(lemma) + 1 if lemma in words else 0)
            frames = (
                int(fields[at]) for at in range(end + 2, len(fields), 3) if int(fields[at + 1], 16) in own
            )
            return Sense(share, str(int(fields[1])), words, frozenset(frames), similar)
        except (OSError, ValueError, IndexError):
            raise self._damaged(f"data.{part}") from None

    def _damaged(self, name: str) -> DeductionError:
        return DeductionError(
            "this WordNet file is damaged. Install it again.", Place(str(self._folder / name))
        )

    def _entries(self, name: str) -> dict[str, str]:
        lines = (line.partition(" ") for line in read_lines(self._folder / name, "latin-1"))
        return {word: rest for word, _, rest in lines if word}


def installed() -> WordNet | None:
    """The database in WNSEARCHDIR if that is set, or else where packages put it."""
    return _find(os.environ.get("WNSEARCHDIR", ""))


@lru_cache(maxsize=2)
def _find(chosen: str) -> WordNet | None:
    for folder in [chosen] if chosen else [path for place in _USUAL_PLACES for path in sorted(glob(place))]:
        if os.path.isfile(os.path.join(folder, "data.noun")):
            return WordNet(Path(folder))
    logging.getLogger("deduction").warning(
        "WordNet was not found%s, so the back-off to word classes is left out. Install it "
        "(apt install wordnet-base), or set WNSEARCHDIR to its folder.",
        f" in {chosen}" if chosen else "",
    )
    return None
