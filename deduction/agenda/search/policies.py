"""Agendas that do not derive everything: best-first search, A* and beams."""

from collections.abc import Callable, Hashable, Iterator, Set
from dataclasses import dataclass
from heapq import heappop, heappush
from itertools import count
from math import inf
from sys import maxsize
from typing import Any

from deduction.agenda.forest import Edge, Item, Table
from deduction.agenda.planning import Relation
from deduction.agenda.values import Inside, best_scores, extent
from deduction.base.errors import DeductionError
from deduction.logic.terms import Term, arguments
from deduction.semirings import Algebra, Semiring, semiring_of


def span_of(term: Term) -> Hashable:
    """The positions of an item: its integer arguments, or else the ends of its difference list, or None."""
    return tuple([argument for argument in arguments(term) if type(argument) is int]) or extent(term)


@dataclass(frozen=True, kw_only=True)
class Policy:
    """The order of the agenda, and what it leaves out.

    Items are ranked by the log-score of their best proof so far, with the weights read as `semiring`
    reads them; a cost is a negative score.
    """

    semiring: str | Semiring[Any] | Algebra = "viterbi"
    best_first: bool = False
    """Stop when a goal item leaves the agenda."""
    priority: Callable[[Term, float], float] | None = None
    """The rank of an item, from its term and its score. The highest leaves the agenda first."""
    beam: int | None = None
    """Keep at most this many items of a predicate in a cell."""
    threshold: float | None = None
    """Drop an item whose rank is more than this below that of the first in its cell."""
    cell: Callable[[Term], Hashable] = span_of
    """What the items that compete in a beam have in common. Those for which it is None are all kept."""

    def __post_init__(self) -> None:
        if self.beam is not None and not (isinstance(self.beam, int) and self.beam >= 1):
            raise DeductionError(f"a beam keeps at least one item, so it cannot be {self.beam!r}.")
        if self.threshold is not None and not self.threshold >= 0:
            raise DeductionError(
                f"a threshold is a difference of log-scores, so it cannot be {self.threshold}."
            )

    @property
    def prunes(self) -> bool:
        return self.beam is not None or self.threshold is not None


def _stage(term: Term) -> tuple[int, ...]:
    span: Any = span_of(term)
    return (max(span) - min(span), max(span)) if span else (maxsize,)


class Search:
    """The agenda of one run under a policy: Knuth's (1977) generalisation of Dijkstra's algorithm."""

    def __init__(
        self, policy: Policy, filters: Set[Relation], is_goal: Callable[[Table, Item], bool], *, staged: bool
    ) -> None:
        """`filters` are the relations that add nothing to any score, and so never wait.

        If a step can raise a score, the best items of a cell need not be found first. A `staged` search
        then takes narrow items before wide ones, so that a beam sees all the rivals in a cell together.
        """
        self._staged = staged
        self._policy, self._filters, self._is_goal = policy, filters, is_goal
        self._settled: Inside = best_scores(semiring_of(policy.semiring))
        self._scores: dict[Item, float] = {}
        self._heap: list[tuple[tuple[int, ...], float, int, Table, Item]] = []
        self._arrivals = count()
        self._cells: dict[Hashable, list[float]] = {}
        self._facts: set[Item] = set()

    def offer(self, table: Table, item: Item, edge: Edge) -> None:
        """Take note of an inference for an item."""
        if table.relation in self._filters:
            if item not in self._scores:
                self._scores[item] = 0.0
                heappush(self._heap, ((), -inf, next(self._arrivals), table, item))
        elif not item.done:
            self._consider(table, item, edge)

    def offer_fact(self, table: Table, item: Item) -> None:
        self._facts.add(item)
        for origin in item.parts:
            self.offer(table, item, (origin,))

    def _consider(self, table: Table, item: Item, edge: Edge) -> None:
        scores, score = self._scores, 0.0
        for part in edge:
            known = scores.get(part)
            if known is None:
                known = scores[part] = self._settled[part]
            score += known
        if score > scores.get(item, -inf):
            scores[item] = score
            priority = self._policy.priority
            rank = score if priority is None else priority(item.term, score)
            stage = _stage(item.term) if self._staged else ()
            heappush(self._heap, (stage, -rank, next(self._arrivals), table, item))

    def agenda(self) -> Iterator[tuple[Table, Item]]:
        """The items to chain from, best first."""
        policy, heap = self._policy, self._heap
        while heap:
            _, cost, _, table, item = heappop(heap)
            if item.done:
                continue
            if self._is_goal(table, item):
                if policy.best_first:
                    item.done = True
                    return
            elif policy.prunes and not self._admits(table, item, -cost):
                continue
            yield table, item

    def _admits(self, table: Table, item: Item, rank: float) -> bool:
        policy = self._policy
        if table.relation in self._filters or item in self._facts or (cell := policy.cell(item.term)) is None:
            return True
        kept = self._cells.setdefault((table, cell), [])
        if policy.beam is not None and len(kept) >= policy.beam:
            return False
        if policy.threshold is not None and kept and rank < kept[0] - policy.threshold:
            return False
        kept.append(rank)
        return True
