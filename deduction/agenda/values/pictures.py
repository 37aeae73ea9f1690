"""Proofs and packed forests as graphs to draw."""

from deduction.agenda.forest import Forest, Item, edge_order
from deduction.logic.writer import write_term
from deduction.render import Picture
from deduction.render.graphs import Graph
from deduction.render.layout import draw_forest, write_dot


def forest_picture(forest: Forest) -> Picture:
    graph = _forest_graph(forest.goals)
    return Picture({"svg": lambda: draw_forest(graph), "dot": lambda: write_dot(graph)})


def _forest_graph(goals: list[Item]) -> Graph:
    """Each item once. Where an item has several inferences, each is a node between it and its premises."""
    graph, numbers = Graph("A packed forest"), dict[Item, int]()
    pending: list[Item] = []

    def node(item: Item) -> int:
        if item not in numbers:
            derived = any(len(edge) > 1 for edge in item.edges)
            weight = weight_label(item.edges[0][0].weight, " :: ") if len(item.edges) == 1 else ""
            numbers[item] = graph.add(weight + write_term(item.term), "item" if derived else "fact")
            pending.append(item)
        return numbers[item]

    for goal in goals:
        node(goal)
    for item in pending:
        for origin, *premises in sorted(item.edges, key=edge_order):
            mother = numbers[item]
            if len(item.edges) > 1:
                mother = graph.add(weight_label(origin.weight), "inference", mother)
            graph.daughters[mother] += [node(premise) for premise in premises]
    return graph


def weight_label(weight: object, after: str = "") -> str:
    return (
        "" if weight is None else f"{weight:.4g}{after}" if isinstance(weight, float) else f"{weight}{after}"
    )
