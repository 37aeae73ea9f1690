"""Spanning trees behind the interface of a compiled program."""

from collections.abc import Callable, Sequence
from math import inf, nan

import numpy as np

from deduction.base.errors import DeductionError
from deduction.distributions.engine import Direction, derivative_from_marginals
from deduction.distributions.spanning import matrix_tree
from deduction.distributions.spanning.arborescence import best_trees
from deduction.distributions.spanning.kernels import Doubles, Graphs, check_scores
from deduction.native import (
    Batch,
    Floats,
    Integers,
    Readout,
    Signature,
    Stack,
    check_memory,
    filled_like,
    memory_limit,
)


class SpanningTrees:
    """The engine for a signature with the array `arc`, and perhaps then `labels`.

    Labels are summed or maximised out of each arc first, and chosen for the arcs of a tree afterwards.
    """

    name = "native"

    def __init__(self, signature: Signature, single_root: bool, threads: int | None = None) -> None:
        self.signature, self._single_root, self._threads = signature, single_root, threads
        self._labelled = len(signature.arrays) > 1

    def best(self, batch: Batch, readout: Readout, width: int) -> tuple[Floats, Integers]:
        """The score of the best tree, and its readout in `width` places."""
        scores, heads = best_trees(self._graphs(batch, _maximum), int(batch.sizes[:, 0].max(initial=0)))
        traces = self._read_out(batch, readout, width, heads[:, None], lambda at, labels: labels.argmax(-1))
        return scores.astype(batch.dtype), traces[:, 0]

    def best_cells(self, batch: Batch, name: str) -> Integers:
        """A row for each cell that a best tree uses: the sentence, then the indices of the cell."""
        readout = Readout(name, 1, (0, 2) if self.signature.position(name) else (0,), 1)
        words, step = int(batch.sizes[:, 0].max(initial=0)), len(readout.values)
        choices = self.best(batch, readout, step * words)[1].reshape(len(batch.sizes), words, step)
        sentences, places = np.nonzero(choices[:, :, 0] >= 0)
        heads, *labels = choices[sentences, places].T
        return np.column_stack([sentences, heads, places + 1, *labels])

    def sample(self, batch: Batch, readout: Readout, width: int, draws: int, seeds: Integers) -> Integers:
        """The readouts of trees drawn in proportion to their weight: [sentences, draws, width]."""
        graphs = self._graphs(batch, _log_sum)
        shape = len(seeds), draws, int(graphs.words.max(initial=0))
        check_memory(8 * draws * (shape[0] * (shape[2] + width) + 3 * shape[2]), memory_limit(), "the result")
        heads, randoms = np.full(shape, -1), [np.random.default_rng(seed) for seed in seeds.tolist()]
        for at in np.flatnonzero(_checked(graphs, matrix_tree.log_partition(graphs)) > -inf).tolist():
            words = int(graphs.words[at])
            uniform = randoms[at].random((draws, words))
            heads[at, :, :words] = matrix_tree.samples(graphs.select([at]), uniform)

        def drawn(at: int, labels: Doubles) -> Integers:
            noise = randoms[at].gumbel(size=labels.shape)
            return np.asarray((labels - labels.max(-1, keepdims=True) + noise).argmax(-1))

        return self._read_out(batch, readout, width, heads, drawn)

    def log_partition(self, batch: Batch) -> Floats:
        """The logarithm of the summed weight of all trees, in float64 whatever the batch."""
        graphs = self._graphs(batch, _log_sum)
        return _checked(graphs, matrix_tree.log_partition(graphs))

    def marginals(self, batch: Batch, names: Sequence[str]) -> tuple[Floats, list[Stack]]:
        """The log-partition, and the probability of each cell of these inputs."""
        graphs = self._graphs(batch, _log_sum)
        totals, shares = matrix_tree.marginals(graphs)
        for at in np.flatnonzero(np.isnan(totals)).tolist():
            graphs.matrix(shares, at).fill(nan)

        def with_labels(arcs: Doubles, labels: Doubles) -> Doubles:
            return np.where(arcs == 0, 0, arcs * np.exp(labels - _log_sum(labels)[..., None]))

        stacks = [self._shaped(batch, name, graphs, shares, 0, with_labels) for name in names]
        return _checked(graphs, totals), stacks

    def derivative(
        self, batch: Batch, directions: Sequence[Direction], names: Sequence[str], weights: Floats | None
    ) -> tuple[Floats, list[Stack]]:
        """Of the log-partition, in each of the directions, and then by the named inputs."""
        if not directions and not names:
            return self.log_partition(batch), []
        if not directions and weights is None:
            return self.marginals(batch, names)
        return derivative_from_marginals(self, batch, directions, names, weights)

    def regrets(self, batch: Batch, name: str) -> Stack:
        """For each cell of an input, the score of the best tree that uses it minus the best of all."""

        def with_labels(arcs: Doubles, labels: Doubles) -> Doubles:
            return np.where(arcs > -inf, arcs + (labels - _maximum(labels)[..., None]), -inf)

        graphs = self._graphs(batch, _maximum)
        return self._shaped(batch, name, graphs, matrix_tree.max_marginals(graphs), -inf, with_labels)

    def count(self, batch: Batch) -> list[int]:
        """The exact number of trees."""
        from deduction.distributions.spanning.counting import count_trees

        counts = []
        for at in range(len(batch.sizes)):
            arcs = (_own(batch, 0, at) > -inf).astype(np.int64)
            if self._labelled:
                arcs *= (_own(batch, 1, at) > -inf).sum(-1)
            counts.append(count_trees(arcs, self._single_root))
        return counts

    def _graphs(self, batch: Batch, over_labels: Callable[[Doubles], Doubles]) -> Graphs:
        arc = batch.arrays[0]
        if self._labelled:
            # Cells that are no arcs may hold anything.
            with np.errstate(all="ignore"):
                arc = [_own(batch, 0, at) + over_labels(_own(batch, 1, at)) for at in range(len(arc))]
        return Graphs.of(arc, batch.sizes[:, 0], self._single_root, self._threads, batch.strict)

    def _shaped(
        self,
        batch: Batch,
        name: str,
        graphs: Graphs,
        shares: Doubles,
        nothing: float,
        with_labels: Callable[[Doubles, Doubles], Doubles],
    ) -> Stack:
        """The shares of arcs, or of their labels, in arrays like those of an input."""
        position = self.signature.position(name)
        given = batch.arrays[position]
        if not self._labelled:
            cells = shares.astype(batch.dtype, copy=False)
            if isinstance(given, list):
                return [graphs.matrix(cells, at) for at in range(len(given))]
            return cells.reshape(given.shape)
        stack = filled_like(given, nothing)
        for at, side in enumerate(graphs.sides.tolist()):
            own = graphs.matrix(shares, at)
            with np.errstate(all="ignore"):
                stack[at][:side, :side] = with_labels(own[..., None], _own(batch, 1, at)) if position else own
        return stack

    def _read_out(
        self,
        batch: Batch,
        readout: Readout,
        width: int,
        heads: Integers,
        choose_labels: Callable[[int, Doubles], Integers],
    ) -> Integers:
        """From heads as [sentences, trees, words] to traces, in which a label may follow each head."""
        step, longest = len(readout.values), heads.shape[2]
        if step == 1 and width == longest:
            return heads
        traces = np.full((*heads.shape[:2], width), -1)
        traces[:, :, : step * longest : step] = heads
        for at, words in enumerate(batch.sizes[:, 0].tolist() if step > 1 else ()):
            if heads[at].size and heads[at, 0, 0] >= 0:
                scores = _own(batch, 1, at)[heads[at, :, :words], np.arange(1, words + 1)]
                traces[at, :, 1 : step * words : step] = choose_labels(at, scores)
        return traces


def _own(batch: Batch, position: int, at: int) -> Doubles:
    """One sentence's scores for arcs or labels, checked and without padding."""
    side = batch.sizes[at, 0] + 1
    scores = batch.arrays[position][at][:side, :side].astype(np.float64)
    if batch.strict:
        check_scores("labels" if position else "arc", scores, at)
    return scores


def _maximum(labels: Doubles) -> Doubles:
    return np.asarray(labels.max(-1, initial=-inf))


def _log_sum(labels: Doubles) -> Doubles:
    best = _maximum(labels)
    return np.where(best == -inf, -inf, best + np.log(np.exp(labels - best[..., None]).sum(-1)))


def _checked(graphs: Graphs, totals: Doubles) -> Doubles:
    """A total of -inf may also mean that every tree needs an arc whose weight is as small as ε."""
    if len(lost := np.flatnonzero(totals == -inf)):
        scores, _ = best_trees(graphs.select(lost), int(graphs.words.max()))
        for at, score in zip(lost.tolist(), scores.tolist(), strict=True):
            if score > -inf:
                raise DeductionError(
                    f"the scores of sentence {at} add up to {score:.3g}, where a float no longer tells "
                    "probabilities apart. Scale them down, and forbid with -inf."
                )
    return totals
