"""A dense program, and each quantity that its kernels compute for a batch."""

from collections.abc import Mapping, Sequence
from functools import cached_property, reduce
from math import inf, isnan, log, nan
from typing import Any

import numpy as np

from deduction.base.errors import DeductionError
from deduction.logic.clause_sets import ClauseSet
from deduction.logic.terms import Predicate
from deduction.native import faults
from deduction.native.code import code_for
from deduction.native.proofs import Proofs
from deduction.native.protocol import WORD, Readout, Status, Task, Vectors
from deduction.native.runtime import (
    BadCellError,
    Batch,
    Floats,
    Integers,
    Launcher,
    Outputs,
    Stack,
    check_memory,
    combine,
    converted,
    each,
    filled_like,
    memory_limit,
    moduli,
)
from deduction.native.signature import Signature
from deduction.native.workload import Form

_DOUBLE = np.dtype(np.float64)

_RANGES = {4: 2.0**21, 8: 2.0**50}
"""By the bytes of a float, the exponent past which bits may be lost. float32 then runs again in float64."""


class Compiled:
    """The value of `goal`, and what lies behind it, for each instance in a batch. Weights are log-scores.

    Raises `NotDenseError` for a program that has no loop nest. Errors call an instance by `noun`. The shapes
    of each call decide what fills the lanes of a vector, unless `vectors` is one of `code.choices`.
    """

    name = "native"

    def __init__(
        self,
        program: ClauseSet,
        signature: Signature,
        *,
        threads: int | None = None,
        noun: str = "instance",
        vectors: Vectors | None = None,
    ) -> None:
        self.signature, self._program, self._noun = signature, program, noun
        self.code = code_for(program, signature)
        self._launcher = Launcher(self.code, threads, vectors)

    def batch(self, stacks: Mapping[str, Any], scalars: Mapping[str, Any], strict: bool = True) -> Batch:
        """A checked batch, in which no instance is longer on any axis than its proofs can use."""
        return Batch.of(self.signature, stacks, scalars, strict, self._noun, self._useful_sizes)

    def reach(self, batch: Batch) -> dict[tuple[str, int], Integers]:
        """For each input and axis that the scalars bound, the length that each instance's proofs can use."""
        scalars = dict(zip(self.signature.scalars, batch.sizes.T, strict=False))
        return {axis: _least(forms, scalars) for axis, forms in self.code.bounds.items()}

    def shape_of(self, predicate: Predicate, batch: Batch) -> tuple[int, ...]:
        """The shape of an array that has a cell for each item of a derived predicate, in any instance."""
        nest, sizes = (
            self.code.nest,
            batch.sizes if len(batch.sizes) else np.zeros((1, batch.sizes.shape[1]), int),
        )
        if not nest.tables_of(predicate):
            nest = code_for(self._program, self.signature, predicate).nest
        return nest.shape_of(predicate, sizes.min(axis=0).tolist(), sizes.max(axis=0).tolist())

    def score(self, batch: Batch) -> Floats:
        """The score of the best proof."""
        return self._totals(Task("max_plus"), batch)[:, 0]

    def best(self, batch: Batch, readout: Readout, width: int) -> tuple[Floats, Integers]:
        """The score of the best proof, and its readout in `width` places: -1 where nothing is written."""
        totals, traces, _ = self._trace(Task("max_plus", "trace", readout), batch, 1, width)
        return totals[:, 0], traces[:, 0]

    def best_cells(self, batch: Batch, name: str) -> Integers:
        """A row for each use of an input in a best proof: the instance, then the indices of the cell."""
        return self.top(batch, 1).cells(name)[:, 1:]

    def top(self, batch: Batch, k: int) -> Proofs:
        """The k best proofs of each instance, best first. Ties fall the same way in every call."""
        totals, traces, ranked = self._trace(Task("max_plus", "trace" if k == 1 else "rank"), batch, k)
        scores = (
            totals.T if ranked is None else np.where(np.isnan(totals.T), nan, ranked.T).astype(batch.dtype)
        )
        return Proofs.of_traces(self.signature, batch, scores, traces)

    def draw(self, batch: Batch, count: int, seeds: Integers) -> Proofs:
        """Proofs drawn in proportion to their weight, with a seed for each instance."""
        traces = self._drawn(Task("log", "trace"), batch, count, None, seeds)
        return Proofs.of_traces(
            self.signature, batch, np.full((count, len(traces)), nan, batch.dtype), traces
        )

    def sample(self, batch: Batch, readout: Readout, width: int, draws: int, seeds: Integers) -> Integers:
        """The readouts of proofs drawn in proportion to their weight: [instances, draws, width]."""
        return self._drawn(Task("log", "trace", readout), batch, draws, width, seeds)

    def log_partition(self, batch: Batch) -> Floats:
        """The logarithm of the summed weight of all proofs, in float64 whatever the batch."""
        return self.derivative(batch, ())[0]

    def marginals(
        self, batch: Batch, names: Sequence[str], weights: Floats | None = None
    ) -> tuple[Floats, list[Stack]]:
        """The log-partition, and for each of these inputs the expected number of uses of each cell."""
        return self.derivative(batch, (), names, weights)

    def derivative(
        self,
        batch: Batch,
        directions: Sequence[Mapping[str, Stack]],
        names: Sequence[str] = (),
        weights: Floats | None = None,
    ) -> tuple[Floats, list[Stack]]:
        """Each log-partition, differentiated once along each direction; and the gradient of their sum.

        A direction has a change for some inputs, each in its input's shape. The gradient has an array for
        each of `names`. In the sum, each instance counts by its weight, or else once.
        """
        task = Task("log", "outside" if names else "stop", None, tuple(names), len(directions))
        shares = [filled_like(batch.arrays[self.signature.position(name)], 0.0) for name in names]
        totals = np.empty((len(batch.sizes), task.parts), batch.dtype)
        slopes = [self._slopes(batch, direction) for direction in directions]
        if weights is not None:
            weights = np.ascontiguousarray(np.broadcast_to(weights, len(totals)), batch.dtype)
        outputs = Outputs(totals, None, shares, None, None, weights, slopes)
        self._launch(task, batch, outputs)
        is_final = batch.dtype == _DOUBLE and not (names or directions)
        if not is_final and (inexact := self._inexact(totals, batch)) is not None:
            if batch.dtype == _DOUBLE:
                self._spoil(task, outputs, inexact)
            else:
                values, exact = self.derivative(batch.astype(_DOUBLE), directions, names, weights)
                return values, [converted(stack, batch.dtype) for stack in exact]
        return _cumulant(totals.T) if directions else logarithm(totals.T), shares

    def regrets(self, batch: Batch, name: str) -> Stack:
        """For each cell of an input, the score of the best proof that uses it minus the best of all."""
        if self.signature.array(name).shared:
            raise DeductionError(f"{name} is shared by the batch, so it has no max-marginals of its own.")
        shares = filled_like(batch.arrays[self.signature.position(name)], -inf)
        self._totals(Task("max_plus", "outside", wanted=(name,)), batch, arrays=[shares])
        return shares

    def count(self, batch: Batch) -> list[Any]:
        """The exact number of proofs: from a float where that is exact, or else from its residues."""
        batch = batch.astype(_DOUBLE)
        rough = self._totals(Task("magnitude"), batch).tolist()
        primes = [[] if isnan(exponent) else moduli(exponent) for _, exponent in rough]
        repeated = batch.select([instance for instance, own in enumerate(primes) for _ in own])
        salts = np.array([prime for own in primes for prime in own], np.int64)
        residues = iter(self._totals(Task("residue"), repeated, salts)[:, 0].tolist())
        counts: list[Any] = []
        for (mantissa, exponent), own in zip(rough, primes, strict=True):
            if own:
                counts.append(combine([int(next(residues)) for _ in own], own))
            else:
                counts.append(nan if isnan(exponent) else int(mantissa * 2.0**exponent))
        return counts

    @cached_property
    def _clipped(self) -> dict[str, list[tuple[list[Form], int]]]:
        """The sizes all of whose axes have bounds, with those bounds and what each axis adds to the size."""
        signature, bounds = self.signature, self.code.bounds
        found: dict[str, list[tuple[list[Form], int]]] = {size: [] for size in signature.sizes}
        for array in signature.arrays:
            for axis, (size, plus) in enumerate(array.extents):
                found[size].append((bounds.get((array.name, axis), []), plus))
        kept = {*signature.scalars, *signature.shared_sizes}
        return {
            size: own for size, own in found.items() if size not in kept and all(forms for forms, _ in own)
        }

    def _useful_sizes(self, scalars: Mapping[str, Any]) -> dict[str, Any]:
        return {
            size: reduce(np.maximum, [_least(forms, scalars) - plus for forms, plus in own], 0)
            for size, own in self._clipped.items()
        }

    def _slopes(self, batch: Batch, direction: Mapping[str, Stack]) -> list[Stack]:
        """A stack for each array. The kernel reads as much of it as of the array."""
        slopes: list[Stack] = []
        for array, stack in zip(self.signature.arrays, batch.arrays, strict=True):
            given = direction.get(array.name)
            if given is None or array.function:
                slopes.append(each(stack, lambda a: np.broadcast_to(batch.dtype.type(0), a.shape)))
            elif _shapes(given) == _shapes(stack):
                slopes.append(converted(given, batch.dtype))
            else:
                raise DeductionError(f"a direction for {array.name} needs the shape of that input.")
        return slopes

    def _inexact(self, totals: Floats, batch: Batch) -> Any:
        """The instances at whose totals probabilities cannot be told, if any. In float64 that is an error."""
        exponents, limit = totals[:, -1], _RANGES[totals.itemsize]
        if np.abs(exponents).max(initial=0) < limit:
            return None
        if not (inexact := (np.abs(exponents) >= limit) & (exponents != -inf)).any():
            return None
        if totals.dtype == _DOUBLE and batch.strict:
            at = int(inexact.argmax())
            raise DeductionError(
                f"the scores of {self._noun} {at} add up to {logarithm(totals[at, [0, -1]]):.3g}, where "
                "a float no longer tells probabilities apart. Scale them down, and forbid with -inf."
            )
        return inexact

    def _launch(self, task: Task, batch: Batch, outputs: Outputs, room: int = 0) -> Status:
        try:
            return self._launcher.run(task, batch, outputs, room)
        except BadCellError:
            pass
        marks = faults.marked(batch)
        if (faulty := self.score(marks) > 0).any() and batch.strict:
            at = int(faulty.argmax())
            raise faults.first_fault(self.signature, batch, at, self.top(marks.select([at]), 1), self._noun)
        status = self._launcher.run(task, faults.cleaned(batch), outputs, room)
        self._spoil(task, outputs, faulty)
        return status

    def _spoil(self, task: Task, outputs: Outputs, instances: Any) -> None:
        """Make the results of some instances NaN, and with them those of the shared inputs."""
        outputs.totals[instances] = nan
        for name, stack in zip(task.wanted, outputs.arrays, strict=True):
            for at in np.flatnonzero(instances):
                whole = self.signature.array(name).shared
                (stack[at] if isinstance(stack, list) else stack[... if whole else (at, ...)]).fill(nan)

    def _totals(
        self, task: Task, batch: Batch, salts: Integers | None = None, arrays: Sequence[Stack] = ()
    ) -> Floats:
        totals = np.empty((len(batch.sizes), task.parts), batch.dtype)
        self._launch(task, batch, Outputs(totals, None, arrays, salts))
        return totals

    def _drawn(self, task: Task, batch: Batch, draws: int, width: int | None, seeds: Integers) -> Integers:
        seeds = np.ascontiguousarray(np.broadcast_to(seeds, len(batch.sizes)), np.int64)
        totals, traces, _ = self._trace(task, batch, draws, width, seeds)
        if self._inexact(totals, batch) is not None and batch.dtype != _DOUBLE:
            return self._drawn(task, batch.astype(_DOUBLE), draws, width, seeds)
        return traces

    def _trace(
        self, task: Task, batch: Batch, draws: int, width: int | None = None, seeds: Integers | None = None
    ) -> tuple[Floats, Integers, Floats | None]:
        """The totals, the traces, and the scores of a ranking. With no `width`, traces grow as needed."""
        count, signature, grows = len(batch.sizes), self.signature, width is None
        if width is None:
            longest = batch.sizes[:, : len(signature.scalars) or None].sum(axis=1).max(initial=0)
            width = signature.use_words * len(signature.arrays) * (int(longest) + 1)
        room, totals = (
            4 * width // (signature.use_words if grows else 1) + 64,
            np.empty((count, task.parts), batch.dtype),
        )
        while True:
            if (needed := count * draws * (width + 1) * WORD) > 1 << 20:
                check_memory(needed, memory_limit(), "the result")
            traces = np.empty((count, draws, width), np.int64)
            traces.fill(-1)
            scores = np.full((count, draws), -inf) if task.then == "rank" else None
            status = self._launch(task, batch, Outputs(totals, traces, (), seeds, scores), room)
            if status == Status.DONE:
                return totals, traces, scores
            if status == Status.INEXACT:
                if batch.dtype != _DOUBLE:
                    return self._trace(task, batch.astype(_DOUBLE), draws, None if grows else width, seeds)
                raise DeductionError(
                    "these scores are too large to tell probabilities apart. Scale them down."
                )
            room, width = room * 3, width * (3 if grows else 1)


def logarithm(parts: Floats) -> Floats:
    """The natural logarithms of numbers given as an array of mantissas and one of powers of two."""
    mantissa, exponent = parts.astype(np.float64)
    # The mantissa of zero may be 0, and its exponent is -inf.
    return np.asarray(np.log(np.maximum(mantissa, 0.5)) + exponent * log(2))


def _cumulant(parts: Floats) -> Floats:
    """The highest component of the logarithm of a hyper-dual number. It is 0 where there is no proof."""
    with np.errstate(all="ignore"):
        moments, cumulants = parts[:-1].astype(np.float64) / parts[0], dict[int, Floats]()
    for whole in range(1, len(moments), 2):
        splits = [part for part in cumulants if part & whole == part]
        cumulants[whole] = moments[whole] - sum(cumulants[part] * moments[whole ^ part] for part in splits)
    return np.where(parts[-1] == -inf, 0.0, cumulants[len(moments) - 1])


def _least(forms: Sequence[Form], scalars: Mapping[str, Any]) -> Any:
    """The least of some bounds, each rounded down."""
    values = []
    for terms, constant, divisor in forms:
        total = sum(
            (scalars[name] if by == 1 else np.multiply(scalars[name], by) for name, by in terms), constant
        )
        values.append(total if divisor == 1 else total // divisor)
    return reduce(np.minimum, values)


def _shapes(stack: Stack) -> object:
    return [array.shape for array in stack] if isinstance(stack, list) else stack.shape
