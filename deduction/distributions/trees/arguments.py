"""From the arrays that a caller passes to a checked batch."""

from collections.abc import Mapping
from operator import attrgetter
from typing import Any, NamedTuple

import numpy as np

from deduction.base.errors import DeductionError
from deduction.distributions.inputs import COPIED_BYTES, DOUBLE, SINGLE, kept, numbers
from deduction.native import Batch, Integers, Stack, converted

_DTYPE, _SHAPE = map(attrgetter, ("dtype", "shape"))
_SCORES = "fiub"
_NARROW = {SINGLE, SINGLE.newbyteorder(), np.dtype(np.float16)}


class Layout(NamedTuple):
    """How the sentences were passed. `width` is the number of words in a row of heads."""

    single: bool
    width: int

    def own(self, results: Any) -> Any:
        """Results for each sentence, in the shape that the caller expects."""
        return results[0] if self.single else results


def stack_of(name: str, value: Any, rank: int, kinds: str = _SCORES) -> tuple[Stack, bool]:
    """An array of `rank` axes for each sentence, and whether the value was that of one sentence."""
    if isinstance(value, list | tuple) and (not value or numbers(name, value[0], kinds).ndim == rank):
        # The types of scores are left to `batch_of`, which saves a pass over a long list.
        plain = kinds == _SCORES and {*map(type, value)} == {np.ndarray}
        return list(value) if plain else [numbers(name, array, kinds) for array in value], False
    array = numbers(name, value, kinds)
    if array.ndim == rank:
        return array[None], True
    if array.ndim != rank + 1:
        hint = " Pass the scores of labelled arcs as labels=." if name == "arc" and array.ndim == 4 else ""
        raise DeductionError(
            f"{name} needs {rank} axes for a sentence or {rank + 1} for a batch, "
            f"and has the shape {list(array.shape)}.{hint}"
        )
    return array, False


def sides_of(arc: Stack) -> int | Integers:
    """The side of each matrix, which is one more than its words: one number if they are stacked."""
    shapes = [*map(_SHAPE, arc)] if isinstance(arc, list) else [arc.shape[1:]]
    for shape in set(shapes):
        if len(shape) != 2 or shape[0] != shape[1] or not shape[0]:
            where = f"sentence {shapes.index(shape)}" if isinstance(arc, list) else "a sentence"
            raise DeductionError(
                f"arc has the shape {list(shape)} for {where}. With n words it is [n+1, n+1]: "
                "arc[h, d] scores head h for dependent d, and 0 is the root."
            )
    return np.fromiter(map(len, arc), np.int64, len(arc)) if isinstance(arc, list) else shapes[0][0]


def matching(name: str, stack: Stack, arc: Stack, rank: int, extra: tuple[int, ...] = ()) -> Stack:
    """Check that an input has `rank` axes as long as those of `arc`, and then the `extra` ones."""
    if len(stack) != len(arc):
        raise DeductionError(f"{name} is for {len(stack)} sentences, and arc for {len(arc)}.")
    if is_listed := isinstance(arc, list) or isinstance(stack, list):
        shapes, sides = [*map(_SHAPE, stack)], [*map(len, arc)]
    else:
        shapes, sides = [np.shape(stack)[1:]], [np.shape(arc)[1]]
    for shape, side in set(zip(shapes, sides, strict=True)):
        if shape != (wanted := (side,) * rank + extra):
            at = [*zip(shapes, sides, strict=True)].index((shape, side))
            where = f"sentence {at}" if is_listed else "a sentence"
            raise DeductionError(f"{name} has the shape {list(shape)} for {where}, and needs {list(wanted)}.")
    if isinstance(arc, list) == isinstance(stack, list):
        return stack
    return list(stack) if isinstance(arc, list) else np.array(stack)


def lengths_of(lengths: object, sides: int | Integers, count: int) -> Integers:
    """The words of each sentence, as a column."""
    if lengths is None:
        if not isinstance(sides, int):
            return sides[:, None] - 1
        column = np.empty((count, 1), np.int64)
        column.fill(sides - 1)
        return column
    given = numbers("lengths", lengths, "iu")
    if given.size != count or given.ndim > 1:
        raise DeductionError(f"lengths has the shape {list(given.shape)}, and there are {count} sentences.")
    given = given.reshape(count)
    if (wrong := (given < 0) | (given >= sides)).any():
        at = int(wrong.argmax())
        words = np.broadcast_to(sides, count)[at] - 1
        raise DeductionError(
            f"lengths[{at}] is {given[at]}, and arc has room for 0 to {words} words. "
            "A length does not count the root."
        )
    return given.astype(np.int64)[:, None]


def batch_of(stacks: Mapping[str, Stack], lengths: Integers, more: list[int]) -> Batch:
    """In float32 if all the scores are. `more` are the sizes after the length, alike in all sentences."""
    types: set[np.dtype[Any]] = set()
    for stack in stacks.values():
        types.update(map(_DTYPE, stack) if isinstance(stack, list) else [stack.dtype])
    if not types <= _NARROW and any(dtype.kind not in _SCORES for dtype in types):
        for name, stack in stacks.items():
            for array in stack:
                numbers(name, array)
    dtype = SINGLE if types <= _NARROW else DOUBLE
    arrays = tuple([stack if types == {dtype} else converted(stack, dtype) for stack in stacks.values()])
    # The lengths tell that a batch is large sooner than the arrays of a list do.
    if len(lengths) == 1 or dtype.itemsize * np.square(lengths + 1).sum() <= COPIED_BYTES:
        arrays = tuple(map(kept, arrays))
    if more:
        lengths = np.column_stack([lengths, np.tile(np.array(more, np.int64), (len(lengths), 1))])
    return Batch(lengths, arrays, dtype)
