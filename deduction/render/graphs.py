"""Proofs, packed forests and phrase-structure trees as one kind of graph."""

from dataclasses import dataclass, field
from typing import Any, Literal, NamedTuple

from deduction.agenda import Item
from deduction.agenda.proofs import Proof
from deduction.errors import LimitError
from deduction.logic.writer import write_term

MAX_NODES = 2000

Kind = Literal["item", "fact", "repeat", "inference", "phrase", "word"]


class Node(NamedTuple):
    label: str
    kind: Kind


@dataclass
class Graph:
    """Nodes, each with its daughters from left to right. In a tree a mother precedes her daughters."""

    title: str
    nodes: list[Node] = field(default_factory=list)
    daughters: list[list[int]] = field(default_factory=list)

    def add(self, label: str, kind: Kind, mother: int | None = None) -> int:
        if len(self.nodes) == MAX_NODES:
            raise LimitError(f"A picture has at most {MAX_NODES:,} nodes. Draw a smaller input.")
        self.nodes.append(Node(label, kind))
        self.daughters.append([])
        if mother is not None:
            self.daughters[mother].append(len(self.nodes) - 1)
        return len(self.nodes) - 1


def proof_graph(proof: Proof) -> Graph:
    """A tree. A part that the proof uses again is drawn once in full."""
    graph, path = Graph(f"A proof of {write_term(proof.term)}"), list[int]()
    for level, step, repeated in proof.outline():
        kind: Kind = "repeat" if repeated else "item" if step.children else "fact"
        label = _weight(step.origin.weight, " :: ") + write_term(step.term)
        path[level:] = [graph.add(label, kind, path[level - 1] if level else None)]
    return graph


def forest_graph(goals: list[Item]) -> Graph:
    """Each item once. Where an item has several inferences, each is a node between it and its premises."""
    graph, numbers = Graph("A packed forest"), dict[Item, int]()
    pending: list[Item] = []

    def node(item: Item) -> int:
        if item not in numbers:
            derived = any(len(edge) > 1 for edge in item.edges)
            weight = _weight(item.edges[0][0].weight, " :: ") if len(item.edges) == 1 else ""
            numbers[item] = graph.add(weight + write_term(item.term), "item" if derived else "fact")
            pending.append(item)
        return numbers[item]

    for goal in goals:
        node(goal)
    for item in pending:
        for origin, *premises in item.edges:
            mother = numbers[item]
            if len(item.edges) > 1:
                mother = graph.add(_weight(origin.weight), "inference", mother)
            graph.daughters[mother] += [node(premise) for premise in premises]
    return graph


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


def _weight(weight: object, after: str = "") -> str:
    return (
        "" if weight is None else f"{weight:.4g}{after}" if isinstance(weight, float) else f"{weight}{after}"
    )
