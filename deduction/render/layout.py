"""A graph in layers, as SVG; and as DOT, for Graphviz to lay out."""

from collections import defaultdict
from collections.abc import Iterator, Sequence
from statistics import fmean

from deduction.render import svg
from deduction.render.arcs import is_right_to_left, visible
from deduction.render.graphs import Graph, Node

_FONT, _ROW, _GAP, _HALF = 13, 56, 12, 11
_SMALL = 10
_ALONG = (0.5, 0.7, 0.3, 0.6, 0.4)
"""Where on an edge its label may stand, the best first."""
_SWEEPS = 8
_WORD_ROOM = 90
_FILL = {"item": "#e7f0fd", "fact": "#f1f3f5", "repeat": svg.PAPER}
_DOT = {
    "item": "shape=box, style=rounded",
    "fact": "shape=box",
    "repeat": 'shape=box, style="rounded,dashed"',
    "inference": "shape=circle, width=0.12, margin=0, fontsize=9",
    "phrase": "shape=plaintext",
    "word": "shape=plaintext",
}


def draw_tree(graph: Graph) -> str:
    """Each subtree has a strip of its own, with its root above the middle of the daughters."""
    size = len(graph.nodes)
    strips, rows, lefts, xs = [0.0] * size, [0] * size, [0.0] * size, [0.0] * size
    for number in reversed(range(size)):
        below = sum(strips[daughter] for daughter in graph.daughters[number])
        strips[number] = max(below, _width(graph.nodes[number]) + _GAP)
    for number, daughters in enumerate(graph.daughters):
        left = lefts[number] + (strips[number] - sum(strips[daughter] for daughter in daughters)) / 2
        for daughter in daughters:
            rows[daughter], lefts[daughter] = rows[number] + 1, left
            left += strips[daughter]
    for number in reversed(range(size)):
        daughters, half = graph.daughters[number], (_width(graph.nodes[number]) + _GAP) / 2
        middle = (
            (xs[daughters[0]] + xs[daughters[-1]]) / 2 if daughters else lefts[number] + strips[number] / 2
        )
        xs[number] = min(max(middle, lefts[number] + half), lefts[number] + strips[number] - half)
    if is_right_to_left([node.label for node in graph.nodes if node.kind == "word"]):
        xs = [strips[0] - x for x in xs]
    return _picture(graph, xs, rows)


def draw_forest(graph: Graph) -> str:
    """A node lies below all that use it, cycles aside, and is drawn towards its neighbours."""
    rows = _rows(graph)
    if graph.words:
        return _over_words(graph, rows)
    neighbours = [list(daughters) for daughters in graph.daughters]
    for mother, daughters in enumerate(graph.daughters):
        for daughter in daughters:
            neighbours[daughter].append(mother)
    layers: list[list[int]] = [[] for _ in range(max(rows, default=0) + 1)]
    for number, row in enumerate(rows):
        layers[row].append(number)
    xs = [0.0] * len(rows)
    for layer in layers * _SWEEPS:
        wishes = {number: fmean([xs[other] for other in neighbours[number]] or [0]) for number in layer}
        _spread(graph, layer, wishes, xs)
    return _picture(graph, xs, rows)


def _over_words(graph: Graph, rows: list[int]) -> str:
    """The words stand in their order, then other leaves, and every other node as low as it can."""
    heights, xs, edge = [0] * len(rows), [0.0] * len(rows), 0.0
    for number in sorted(range(len(rows)), key=rows.__getitem__, reverse=True):
        below = [heights[daughter] for daughter in graph.daughters[number] if rows[daughter] > rows[number]]
        heights[number] = 0 if graph.nodes[number].kind in ("word", "fact") else 1 + max(below, default=0)
    for number in [*graph.words, *(number for number, node in enumerate(graph.nodes) if node.kind == "fact")]:
        room = max(_width(graph.nodes[number]) + _GAP, _WORD_ROOM)
        xs[number], edge = edge + room / 2, edge + room
    if is_right_to_left([graph.nodes[number].label for number in graph.words]):
        xs = [edge - x for x in xs]
    top = max(heights)
    for height in range(1, top + 1):
        layer = [number for number, own in enumerate(heights) if own == height]
        wishes = {
            number: fmean([xs[d] for d in graph.daughters[number] if heights[d] < height] or [edge])
            for number in layer
        }
        _spread(graph, layer, wishes, xs)
    return _picture(graph, xs, [top - height for height in heights])


def _spread(graph: Graph, layer: list[int], wishes: dict[int, float], xs: list[float]) -> None:
    """Put the nodes of a row as near to their wishes as their widths allow."""
    layer.sort(key=wishes.__getitem__)
    edge = -float("inf")
    for number in layer:
        half = (_width(graph.nodes[number]) + _GAP) / 2
        xs[number] = max(wishes[number], edge + half)
        edge = xs[number] + half
    drift = fmean([xs[number] - wishes[number] for number in layer] or [0])
    for number in layer:
        xs[number] -= drift


def write_dot(graph: Graph) -> str:
    lines = ["digraph {", "  ordering=out;"]
    for number, (label, kind) in enumerate(graph.nodes):
        lines.append(f"  {number} [label={_quoted(label)}, {_DOT[kind]}];")
        for daughter in graph.daughters[number]:
            role = graph.roles.get((number, daughter))
            lines.append(f"  {number} -> {daughter}{f' [label={_quoted(role)}]' if role else ''};")
    if len(graph.words) > 1:
        lines.append(f"  {{rank=same; {' -> '.join(map(str, graph.words))} [style=invis]}}")
    return "\n".join([*lines, "}\n"])


def _quoted(label: str) -> str:
    return '"' + visible(label).replace("\\", "\\\\").replace('"', '\\"').replace("&", "&amp;") + '"'


def _rows(graph: Graph) -> list[int]:
    import networkx

    edges = networkx.DiGraph(dict(enumerate(graph.daughters)))
    # An edge that closes a cycle runs against the order in which a depth-first search leaves the nodes.
    order = list(networkx.dfs_postorder_nodes(edges))[::-1]
    position, rows = {number: index for index, number in enumerate(order)}, [0] * len(order)
    for mother in order:
        for daughter in graph.daughters[mother]:
            if position[daughter] > position[mother]:
                rows[daughter] = max(rows[daughter], rows[mother] + 1)
    return rows


def _width(node: Node) -> float:
    return svg.text_width(node.label, _FONT) + (14 if node.kind in _FILL else 8)


def _picture(graph: Graph, xs: list[float], rows: list[int]) -> str:
    left = min((x - _width(node) / 2 for x, node in zip(xs, graph.nodes, strict=True)), default=0)
    right = max((x + _width(node) / 2 for x, node in zip(xs, graph.nodes, strict=True)), default=0)
    points = [(x - left, row * _ROW + _HALF) for x, row in zip(xs, rows, strict=True)]
    reach = [0 if node.kind == "inference" else _HALF for node in graph.nodes]
    elements = []
    for mother, daughters in enumerate(graph.daughters):
        for daughter in daughters:
            (x, y), (u, v) = points[mother], points[daughter]
            start, end = ("M", x, y + reach[mother]), (u, v - reach[daughter])
            if v <= y:
                loop = ("C", x + 45, y + 35, u + 45, v - 35)
                elements.append(svg.path(*start, *loop, *end, stroke=svg.ACCENT, stroke_dasharray="3 2"))
            else:
                elements.append(svg.path(*start, "L", *end, stroke=svg.FAINT))
    elements += _roles(graph, points)
    for node, (x, y) in zip(graph.nodes, points, strict=True):
        elements += _node(node, x, y)
    return svg.document(right - left, max(rows, default=0) * _ROW + 2 * _HALF, graph.title, elements)


def _roles(graph: Graph, points: Sequence[tuple[float, float]]) -> Iterator[str]:
    """A node's role stands above it if all its mothers agree, and otherwise on a free part of each edge."""
    roles: dict[int, set[str | None]] = defaultdict(set)
    for mother, daughters in enumerate(graph.daughters):
        for daughter in daughters:
            roles[daughter].add(graph.roles.get((mother, daughter)))
    for number, own in roles.items():
        if len(own) == 1 and (role := next(iter(own))):
            yield _caption(points[number][0], points[number][1] - _HALF - 4, role)
    taken: dict[int, list[tuple[float, float]]] = defaultdict(list)
    for (mother, daughter), role in graph.roles.items():
        if len(roles[daughter]) > 1:
            (x, y), (u, v) = points[mother], points[daughter]
            half = svg.text_width(role, _SMALL) / 2
            places = [(x + share * (u - x), round((y + share * (v - y)) / _SMALL)) for share in _ALONG]
            free = (
                own for own in places if all(abs(own[0] - at) > half + room for at, room in taken[own[1]])
            )
            middle, line = next(free, places[0])
            taken[line].append((middle, half))
            yield _caption(middle, line * _SMALL + 3, role)


def _caption(x: float, y: float, text: str) -> str:
    """Small text that hides the edges behind it."""
    return svg.text(x, y, text, _SMALL, svg.ACCENT, stroke=svg.PAPER, stroke_width="3", paint_order="stroke")


def _node(node: Node, x: float, y: float) -> Iterator[str]:
    if node.kind == "inference":
        yield svg.element("circle", cx=x, cy=y, r=4, fill=svg.ACCENT)
        if node.label:
            yield _caption(x, y - 7, node.label)
        return
    if node.kind in _FILL:
        width, dashes = _width(node), "3 2" if node.kind == "repeat" else "none"
        frame = {"fill": _FILL[node.kind], "stroke": svg.FAINT, "stroke_dasharray": dashes}
        yield svg.element("rect", x=x - width / 2, y=y - _HALF, width=width, height=2 * _HALF, rx=5, **frame)
    yield svg.text(x, y + 4.5, node.label, _FONT, svg.ACCENT if node.kind == "phrase" else svg.INK)
