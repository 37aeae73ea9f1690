"""The inputs of several instances of one program."""

from collections.abc import Callable, Mapping, Sequence
from typing import Any, NamedTuple, TypeAlias

import numpy as np
from numpy.typing import ArrayLike, DTypeLike, NDArray

from deduction.base.errors import DeductionError
from deduction.native.runtime.execution import check_memory, memory_limit
from deduction.native.signature import Signature

Floats: TypeAlias = NDArray[np.floating[Any]]
Integers: TypeAlias = NDArray[np.int64]

Stack: TypeAlias = Floats | list[Floats]
"""An array for each instance: padded and stacked along a first axis, or in a list."""


class Batch(NamedTuple):
    """`sizes` has a row for each instance, and `arrays` a stack for each array of the signature.

    A kernel trusts a batch: `sizes` is contiguous, every array has the type `dtype`, and no instance
    is larger than its arrays. `Batch.of` checks that.
    """

    sizes: Integers
    arrays: tuple[Stack, ...]
    dtype: np.dtype[Any]

    @staticmethod
    def of(signature: Signature, stacks: Mapping[str, Stack], **given: ArrayLike) -> "Batch":
        """A checked batch. A size that is not given is the most that the first array to have it allows."""
        arrays = [stacks[array.name] for array in signature.arrays]
        known = {name: np.asarray(values, np.int64).reshape(-1) for name, values in given.items()}
        count, *others = {len(values) for values in (*arrays, *known.values())} or {1}
        if others:
            raise DeductionError("every input of a batch needs an entry for each instance.")
        for (name, extents), stack in zip(signature.arrays, arrays, strict=True):
            listed = [array.shape for array in stack] if isinstance(stack, list) else [stack.shape[1:]]
            if any(len(shape) != len(extents) for shape in listed):
                raise DeductionError(f"{name} needs {len(extents)} axes for each instance.")
            shapes = np.array(listed, np.int64).reshape(len(listed), len(extents))
            for lengths, (size, plus) in zip(shapes.T, extents, strict=True):
                values = known.setdefault(size, np.broadcast_to(lengths - plus, len(stack)))
                if np.any(values + plus > lengths):
                    raise DeductionError(f"{name} is too small for the {size} of its instance.")
        sizes = (
            np.array([known[size] for size in signature.sizes], np.int64).reshape(len(known), count).T.copy()
        )
        if np.any(sizes < 0):
            raise DeductionError("a size cannot be negative.")
        types = {array.dtype for stack in arrays for array in _parts(stack)}
        dtype = np.dtype(np.float32 if types == {np.dtype(np.float32)} else np.float64)
        return Batch(sizes, tuple(converted(stack, dtype) for stack in arrays), dtype)

    def astype(self, dtype: DTypeLike) -> "Batch":
        if self.dtype == dtype:
            return self
        return Batch(self.sizes, tuple(converted(stack, dtype) for stack in self.arrays), np.dtype(dtype))

    def with_array(self, position: int, stack: Stack) -> "Batch":
        return Batch(self.sizes, (*self.arrays[:position], stack, *self.arrays[position + 1 :]), self.dtype)

    def select(self, instances: Sequence[int]) -> "Batch":
        """Some of the instances, perhaps repeated, without a copy of their arrays."""
        arrays = tuple([stack[instance] for instance in instances] for stack in self.arrays)
        return Batch(self.sizes[list(instances)], arrays, self.dtype)


def each(stack: Stack, function: Callable[[Floats], Floats]) -> Stack:
    """Apply a function that treats all cells alike. Cells that are never read may hold anything."""
    with np.errstate(all="ignore"):
        return [function(array) for array in stack] if isinstance(stack, list) else function(stack)


def converted(stack: Stack, dtype: DTypeLike) -> Stack:
    if all(array.dtype == dtype for array in _parts(stack)):
        return stack
    check_room(stack, np.dtype(dtype).itemsize)
    return each(stack, lambda array: array.astype(dtype, copy=False))


def filled_like(stack: Stack, value: float) -> Stack:
    check_room(stack)
    # np.zeros does not touch the pages that hold only padding.
    return each(stack, lambda a: np.full(a.shape, value, a.dtype) if value else np.zeros(a.shape, a.dtype))


def _parts(stack: Stack) -> list[Floats]:
    return stack if isinstance(stack, list) else [stack]


def check_room(stack: Stack, cell_bytes: int | None = None) -> None:
    """Before a copy: an input that is broadcast, or mapped from a file, can be far larger than memory."""
    needed = sum(array.size * (cell_bytes or array.itemsize) for array in _parts(stack))
    check_memory(needed, memory_limit(), "an array of scores")
