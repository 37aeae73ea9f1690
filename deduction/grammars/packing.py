"""From a parser's chart to a `PackedForest`, in the terms of the grammar.

An item that has no name in the grammar, such as a rule that is half recognised, is written out in place
wherever it has one inference. Otherwise it stays as a shared `part`, which keeps the forest polynomial.
"""

from collections.abc import Callable, Iterator, Sequence
from typing import NamedTuple

from deduction.agenda import Edge, Item, best_scores, edge_order, room_to_work
from deduction.grammars.packed import Alternative, ForestNode, NodeKind, PackedForest
from deduction.logic.writer import write_term
from deduction.semirings import semiring_of


class Label(NamedTuple):
    """What a node is called. `arc` is that of `ForestNode`."""

    kind: NodeKind
    text: str = ""
    arc: tuple[int, int, str] | None = None


WORD = Label("word")
"""The next word of the sentence."""
_PART, _SENTENCE = Label("part", "…"), Label("part", "sentence")

Part = tuple[Item | Label, str | None]
"""An item or a leaf, and its role."""


class Legend:
    """Names the items of a chart whose inferences list their words from left to right."""

    has_spans = True

    def __init__(self, words: Sequence[str], label: Callable[[Item], Label | None] = lambda _: None) -> None:
        self.words, self._label = tuple(words), label

    def label(self, item: Item) -> Label | None:
        """None if the item has no name in the grammar."""
        return self._label(item)

    def parts(self, edge: Edge) -> list[Part]:
        """What an inference puts together."""
        return [(premise, None) for premise in edge[1:]]


class SchemaLegend(Legend):
    """The ambiguous items of a dependency schema keep their own names, and the leaves are arcs."""

    has_spans = False

    def label(self, item: Item) -> Label | None:
        # An item that has one inference needs no name: what it holds is written out in its place.
        return Label("phrase", write_term(item.term)) if len(item.edges) > 1 else None

    def arc(self, head: int, dependent: int, relation: str, category: str = "") -> Label:
        """The leaf for a dependency, whose head is 0 for the root."""
        governor = f"{self.words[head - 1]} {head} " if head else ""
        text = f"{governor}-{relation}-> {self.words[dependent - 1]} {dependent}"
        return Label("arc", f"{text}: {category}" if category else text, (head, dependent, relation))


class _Way(NamedTuple):
    """An alternative, whose parts are leaves and the items that are nodes."""

    parts: list[Part]
    score: float


def pack(goals: Sequence[Item], legend: Legend, semiring: str) -> PackedForest:
    """The forest with one analysis for each proof of the goals, whose weights are read in `semiring`."""
    if not goals:
        return PackedForest(legend.words, ())
    with room_to_work():
        return _Packer(legend, semiring).forest(goals)


class _Packer:
    def __init__(self, legend: Legend, semiring: str) -> None:
        self._legend, self._scores = legend, best_scores(semiring_of(semiring))
        self._labels: dict[Item, Label | None] = {}
        self._ways: dict[Item, list[_Way]] = {}

    def forest(self, goals: Sequence[Item]) -> PackedForest:
        ways = [self._way([(goal, None)], 0.0) for goal in goals]
        match ways:
            case [_Way([(Item() as root, None)], 0.0)]:
                pass
            case _:
                root = Item("sentence", [])
                self._labels[root], self._ways[root] = _SENTENCE, ways
        order = self._explore(root)
        return PackedForest(self._legend.words, tuple(self._nodes(root, self._widths(order))))

    def _label(self, item: Item) -> Label | None:
        if item not in self._labels:
            self._labels[item] = self._legend.label(item)
        return self._labels[item]

    def _way(self, parts: list[Part], score: float) -> _Way:
        """The parts, with every item that is no node replaced by what it stands for."""
        found, pending = list[Part](), parts[::-1]
        while pending:
            part, role = pending.pop()
            if isinstance(part, Item) and (label := self._label(part)) and label.kind in ("word", "arc"):
                score += self._scores[part]
                found.append((label, role))
            elif isinstance(part, Item) and self._label(part) is None and len(part.edges) == 1:
                score += self._scores[part.edges[0][0]]
                pending += self._legend.parts(part.edges[0])[::-1]
            else:
                found.append((part, role))
        return _Way(found, score)

    def _explore(self, root: Item) -> list[Item]:
        """Find the alternatives of every node. Gives the nodes, each after its children but for cycles."""
        order, seen = [], {root}
        stack = [(root, self._children(root))]
        while stack:
            if (child := next((own for own in stack[-1][1] if own not in seen), None)) is None:
                order.append(stack.pop()[0])
            else:
                seen.add(child)
                stack.append((child, self._children(child)))
        return order

    def _children(self, item: Item) -> Iterator[Item]:
        if item not in self._ways:
            self._ways[item] = [opened for way in self._inferences(item) for opened in self._opened(way)]
        return (part for way in self._ways[item] for part, _ in way.parts if isinstance(part, Item))

    def _inferences(self, item: Item) -> list[_Way]:
        return [
            self._way(self._legend.parts(edge), self._scores[edge[0]])
            for edge in sorted(item.edges, key=edge_order)
        ]

    def _opened(self, way: _Way) -> list[_Way]:
        """An alternative that is only an item without a name gives way to the alternatives of that."""
        match way.parts:
            case [(Item() as part, None)] if self._label(part) is None:
                return [_Way(parts, way.score + score) for parts, score in self._inferences(part)]
        return [way]

    def _widths(self, order: list[Item]) -> dict[Item | Label, int]:
        """How many words each node covers. In a cycle, some wait for a later round."""
        widths: dict[Item | Label, int] = {WORD: 1}
        while order:
            for item in order:
                for parts, _ in self._ways[item]:
                    if all(part in widths or isinstance(part, Label) for part, _ in parts):
                        widths[item] = sum(widths.get(part, 0) for part, _ in parts)
                        break
            order = [item for item in order if item not in widths]
        return widths

    def _nodes(self, root: Item, widths: dict[Item | Label, int]) -> Iterator[ForestNode]:
        """From the root down, so that each learns the position where it starts."""
        numbers: dict[tuple[Item | Label, int], int] = {(root, 0): 0}
        pending = list(numbers)
        for node, start in pending:
            span = (start, start + widths.get(node, 0)) if self._legend.has_spans else None
            if isinstance(node, Label):
                text = self._legend.words[start] if node == WORD else node.text
                yield ForestNode(node.kind, text, span, (), node.arc)
                continue
            alternatives = []
            for parts, score in self._ways[node]:
                children, position = [], start
                for part, _ in parts:
                    if (part, position) not in numbers:
                        numbers[part, position] = len(numbers)
                        pending.append((part, position))
                    children.append(numbers[part, position])
                    position += widths.get(part, 0)
                alternatives.append(Alternative(tuple(children), tuple(role for _, role in parts), score))
            label = self._label(node) or _PART
            yield ForestNode(label.kind, label.text, span, tuple(alternatives))
