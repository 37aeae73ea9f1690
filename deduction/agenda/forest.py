"""The packed forest: every item once, with every inference that gives it."""

from collections import defaultdict
from collections.abc import Callable, Iterator
from dataclasses import dataclass
from enum import Enum
from itertools import chain, pairwise
from operator import itemgetter
from typing import Any, NamedTuple, TypeAlias, TypeVar

from deduction.agenda.planning import Origin, Relation, given
from deduction.logic.terms import (
    Predicate,
    Term,
    arguments,
    compound,
    is_ground,
    predicate_of,
    standard_order,
    variables,
)
from deduction.logic.unification import match
from deduction.logic.writer import write_term
from deduction.semirings import Algebra

V = TypeVar("V")
Edge: TypeAlias = tuple[Any, ...]
"""One inference: its `Origin`, then the `Item` of each body atom that is not a filter, as written."""


class Item:
    """A ground atom that has a proof. It is `done` once it has left the agenda and joins may use it.

    `parts` are its inferences laid end to end, so each `Origin` starts the next. Joins write them so, since
    a tuple for each inference would double the memory and be walked by Python's cycle collector.
    """

    __slots__ = ("done", "parts", "term")

    def __init__(self, term: Term, edges: list[Edge] | None = None) -> None:
        self.term = term
        self.parts: Any = [] if edges is None else _Joined(edges)
        self.done = False

    @property
    def edges(self) -> list[Edge]:
        """The inferences one by one. From the first use on this list holds them, and it may be added to."""
        parts = self.parts
        if not isinstance(parts, _Joined):
            flat = tuple(parts)
            starts = [at for at, part in enumerate(flat) if type(part) is Origin]
            parts = self.parts = _Joined([flat[start:end] for start, end in pairwise([*starts, len(flat)])])
        return parts.edges

    def __repr__(self) -> str:
        return f"<Item {write_term(self.term)}>"


class _Joined:
    """A list of inferences, read as their parts."""

    __slots__ = ("edges",)

    def __init__(self, edges: list[Edge]) -> None:
        self.edges = edges

    def __iter__(self) -> Iterator[Any]:
        return chain.from_iterable(self.edges)


Node: TypeAlias = Item | Origin


def parts(node: Node) -> Iterator[Node]:
    """All that the inferences of a node use, with repeats."""
    return iter(node.parts)


def edge_order(edge: Edge) -> tuple[Any, ...]:
    """A key that sorts the inferences of an item alike on both back ends: by clause, and then by premises."""
    place = edge[0].place
    premises = [standard_order(premise.term) for premise in edge[1:]]
    return (place.file, place.line, place.column) if place else (), premises


class Edges(Enum):
    """Which inferences of an item are kept."""

    NONE = "none"
    BEST = "best"
    """The one with the best score, and any that tie with it."""
    ALL = "all"


class Keep(NamedTuple):
    """What a question needs to be kept of a run. The Python back end keeps everything regardless."""

    edges: Edges = Edges.ALL
    algebra: Algebra | None = None
    """Without edges, the value of each item in this semiring, whose sum is a maximum or a minimum. With the
    best edges, the semiring says how weights rank proofs."""
    order: bool = False
    """Whether the order in which items were derived is read. Python then makes any run that is not large."""


EVERYTHING, IN_ORDER = Keep(), Keep(order=True)


class Table:
    """The items of one relation, and the indexes that joins have asked for."""

    __slots__ = ("indexers", "indexes", "items", "relation")

    def __init__(self, relation: Relation) -> None:
        self.relation = relation
        self.items: dict[Term, Item] = {}
        self.indexes: dict[object, dict[Any, list[Any]]] = {}
        self.indexers: list[Callable[[Item], None]] = []

    def holds(self, atom: Term) -> bool:
        """Whether a ground atom is an item."""
        return atom in self.items

    def find(self, pattern: Term) -> list[Item]:
        """The items that are instances of the pattern, once the table is complete."""
        known = tuple([at for at, argument in enumerate(arguments(pattern), 1) if is_ground(argument)])
        if tuple(variables(pattern)) == arguments(pattern):
            return list(self.items.values())
        if not known or is_ground(pattern):
            return list(instances(pattern, self.items).values())
        key: Callable[[Any], Any] = itemgetter(*known)
        if known not in self.indexes:
            index = defaultdict(list)
            for term, item in self.items.items():
                index[key(term)].append(item)
            self.indexes[known] = index
        return [
            item
            for item in self.indexes[known].get(key(pattern), ())
            if match(pattern, item.term) is not None
        ]


def instances(pattern: Term, entries: dict[Term, V]) -> dict[Term, V]:
    """The entries whose key is an instance of the pattern."""
    if is_ground(pattern):
        return {pattern: entries[pattern]} if pattern in entries else {}
    return {term: entry for term, entry in entries.items() if match(pattern, term) is not None}


@dataclass(frozen=True, eq=False, repr=False)
class Forest:
    """What one run derived. `goals` are the items that match the goal."""

    goals: list[Item]
    tables: dict[Relation, Table]
    is_whole: bool = True
    """False if its items have only their best inferences."""

    def whole(self, predicate: Predicate) -> Table | None:
        """The table of a predicate that was derived bottom-up, and not only as far as calls demanded."""
        return self.tables.get(Relation(predicate))

    def answering(self, query: Term) -> Table | None:
        """A table with all the instances of a query: it was derived bottom-up, or a call demanded them."""
        predicate = predicate_of(query)
        for relation, table in self.tables.items():
            if relation.predicate == predicate and not relation.internal:
                calls = self.tables.get(relation._replace(demand=True))
                call = compound(predicate.name, given(relation, query))
                if not relation.mode or (calls and is_ground(call) and calls.holds(call)):
                    return table
        return None

    def items(self) -> Iterator[Item]:
        """The items of the program's own predicates. One demanded in two ways comes twice."""
        for relation, table in self.tables.items():
            if not relation.internal:
                yield from table.items.values()
