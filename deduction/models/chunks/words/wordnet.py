"""An installed WordNet database: its words, their irregular forms and their classes."""

import logging
import os
import re
from collections import Counter
from functools import cached_property, lru_cache
from glob import glob
from pathlib import Path

from deduction.base.errors import DeductionError, Place
from deduction.base.files import read_lines

PARTS = ("noun", "verb", "adj", "adv")
PERSONS = "18"
"""The class noun.person."""
_SENSE = re.compile(r"(.+)%([1-5])\S* \d+ (\d+)\s*")
_USUAL_PLACES = (
    "/usr/share/wordnet",
    "/usr/share/wordnet-3*/dict",
    "/usr/local/WordNet-3*/dict",
    "/opt/homebrew/Cellar/wordnet/*/dict",
    "/usr/local/Cellar/wordnet/*/dict",
)


class WordNet:
    """The files of wndb(5) in one folder."""

    def __init__(self, folder: Path) -> None:
        self._folder = folder
        self.index = {part: self._entries(f"index.{part}") for part in PARTS}
        """For each part of speech, the lemmas, each with the rest of its line."""
        self.irregular = {part: self._entries(f"{part}.exc") for part in PARTS}

    def class_of(self, lemma: str, part: str) -> str | None:
        """The lexicographer file of the commonest sense, such as noun.animal, as its number."""
        if (entry := self.index[part].get(lemma)) is None:
            return None
        path = self._folder / f"data.{part}"
        try:
            fields = entry.split()
            with path.open("rb") as data:
                data.seek(int(fields[-int(fields[1])]))
                return str(int(data.readline().split()[1]))
        except (OSError, ValueError, IndexError):
            raise DeductionError(
                "this WordNet file is damaged. Install it again.", Place(str(path))
            ) from None

    @cached_property
    def frequencies(self) -> Counter[tuple[str, str]]:
        """How often each lemma has each part of speech in WordNet's tagged texts."""
        counts: Counter[tuple[str, str]] = Counter()
        if (path := self._folder / "cntlist.rev").is_file():
            for sense in filter(None, map(_SENSE.fullmatch, read_lines(path, "latin-1"))):
                counts[sense[1], (*PARTS, "adj")[int(sense[2]) - 1]] += int(sense[3])
        return counts

    def _entries(self, name: str) -> dict[str, str]:
        lines = (line.partition(" ") for line in read_lines(self._folder / name, "latin-1"))
        return {word: rest for word, _, rest in lines if word and "_" not in word}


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
