"""Text as a reader sees it: in grapheme clusters, each with its plain spelling and its kind."""

import unicodedata
from collections.abc import Sequence
from functools import cache, lru_cache
from typing import Any, NamedTuple

from deduction.base.typography import plain


class Chunk(NamedTuple):
    """Text between spaces.

    `outline` has a character for each of `plain`: "9" for a digit, "a" for any other part of a word, a
    punctuation mark for itself, and "E" for an emoji, whose further characters are each "e". `offsets` leads
    from each place in `plain` where a cluster ends to that place in `typed`; None if the places are the same.
    """

    typed: str
    plain: str
    outline: str
    offsets: dict[int, int] | None

    def cut(self, pieces: Sequence[str]) -> list[str]:
        """The typed text of pieces that together are `plain`. Those that share a cluster become one."""
        found, start, reached = [], 0, 0
        for piece in pieces:
            reached += len(piece)
            if (end := reached if self.offsets is None else self.offsets.get(reached)) is not None:
                found.append(self.typed[start:end])
                start = end
        return found


@lru_cache(maxsize=1 << 14)
def chunk_of(typed: str) -> Chunk:
    """An invisible character goes with the cluster before it, or else with the first."""
    if typed.isascii():
        return Chunk(typed, typed, "".join(map(_kind, typed)), None)
    clusters, is_emoji = _patterns()
    spellings, kinds, offsets, length = [], [], {}, 0
    for cluster in clusters.finditer(typed):
        spelling = plain(cluster[0])
        outline = "".join(map(_kind, spelling))
        if is_emoji(spelling) or (outline[:1] not in "a9" and "a" in outline):
            outline = "E".ljust(len(spelling), "e")
        spellings.append(spelling)
        kinds.append(outline)
        length += len(spelling)
        offsets[length] = cluster.end()
    return Chunk(typed, "".join(spellings), "".join(kinds), offsets)


@cache
def _patterns() -> tuple[Any, Any]:
    import regex

    emoji = r"[\p{Extended_Pictographic}\p{Regional_Indicator}\N{COMBINING ENCLOSING KEYCAP}]"
    return regex.compile(r"\X"), regex.compile(emoji).search


@lru_cache(maxsize=4096)
def _kind(character: str) -> str:
    if character.isdecimal():
        return "9"
    return character if unicodedata.category(character)[0] in "PS" else "a"
