"""A forest with one proof for each tree.

A parser's proofs also differ in what no tree shows: the value of a feature that was left open, or which of
two overlapping rules was used. A `Reader` says which step of building a tree an inference is. The subset
construction for weighted tree automata (May and Knight 2006) then merges the proofs that take the same
steps, and keeps the weight of the best.
"""

from abc import ABC, abstractmethod
from collections import defaultdict
from collections.abc import Hashable, Iterator, Sequence
from itertools import product
from typing import Any, NamedTuple

from deduction.agenda import Edge, Item, Origin, best_scores, edge_order, room_to_work
from deduction.base.errors import LimitError
from deduction.logic.terms import predicate_of
from deduction.semirings import semiring_of

Step = tuple[Any, ...]
"""The name of a method of `trees.Builder`, and its arguments."""

MAX_WORK = 5_000_000
"""The inferences that may be read for one sentence."""

_UNIT = 1 << 40
"""Log-weights are integers in this unit, so that equal sums are equal in any order."""

_Member = tuple[Item, Hashable]
_Members = dict[_Member, int]


class Reader(ABC):
    """Reads the inferences of a chart. A tree is built by one arrangement of steps, and by no other."""

    chart: frozenset[str]
    """The predicates whose items are parts of trees. Any other premise only adds its weight."""

    @abstractmethod
    def read(self, item: Item, edge: Edge, memories: Sequence[Any]) -> Iterator[tuple[Step | None, Any]]:
        """Each step that an inference may be, with what to remember of its item.

        `memories` are those of its premises in the chart. An inference with one such premise may give None,
        for no step.
        """

    def any_reading(self, item: Item, edge: Edge, memories: Sequence[Any]) -> tuple[Step | None, Any] | None:
        """One reading, for an inference of a single proof, whose steps may come in any arrangement."""
        return next(self.read(item, edge, memories), None)


class _Inference(NamedTuple):
    item: Item
    edge: Edge
    premises: list[Item]
    score: int


def distinct(goal: Item, reader: Reader) -> list[Item]:
    """The goals of the new forest, in which the origin of an inference is its step and a log-weight."""
    with room_to_work():
        return _Subsets(goal, reader).goals()


class _Subsets:
    """A new item stands for the old items that one tree proves, each with its distance from the best."""

    def __init__(self, goal: Item, reader: Reader) -> None:
        self._goal, self._reader, self._work = goal, reader, 0
        self._leaves: list[_Inference] = []
        self._uses: dict[Item, list[tuple[_Inference, int]]] = defaultdict(list)
        self._merged: dict[frozenset[tuple[_Member, int]], Item] = {}
        self._agenda: list[tuple[Item, _Members]] = []
        self._within: dict[Item, list[tuple[Item, Hashable, int]]] = defaultdict(list)
        self._origins: dict[tuple[Step, int], Origin] = {}
        self._index()

    def goals(self) -> list[Item]:
        found: dict[tuple[Step, tuple[Item, ...]], _Members] = defaultdict(dict)
        for leaf in self._leaves:
            for step, memory in self._reader.read(leaf.item, leaf.edge, ()):
                _keep_best(found[step or (), ()], (leaf.item, memory), leaf.score)
        self._add(found)
        while self._agenda:
            self._add(self._consequences(*self._agenda.pop()))
        return list(dict.fromkeys(merged for merged, _, _ in self._within[self._goal]))

    def _index(self) -> None:
        """Note where each item is used, in the proofs of the goal only."""
        best, chart = best_scores(semiring_of("viterbi")), self._reader.chart
        scores: dict[object, int | None] = {}

        def score(node: Item | Origin) -> int | None:
            if node not in scores:
                is_part = isinstance(node, Item) and predicate_of(node.term).name in chart
                scores[node] = None if is_part else round(best[node] * _UNIT)
                if isinstance(node, Item) and is_part:
                    pending.append(node)
            return scores[node]

        pending = [self._goal]
        while pending:
            item = pending.pop()
            for edge in sorted(item.edges, key=edge_order):
                weights = list(map(score, edge))
                premises = [node for node, weight in zip(edge, weights, strict=True) if weight is None]
                inference = _Inference(item, edge, premises, sum(filter(None, weights)))
                for at, premise in enumerate(premises):
                    self._uses[premise].append((inference, at))
                if not premises:
                    self._leaves.append(inference)

    def _consequences(self, merged: Item, members: _Members) -> dict[tuple[Step, tuple[Item, ...]], _Members]:
        """All that follows from a new item, alone or with earlier ones, under the step that is taken."""
        found: dict[tuple[Step, tuple[Item, ...]], _Members] = defaultdict(dict)
        pending, read, within = list(members), self._reader.read, self._within
        while pending:
            item, memory = member = pending.pop()
            own = [(merged, memory, members[member])]
            for (head, edge, premises, weight), at in self._uses[item]:
                choices = [own if place == at else within[premise] for place, premise in enumerate(premises)]
                for choice in product(*choices):
                    self._work += 1
                    parts, memories, scores = zip(*choice, strict=True)
                    for step, remembered in read(head, edge, memories):
                        target = members if step is None else found[step, parts]
                        if _keep_best(target, (head, remembered), weight + sum(scores)) and step is None:
                            pending.append((head, remembered))
            if self._work > MAX_WORK:
                raise LimitError(
                    f"telling the trees of this sentence apart takes more than {MAX_WORK:,} inferences. "
                    "Ask only for the best tree, or shorten the sentence."
                )
        for (item, memory), score in members.items():
            within[item].append((merged, memory, score))
        return found

    def _add(self, found: dict[tuple[Step, tuple[Item, ...]], _Members]) -> None:
        for (step, parts), members in found.items():
            best = max(members.values())
            members = {member: score - best for member, score in members.items()}
            if (key := frozenset(members.items())) not in self._merged:
                self._merged[key] = Item(("part", len(self._merged)), [])
                self._agenda.append((self._merged[key], members))
            if (step, best) not in self._origins:
                self._origins[step, best] = Origin(step, best / _UNIT)
            self._merged[key].edges.append((self._origins[step, best], *parts))


def _keep_best(members: _Members, member: _Member, score: int) -> bool:
    if better := member not in members or score > members[member]:
        members[member] = score
    return better
