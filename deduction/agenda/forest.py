"""The packed forest: every item once, with every inference that gives it."""

from collections.abc import Callable, Iterator
from dataclasses import dataclass
from itertools import chain
from typing import Any, TypeAlias, TypeVar

from deduction.agenda.rules import Origin, Relation
from deduction.logic.terms import Predicate, Term, is_ground, predicate_of
from deduction.logic.unification import match
from deduction.logic.writer import write_term

V = TypeVar("V")
Edge: TypeAlias = tuple[Any, ...]
"""One inference: its `Origin`, then the `Item` of each body atom that is not a filter, as written."""


class Item:
    """A ground atom that has a proof. It is `done` once it has left the agenda and joins may use it."""

    __slots__ = ("done", "edges", "term")

    def __init__(self, term: Term, edges: list[Edge]) -> None:
        self.term = term
        self.edges = edges
        self.done = False

    def __repr__(self) -> str:
        return f"<Item {write_term(self.term)}>"


Node: TypeAlias = Item | Origin


def parts(node: Node) -> Iterator[Node]:
    """All that the inferences of a node use, with repeats."""
    return chain.from_iterable(node.edges)


class Table:
    """The items of one relation, and the indexes that joins have asked for."""

    __slots__ = ("indexers", "indexes", "items", "relation")

    def __init__(self, relation: Relation) -> None:
        self.relation = relation
        self.items: dict[Term, Item] = {}
        self.indexes: dict[object, dict[Any, list[Any]]] = {}
        self.indexers: list[Callable[[Item], None]] = []

    def find(self, pattern: Term) -> list[Item]:
        """The items that are instances of the pattern."""
        return list(instances(pattern, self.items).values())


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

    def whole(self, predicate: Predicate) -> Table | None:
        """The table of a predicate that was derived bottom-up, and not only as far as calls demanded."""
        return self.tables.get(Relation(predicate))

    def find(self, pattern: Term) -> list[Item]:
        """The instances of a pattern among the items that were derived bottom-up."""
        table = self.whole(predicate_of(pattern))
        return table.find(pattern) if table else []

    def items(self) -> Iterator[Item]:
        """The items of the program's own predicates. One demanded in two ways comes twice."""
        for relation, table in self.tables.items():
            if not relation.internal:
                yield from table.items.values()
