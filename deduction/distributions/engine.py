"""What a distribution needs from an engine. `native.Compiled` is one, and `Interpreted` another."""

from collections.abc import Mapping, Sequence
from typing import Any, Protocol

import numpy as np
from numpy.typing import NDArray

from deduction.native import Batch, Floats, Integers, Readout, Signature, Stack

Direction = Mapping[str, Stack]
"""A change of some inputs, each in its own shape."""

_STEP = 2.0**-8
"""For differences of the fourth order, about where the errors of rounding and of truncation meet."""

_STENCIL = {1: 8 / 12, 2: -1 / 12}
"""The coefficient of the central difference over so many steps."""


class Engine(Protocol):
    """The quantities of a batch, as `native.Compiled` documents them. This much serves `Trees`."""

    name: str
    signature: Signature

    def log_partition(self, batch: Batch) -> Floats: ...

    def derivative(
        self, batch: Batch, directions: Sequence[Direction], names: Sequence[str], weights: Floats | None
    ) -> tuple[Floats, list[Stack]]: ...

    def count(self, batch: Batch) -> Sequence[Any]: ...

    def regrets(self, batch: Batch, name: str) -> Stack: ...

    def best(self, batch: Batch, readout: Readout, width: int) -> tuple[Floats, Integers]: ...

    def best_cells(self, batch: Batch, name: str) -> Integers: ...

    def sample(self, batch: Batch, readout: Readout, width: int, draws: int, seeds: Integers) -> Integers: ...


class HasMarginals(Protocol):
    signature: Signature

    def marginals(self, batch: Batch, names: Sequence[str]) -> tuple[Floats, list[Stack]]:
        """The log-partitions, and the marginals of each example on its own, even of a shared input."""


def derivative_from_marginals(
    engine: HasMarginals,
    batch: Batch,
    directions: Sequence[Direction],
    names: Sequence[str],
    weights: Floats | None,
) -> tuple[Floats, list[Stack]]:
    """`Engine.derivative` for an engine with no tangent pass.

    First derivatives are exact. Higher ones are differences of those, right to about ten digits.
    """
    values, gradients = _of_each_example(engine, batch, directions, names)
    factors = np.ones(len(values)) if weights is None else weights
    results: list[Stack] = []
    for name, own in zip(names, gradients, strict=True):
        like = batch.arrays[engine.signature.position(name)]
        with np.errstate(invalid="ignore"):
            scaled = [(f * gradient).astype(batch.dtype) for f, gradient in zip(factors, own, strict=True)]
        if isinstance(like, list):
            results.append(scaled)
        elif engine.signature.array(name).shared:
            results.append(np.asarray(sum(scaled, np.zeros(like.shape, batch.dtype))))
        else:
            results.append(np.array(scaled, batch.dtype).reshape(like.shape))
    return values, results


def _of_each_example(
    engine: HasMarginals, batch: Batch, directions: Sequence[Direction], names: Sequence[str]
) -> tuple[Floats, list[Any]]:
    if not directions:
        return engine.marginals(batch, names)
    *earlier, last = directions
    batch, examples = batch.astype(np.float64), range(len(batch.sizes))
    change = {name: _usable(last[name], batch.arrays[engine.signature.position(name)]) for name in last}
    values = np.zeros(len(examples))
    for name, own in zip(change, _of_each_example(engine, batch, earlier, list(change))[1], strict=True):
        is_shared = engine.signature.array(name).shared
        values += [np.vdot(own[at], change[name] if is_shared else change[name][at]) for at in examples]
    if not names:
        return values, []
    parts = [part for stack in change.values() for part in (stack if isinstance(stack, list) else [stack])]
    step = _STEP / (max([np.abs(part).max(initial=0) for part in parts], default=0) or 1)

    def gradients_at(distance: float) -> list[Any]:
        moved = batch
        for name, stack in change.items():
            position = engine.signature.position(name)
            moved = moved.with_array(position, _moved(batch.arrays[position], stack, distance))
        return _of_each_example(engine, moved, earlier, names)[1]

    ends = [(by / step, gradients_at(n * step), gradients_at(-n * step)) for n, by in _STENCIL.items()]
    gradients = [
        [sum(by * (ahead[own][at] - behind[own][at]) for by, ahead, behind in ends) for at in examples]
        for own in range(len(names))
    ]
    return values, gradients


def _usable(change: Any, scores: Any) -> Any:
    """A direction with zeros wherever it, or the score, is not finite."""
    if isinstance(scores, list):
        return [*map(_usable, change, scores)]
    return np.where(np.isfinite(change) & np.isfinite(scores), change, np.float64(0))


def _moved(scores: Any, change: Any, step: float) -> list[NDArray[Any]] | NDArray[Any]:
    if isinstance(scores, list):
        return [own + step * part for own, part in zip(scores, change, strict=True)]
    return np.asarray(scores + step * change)
