"""Weights of NaN and +inf. They are errors if a proof can use them, and padding if not.

A kernel packs the cells that the rules may read, which can be more than any proof uses. So when it meets a
bad one, the program runs again with a score of 1 for each bad cell and 0 for the others.
"""

from collections.abc import Callable
from typing import Any

import numpy as np
from numpy.typing import NDArray

from deduction.base.errors import DeductionError
from deduction.native.proofs import Proofs
from deduction.native.runtime import Batch, Floats, cell_name, check_room, each, is_function
from deduction.native.signature import Signature


class BadWeightError(DeductionError):
    """NaN or +inf in a cell that a proof can use. `instance` is None for a shared input."""

    def __init__(
        self, instance: int | None, name: str, cell: tuple[int, ...], weight: float, noun: str
    ) -> None:
        where = cell_name(name, cell, instance, noun)
        super().__init__(f"{where} is {weight}. A score must be a finite number, or -inf to forbid it.")
        self.args = self.instance, self.name, self.cell, self.weight, _ = instance, name, cell, weight, noun


def marked(batch: Batch) -> Batch:
    """The best proof scores more than 0 if some proof uses a bad cell."""
    return _mapped(batch, lambda a: np.where(a < np.inf, np.where(a > -np.inf, 0, a), 1))


def cleaned(batch: Batch) -> Batch:
    """Every bad cell is no fact."""
    return _mapped(batch, lambda a: np.where(a < np.inf, a, -np.inf))


def first_fault(
    signature: Signature, batch: Batch, instance: int, proof: Proofs, noun: str
) -> BadWeightError:
    """The error for a proof of one instance that uses a bad cell."""
    faults = []
    for array, stack in zip(signature.arrays, batch.arrays, strict=True):
        weights = np.asarray(stack if array.shared else stack[instance])
        for cell in [] if array.function else sorted(map(tuple, proof.cells(array.name)[:, 2:].tolist())):
            if not weights[cell] < np.inf:
                faults.append((None if array.shared else instance, array.name, cell, float(weights[cell])))
    return BadWeightError(*faults[0], noun)


def _mapped(batch: Batch, function: Callable[[Floats], NDArray[Any]]) -> Batch:
    def apply(array: Floats) -> Floats:
        """An axis that is broadcast stays so."""
        distinct = array[(*(slice(None if stride else 1) for stride in array.strides), ...)]
        check_room(distinct)
        return np.broadcast_to(np.asarray(function(distinct), array.dtype), array.shape)

    return batch._replace(arrays=tuple(s if is_function(s) else each(s, apply) for s in batch.arrays))
