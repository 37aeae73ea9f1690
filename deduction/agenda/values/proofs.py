"""The proofs of an item, best first and one at a time (Huang and Chiang 2005, algorithm 3).

The next proof of an item differs from an earlier one by the next proof of one premise. That premise's
proof is a part of the earlier one, so the search ends on cyclic forests too.

Proofs that tie are ranked by what they are, and not by when they were derived, so that both back ends list
them alike: by the order of the clauses, and then by the standard order of the premises.
"""

from collections.abc import Iterable, Iterator
from functools import reduce
from heapq import heapify, heappop, heappush, merge
from itertools import count
from math import inf
from operator import add
from typing import Any

from deduction.agenda.forest import Edge, Item, Node, edge_order
from deduction.agenda.planning import Origin
from deduction.agenda.values.cycles import Equations, Waiting
from deduction.agenda.values.inside import Inside, best_scores
from deduction.agenda.values.pictures import weight_label
from deduction.agenda.values.weights import Weigh
from deduction.base.errors import DeductionError
from deduction.logic.terms import Term, standard_order
from deduction.logic.writer import write_term
from deduction.render import Displayed, Picture, tree_picture
from deduction.render.graphs import Graph, Kind
from deduction.semirings import Algebra, Semiring, semiring_of
from deduction.semirings.numeric import MAX_PLUS

_DEEPEST_INDENT = 32
"""Below this level a printed proof gives the level as a number, or a chain would print a square."""
_NOISE = 1e-9
"""On a cycle, a score may be better than that of every edge by this share, through rounding."""


class Proof(Displayed):
    """`item` by the clause or fact `origin`, from a proof of each body atom that is not built in.

    `score` is a log-score: higher is better, and a cost is negative.
    """

    __slots__ = ("children", "item", "origin", "score")

    def __init__(self, item: Item, origin: Origin, children: tuple["Proof", ...], score: float) -> None:
        self.item = item
        self.origin = origin
        self.children = children
        self.score = score

    @property
    def term(self) -> Term:
        return self.item.term

    def walk(self) -> Iterator["Proof"]:
        """Every step, each before its premises, from left to right."""
        pending = [self]
        while pending:
            proof = pending.pop()
            yield proof
            pending += reversed(proof.children)

    def outline(self) -> Iterator[tuple[int, "Proof", bool]]:
        """Each step with its level, and whether it came before, in which case its premises are left out."""
        shown: set[Proof] = set()
        pending = [(0, self)]
        while pending:
            level, proof = pending.pop()
            repeated = proof in shown
            yield level, proof, repeated
            if proof.children and not repeated:
                shown.add(proof)
                pending += [(level + 1, child) for child in reversed(proof.children)]

    def _picture(self) -> Picture:
        return tree_picture(self, self._graph)

    def _graph(self) -> Graph:
        """A tree. A part that the proof uses again is drawn once in full."""
        graph, path = Graph(f"A proof of {write_term(self.term)}"), list[int]()
        for level, step, repeated in self.outline():
            kind: Kind = "repeat" if repeated else "item" if step.children else "fact"
            label = weight_label(step.origin.weight, " :: ") + write_term(step.term)
            path[level:] = [graph.add(label, kind, path[level - 1] if level else None)]
        return graph

    def __str__(self) -> str:
        lines = []
        for level, proof, repeated in self.outline():
            indent = "  " * min(level, _DEEPEST_INDENT) + f"[{level}] " * (level > _DEEPEST_INDENT)
            weight = "" if proof.origin.weight is None else f"{proof.origin.weight} :: "
            lines.append(f"{indent}{weight}{write_term(proof.term)}{'  (as above)' * repeated}")
        return "\n".join(lines)

    def __repr__(self) -> str:
        return f"<Proof of {write_term(self.term)}, score {self.score:g}>"


def proofs(
    items: Iterable[Item], semiring: str | Semiring[Any] | Algebra = "viterbi", *, score: Weigh | None = None
) -> Iterator[Proof]:
    """The proofs of all the items, best first, except those that weigh zero. There may be no last one.

    The semiring says how weights are read; in one that does not rank, such as `count`, all proofs tie.
    `score` gives the log-score of a clause or a fact, in place of its weight.
    """
    best = best_scores(semiring_of(semiring)) if score is None else Inside(MAX_PLUS, score)
    return Ranking(best).proofs(list(items))


_Ranks = tuple[int, ...]


class _Ranked:
    """The proofs of one item so far, and the candidates for the next."""

    __slots__ = ("candidates", "found", "last")

    def __init__(self, first: Proof, edge: Edge) -> None:
        self.found = [first]
        self.last: tuple[Edge, _Ranks] | None = edge, (0,) * (len(edge) - 1)
        """How the latest proof was made; None once there are no more."""
        self.candidates: list[tuple[float, int, Edge, _Ranks]] | None = None


class _Scores(dict[Node, float]):
    """The values of an `Inside`, at the speed of a dict."""

    def __init__(self, inside: Inside) -> None:
        self._inside = inside

    def __missing__(self, node: Node) -> float:
        score: float = self._inside[node]
        self[node] = score
        return score


class Ranking:
    """Lists proofs by the log-scores in `best`. What it finds for one item serves all that use it."""

    def __init__(self, best: Inside) -> None:
        self._best, self._scores = best, _Scores(best)
        self._best_edges: dict[Item, Edge] = {}
        self._ranked: dict[Item, _Ranked] = {}
        self._arrivals = count()

    def proofs(self, items: list[Item]) -> Iterator[Proof]:
        """The proofs of all the items, best first."""
        best = self._best
        if len(items) > 1:
            items = sorted(items, key=lambda item: standard_order(item.term))
        for item, score in zip(items, best.of_items(items), strict=True):
            if score == inf:
                raise DeductionError(
                    f"{write_term(item.term)} has no best proof: each trip round the cycle through "
                    f"{write_term((best.diverged or item).term)} improves it."
                )
        streams = [self._stream(item) for item in items if best[item] > -inf]
        return merge(*streams, key=lambda proof: -proof.score)

    def _stream(self, item: Item) -> Iterator[Proof]:
        self._start(item)
        ranked = self._ranked[item]
        for rank in count():
            if rank == len(ranked.found) and ranked.last is not None:
                self._advance(item)
            if rank == len(ranked.found):
                return
            yield ranked.found[rank]

    def _best_score(self, edge: Edge) -> float:
        score = reduce(add, map(self._scores.__getitem__, edge))
        return score if score == score else -inf

    def _best_edge(self, item: Item) -> Edge:
        if item not in self._best_edges:
            edges = item.edges
            if len(edges) > 1:
                scores = list(map(self._best_score, edges))
                best = max(scores)
                edges = [edge for edge, score in zip(edges, scores, strict=True) if score == best]
            self._best_edges[item] = edges[0] if len(edges) == 1 else min(edges, key=edge_order)
        return self._best_edges[item]

    def _choose_without_loops(self, root: Item) -> None:
        """An edge that goes round a cycle of weight one ties with the best, so choose from the bottom up."""
        edges: Equations[Item] = {}
        pending = [root]
        while pending:
            if (item := pending.pop()) not in edges:
                least = self._scores[item] - _NOISE * (1 + abs(self._scores[item]))
                near = [edge for edge in item.edges if self._best_score(edge) >= least]
                edges[item] = [(edge, tuple([p for p in edge[1:] if p not in self._ranked])) for edge in near]
                pending += [premise for _, premises in edges[item] for premise in premises]
        waiting, heap, heights = Waiting(edges), list[tuple[Any, ...]](), dict[Item, int]()
        ready: Iterable[Any] = waiting.start
        while True:
            for item, (edge, premises) in ready:
                loss = self._scores[item] - self._best_score(edge)
                height = 1 + max(map(heights.__getitem__, premises), default=0)
                heappush(heap, (loss, height, edge_order(edge), next(self._arrivals), item, edge))
            while heap and heap[0][-2] in heights:
                heappop(heap)
            if not heap:
                return
            _, height, _, _, item, edge = heappop(heap)
            heights[item], self._best_edges[item] = height, edge
            ready = waiting.release(item)

    def _start(self, root: Item) -> None:
        """Make the best proof of an item."""
        ranked, pending, unfinished = self._ranked, [root], set[Item]()
        while pending:
            item = pending[-1]
            if item in ranked:
                pending.pop()
                continue
            edge = self._best_edge(item)
            missing = [premise for premise in edge[1:] if premise not in ranked]
            if not missing:
                ranked[item] = _Ranked(self._proof(item, edge, (0,) * (len(edge) - 1)), edge)
            elif item in unfinished:
                # Its best edges have led back to it.
                self._choose_without_loops(item)
                unfinished.clear()
            else:
                unfinished.add(item)
                pending += missing

    def _proof(self, item: Item, edge: Edge, ranks: _Ranks) -> Proof:
        children = [self._ranked[premise].found[rank] for premise, rank in zip(edge[1:], ranks, strict=True)]
        score = reduce(add, [child.score for child in children], self._scores[edge[0]])
        return Proof(item, edge[0], tuple(children), score)

    def _advance(self, root: Item) -> None:
        """Find one more proof of an item, or that there is none."""
        pending = [root]
        while pending:
            ranked = self._ranked[pending[-1]]
            assert ranked.last is not None
            edge, ranks = ranked.last
            # Only ranks from the last one that has moved may move on, so each vector is reached once.
            movable = range(max((at for at, rank in enumerate(ranks) if rank), default=0), len(ranks))
            for at in movable:
                premise = self._ranked[edge[at + 1]]
                if premise.last is not None and len(premise.found) == ranks[at] + 1:
                    pending.append(edge[at + 1])
                    break
            else:
                self._take_next(pending.pop(), edge, ranks, movable)

    def _take_next(self, item: Item, edge: Edge, ranks: _Ranks, movable: range) -> None:
        ranked = self._ranked[item]
        if ranked.candidates is None:
            ranked.candidates = [
                (-score, next(self._arrivals), other, (0,) * (len(other) - 1))
                for other in sorted(item.edges, key=edge_order)
                if other is not edge and (score := self._best_score(other)) > -inf
            ]
            heapify(ranked.candidates)
        for at in movable:
            if len(self._ranked[edge[at + 1]].found) > ranks[at] + 1:
                moved = (*ranks[:at], ranks[at] + 1, *ranks[at + 1 :])
                score = self._proof(item, edge, moved).score
                heappush(ranked.candidates, (-score, next(self._arrivals), edge, moved))
        ranked.last = heappop(ranked.candidates)[2:] if ranked.candidates else None
        if ranked.last is not None:
            for premise in ranked.last[0][1:]:
                self._start(premise)
            ranked.found.append(self._proof(item, *ranked.last))
