"""What a forest says about a run: how far it came, and where its work went."""

from collections import Counter
from collections.abc import Iterable
from dataclasses import dataclass

from deduction.agenda.forest import Forest, Item
from deduction.agenda.planning import Origin
from deduction.logic.terms import NIL, Term, arguments, predicate_of, split_list


def extent(term: Term) -> tuple[int, int] | None:
    """Where an item starts and ends: by its difference list, counted from the end, or by its integers."""
    args = arguments(term)
    lists = [split_list(argument) for argument in args[-2:]]
    if len(lists) == 2 and all(tail == NIL for _, tail in lists):
        return -len(lists[0][0]), -len(lists[1][0])
    positions = [argument for argument in args if type(argument) is int]
    return (min(positions), max(positions)) if len(positions) > 1 else None


def widest(items: Forest | Iterable[Item], limit: int = 5) -> list[Item]:
    """The derived items that cover most and lie within no other, widest first; one for each extent.

    Of items without positions, those derived last.
    """
    items = items.items() if isinstance(items, Forest) else items
    derived = [item for item in items if not all(_states(edge[0], item) for edge in item.edges)]
    placed = {span: item for item in derived if (span := extent(item.term))}
    if not placed:
        return list({item.term: item for item in reversed(derived)}.values())[:limit]
    return [placed[span] for span in widest_spans(placed, limit)]


def widest_spans(spans: Iterable[tuple[int, int]], limit: int) -> list[tuple[int, int]]:
    """The spans that lie within no other, widest first."""
    kept: list[tuple[int, int]] = []
    for start, end in sorted(spans, key=lambda span: (span[0] - span[1], span[0])):
        if len(kept) < limit and not any(left <= start and end <= right for left, right in kept):
            kept.append((start, end))
    return kept


def _states(origin: Origin, item: Item) -> bool:
    return origin.is_fact and origin.head == item.term


@dataclass(frozen=True)
class Work:
    """The items that one rule gave, and its inferences. The facts of a predicate count as one rule."""

    clause: str
    items: int
    inferences: int


@dataclass(frozen=True)
class Profile:
    """The work of each clause, most first. Several clauses can give one item, which `items` counts once."""

    clauses: tuple[Work, ...]
    items: int

    @property
    def inferences(self) -> int:
        return sum(work.inferences for work in self.clauses)

    def __str__(self) -> str:
        rows = [(f"{work.items:,}", f"{work.inferences:,}", work.clause) for work in self.clauses]
        rows = [
            ("items", "inferences", "clause"),
            *rows,
            (f"{self.items:,}", f"{self.inferences:,}", "in all"),
        ]
        first, second = (max(len(row[column]) for row in rows) for column in (0, 1))
        return "\n".join(
            f"{items:>{first}}  {inferences:>{second}}  {text}" for items, inferences, text in rows
        )


def profile(forest: Forest) -> Profile:
    """Count the items and the inferences of each clause that gave any."""
    items: Counter[object] = Counter()
    inferences: Counter[object] = Counter()
    derived = list(forest.items())
    for item in derived:
        origins = [edge[0] for edge in item.edges]
        sources = [predicate_of(item.term) if _states(origin, item) else origin for origin in origins]
        inferences.update(sources)
        items.update(set(sources))
    rows = [Work(_name(source), items[source], number) for source, number in inferences.items()]
    rows.sort(key=lambda work: (-work.inferences, -work.items, work.clause))
    return Profile(tuple(rows), len(derived))


def _name(source: object) -> str:
    return (
        " ".join(str(source.clause).split("\n    ")) if isinstance(source, Origin) else f"facts of {source}"
    )
