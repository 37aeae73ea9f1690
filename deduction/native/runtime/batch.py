"""The inputs of several instances of one program."""

from collections.abc import Callable, Mapping, Sequence
from typing import Any, NamedTuple, TypeAlias

import numpy as np
from numpy.typing import DTypeLike, NDArray

from deduction.base.errors import DeductionError
from deduction.base.memory import memory_limit
from deduction.native.runtime.execution import check_memory
from deduction.native.signature import Array, Signature

Floats: TypeAlias = NDArray[np.floating[Any]]
Integers: TypeAlias = NDArray[np.int64]

Stack: TypeAlias = Floats | list[Floats]
"""An array for each instance: padded and stacked along a first axis, or in a list."""

NO_FACT = -1

MAX_VALUE = 2**31 - 1
"""A kernel may keep the values of a function in 32 bits."""

_SINGLE, _DOUBLE, _WHOLE = np.dtype(np.float32), np.dtype(np.float64), np.dtype(np.int64)


class Batch(NamedTuple):
    """`sizes` has a row for each instance, and `arrays` a stack for each array of the signature.

    The arrays at the positions in `shared` have no axis for the instances. Unless the batch is `strict`, a
    weight of NaN or +inf is no error, and makes the results of its instance NaN.

    A kernel trusts a batch: `sizes` is contiguous, all weights have the type `dtype` and all functions
    int64, no instance is larger than its arrays, and all have the same sizes on the axes of a shared array.
    `Batch.of` checks that.
    """

    sizes: Integers
    arrays: tuple[Stack, ...]
    dtype: np.dtype[Any]
    strict: bool = True
    shared: frozenset[int] = frozenset()

    @staticmethod
    def of(
        signature: Signature,
        stacks: Mapping[str, Any],
        scalars: Mapping[str, Any] | None = None,
        strict: bool = True,
        noun: str = "instance",
        reach: "Reach | None" = None,
    ) -> "Batch":
        """A checked batch. A scalar is one integer, or one for each instance.

        A size that is not given is the most that the first array to have it allows, or else as much as
        `reach` says that proofs can use. In errors, an instance is called by `noun`.
        """
        scalars = {name: _whole(value) for name, value in (scalars or {}).items()}
        arrays = [stacks[array.name] for array in signature.arrays]
        counts = {
            len(stack) for array, stack in zip(signature.arrays, arrays, strict=True) if not array.shared
        }
        counts.update(len(value) for value in scalars.values() if not isinstance(value, int))
        if len(counts) > 1:
            raise DeductionError(f"every input of a batch needs an entry for each {noun}.")
        known = _sizes(signature, arrays, scalars, noun)
        ranges = dict(known)
        for size, needed in reach(scalars).items() if reach else ():
            if size in known:
                known[size] = np.minimum(known[size], needed)
        count = counts.pop() if counts else 1
        for position, array in enumerate(signature.arrays):
            if array.function:
                arrays[position] = stack = converted(arrays[position], _WHOLE)
                top = _checked_values(array, stack, known, ranges, count, noun)
                size, plus = array.extents[-1]
                if size not in ranges:
                    known[size] = max(known.get(size, 0), top + 1 - plus)
        sizes = np.empty((count, len(signature.sizes)), np.int64)
        for column, size in enumerate(signature.sizes):
            sizes[:, column] = known[size]
        if sizes.min(initial=0) < 0:
            raise DeductionError("a size cannot be negative.")
        weights = [stack for array, stack in zip(signature.arrays, arrays, strict=True) if not array.function]
        types = {part.dtype for stack in weights for part in _parts(stack)}
        dtype = _SINGLE if types == {_SINGLE} else _DOUBLE
        if types != {dtype}:
            pairs = zip(signature.arrays, arrays, strict=True)
            arrays = [stack if array.function else converted(stack, dtype) for array, stack in pairs]
        return Batch(sizes, tuple(arrays), dtype, strict, signature.shared_positions)

    def astype(self, dtype: DTypeLike) -> "Batch":
        if self.dtype == dtype:
            return self
        arrays = tuple(stack if is_function(stack) else converted(stack, dtype) for stack in self.arrays)
        return self._replace(arrays=arrays, dtype=np.dtype(dtype))

    def with_array(self, position: int, stack: Stack) -> "Batch":
        return self._replace(arrays=(*self.arrays[:position], stack, *self.arrays[position + 1 :]))

    def select(self, instances: Sequence[int]) -> "Batch":
        """Some of the instances, perhaps repeated, without a copy of their arrays."""
        arrays = tuple(
            stack if position in self.shared else [np.asarray(stack[instance]) for instance in instances]
            for position, stack in enumerate(self.arrays)
        )
        return self._replace(sizes=self.sizes[list(instances)], arrays=arrays)


Reach: TypeAlias = Callable[[Mapping[str, Any]], Mapping[str, Any]]
"""From the scalars to the value past which each of some sizes is of no use."""


def _whole(scalar: Any) -> int | Integers:
    if isinstance(scalar, int):
        return scalar
    values = np.asarray(scalar, np.int64)
    return values if values.ndim else int(values)


def _sizes(
    signature: Signature, arrays: Sequence[Stack], scalars: Mapping[str, Any], noun: str
) -> dict[str, Any]:
    """An integer or an array of them for each size, but for the range of a function that indexes nothing."""
    known = dict(scalars)
    for array, stack in zip(signature.arrays, arrays, strict=True):
        axes = array.axes
        if isinstance(stack, list):
            if array.shared or any(part.ndim != len(axes) for part in stack):
                raise DeductionError(f"{array.name} needs {len(axes)} axes for each {noun}.")
            shape: Any = np.array([part.shape for part in stack], np.int64).reshape(len(stack), len(axes)).T
        elif len(shape := stack.shape[not array.shared :]) != len(axes):
            raise DeductionError(f"{array.name} needs {len(axes)} axes for each {noun}.")
        for length, (size, plus) in zip(shape, axes, strict=True):
            is_short = known.setdefault(size, length - plus) + plus > length
            if is_short is not False and np.any(is_short):
                raise DeductionError(f"{array.name} is too small for the {size} of its {noun}.")
    for size in signature.shared_sizes:
        if not isinstance(values := known.get(size, 0), int) and len(np.unique(values)) > 1:
            raise DeductionError(f"a shared input has the axis {size}, which cannot differ within a batch.")
    return known


def _checked_values(
    array: Array, stack: Any, sizes: Mapping[str, Any], ranges: Mapping[str, Any], count: int, noun: str
) -> int:
    """The greatest value of a function, outside its padding. Each must be within its range, if it has one."""
    size, plus = array.extents[-1]
    ends = np.broadcast_to(ranges.get(size, MAX_VALUE) + plus, count)
    if isinstance(stack, np.ndarray) and size in ranges and count:
        top = int(stack.max(initial=NO_FACT))
        if stack.min(initial=0) >= NO_FACT and top < ends.min():
            return top
    lengths, top = [np.broadcast_to(sizes[size] + plus, count) for size, plus in array.axes], NO_FACT
    for instance in range(min(count, 1) if array.shared else count):
        own = np.asarray(stack if array.shared else stack[instance])
        own = np.asarray(own[tuple(slice(max(length[instance], 0)) for length in lengths)])
        if (wrong := (own < NO_FACT) | (own >= ends[instance])).any():
            cell = np.unravel_index(wrong.argmax(), wrong.shape)
            where = cell_name(array.name, cell, None if array.shared else instance, noun)
            raise DeductionError(
                f"{where} is {own[cell]}, and must be from 0 to {ends[instance] - 1}, or {NO_FACT} for none."
            )
        top = max(top, int(own.max(initial=NO_FACT)))
    return top


def cell_name(name: str, cell: Sequence[Any], instance: int | None, noun: str) -> str:
    """A cell of a shared input has no instance."""
    indices = f"[{', '.join(map(str, cell))}]" if len(cell) else ""
    return name + indices + ("" if instance is None else f" of {noun} {instance}")


def is_function(stack: Stack) -> bool:
    return any(part.dtype == _WHOLE for part in _parts(stack)[:1])


def each(stack: Stack, function: Callable[[Floats], Floats]) -> Stack:
    """Apply a function that treats all cells alike. Cells that are never read may hold anything."""
    with np.errstate(all="ignore"):
        return [function(array) for array in stack] if isinstance(stack, list) else function(stack)


def converted(stack: Stack, dtype: DTypeLike) -> Stack:
    if {array.dtype for array in _parts(stack)} <= {np.dtype(dtype)}:
        return stack
    check_room(stack, np.dtype(dtype).itemsize)
    return each(stack, lambda array: np.asarray(array, dtype))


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
