"""Proofs, packed forests and phrase-structure trees as one kind of graph."""

from dataclasses import dataclass, field
from typing import Any, Literal, NamedTuple

from deduction.base.errors import LimitError

MAX_NODES = 2000

Kind = Literal["item", "fact", "repeat", "inference", "phrase", "word"]


class Node(NamedTuple):
    label: str
    kind: Kind


@dataclass
class Graph:
    """Nodes, each with its daughters from left to right. In a tree a mother precedes her daughters.

    In a forest, `words` are the nodes that stand in the last row, from left to right, and `roles` label the
    edges from a mother to a daughter.
    """

    title: str
    nodes: list[Node] = field(default_factory=list)
    daughters: list[list[int]] = field(default_factory=list)
    words: list[int] = field(default_factory=list)
    roles: dict[tuple[int, int], str] = field(default_factory=dict)

    def add(self, label: str, kind: Kind, mother: int | None = None) -> int:
        if len(self.nodes) == MAX_NODES:
            raise LimitError(f"A picture has at most {MAX_NODES:,} nodes. Draw a smaller input.")
        self.nodes.append(Node(label, kind))
        self.daughters.append([])
        if mother is not None:
            self.daughters[mother].append(len(self.nodes) - 1)
        return len(self.nodes) - 1


def tree_graph(tree: Any) -> Graph:
    """A phrase has a `label` and `children`, and a word is a string."""
    graph = Graph("A parse tree")
    pending: list[tuple[Any, int | None]] = [(tree, None)]
    while pending:
        part, mother = pending.pop()
        if isinstance(part, str):
            graph.add(part, "word", mother)
        else:
            number = graph.add(str(part.label), "phrase", mother)
            pending += [(child, number) for child in reversed(part.children)]
    return graph
