"""The trees of a sentence, or of each sentence in a batch, as a view of the distribution over proofs."""

from collections.abc import Callable, Iterable, Sequence
from math import inf
from numbers import Real
from typing import Any

import numpy as np

from deduction.base.errors import DeductionError
from deduction.distributions.arrays import ArrayDistribution
from deduction.distributions.inputs import natural, padded, seeds_of
from deduction.distributions.results import Lazy
from deduction.distributions.trees import masks
from deduction.distributions.trees.arguments import Layout
from deduction.distributions.trees.ranking import best_trees
from deduction.distributions.trees.schema import Plan, Schema
from deduction.native import Batch, Floats, Integers, Stack, check_room, each
from deduction.render import Displayed, Picture, heads_picture


class Trees(Displayed):
    """What `Parser.parse` returns. For a batch, every result has a first axis of sentences.

    `heads[d - 1]` is the head of word d, and -1 is padding. A sentence with no tree has the score -inf,
    heads of -1 and marginals of 0. If a schema derives a tree in several ways, each derivation counts.
    """

    def __init__(self, schema: Schema, plan: Plan, batch: Batch, layout: Layout) -> None:
        self._schema, self._plan, self._batch, self._layout = schema, plan, batch, layout

    def _picture(self, words: str | Sequence[str] | None = None) -> Picture:
        heads = np.asarray(self.heads)
        if heads.ndim != 1:
            raise DeductionError("This is a batch. Draw one sentence of it: draw(trees.heads[0], words).")
        if (heads < 0).any():
            raise DeductionError("This sentence has no tree to draw.")
        return heads_picture(heads, words)

    @property
    def heads(self) -> Integers:
        """The best tree."""
        return self._choices(self._best[1], 0)

    @property
    def labels(self) -> Integers:
        """The label of each word in the best tree."""
        self._need_labels()
        return self._choices(self._best[1], 1)

    @property
    def score(self) -> Any:
        """The log-score of the best tree."""
        return self._layout.own(self._best[0])

    @property
    def log_partition(self) -> Any:
        """The logarithm of the sum, over all trees, of the exponential of the score."""
        return self._layout.own(self._proofs.log_partition)

    @property
    def precise_log_partition(self) -> Any:
        """`log_partition` before it is rounded to float32, for taking differences."""
        return self._layout.own(self._proofs.derivative([])[0])

    @Lazy
    def count(self) -> Any:
        """The exact number of derivations that are not forbidden: an int, or a list of them."""
        return self._layout.own(self._proofs.counts)

    @Lazy
    def marginals(self) -> Any:
        """The probability of each arc, shaped like `arc`."""
        return self.marginals_of("arc")

    @Lazy
    def label_marginals(self) -> Any:
        """The probability of each arc with each label, shaped like `labels`."""
        return self.marginals_of("labels")

    @property
    def entropy(self) -> Any:
        """In nats."""
        return self._layout.own(self._proofs.entropy)

    def marginals_of(self, name: str) -> Any:
        """The probability that a tree uses each cell of an input, such as "sibling"."""
        return self.gradients([name])[name]

    def gradients(self, names: Iterable[str]) -> dict[str, Any]:
        """The marginals of several inputs from one pass. They are the gradient of `log_partition`."""
        names = list(names)
        stacks = self._including(names)._proofs.derivative([], names)[1]
        return {name: self._layout.own(stack) for name, stack in zip(names, stacks, strict=True)}

    def max_marginals_of(self, name: str) -> Any:
        """For each cell of an input, the score of the best tree that uses it, minus `score`."""
        trees = self._including([name])
        return self._layout.own(trees._plan.engine.regrets(trees._batch, name))

    def top(self, k: int) -> list[Any]:
        """Up to k distinct trees, best first: (score, heads), or with labels (score, heads, labels)."""
        k = natural("k", k)
        _ = self._best  # Finds a bad score while sentences still have the caller's numbers.
        ranked = best_trees(self._plan, self._batch, k)
        listed = [[(score, *choices.T.copy()) for score, choices in trees] for trees in ranked]
        return list(self._layout.own(listed))

    def sample(self, count: int = 1, seed: Any = None) -> Any:
        """Independent exact samples: heads as [count, n], or with labels a pair of such arrays."""
        plan, batch, step = self._plan, self._batch, len(self._plan.readout.values)
        seeds = seeds_of(seed, len(batch.sizes))
        traces = plan.engine.sample(
            batch, plan.readout, step * self._layout.width, natural("count", count), seeds
        )
        return self._choices(traces, 0) if step == 1 else (self._choices(traces, 0), self._choices(traces, 1))

    def max_posterior(self, scale: float = 1.0) -> Integers:
        """The tree with the most correct heads in expectation, once scores are scaled (Johnson 2007)."""
        if not isinstance(scale, Real) or not 0 <= scale < inf:
            raise DeductionError(f"scale must be a finite number of at least 0, not {scale!r}.")
        plan, batch, factor = self._plan, self._batch, float(scale)
        scaled = batch if factor == 1 else _mapped(batch, lambda a: np.where(np.isfinite(a), a * factor, a))
        (marginals,) = plan.engine.derivative(scaled, [], ["arc"], None)[1]
        allowed = _mapped(batch, lambda a: np.where(a == -inf, a, 0))
        arc = allowed.arrays[0]
        gains = (
            [a + b for a, b in zip(arc, marginals, strict=True)] if isinstance(arc, list) else arc + marginals
        )
        return Trees(self._schema, plan, allowed.with_array(0, gains), self._layout).heads

    def given(self, heads: Any, labels: Any = None) -> "Trees":
        """The trees that have these heads, and perhaps these labels. -1 leaves one open."""
        batch, shape = self._restricted(heads, labels)
        if len(shape) > 1:
            raise DeductionError("heads needs one row for each sentence.")
        return Trees(self._schema, self._plan, batch, self._layout)

    def log_prob(self, heads: Any, labels: Any = None) -> Any:
        """The log-probability of a tree, or of each row of several. A head or a label of -1 is summed out."""
        whole = self._proofs.derivative([])[0]
        batch, shape = self._restricted(heads, labels)
        part = self._plan.engine.log_partition(batch).reshape(shape).T
        ratio = np.minimum(part - np.where(whole > -inf, whole, 0), 0)
        return self._layout.own(ratio.T.astype(batch.dtype))

    def cross_entropy(self, other: "Trees") -> Any:
        """The expectation, under these trees, of minus the log-probability under `other`."""
        mine, theirs = self._beside(other)
        return self._layout.own(mine.cross_entropy(theirs))

    def kl(self, other: "Trees") -> Any:
        """The Kullback-Leibler divergence KL(self || other)."""
        mine, theirs = self._beside(other)
        return self._layout.own(mine.kl(theirs))

    def best_cells(self, name: str = "arc") -> Integers:
        """The cells of an input that the best tree uses, one a row. In a batch, the sentence comes first."""
        trees = self._including([name])
        return trees._plan.engine.best_cells(trees._batch, name)[:, int(self._layout.single) :]

    def cells(self, heads: Any, name: str = "arc") -> Integers:
        """As `best_cells`, for a given tree. There are none if it is forbidden, or not the schema's."""
        return self.given(heads).best_cells(name)

    def __repr__(self) -> str:
        if not self._layout.single:
            return f"<Trees of {len(self._batch.sizes)} sentences>"
        best = f"best {self.heads.tolist()}, score {self.score:.6g}" if self.score > -inf else "no tree"
        return f"<Trees of {self._batch.sizes[0, 0]} words: {best}>"

    @Lazy
    def _best(self) -> tuple[Floats, Integers]:
        engine, _, readout = self._plan
        return engine.best(self._batch, readout, len(readout.values) * self._layout.width)

    @Lazy
    def _proofs(self) -> ArrayDistribution:
        return distribution_of(self)

    def _beside(self, other: "Trees") -> tuple[ArrayDistribution, ArrayDistribution]:
        """The distributions of both, padded alike."""
        if not isinstance(other, Trees) or other._space != self._space:
            raise DeductionError(
                "two distributions must be over the same trees: the same schema, roots, lengths and labels."
            )
        return self._trimmed()._proofs, other._trimmed()._proofs

    @property
    def _space(self) -> tuple[object, ...]:
        return self._schema.vocabulary.program, self._plan.readout, self._batch.sizes.tolist()

    def _trimmed(self) -> "Trees":
        """The same trees, from arrays that are padded to the longest sentence."""
        signature, batch, arrays = self._plan.engine.signature, self._batch, []
        most = dict(zip(signature.sizes, batch.sizes.max(axis=0, initial=0).tolist(), strict=True))
        for array, stack in zip(signature.arrays, batch.arrays, strict=True):
            shape = [most[size] + plus for size, plus in array.extents]
            whole = padded(stack) if len(stack) else np.empty((0, *shape), batch.dtype)
            arrays.append(whole[:, *map(slice, shape)])
        return Trees(self._schema, self._plan, batch._replace(arrays=tuple(arrays)), self._layout)

    def _including(self, names: Iterable[str]) -> "Trees":
        """The same trees, with scores of 0 for those of these factors that were left out."""
        plan, batch, schema = self._plan, self._batch, self._schema
        if not (missing := [name for name in names if name not in plan.names]):
            return self
        if "labels" in missing:
            self._need_labels()
        schema.check(missing)
        arc, stacks = batch.arrays[0], dict(zip(plan.names, batch.arrays, strict=True))
        for name in missing:
            stacks[name] = _zeros(arc, schema.factors[name])
        given = sorted(name for name in stacks if name in schema.factors)
        plan = schema.plan((*given, "labels") if "labels" in stacks else tuple(given))
        arrays = tuple(stacks[name] for name in plan.names)
        return Trees(schema, plan, batch._replace(arrays=arrays), self._layout)

    def _restricted(self, heads: Any, labels: Any) -> tuple[Batch, tuple[int, ...]]:
        """An instance for each row of heads, in which only trees that agree with it are left."""
        batch, lengths = self._batch, self._batch.sizes[:, 0]
        heads = masks.choices_of("heads", heads, self._layout, lengths, lengths)
        shape = heads.shape[:-1]
        rows = int(np.prod(shape)), heads.shape[-1]
        if len(shape) > 1:
            batch = batch.select(np.indices(shape)[0].ravel().tolist())
        batch = batch.with_array(0, masks.with_heads(batch.arrays[0], heads.reshape(rows)))
        if labels is not None:
            self._need_labels()
            labels = masks.choices_of("labels", labels, self._layout, lengths, self._batch.sizes[:, 1] - 1)
            if labels.shape != heads.shape:
                raise DeductionError("labels needs a row for each row of heads.")
            position = self._plan.names.index("labels")
            batch = batch.with_array(
                position, masks.with_labels(batch.arrays[position], labels.reshape(rows))
            )
        return batch, shape

    def _need_labels(self) -> None:
        if "labels" not in self._plan.names:
            raise DeductionError("these trees have no labels. Pass their scores to parse as labels=.")

    def _choices(self, traces: Integers, column: int) -> Integers:
        step = len(self._plan.readout.values)
        own: Integers = traces[0] if self._layout.single else traces
        return own if step == 1 else own[..., column::step].copy()


def distribution_of(trees: Trees, strict: bool = True) -> ArrayDistribution:
    """The distribution over the proofs of the schema, always with a batch axis."""
    plan, batch = trees._plan, trees._batch._replace(strict=strict)
    stacks = zip(plan.names, batch.arrays, strict=True)
    inputs = {name: stack for name, stack in stacks if name in trees._schema.vocabulary.inputs}
    inputs["lengths"] = batch.sizes[:, 0]  # type: ignore[assignment]
    return ArrayDistribution(trees._schema, plan.engine, batch, inputs, len(batch.sizes))


def _mapped(batch: Batch, function: Callable[[Floats], Floats]) -> Batch:
    for stack in batch.arrays:
        check_room(stack)
    return batch._replace(arrays=tuple(each(stack, function) for stack in batch.arrays))


def _zeros(arc: Stack, rank: int) -> Stack:
    """Zeros with `rank` axes for each sentence, which take no memory."""
    return each(arc, lambda a: np.broadcast_to(a.dtype.type(0), a.shape[:-2] + a.shape[-1:] * rank))
