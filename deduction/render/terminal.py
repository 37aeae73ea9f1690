"""Dependency arcs drawn with box characters."""

from collections.abc import Sequence
from typing import NamedTuple

from rich.cells import cell_len

from deduction.corpora import Sentence

_UP, _DOWN, _LEFT, _RIGHT = 1, 2, 4, 8
_BOX = " ╵╷│╴╯╮┤╶╰╭├─┴┬┼"


class Arc(NamedTuple):
    """Words count from 1, and head 0 is the root."""

    head: int
    dependent: int
    label: str = ""


def arcs_of(sentence: Sentence) -> list[Arc]:
    return [
        Arc(word.head, number, "" if word.deprel in ("_", "dep", "root") else word.deprel)
        for number, word in enumerate(sentence.words, 1)
        if word.head is not None
    ]


def levels(arcs: Sequence[Arc]) -> dict[Arc, int]:
    """The height of each arc between words: above every shorter arc that it overlaps."""
    height: dict[Arc, int] = {}
    skyline: dict[int, int] = {}
    for arc in sorted((arc for arc in arcs if arc.head), key=lambda arc: abs(arc.head - arc.dependent)):
        gaps = range(min(arc[:2]), max(arc[:2]))
        height[arc] = 1 + max((skyline.get(gap, 0) for gap in gaps), default=0)
        skyline |= dict.fromkeys(gaps, height[arc])
    return height


def draw_arcs(forms: Sequence[str], arcs: Sequence[Arc]) -> str:
    """The words in a row, under arcs that run from each head to an arrow at its dependent."""
    height = levels(arcs)
    top = max(height.values(), default=0) + 1
    # Arcs meet a word at columns of their own: the lower an arc, the nearer to its other end.
    ends: dict[int, list[tuple[int, int, Arc]]] = {number: [] for number in range(1, len(forms) + 1)}
    for arc in arcs:
        for here, there in (arc[:2], arc[1::-1]):
            if here:
                side = 0 if not there else -1 if there < here else 1
                ends[here].append((side, -side * height.get(arc, 0), arc))

    column: dict[tuple[int, Arc], int] = {}
    row, cursor = "", 0
    for number, form in enumerate(forms, 1):
        width = max(cell_len(form), len(ends[number]))
        first = (width - len(ends[number])) // 2
        for offset, (side, _, arc) in enumerate(sorted(ends[number]), first):
            if side < 0:
                room = column[arc.head + arc.dependent - number, arc] + cell_len(arc.label) + 3
                cursor = max(cursor, room - offset)
        for offset, (_, _, arc) in enumerate(sorted(ends[number]), first):
            column[number, arc] = cursor + offset
        row += " " * (cursor + (width - cell_len(form)) // 2 - cell_len(row)) + form
        cursor += width + 2

    grid = [[0] * cursor for _ in range(top + 1)]
    for (_, arc), x in column.items():
        level = height.get(arc, top)
        for y in range(level):
            grid[y][x] |= _UP | _DOWN
        grid[level][x] |= _DOWN | (0 if arc.head else _UP)
    spans = {arc: sorted((column[arc.head, arc], column[arc.dependent, arc])) for arc in height}
    for arc, (left, right) in spans.items():
        for x in range(left, right):
            grid[height[arc]][x] |= _RIGHT
            grid[height[arc]][x + 1] |= _LEFT
    cells = [[_BOX[strokes] for strokes in line] for line in grid]
    for arc in arcs:
        cells[0][column[arc.dependent, arc]] = "▼"
    for arc, (left, right) in spans.items():
        if size := cell_len(arc.label):
            start = (left + right + 1 - size) // 2
            cells[height[arc]][start : start + size] = [arc.label, *[""] * (size - 1)]
    return "\n".join([*("".join(line).rstrip() for line in reversed(cells)), row]) + "\n"
