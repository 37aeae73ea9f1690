"""The facts of a sparse matrix of scipy, and of a graph of networkx."""

import sys
from typing import Any

from deduction.base.errors import DeductionError
from deduction.logic.columns import Columns
from deduction.logic.terms import Predicate


def is_sparse_matrix(value: object) -> bool:
    """Whoever has one has imported its library."""
    return "scipy.sparse" in sys.modules and bool(sys.modules["scipy.sparse"].issparse(value))


def is_graph(value: object) -> bool:
    """Whether this is a graph of networkx, of any of its kinds."""
    return "networkx" in sys.modules and isinstance(value, sys.modules["networkx"].Graph)


def matrix_facts(matrix: Any, predicate: Predicate) -> Columns:
    """A fact for each entry that is stored, a zero too. The entry is its weight, or its last argument."""
    entries = matrix.tocoo(copy=True)
    entries.sum_duplicates()
    positions = entries.coords if hasattr(entries, "coords") else (entries.row, entries.col)
    columns = tuple(axis.astype("int64") for axis in positions)
    if predicate.arity == len(columns):
        return Columns(columns, entries.data)
    if predicate.arity == len(columns) + 1:
        return Columns((*columns, entries.data))
    raise DeductionError(
        f"a sparse matrix gives facts of {len(columns)} arguments, or of one more, and not of {predicate}."
    )


def graph_facts(graph: Any, predicate: Predicate) -> Columns:
    """The nodes for one argument, and else the edges, an undirected one in both directions.

    An edge's attribute `weight` is its weight, or else its third argument.
    """
    if predicate.arity == 1:
        return Columns((list(map(_node, graph)),))
    if predicate.arity not in (2, 3):
        raise DeductionError(f"a graph gives facts of 1, 2 or 3 arguments, and not of {predicate}.")
    edges = list(graph.edges(data="weight"))
    if not graph.is_directed():
        edges += [(target, source, weight) for source, target, weight in edges if source != target]
    ends = [_node(edge[0]) for edge in edges], [_node(edge[1]) for edge in edges]
    weights = [_number(edge[2]) for edge in edges]
    if predicate.arity == 2 and all(weight is None for weight in weights):
        return Columns(ends)
    # As in networkx's own algorithms, an edge without the attribute weighs 1.
    weights = [1 if weight is None else weight for weight in weights]
    return Columns(ends, weights) if predicate.arity == 2 else Columns((*ends, weights))


def _node(node: Any) -> Any:
    """A tuple that is no compound term, such as a point of a grid, is a list."""
    is_point = isinstance(node, tuple) and not (len(node) > 1 and isinstance(node[0], str))
    return list(map(_node, node)) if is_point else node


def _number(weight: Any) -> Any:
    return weight.item() if hasattr(weight, "item") else weight
