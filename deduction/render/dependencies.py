"""Dependency arcs in SVG: each dimension over its own row of the words, all rows aligned."""

from collections.abc import Iterator, Sequence

from deduction.render import svg
from deduction.render.arcs import Arc, Layers, is_right_to_left, label_centre, levels, ports

_WORD, _LABEL = 15, 11
_LEVEL, _PORT, _GAP, _CORNER = 20, 7, 14, 7

Ends = dict[tuple[int, Arc], float]
"""Where each arc meets each of its words."""


def draw_dependencies(layers: Layers) -> str:
    ends = {name: _ends(len(layers.forms), arcs) for name, arcs in layers.graphs.items()}
    centres, width = _centres(layers.forms, list(ends.values()))
    indent = max(svg.text_width(name, _WORD) + _GAP * bool(name) for name in layers.graphs)
    mirrored = is_right_to_left(layers.forms)

    def x(word: int, offset: float = 0) -> float:
        along = indent + centres[word - 1] + offset
        return indent + width - along if mirrored else along

    elements, bottom = list[str](), -float(_GAP)
    for name, arcs in layers.graphs.items():
        height = levels(arcs)
        top = max(height.values(), default=0) + 1
        base = bottom + _GAP + top * _LEVEL + 6
        bottom = base + _WORD + 6
        meets = {(word, arc): x(word, offset) for (word, arc), offset in ends[name].items()}
        elements += _arcs(arcs, meets, height, base)
        reached = {word for arc in arcs for word in arc[:2]}
        for word, form in enumerate(layers.forms, 1):
            ink = svg.INK if word in reached or not name else svg.FAINT
            elements.append(svg.text(x(word), base + _WORD + 1, form, _WORD, ink))
        if name:
            margin = (indent - _GAP) / 2
            across = indent + width - margin if mirrored else margin
            elements.append(svg.text(across, base + _WORD + 1, name, _WORD, svg.ACCENT, font_style="italic"))
    return svg.document(indent + width, bottom, " ".join(layers.forms), elements)


def _ends(size: int, arcs: Sequence[Arc]) -> Ends:
    """Measured from the centre of the word."""
    return {
        (word, arc): (index - (len(at) - 1) / 2) * _PORT
        for word, at in enumerate(ports(size, arcs), 1)
        for index, (_, arc) in enumerate(at)
    }


def _centres(forms: Sequence[str], graphs: Sequence[Ends]) -> tuple[list[float], float]:
    """As far left as the words, their arcs and the labels between them allow."""
    meeting: list[list[tuple[Ends, Arc]]] = [[] for _ in forms]
    for ends in graphs:
        for word, arc in ends:
            meeting[word - 1].append((ends, arc))
    centres, cursor = list[float](), 0.0
    for word, (form, arcs) in enumerate(zip(forms, meeting, strict=True), 1):
        reach = (
            abs(ends[word, a]) + (4 if a.head else svg.text_width(a.label, _LABEL) / 2) for ends, a in arcs
        )
        half = max([svg.text_width(form, _WORD) / 2, *reach])
        centre = cursor + half
        for ends, arc in arcs:
            if 0 < (other := arc.head + arc.dependent - word) < word:
                room = svg.text_width(arc.label, _LABEL) + 2 * _CORNER + 6
                centre = max(centre, centres[other - 1] + ends[other, arc] + room - ends[word, arc])
        centres.append(centre)
        cursor = centre + half + _GAP
    return centres, max(cursor - _GAP, 0)


def _arcs(arcs: Sequence[Arc], meets: Ends, height: dict[Arc, int], base: float) -> Iterator[str]:
    top, labels = max(height.values(), default=0) + 1, list[str]()
    for arc in arcs:
        start, end, level = meets.get((arc.head, arc)), meets[arc.dependent, arc], height.get(arc, top)
        y = base - 6 - level * _LEVEL
        yield from _arrow(start, end, base, y)
        if start is None:
            labels += _label(arc.label, end, y + 5)
        else:
            risers = (x for (_, other), x in meets.items() if height.get(other, top) > level)
            labels += _label(
                arc.label, label_centre(start, end, svg.text_width(arc.label, _LABEL), risers), y
            )
    yield from labels


def _arrow(start: float | None, end: float, base: float, y: float) -> Iterator[str]:
    if start is None:
        yield svg.path("M", end, y, "V", base - 5)
    else:
        turn = _CORNER if start < end else -_CORNER
        rise = ("M", start, base, "V", y + _CORNER, "Q", start, y, start + turn, y)
        yield svg.path(*rise, "H", end - turn, "Q", end, y, end, y + _CORNER, "V", base - 5)
    yield svg.path("M", end, base, "l", -3, -7, "h", 6, "z", stroke="none", fill=svg.INK)


def _label(label: str, x: float, y: float) -> Iterator[str]:
    if label:
        width = svg.text_width(label, _LABEL) + 2
        yield svg.element("rect", x=x - width / 2, y=y - 7, width=width, height=14, fill=svg.PAPER)
        yield svg.text(x, y + 3.5, label, _LABEL, svg.ACCENT)
