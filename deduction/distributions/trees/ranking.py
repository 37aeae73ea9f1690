"""The k best trees, by splitting the set of trees on one arc at a time (Yanover and Weiss 2003).

The runner-up of a set is the best tree with an arc that the winner lacks, and one outside pass in max-plus
finds that arc. The trees with it and those without it are two sets whose winners are known. Since sets
are told apart by their arcs, no tree comes twice, however many derivations it has.
"""

from collections.abc import Sequence
from heapq import heappop, heappush
from itertools import count
from typing import NamedTuple

import numpy as np

from deduction.distributions.trees.schema import Plan
from deduction.native import Batch, Floats, Integers, check_memory, memory_limit

_SENTENCES = 256
"""Ranked together: enough to fill the vectors, and few enough to keep their sets in memory."""

_SUBSET_BYTES = 1_000


class Ranked(NamedTuple):
    """A tree. `choices` has a row for each word: its head, and its label if it has one."""

    score: float
    choices: Integers


class _Subset(NamedTuple):
    """The trees of one sentence that `scores` do not forbid."""

    sentence: int
    scores: Floats
    winner: Ranked


def best_trees(plan: Plan, batch: Batch, k: int) -> list[list[Ranked]]:
    """For each sentence, up to k trees, best first."""
    sentences = range(len(batch.sizes))
    chunks = [sentences[start : start + _SENTENCES] for start in sentences[::_SENTENCES]]
    return [trees for chunk in chunks for trees in _Ranking(plan, batch.select(chunk)).run(k)]


class _Ranking:
    def __init__(self, plan: Plan, batch: Batch) -> None:
        self._plan, self._batch = plan, batch
        self._position = plan.names.index(plan.readout.name)
        self._lengths = batch.sizes[:, 0].tolist()

    def run(self, k: int) -> list[list[Ranked]]:
        stack, sentences = self._batch.arrays[self._position], range(len(self._lengths))
        subsets = self._solve(sentences, [stack[at][: n + 1, : n + 1] for at, n in enumerate(self._lengths)])
        self._check_room(subsets, k)
        found = [[subset.winner] if subset.winner.score > -np.inf else [] for subset in subsets]
        subsets = [subset for subset in subsets if found[subset.sentence]]
        queues: list[list[tuple[float, int, _Subset, tuple[int, ...]]]] = [[] for _ in sentences]
        order = count()
        for _ in range(k - 1):
            for subset, (regret, cell) in zip(subsets, self._runners_up(subsets), strict=True):
                if regret > -np.inf:
                    heappush(
                        queues[subset.sentence], (-subset.winner.score - regret, next(order), subset, cell)
                    )
            if not (splits := [heappop(queue)[2:] for queue in queues if queue]):
                break
            having = self._solve([s.sentence for s, _ in splits], [_having(s.scores, c) for s, c in splits])
            for subset in having:
                found[subset.sentence].append(subset.winner)
            subsets = having + [s._replace(scores=_lacking(s.scores, cell)) for s, cell in splits]
        # Regrets are rounded differently from scores, which can swap trees that all but tie.
        return [sorted(trees[:k], key=lambda tree: -tree.score) for trees in found]

    def _check_room(self, subsets: list[_Subset], k: int) -> None:
        """Each tree that is found leaves a subset with scores of its own, but there may be fewer than k."""
        limit, sizes = memory_limit(), [subset.scores.nbytes + _SUBSET_BYTES for subset in subsets]
        if k * sum(sizes) > limit:
            counts = self._plan.engine.count(self._batch)
            needed = sum(size * min(k, trees, limit) for size, trees in zip(sizes, counts, strict=True))
            check_memory(needed, limit, "ranking so many trees")

    def _restricted(self, sentences: Sequence[int], scores: list[Floats]) -> Batch:
        return self._batch.select(sentences).with_array(self._position, scores)

    def _solve(self, sentences: Sequence[int], scores: list[Floats]) -> list[_Subset]:
        plan, step = self._plan, len(self._plan.readout.values)
        totals, traces = plan.engine.best(
            self._restricted(sentences, scores), plan.readout, step * max(self._lengths)
        )
        return [
            _Subset(at, own, Ranked(total, trace[: step * self._lengths[at]].reshape(-1, step)))
            for at, own, total, trace in zip(sentences, scores, totals.tolist(), traces, strict=True)
        ]

    def _runners_up(self, subsets: list[_Subset]) -> list[tuple[float, tuple[int, ...]]]:
        """For each subset, how far its second tree is behind, and a cell of it that the winner lacks."""
        batch = self._restricted([s.sentence for s in subsets], [s.scores for s in subsets])
        results = []
        for subset, regrets in zip(
            subsets, self._plan.engine.regrets(batch, self._plan.readout.name), strict=True
        ):
            heads, *labels = subset.winner.choices.T
            regrets[heads, np.arange(1, len(regrets)), *labels] = -np.inf
            cell = tuple(map(int, np.unravel_index(regrets.argmax(), regrets.shape)))
            results.append((float(regrets[cell]), cell))
        return results


def _having(scores: Floats, cell: tuple[int, ...]) -> Floats:
    result = scores.copy()
    result[:, cell[1]] = -np.inf
    result[cell] = scores[cell]
    return result


def _lacking(scores: Floats, cell: tuple[int, ...]) -> Floats:
    result = scores.copy()
    result[cell] = -np.inf
    return result
