"""What every picture of dependencies needs: the arcs, their heights and the direction of the text."""

import unicodedata
from collections.abc import Iterable, Mapping, Sequence
from itertools import pairwise
from typing import NamedTuple

from deduction.base.errors import DeductionError, LimitError, Place

MAX_WORDS = 2000


class Arc(NamedTuple):
    """Words count from 1, and head 0 is the root."""

    head: int
    dependent: int
    label: str = ""


class Layers(NamedTuple):
    """Words, and one or more named graphs over them. A lone graph has the name ""."""

    forms: Sequence[str]
    graphs: Mapping[str, Sequence[Arc]]


def levels(arcs: Sequence[Arc]) -> dict[Arc, int]:
    """The height of each arc between words: above every shorter arc that it overlaps."""
    height: dict[Arc, int] = {}
    skyline: dict[int, int] = {}
    for arc in sorted((arc for arc in arcs if arc.head), key=lambda arc: abs(arc.head - arc.dependent)):
        gaps = range(min(arc[:2]), max(arc[:2]))
        height[arc] = 1 + max((skyline.get(gap, 0) for gap in gaps), default=0)
        skyline |= dict.fromkeys(gaps, height[arc])
    return height


def ports(size: int, arcs: Sequence[Arc]) -> list[list[tuple[int, Arc]]]:
    """The arcs at each word from left to right, each with its side: the lower, the nearer its other end."""
    height = levels(arcs)
    found: list[list[tuple[int, int, Arc]]] = [[] for _ in range(size)]
    for arc in arcs:
        for here, there in (arc[:2], arc[1::-1]):
            if here:
                side = 0 if not there else -1 if there < here else 1
                found[here - 1].append((side, -side * height.get(arc, 0), arc))
    return [[(side, arc) for side, _, arc in sorted(ends)] for ends in found]


def label_centre(start: float, end: float, size: float, risers: Iterable[float]) -> float:
    """The middle of an arc; or, if a higher arc rises through the label there, of its widest free stretch."""
    left, right = sorted((start, end))
    crossings, middle = sorted(x for x in risers if left < x < right), (left + right) / 2
    low, high = max(pairwise([left, *crossings, right]), key=lambda stretch: stretch[1] - stretch[0])
    covers = any(abs(x - middle) <= size / 2 + 1 for x in crossings)
    return (low + high) / 2 if covers and high - low > size + 1 else middle


def is_right_to_left(forms: Sequence[str]) -> bool:
    """Whether most of the letters belong to a script such as Arabic or Hebrew."""
    kinds = [unicodedata.bidirectional(letter) for form in forms for letter in form]
    return kinds.count("R") + kinds.count("AL") > kinds.count("L")


def visible(text: str) -> str:
    """The text without control characters, which a terminal would obey and XML does not allow."""
    return "".join("\ufffd" if _is_control(letter) else letter for letter in text)


def _is_control(letter: str) -> bool:
    return unicodedata.category(letter) in ("Cc", "Cs") or letter in "\ufffe\uffff"


def word_forms(words: str | Sequence[str] | None, size: int) -> list[str]:
    """The names of `size` positions: the given words, or else their numbers."""
    if words is None:
        return [str(number) for number in range(1, size + 1)]
    forms = words.split() if isinstance(words, str) else [str(word) for word in words]
    if len(forms) != size:
        raise DeductionError(f"The picture has {size} words, and {len(forms)} were given.")
    return forms


def check_tree(size: int, arcs: Iterable[Arc], place: Place | None = None) -> None:
    """Refuse a sentence that is too long to draw, or an arc that does not join two of its words."""
    if size > MAX_WORDS:
        raise LimitError(f"a picture has at most {MAX_WORDS:,} words, not {size:,}.", place)
    for head, dependent, _ in arcs:
        if not 0 <= head <= size or head == dependent:
            raise DeductionError(f"word {dependent} cannot have the head {head}.", place)
