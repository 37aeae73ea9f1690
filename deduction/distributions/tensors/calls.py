"""What the PyTorch operator is asked, and its answer from the distribution over NumPy arrays."""

from ast import literal_eval
from collections.abc import Sequence
from dataclasses import dataclass
from functools import lru_cache
from typing import Any, Generic, Literal, NamedTuple, TypeVar

import numpy as np
from numpy.typing import NDArray

from deduction.distributions.arrays import ArrayDistribution, Source, source_numbered
from deduction.distributions.results import Choice

T = TypeVar("T")


class Question(NamedTuple):
    """The plain data of a call, which is all that a traced graph keeps of it.

    With F the log-partition of each example, differentiated along each of the `directions` in turn:

    value     F, and then the gradient of its sum by each input in `wanted`, which saves a later pass
    gradient  the gradient by each input in `wanted` of the sum of F, each example times its weight
    uses      the uses of the input in `wanted` by the `ranks` best proofs, or by samples if there is a seed
    count     the number of proofs
    zeros     a zero for each item of the derived predicate in `wanted`
    labels    the label at each place of the input in `wanted`, in the best proof
    readout   the best proof as the source reads it out
    """

    kind: Literal["value", "gradient", "uses", "count", "zeros", "labels", "readout"]
    inputs: tuple[str, ...]
    batched: int | None
    """The position of an input that has a batch axis."""
    strict: bool
    wanted: tuple[str, ...] = ()
    directions: tuple[tuple[str, ...], ...] = ()
    """The inputs that each direction has an array for."""
    ranks: int | None = None
    """If given, F is the scores of so many best proofs instead."""


class Operands(NamedTuple, Generic[T]):
    """The arguments of a call. `rest` is the weights and perhaps a known gradient, or else a seed."""

    inputs: dict[str, T]
    directions: list[dict[str, T]]
    rest: Sequence[T] = ()

    @staticmethod
    def of(question: Question, flat: Sequence[T]) -> "Operands[T]":
        each = iter(flat)
        inputs, *directions = [
            {name: next(each) for name in names} for names in (question.inputs, *question.directions)
        ]
        return Operands(inputs, directions, list(each))

    def flat(self) -> list[T]:
        return [*self.inputs.values(), *[v for own in self.directions for v in own.values()], *self.rest]


@dataclass(frozen=True)
class Call:
    """A question to a compiled program. `bound` is its distribution on the inputs, if that is at hand."""

    source: Source
    question: Question
    bound: ArrayDistribution | None = None


@lru_cache(maxsize=1024)
def _question(text: str) -> Question:
    return Question(*literal_eval(text))


def read_call(source: int, question: str) -> Call:
    """The call from the number of its source, and the `repr` of its question as a plain tuple."""
    return Call(source_numbered(source), _question(question))


def answer(call: Call, arrays: Sequence[NDArray[Any]]) -> list[NDArray[Any]]:
    """The outputs of the operator. None of them shares memory with an operand."""
    question = call.question
    inputs, directions, rest = Operands.of(question, arrays)
    wanted, ranks = question.wanted, question.ranks
    if question.kind == "gradient" and len(rest) > 1 and (known := scaled(call, rest[1:], rest[0])):
        return known
    if question.kind == "readout":
        return [call.source.readout(inputs, strict=question.strict)]
    bound = call.bound or call.source.bind(inputs, strict=question.strict)
    if question.kind == "count":
        return [np.array([_nearest_float(count) for count in bound.counts], np.float64)]
    if question.kind == "labels":
        return [bound.best_labels(wanted[0])]
    if question.kind == "zeros":
        return [np.zeros(bound.shape_of(wanted[0]), bound.batch.dtype)]
    if question.kind == "uses":
        return [bound.uses(Choice(ranks or 0, int(rest[0]) if rest else None), wanted[0])]
    weights = rest[0] if rest else None
    if ranks is None:
        values, gradients = bound.derivative(directions, wanted, weights)
    else:
        values, gradients = bound.derivative_of_best(ranks, directions, wanted, weights)
    pairs = zip(wanted, gradients, strict=True)
    shaped = [np.asarray(gradient).reshape(inputs[name].shape) for name, gradient in pairs]
    return [values.astype(np.float64), *shaped] if question.kind == "value" else shaped


def scaled(call: Call, known: Sequence[NDArray[Any]], weights: NDArray[Any]) -> list[NDArray[Any]] | None:
    """A gradient for these weights from that for weights of one. A shared input needs equal weights."""
    if not len(weights):
        return None
    factors: list[Any] = [weights[0].item()] * len(known)
    with np.errstate(all="ignore"):
        if weights.tobytes() != weights[0].tobytes() * len(weights):
            if not all(map(call.source.is_batched, call.question.wanted, known)):
                return None
            factors = [weights.astype(own.dtype).reshape(-1, *[1] * (own.ndim - 1)) for own in known]
        return [np.asarray(own * factor) for own, factor in zip(known, factors, strict=True)]


def _nearest_float(count: float) -> float:
    return float(count) if count <= np.finfo(np.float64).max.item() else np.inf
