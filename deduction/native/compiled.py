"""A dense program, and each quantity that its kernels compute for a batch."""

from collections.abc import Sequence
from copy import copy
from functools import cached_property, lru_cache
from math import log
from typing import TYPE_CHECKING, Any, Literal

import numpy as np

from deduction.base.errors import DeductionError
from deduction.llvm.cache import cached
from deduction.llvm.jit import Library, Target, host
from deduction.logic.clause_sets import GOAL, ClauseSet
from deduction.logic.inequalities import TooTangledError
from deduction.logic.terms import Predicate
from deduction.native.protocol import WORD, Readout, Task
from deduction.native.refusal import NotDenseError
from deduction.native.runtime import (
    Batch,
    Floats,
    Integers,
    Kernel,
    Launcher,
    Outputs,
    Stack,
    check_memory,
    combine,
    filled_like,
    memory_limit,
    moduli,
)
from deduction.native.signature import Signature

if TYPE_CHECKING:
    from deduction.native.lowering import Nest

_DOUBLE = np.dtype(np.float64)

_RANGES = {4: 2.0**21, 8: 2.0**50}
"""By the bytes of a float, the exponent past which bits may be lost. float32 then runs again in float64."""


class Code:
    """The kernels of one program and signature. Each is built or loaded when it is first needed."""

    def __init__(self, program: ClauseSet, signature: Signature, root: Predicate, target: Target) -> None:
        self._source, self._target = (program, signature, root), target
        self._key = repr((program.clauses, sorted(program.optional), signature, root))
        self._kernels: dict[tuple[Task, np.dtype[Any], bool], Kernel] = {}
        # The entry records that the program is dense, which saves finding that out in every process.
        cached(self._key, lambda: bytes(bool(self.nest)))

    @cached_property
    def nest(self) -> "Nest":
        from deduction.native.lowering import Nest

        return Nest(*self._source)

    def kernel(self, task: Task, dtype: np.dtype[Any], vectorised: bool) -> Kernel:
        if (kernel := self._kernels.get((task, dtype, vectorised))) is None:
            width = self._target.vector_bits // (8 * dtype.itemsize) if vectorised else 1

            def build() -> str:
                from deduction.native.codegen.kernel import generate

                return generate(self.nest, task, width, dtype.itemsize)

            library = Library(f"{self._key} {task} {width} {dtype}", build, self._target, lean=True)
            kernel = self._kernels[task, dtype, vectorised] = Kernel(library, width)
        return kernel


@lru_cache(maxsize=128)
def _code(
    program: ClauseSet, name: str, signature: Signature, root: Predicate, target: Target
) -> Code | NotDenseError:
    """A refusal is kept too, since it can take a second to find. It cites the file, hence the `name`."""
    try:
        return Code(program, signature, root, target)
    except NotDenseError as refusal:
        return copy(refusal)
    except TooTangledError as error:
        return NotDenseError(error.message)


def code_for(program: ClauseSet, signature: Signature, root: Predicate = GOAL) -> Code:
    """The kernels that compute the items of `root` on this processor. Equal programs share them."""
    if isinstance(code := _code(program, program.name, signature, root, host()), NotDenseError):
        raise copy(code)
    return code


class Compiled:
    """The value of `goal`, and what lies behind it, for each instance in a batch. Weights are log-scores.

    Raises `NotDenseError` for a program that has no loop nest. Errors call an instance by `noun`.
    """

    name = "native"

    def __init__(
        self, program: ClauseSet, signature: Signature, *, threads: int | None = None, noun: str = "instance"
    ) -> None:
        self.signature = signature
        self.code = code_for(program, signature)
        self.launcher = Launcher(signature, self.code.kernel, threads, noun)

    def best(self, batch: Batch, readout: Readout, width: int) -> tuple[Floats, Integers]:
        """The score of the best proof, and its readout in `width` places: -1 where nothing is written."""
        totals, traces = self._trace(Task("max_plus", "trace", readout), batch, 1, width)
        return totals[:, 0], traces[:, 0]

    def best_cells(self, batch: Batch, name: str) -> Integers:
        """A row for each use of an input in a best proof: the instance, then the indices of the cell."""
        rank = len(self.signature.arrays[self.signature.position(name)].extents)
        _, cells = self.best(batch, Readout(name), rank * (1 + int(batch.sizes.max(initial=0))))
        cells = cells.reshape(len(cells), cells.shape[1] // rank, rank)
        instances, uses = np.nonzero(cells[:, :, 0] >= 0)
        return np.column_stack([instances, cells[instances, uses]])

    def sample(self, batch: Batch, readout: Readout, width: int, draws: int, seeds: Integers) -> Integers:
        """The readouts of proofs drawn in proportion to their weight: [instances, draws, width]."""
        totals, traces = self._trace(Task("log", "trace", readout), batch, draws, width, seeds)
        if self._needs_double(totals):
            return self.sample(batch.astype(_DOUBLE), readout, width, draws, seeds)
        return traces

    def log_partition(self, batch: Batch) -> Floats:
        """The logarithm of the summed weight of all proofs, in float64 whatever the batch."""
        totals = self._totals(Task("log"), batch)
        if batch.dtype != _DOUBLE and self._needs_double(totals):
            return self.log_partition(batch.astype(_DOUBLE))
        return logarithm(totals.T)

    def marginals(self, batch: Batch, names: Sequence[str]) -> tuple[Floats, list[Stack]]:
        """The log-partition, and for each of these inputs the expected number of uses of each cell."""
        totals, shares = self._outside("log", batch, names, 0.0)
        if self._needs_double(totals):
            exact, shares = self.marginals(batch.astype(_DOUBLE), names)
            return exact, list(Batch(batch.sizes, tuple(shares), _DOUBLE).astype(batch.dtype).arrays)
        return logarithm(totals.T), shares

    def regrets(self, batch: Batch, name: str) -> Stack:
        """For each cell of an input, the score of the best proof that uses it minus the best of all."""
        return self._outside("max_plus", batch, [name], -np.inf)[1][0]

    def count(self, batch: Batch) -> list[int]:
        """The exact number of proofs: from a float where that is exact, or else from its residues."""
        batch = batch.astype(_DOUBLE)
        rough = self._totals(Task("magnitude"), batch).tolist()
        primes = [moduli(exponent) for _, exponent in rough]
        repeated = batch.select([instance for instance, own in enumerate(primes) for _ in own])
        salts = np.array([prime for own in primes for prime in own], np.int64)
        residues = iter(self._totals(Task("residue"), repeated, salts)[:, 0].tolist())
        return [
            combine([int(next(residues)) for _ in own], own) if own else int(mantissa * 2.0**exponent)
            for (mantissa, exponent), own in zip(rough, primes, strict=True)
        ]

    def _needs_double(self, totals: Floats) -> bool:
        """Whether probabilities cannot be told at these totals. If they are in float64, that is an error."""
        exponents = totals[:, 1]
        if (exact := (np.abs(exponents) < _RANGES[totals.itemsize]) | (exponents == -np.inf)).all():
            return False
        if totals.dtype == _DOUBLE:
            at = int(exact.argmin())
            raise DeductionError(
                f"the scores of {self.launcher.noun} {at} add up to {logarithm(totals[at]):.3g}, where "
                "a float no longer tells probabilities apart. Scale them down, and forbid with -inf."
            )
        return True

    def _totals(
        self, task: Task, batch: Batch, salts: Integers | None = None, arrays: Sequence[Stack] = ()
    ) -> Floats:
        totals = np.empty((len(batch.sizes), task.parts), batch.dtype)
        self.launcher.run(task, batch, Outputs(totals, None, arrays, salts))
        return totals

    def _outside(
        self, arithmetic: Literal["log", "max_plus"], batch: Batch, names: Sequence[str], nothing: float
    ) -> tuple[Floats, list[Stack]]:
        shares = [filled_like(batch.arrays[self.signature.position(name)], nothing) for name in names]
        return self._totals(Task(arithmetic, "outside", wanted=tuple(names)), batch, arrays=shares), shares

    def _trace(
        self, task: Task, batch: Batch, draws: int, width: int, seeds: Integers | None = None
    ) -> tuple[Floats, Integers]:
        count, room = len(batch.sizes), 4 * width + 64
        totals = np.empty((count, task.parts), batch.dtype)
        while True:
            if (needed := count * draws * width * WORD) > 1 << 20:
                check_memory(needed, memory_limit(), "the result")
            traces = np.empty((count, draws, width), np.int64)
            traces.fill(-1)
            if self.launcher.run(task, batch, Outputs(totals, traces, (), seeds), room):
                return totals, traces
            room *= 4
            width *= 4 if task.readout and task.readout.key is None else 1


def logarithm(parts: Floats) -> Floats:
    """The natural logarithms of numbers given as an array of mantissas and one of powers of two."""
    mantissa, exponent = parts.astype(np.float64)
    with np.errstate(all="ignore"):
        return np.asarray(np.log(mantissa) + exponent * log(2))
