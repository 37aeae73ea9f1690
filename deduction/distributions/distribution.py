"""The proofs of a goal as a probability distribution: each quantity, from the few that an engine gives."""

from abc import ABC, abstractmethod
from collections.abc import Mapping
from math import inf
from typing import Any, Self

from deduction.base.errors import DeductionError, suggestion
from deduction.distributions.inputs import NO_FACT, natural
from deduction.distributions.results import (
    ArrayOrTensor,
    Choice,
    Lazy,
    UnknownNameError,
    Uses,
    Vocabulary,
    counter_of,
)
from deduction.program import WEIGHTS


class Distribution(ABC):
    """The proofs of each example, each in proportion to the exponential of its score.

    Calling a compiled program gives one. A number for each example comes as `[batch]`, or alone if no input
    has a batch axis. Each result is computed when it is first read. With tensors, all but `count`, `best`,
    `sample` and the uses of `top` can be differentiated any number of times.

    An example with no proof has a log-partition of -inf, and an entropy, marginals and gradient of 0.
    """

    _library: Any
    """NumPy or PyTorch, for the functions that they spell alike."""
    _has_values = True
    """False while PyTorch traces, when only shapes can be checked."""

    def __init__(
        self, vocabulary: Vocabulary, inputs: Mapping[str, Any], scored: list[str], examples: int | None
    ) -> None:
        self._vocabulary, self._inputs, self._scored, self._examples = vocabulary, inputs, scored, examples

    @property
    @abstractmethod
    def engine(self) -> str:
        """The engine in use: "native", or "agenda" if the program does not compile."""

    @property
    def log_partition(self) -> ArrayOrTensor:
        """The logarithm of the sum, over all proofs, of the exponential of the score."""
        return self._result(self._total)

    @Lazy
    def score(self) -> ArrayOrTensor:
        """The score of the best proof."""
        return self._result(self._best_scores(1)[0])

    @Lazy
    def entropy(self) -> ArrayOrTensor:
        """In nats."""
        return self._result(self._entropy)

    @Lazy
    def count(self) -> ArrayOrTensor:
        """The number of proofs. Past 63 bits an array holds Python's integers, and a tensor floats."""
        return self._count()

    @Lazy
    def marginals(self) -> Uses:
        """How often a proof uses each cell, on average: the gradient of the summed `log_partition`."""

        def marginals_of(name: str) -> ArrayOrTensor:
            counting, key = self._counting(name)
            return counting._marginals(key)

        return Uses(self._scored, marginals_of)

    @Lazy
    def best(self) -> Uses:
        """How often the best proof uses each cell. Ties fall the same way on every run."""
        ranked = self._chosen(Choice(1))
        return Uses(self._scored, lambda name: _first(ranked[name]))

    def best_labels(self, name: str) -> ArrayOrTensor:
        """For an input `name[place, label]`, the label that the best proof has at each place, or else -1.

        Where a proof has one label a place, this is `best[name].argmax(-1)` without the array of counts.
        """
        if name not in self._scored or self._vocabulary.inputs[name] != 2:
            raise DeductionError(
                f"best_labels needs an input of scores with two arguments, and {name} is none."
            )
        return self._best_labels(name)

    def top(self, k: int) -> tuple[ArrayOrTensor, Uses]:
        """The scores of the k best proofs, best first, and their uses. Both have a first axis of k.

        Past the last proof a score is -inf, and nothing is used.
        """
        k = natural("k", k)
        return self._result(self._best_scores(k)), self._chosen(Choice(k))

    def sample(self, count: int = 1, seed: Any = None) -> Uses:
        """The uses of independent exact samples, with a first axis of `count`.

        `seed` is a natural number or a `numpy.random.Generator`. Without one, tensors use PyTorch's.
        """
        return self._chosen(Choice(natural("count", count), self._seed(seed)))

    def log_prob(self, /, **allowed: Any) -> ArrayOrTensor:
        """The log-probability of the proofs that use only the cells marked True.

        Each argument is named after an input or a derived predicate, and has its shape, with or without a
        batch axis. Integers with one axis fewer allow one last argument each, such as a gold tag for each
        word; -1 allows any.
        """
        inputs = self._padded()
        for name, value in allowed.items():
            self._check_name(name)
            mask, is_integral = self._mask(name, value)
            key = name if name in self._vocabulary.inputs else counter_of(name)
            if key not in inputs:
                inputs[key] = self._zeros_like(mask) if key == name else self._zeros(name)
            inputs[key] = self._allowing(name, inputs[key], mask, is_integral)
        return self._log_ratio(self._with(inputs))

    def cross_entropy(self, other: Self) -> ArrayOrTensor:
        """The expectation, under this distribution, of minus the log-probability under `other`.

        Both come from one program, with the same integers. Their scores may differ in being shared.
        """
        return self._result(self._cross_entropy(other))

    def kl(self, other: Self) -> ArrayOrTensor:
        """The Kullback-Leibler divergence KL(self || other)."""
        return self._result((self._cross_entropy(other) - self._entropy).clip(0, None))

    def __repr__(self) -> str:
        batch = "" if self._examples is None else f" for {self._examples} examples"
        return f"<Distribution over the proofs of {self._vocabulary.name}{batch}>"

    # From here on, a number for each example is in float64 and always has a batch axis.

    @Lazy
    def _total(self) -> ArrayOrTensor:
        return self._derivative([])

    @Lazy
    def _entropy(self) -> ArrayOrTensor:
        double = self._in_double()
        return double._surprise(double)

    def _cross_entropy(self, other: Self) -> ArrayOrTensor:
        if not isinstance(other, Distribution) or other._vocabulary.program != self._vocabulary.program:
            raise DeductionError("two distributions must come from the same program and goal.")
        if other._library is not self._library:
            raise DeductionError("two distributions must both come from arrays, or both from tensors.")
        if self._examples != other._examples:
            raise DeductionError(f"two distributions must have the same batch: {self!r} and {other!r}.")
        return self._beside(other)._in_double()._surprise(other._beside(self)._in_double())

    def _surprise(self, other: Self) -> ArrayOrTensor:
        """The cross-entropy with a distribution whose scores have the same shapes."""
        library, scores = self._library, {name: other._inputs[name] for name in other._scored}
        if self._vocabulary.weights:
            scores[WEIGHTS.name] = library.asarray(self._vocabulary.weights, dtype=library.float64)
        expected = self._derivative([scores])
        is_outside = (expected == -inf) | (other._total == -inf)
        surprise = library.where(is_outside, 0, other._total) - library.where(is_outside, 0, expected)
        return library.where(self._total == -inf, 0, library.where(is_outside, inf, surprise.clip(0, None)))

    def _beside(self, other: Self) -> Self:
        """The same distribution with every input that the other has, and each batch axis that it has."""
        inputs = self._padded()
        for name, theirs in other._padded().items():
            is_function = name not in other._scored
            if name not in inputs and not is_function:
                inputs[name] = self._zeros_like(theirs)
            if name not in inputs or is_function != (name in self._inputs and name not in self._scored):
                raise DeductionError(f"{name} must be integers in both distributions, or in neither.")
            mine = inputs[name]
            shorter, longer = sorted([list(mine.shape), list(theirs.shape)], key=len)
            if shorter != longer and shorter != longer[1:]:
                raise DeductionError(
                    f"{name} has the shape {list(mine.shape)} in one distribution, and "
                    f"{list(theirs.shape)} in the other."
                )
            if not is_function:
                inputs[name] = self._library.broadcast_to(mine, longer)
            elif self._has_values and other._has_values and (mine != theirs).any():
                raise DeductionError(f"two distributions must be over the same proofs, and {name} differs.")
        return self._with(inputs)

    def _log_ratio(self, part: Self) -> ArrayOrTensor:
        """The log-probability of the proofs that another distribution has left. NaN stays NaN."""
        where, whole = self._library.where, self._total
        is_impossible = (part._total == -inf) & ~self._library.isnan(whole)
        ratio = where(is_impossible, 0, part._total) - where(is_impossible, 0, whole)
        return part._result(where(is_impossible, -inf, ratio.clip(None, 0)))

    def _allowing(self, name: str, array: Any, mask: Any, is_integral: bool) -> ArrayOrTensor:
        """An input without the facts that a mask leaves out."""
        is_function = name in self._inputs and name not in self._scored
        arity = self._vocabulary.inputs.get(name, self._vocabulary.derived.get(name, 0))
        axes = arity - 1 if is_function else arity
        own, given = list(array.shape)[max(array.ndim - axes, 0) :], list(mask.shape)
        wanted = own[:-1] if is_integral else own
        is_batch = len(given) > 0 and given[1:] == wanted and self._examples in (None, given[0])
        if len(own) != axes or (is_integral and not own) or not (given == wanted or is_batch):
            shape = f"{axes} axes" if len(own) != axes else f"the shape {own}"
            batch = "" if self._examples is None else f", or that for each of {self._examples} examples"
            raise DeductionError(
                f"the cells allowed for {name} have the shape {given}. As True and False they need "
                f"{shape}{batch}. As integers they have one axis fewer."
            )
        if is_integral:
            if self._has_values and (mask >= own[-1]).any():
                raise DeductionError(
                    f"{int(mask.max())} is among the labels allowed for {name}, which has 0 to {own[-1] - 1}."
                )
            mask = (mask[..., None] == self._library.arange(own[-1])) | (mask[..., None] < 0)
        return self._library.where(mask != 0, array, NO_FACT if is_function else -inf)

    def _chosen(self, choice: Choice) -> Uses:
        def uses_of(name: str) -> ArrayOrTensor:
            counting, key = self._counting(name)
            return counting._uses(choice, key)

        return Uses(self._scored, uses_of)

    def _counting(self, name: str) -> tuple[Self, str]:
        """The same distribution, and an input of scores in it that is used whenever `name` is."""
        if name in self._scored:
            return self, name
        self._check_name(name)
        if name in self._inputs:
            zeros = self._zeros_like(self._padded()[name])
        elif name in self._vocabulary.inputs:
            raise UnknownNameError(f"{name} was left out. Pass zeros for it to count the uses of its cells.")
        else:
            zeros = self._zeros(name)
        return self._with({**self._inputs, counter_of(name): zeros}), counter_of(name)

    def _check_name(self, name: str) -> None:
        known = [*self._vocabulary.inputs, *self._vocabulary.derived]
        if name not in known:
            raise UnknownNameError(
                f"{name} is not an input of {self._vocabulary.name}, nor a derived predicate over integers."
                f"{suggestion(str(name), known)} Choose from {', '.join(known)}."
            )

    def _padded(self) -> dict[str, Any]:
        """The inputs, with no list among them."""
        return dict(self._inputs)

    @abstractmethod
    def _with(self, inputs: Mapping[str, Any]) -> Self:
        """The same program on other inputs."""

    @abstractmethod
    def _in_double(self) -> Self:
        """In float64, which a small difference of large numbers needs."""

    @abstractmethod
    def _derivative(self, directions: list[dict[str, Any]]) -> ArrayOrTensor:
        """Of the log-partition, along each direction in turn."""

    @abstractmethod
    def _marginals(self, name: str) -> ArrayOrTensor: ...

    @abstractmethod
    def _best_scores(self, k: int) -> ArrayOrTensor:
        """[k, batch]."""

    @abstractmethod
    def _uses(self, choice: Choice, name: str) -> ArrayOrTensor: ...

    @abstractmethod
    def _best_labels(self, name: str) -> ArrayOrTensor: ...

    @abstractmethod
    def _count(self) -> ArrayOrTensor: ...

    @abstractmethod
    def _seed(self, seed: Any) -> ArrayOrTensor: ...

    @abstractmethod
    def _zeros(self, name: str) -> ArrayOrTensor:
        """A score of zero for each item of a derived predicate."""

    @abstractmethod
    def _zeros_like(self, value: Any) -> ArrayOrTensor: ...

    @abstractmethod
    def _mask(self, name: str, value: Any) -> tuple[ArrayOrTensor, bool]:
        """An argument of `log_prob` as one array, and whether it holds integers."""

    @abstractmethod
    def _result(self, values: Any) -> ArrayOrTensor:
        """Numbers whose last axis is the batch, as the caller gets them."""


def _first(uses: Any) -> Any:
    return [own[0] for own in uses] if isinstance(uses, list) else uses[0]
