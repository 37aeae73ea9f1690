"""A packed forest as plain data, as text and as a picture."""

import json
import math
from dataclasses import dataclass
from typing import Any, Literal, NamedTuple

from deduction.base.errors import DeductionError
from deduction.render import Displayed, Picture
from deduction.render.graphs import Graph, Kind
from deduction.render.layout import draw_forest, write_dot

NodeKind = Literal["phrase", "part", "word", "arc"]

_DRAWN_AS: dict[NodeKind, Kind] = {"phrase": "item", "part": "repeat", "word": "word", "arc": "fact"}


class Alternative(NamedTuple):
    """One way to build a node: its children by their numbers, the role of each or None, and a log weight."""

    children: tuple[int, ...]
    roles: tuple[str | None, ...]
    score: float


class ForestNode(NamedTuple):
    """A phrase; a `part` of one, which several alternatives share; or a leaf: a word or an arc.

    `span` has the positions before and after its words, from 0. It is None in the forest of a schema, whose
    items need not be phrases. The `arc` of a leaf is its head, its dependent and their relation.
    """

    kind: NodeKind
    label: str
    span: tuple[int, int] | None
    alternatives: tuple[Alternative, ...]
    arc: tuple[int, int, str] | None = None

    def __str__(self) -> str:
        if self.span is None or self.kind in ("word", "arc"):
            return self.label
        return f"{self.label} {self.span[0]}-{self.span[1]}"


@dataclass(frozen=True, repr=False)
class PackedForest(Displayed):
    """The analyses of `words`, with each shared part once. Node 0 is the root.

    To choose an alternative of the root, and so on down for its children, is to choose one analysis, whose
    log weight is the sum of their scores. If there is no end to the analyses, the graph has a cycle.
    """

    words: tuple[str, ...]
    nodes: tuple[ForestNode, ...]

    def to_json(self, **more: object) -> str:
        """One line with `words`, `nodes`, and the fields in `more`."""
        fields = {**more, "words": self.words, "nodes": [_record(*pair) for pair in enumerate(self.nodes)]}
        return json.dumps(fields, ensure_ascii=False) + "\n"

    def __str__(self) -> str:
        """A line for each alternative, in the manner of a grammar's rules."""

        def name(number: int) -> str:
            node = self.nodes[number]
            return (
                f'"{node}"'
                if node.kind == "word"
                else f"({node})"
                if node.kind == "arc"
                else f"#{number} {node}"
            )

        lines = []
        for number, node in enumerate(self.nodes):
            for children, roles, score in node.alternatives:
                parts = (f"{role}: " * bool(role) + name(c) for c, role in zip(children, roles, strict=True))
                weight = f"  [{_weight(score)}]" if _weight(score) else ""
                lines.append(f"{name(number)} -> {', '.join(parts) or 'ε'}{weight}")
        return "\n".join(lines)

    def __repr__(self) -> str:
        return f"<PackedForest: {len(self.nodes):,} nodes>"

    def _picture(self) -> Picture:
        if not self.nodes:
            raise DeductionError("There is no parse to draw.")
        return Picture(
            {
                "text": lambda: f"{self}\n",
                "svg": lambda: draw_forest(self._graph()),
                "dot": lambda: write_dot(self._graph()),
            }
        )

    def _graph(self) -> Graph:
        """An alternative is a dot below its node, unless it is the only one and has no weight to show."""
        graph = Graph("A packed forest")
        for node in self.nodes:
            graph.add(str(node), _DRAWN_AS[node.kind])
        words = [(node.span, number) for number, node in enumerate(self.nodes) if node.kind == "word"]
        graph.words = [number for _, number in sorted(words)]
        for number, node in enumerate(self.nodes):
            for children, roles, score in node.alternatives:
                mother = number
                if len(node.alternatives) > 1 or _weight(score):
                    mother = graph.add(_weight(score), "inference", number)
                graph.daughters[mother] += children
                pairs = zip(children, roles, strict=True)
                graph.roles |= {(mother, child): role for child, role in pairs if role and role != "head"}
        return graph


def _record(number: int, node: ForestNode) -> dict[str, Any]:
    record: dict[str, Any] = {"id": number, "kind": node.kind, "label": node.label, "span": node.span}
    if node.arc:
        record |= zip(("head", "dependent", "relation"), node.arc, strict=True)
    return record | {"alternatives": [alternative._asdict() for alternative in node.alternatives]}


def _weight(score: float) -> str:
    """Nothing for a weight of 1. One that a float cannot hold is shown by its logarithm."""
    if abs(score) < 1e-9:
        return ""
    return f"{math.exp(score):.4g}" if abs(score) < 700 else f"exp({score:.4g})"
