"""Dependency arcs drawn with box characters."""

from collections.abc import Sequence

from rich.cells import cell_len

from deduction.render.arcs import Arc, Layers, is_right_to_left, label_centre, levels, ports, visible

_UP, _DOWN, _LEFT, _RIGHT = 1, 2, 4, 8
_BOX = " ╵╷│╴╯╮┤╶╰╭├─┴┬┼"


def draw_layers(layers: Layers) -> str:
    """Each graph under its name, over a row of the words."""
    forms = [_in_place(visible(form)) for form in layers.forms]
    return "\n".join(
        f"{visible(name)}\n" * bool(name)
        + _draw_arcs(forms, [arc._replace(label=_in_place(visible(arc.label))) for arc in arcs])
        for name, arcs in layers.graphs.items()
    )


def _in_place(text: str) -> str:
    """A terminal would reverse a run of right-to-left words, away from their arcs."""
    return f"\u200e{text}\u200e" if is_right_to_left([text]) else text


def _draw_arcs(forms: Sequence[str], arcs: Sequence[Arc]) -> str:
    """The words in a row, under arcs that run from each head to an arrow at its dependent."""
    height = levels(arcs)
    top = max(height.values(), default=0) + 1
    column: dict[tuple[int, Arc], int] = {}
    row, cursor = "", 0
    for number, (form, ends) in enumerate(zip(forms, ports(len(forms), arcs), strict=True), 1):
        width = max(cell_len(form), len(ends))
        first = (width - len(ends)) // 2
        for offset, (side, arc) in enumerate(ends, first):
            if side < 0:
                room = column[arc.head + arc.dependent - number, arc] + cell_len(arc.label) + 3
                cursor = max(cursor, room - offset)
        for offset, (_, arc) in enumerate(ends, first):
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
            risers = (x for (_, other), x in column.items() if height.get(other, top) > height[arc])
            start = int(label_centre(left, right, size, risers) + (1 - size) / 2)
            cells[height[arc]][start : start + size] = [arc.label, *[""] * (size - 1)]
    return "\n".join([*("".join(line).rstrip() for line in reversed(cells)), row]) + "\n"
