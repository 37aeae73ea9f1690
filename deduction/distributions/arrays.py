"""A distribution whose inputs and results are NumPy arrays: one batch on one engine."""

from abc import ABC, abstractmethod
from collections.abc import Mapping, Sequence
from itertools import count
from math import inf
from typing import Any, Self
from weakref import WeakValueDictionary

import numpy as np
from numpy.typing import NDArray

from deduction.base.errors import DeductionError
from deduction.distributions.distribution import Distribution
from deduction.distributions.engine import Direction
from deduction.distributions.inputs import DOUBLE, LARGEST, WHOLE, as_stack, fixed_seed, padded, seeds_of
from deduction.distributions.results import Choice, Lazy, Vocabulary
from deduction.native import Batch, Floats, Proofs, Readout, Stack, each

_numbers = count()
_sources: "WeakValueDictionary[int, Source]" = WeakValueDictionary()


class Source(ABC):
    """What makes distributions from inputs. A traced graph cannot hold an object, and holds its `number`."""

    def __init__(self, vocabulary: Vocabulary) -> None:
        self.vocabulary, self.number = vocabulary, next(_numbers)
        _sources[self.number] = self

    @abstractmethod
    def bind(self, inputs: Mapping[str, Any], *, strict: bool = True) -> "ArrayDistribution":
        """Unless `strict`, a score of NaN or +inf is no error, and makes the results of its example NaN."""

    @abstractmethod
    def is_batched(self, name: str, array: Any) -> bool:
        """Whether an input, which is an array or a tensor, has a batch axis."""

    def shape_of(self, name: str, inputs: Mapping[str, Any]) -> tuple[int, ...]:
        """The shape that holds the items of a derived predicate, for one example."""
        raise DeductionError(f"the items of {name} cannot be counted.")

    def readout(self, inputs: Mapping[str, Any], *, strict: bool) -> NDArray[np.int64]:
        """The best proof as a row of integers, for a source that has such a form."""
        raise NotImplementedError

    def readout_width(self, inputs: Mapping[str, Any]) -> int:
        """The length of that row, from the shapes of the inputs alone."""
        raise NotImplementedError


def source_numbered(number: int) -> Source:
    """A source that is still in use."""
    if (source := _sources.get(number)) is None:
        raise DeductionError("this graph was traced with a compiled program that no longer exists.")
    return source


class ArrayDistribution(Distribution):
    """`inputs` are those of the `batch`, by name. `examples` is None if none of them has a batch axis."""

    _library = np

    def __init__(
        self, source: Source, engine: Any, batch: Batch, inputs: Mapping[str, Any], examples: int | None
    ) -> None:
        scored = [name for name, stack in inputs.items() if _first_array(stack).dtype.kind == "f"]
        super().__init__(source.vocabulary, inputs, scored, examples)
        self._source, self._engine, self.batch = source, engine, batch
        self._proofs: dict[Choice, Proofs] = {}

    @property
    def engine(self) -> str:
        return str(self._engine.name)

    @Lazy
    def counts(self) -> list[Any]:
        """The number of proofs of each example: an int, or else infinity."""
        return list(self._engine.count(self.batch))

    def derivative(
        self, directions: Sequence[Direction], names: Sequence[str] = (), weights: Floats | None = None
    ) -> tuple[Floats, list[Stack]]:
        """Each log-partition, differentiated along each direction; and the gradient of their weighted sum.

        Along one direction that is its expectation, which is -inf if a proof uses a cell where it is.
        """
        if not directions and not names:
            return self._total, []
        shaped = [{name: self._like(name, own[name]) for name in own} for own in directions]
        excluded = [self._excluded(own) for own in shaped]
        finite = [
            own | {name: each(own[name], lambda a: np.where(a == -inf, 0, a)) for name in bad}
            for own, bad in zip(shaped, excluded, strict=True)
        ]
        values, gradients = self._engine.derivative(self.batch, finite, names, weights)
        if not directions:
            self.__dict__["_total"] = values
        elif len(directions) == 1 and excluded[0]:
            values = np.where(self._engine.derivative(self.batch, excluded, (), None)[0] > 0, -inf, values)
        return values, gradients

    def derivative_of_best(
        self, k: int, directions: Sequence[Direction], names: Sequence[str], weights: Floats | None
    ) -> tuple[Floats, list[Stack]]:
        """As `derivative`, for the scores of the k best proofs, which are linear in the inputs."""
        if not directions and not names:
            return self._best_scores(k), []
        proofs = self._chosen_proofs(Choice(k))
        values = np.zeros(proofs.scores.shape) if directions else proofs.scores
        gradients = [np.zeros(self._inputs[name].shape, self.batch.dtype) for name in names]
        if len(directions) == 1:
            for name, change in directions[0].items():
                proof, cell = self._places(proofs, name)
                np.add.at(values, proof, np.asarray(change)[None][cell])
        elif not directions and weights is not None:
            for name, gradient in zip(names, gradients, strict=True):
                proof, cell = self._places(proofs, name)
                np.add.at(gradient[None], cell, weights[proof])
        return values, list(gradients)

    def uses(self, choice: Choice, name: str) -> Any:
        """How often each of some proofs uses each cell of an input of scores."""
        return self._chosen_proofs(choice).uses(name)

    def shape_of(self, name: str) -> tuple[int, ...]:
        """That of the marginals of a derived predicate."""
        batch = () if self._examples is None else (self._examples,)
        return (*batch, *self._source.shape_of(name, self._inputs))

    def _places(self, proofs: Proofs, name: str) -> tuple[tuple[Any, ...], tuple[Any, ...]]:
        """For each use of an input, its proof, and its cell in the array with a new first axis."""
        rank, example, *cell = proofs.cells(name).T
        batch = [] if self._engine.signature.array(name).shared else [example]
        return (rank, example), (np.zeros_like(rank), *batch, *cell)

    def _like(self, name: str, change: Any) -> Any:
        """A direction in the shape and precision of its input."""
        scores = self.batch.arrays[self._engine.signature.position(name)]
        if isinstance(scores, list):
            return change
        return np.broadcast_to(change.astype(scores.dtype, copy=False), scores.shape)

    def _excluded(self, direction: Direction) -> dict[str, Any]:
        """One at each cell that has a score, and that the direction forbids."""
        found = {}
        for name, change in direction.items():
            scores = self.batch.arrays[self._engine.signature.position(name)]
            if not isinstance(change, list) and (cells := (change == -inf) & (scores != -inf)).any():
                found[name] = np.asarray(cells, self.batch.dtype)
        return found

    def _chosen_proofs(self, choice: Choice) -> Proofs:
        if (proofs := self._proofs.get(choice)) is None:
            if choice.seed is None:
                proofs = self._engine.top(self.batch, choice.number)
            else:
                proofs = self._engine.draw(
                    self.batch, choice.number, seeds_of(choice.seed, len(self.batch.sizes))
                )
            # Only the latest are kept, since a loop may go on drawing samples.
            self._proofs = {choice: proofs}
        return proofs

    @Lazy
    def _total(self) -> Floats:
        total: Floats = self._engine.log_partition(self.batch)
        return total

    def _padded(self) -> dict[str, Any]:
        return {name: padded(stack) for name, stack in self._inputs.items()}

    def _with(self, inputs: Mapping[str, Any]) -> Any:
        return self._source.bind(inputs)

    def _in_double(self) -> Self:
        if self.batch.dtype == DOUBLE:
            return self
        batch = self.batch.astype(DOUBLE)
        arrays = {name: batch.arrays[self._engine.signature.position(name)] for name in self._scored}
        return type(self)(self._source, self._engine, batch, {**self._inputs, **arrays}, self._examples)

    def _derivative(self, directions: list[dict[str, Any]]) -> Floats:
        return self.derivative(directions)[0]

    def _marginals(self, name: str) -> Stack:
        return self.derivative([], [name])[1][0]

    def _best_scores(self, k: int) -> Any:
        if k == 1 and Choice(1) not in self._proofs:
            return self._engine.score(self.batch)[None]
        return self._chosen_proofs(Choice(k)).scores

    def _uses(self, choice: Choice, name: str) -> Any:
        return self.uses(choice, name)

    def _best_labels(self, name: str) -> NDArray[np.int64]:
        stack = self._inputs[name]
        places = max(map(len, stack)) if isinstance(stack, list) else stack.shape[-2]
        labels: NDArray[np.int64] = self._engine.best(self.batch, Readout(name, 0, (1,)), places)[1]
        return labels[0] if self._examples is None else labels

    def _count(self) -> Any:
        fits = all(count <= LARGEST for count in self.counts)
        counts = np.array(self.counts, WHOLE if fits else object)
        return counts[0] if self._examples is None else counts

    def _seed(self, seed: Any) -> int:
        return fixed_seed(seed)

    def _zeros(self, name: str) -> Floats:
        return np.broadcast_to(self.batch.dtype.type(0), self.shape_of(name))

    def _zeros_like(self, value: Any) -> Floats:
        return np.broadcast_to(self.batch.dtype.type(0), value.shape)

    def _mask(self, name: str, value: Any) -> tuple[Any, bool]:
        mask = padded(as_stack(name, value), 0)
        return mask, mask.dtype.kind in "iu"

    def _result(self, values: Any) -> Any:
        with np.errstate(over="ignore"):
            own = values.astype(self.batch.dtype)
        return own.T[0] if self._examples is None else own


def _first_array(stack: Any) -> Any:
    return stack[0] if isinstance(stack, list) and stack else np.asarray(stack)
