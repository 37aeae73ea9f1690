"""From the values that a caller passes to arrays of scores and arrays of integers."""

from collections.abc import Iterable, Mapping
from operator import attrgetter
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from deduction.base.errors import DeductionError
from deduction.native import check_room, converted, each

COPIED_BYTES = 1 << 20
"""An input up to this size is copied, so that a caller may reuse its buffer before reading a result."""

NO_FACT = -1
"""In an array of integers."""

SINGLE, DOUBLE, WHOLE = np.dtype(np.float32), np.dtype(np.float64), np.dtype(np.int64)

LARGEST = 2**63 - 1
"""In int64."""

_DTYPE, _SHAPE, _AXES = map(attrgetter, ("dtype", "shape", "ndim"))

_WANTED = {"iu": "integers", "b": "True and False"}


class Form(NamedTuple):
    """The shape of an input. `lengths` are those of one example, and None where examples differ."""

    name: str
    is_function: bool
    examples: int | None
    """None if the batch shares the input."""
    lengths: tuple[int | None, ...]

    def shape(self, axis: int | None = None, length: object = None) -> str:
        """As the caller would write it, perhaps with another length on one axis."""
        lengths = [length if at == axis else ":" if n is None else n for at, n in enumerate(self.lengths)]
        whole = lengths if self.examples is None else [self.examples, *lengths]
        return f"[{', '.join(map(str, whole))}]"


def numbers(name: str, value: object, kinds: str = "fiub") -> NDArray[Any]:
    """An array of one of these kinds of NumPy, over the caller's data if that is possible."""
    try:
        array = np.asarray(value)
    except (ValueError, TypeError, RuntimeError) as error:
        hint = " For tensors, use deduction.torch." if hasattr(value, "detach") else ""
        raise DeductionError(f"{name} is not an array of numbers: {str(error).rstrip('.')}.{hint}") from None
    if array.dtype.kind not in kinds and array.size:
        raise DeductionError(f"{name} must hold {_WANTED.get(kinds, 'real numbers')}, not {array.dtype}.")
    return array


def natural(name: str, value: object, least: int = 0) -> int:
    """An argument that must be a whole number."""
    if isinstance(value, bool) or not isinstance(value, int | np.integer) or value < least:
        raise DeductionError(f"{name} must be an integer of at least {least}, not {value!r}.")
    return int(value)


def seeds_of(seed: Any, examples: int) -> NDArray[np.int64]:
    """A seed for each example."""
    try:
        return np.random.default_rng(seed).integers(2**63, size=examples)
    except (TypeError, ValueError):
        raise DeductionError(f"a seed is a natural number or a numpy Generator, not {seed!r}.") from None


def fixed_seed(seed: Any) -> int:
    """A seed as one number of 63 bits, so that the same samples can be drawn again for each name."""
    return seed if type(seed) is int and 0 <= seed <= LARGEST else int(seeds_of(seed, 1)[0])


def kept(stack: Any) -> Any:
    """A copy of an array or a list of arrays, unless it is large."""
    if isinstance(stack, list):
        small = sum([array.nbytes for array in stack]) <= COPIED_BYTES
        return [array.copy() for array in stack] if small else stack
    return stack.copy() if stack.nbytes <= COPIED_BYTES else stack


def has_batch_axis(name: str, arity: int, is_function: bool, shape: tuple[int, ...]) -> bool:
    """Whether an array is for each example. It is an error if its axes suit neither reading."""
    axes = arity - 1 if is_function else arity
    if len(shape) not in (axes, axes + 1):
        if is_function:
            kind, hint = "integers", " Integers give the last argument of each fact; scores must be floats."
        else:
            kind, hint = "scores", " To give the last argument of each fact, pass integers." if arity else ""
        raise DeductionError(
            f"{name} has the shape {list(shape)}. As {kind} for {name}/{arity} it needs {axes} axes, "
            f"or {axes + 1} with the batch first.{hint}"
        )
    return len(shape) > axes


def read_inputs(arities: Mapping[str, int], inputs: Mapping[str, Any]) -> dict[str, Any]:
    """Each input as int64 or as scores. Those are float32 if every array of floats is that or narrower."""
    stacks, is_narrow = {}, None
    for name, value in inputs.items():
        stack = value if type(value) is np.ndarray else as_stack(name, value)
        dtype, arity = _dtype(name, stack), arities[name]
        is_function = dtype.kind in "iu" and arity > 0
        if isinstance(stack, list) and stack[0].ndim != (arity - 1 if is_function else arity):
            # It is one array, given row by row.
            stack = numbers(name, stack)
        # An empty list is read as floats.
        is_function |= not isinstance(stack, list) and not stack.size and stack.ndim == arity - 1
        # As in NumPy's arithmetic, the floats of Python have no say in the precision.
        if dtype.kind == "f" and _has_precision(value):
            is_narrow = dtype.itemsize <= SINGLE.itemsize and is_narrow is not False
        stacks[name] = stack, dtype, is_function
    precision = SINGLE if is_narrow else DOUBLE
    return {
        name: _converted(stack, dtype, WHOLE if is_function else precision)
        for name, (stack, dtype, is_function) in stacks.items()
    }


def precision_of(stacks: Iterable[Any]) -> np.dtype[Any]:
    """The type of the scores among inputs that have been read."""
    dtypes = (stack[0].dtype if isinstance(stack, list) else stack.dtype for stack in stacks)
    return next((dtype for dtype in dtypes if dtype != WHOLE), DOUBLE)


def form_of(name: str, arity: int, stack: Any) -> Form:
    """The form of an input that has been read."""
    if isinstance(stack, list):
        axes = zip(*{*map(_SHAPE, stack)}, strict=True)
        lengths = tuple([axis[0] if len(set(axis)) == 1 else None for axis in axes])
        return Form(name, stack[0].dtype == WHOLE, len(stack), lengths)
    is_function = stack.dtype == WHOLE
    if has_batch_axis(name, arity, is_function, stack.shape):
        return Form(name, is_function, len(stack), stack.shape[1:])
    return Form(name, is_function, None, stack.shape)


def count_examples(forms: tuple[Form, ...]) -> int | None:
    """The size of the batch, on which the inputs must agree. None if no input has a batch axis."""
    batched = [form for form in forms if form.examples is not None]
    for form in batched:
        if form.examples != batched[0].examples:
            raise DeductionError(
                f"{form.name} has the shape {form.shape()}, which is for {form.examples} examples, and "
                f"{batched[0].name} is for {batched[0].examples}. It needs "
                f"{form._replace(examples=batched[0].examples).shape()}, or "
                f"{form._replace(examples=None).shape()} to be shared."
            )
    return batched[0].examples if batched else None


def as_stack(name: str, value: Any) -> Any:
    """An array; or a list of arrays, if the value is one or its entries differ in shape."""
    if not isinstance(value, list | tuple) or not value or np.isscalar(value[0]):
        return numbers(name, value)
    are_arrays = {*map(type, value)} == {np.ndarray}
    arrays = list(value) if are_arrays else [numbers(name, part) for part in value]
    if len({*map(_AXES, arrays)}) > 1:
        raise DeductionError(f"the entries of {name} must all have the same number of axes.")
    return arrays if (are_arrays and arrays[0].ndim) or len({*map(_SHAPE, arrays)}) > 1 else np.array(arrays)


def padded(stack: Any, padding: float = -np.inf) -> NDArray[Any]:
    """A list of arrays as one. Floats are padded with `padding`, and others with -1 or False."""
    if not isinstance(stack, list):
        return np.asarray(stack)
    dtype = _dtype("a list", stack)
    filler, dtype = {"f": (padding, dtype), "b": (False, dtype)}.get(dtype.kind, (NO_FACT, WHOLE))
    shape = (len(stack), *np.max([array.shape for array in stack], axis=0))
    check_room(np.broadcast_to(dtype.type(0), shape))
    whole = np.full(shape, filler, dtype)
    for row, array in zip(whole, stack, strict=True):
        row[tuple(map(slice, array.shape))] = array
    return whole


def _dtype(name: str, stack: Any) -> np.dtype[Any]:
    """An empty list is read as floats, so in a list the arrays that hold something decide."""
    if not isinstance(stack, list):
        dtype: np.dtype[Any] = stack.dtype
    elif len(dtypes := {*map(_DTYPE, stack)}) == 1:
        (dtype,) = dtypes
    else:
        dtype = np.result_type(*{array.dtype for array in stack if array.size} or dtypes)
    if dtype.kind not in "fiub":
        raise DeductionError(f"{name} must hold real numbers, not {dtype}.")
    return dtype


def _has_precision(value: Any) -> bool:
    return hasattr(value[0] if isinstance(value, list | tuple) and value else value, "dtype")


def _converted(stack: Any, dtype: np.dtype[Any], wanted: np.dtype[Any]) -> Any:
    if dtype.kind != "b" or wanted == WHOLE:
        return converted(stack, wanted)
    check_room(stack, wanted.itemsize)
    return each(stack, lambda facts: np.where(facts, wanted.type(0), wanted.type(-np.inf)))
