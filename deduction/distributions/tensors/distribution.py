"""A distribution whose inputs and results are tensors."""

from collections.abc import Mapping, Sequence
from math import inf
from typing import Any, Self

import numpy as np
import torch
from torch import Tensor

from deduction.base.errors import DeductionError
from deduction.distributions.arrays import ArrayDistribution, Source
from deduction.distributions.distribution import Distribution
from deduction.distributions.inputs import LARGEST, NO_FACT, fixed_seed, numbers
from deduction.distributions.results import Choice
from deduction.distributions.tensors.calls import Call, Question
from deduction.distributions.tensors.operator import arrays_of, run

_CPU = torch.device("cpu")


class TensorDistribution(Distribution):
    """`inputs` are on the CPU, and the scores among them have one type. Results go to `device`.

    Unless it is `strict`, a score of NaN or +inf makes the results of its example NaN.
    """

    _library = torch

    def __init__(self, source: Source, inputs: dict[str, Tensor], device: torch.device, strict: bool) -> None:
        scored = [name for name in inputs if inputs[name].is_floating_point()]
        batched = [at for at, name in enumerate(inputs) if source.is_batched(name, inputs[name])]
        examples = list(inputs.values())[batched[0]].shape[0] if batched else None
        super().__init__(source.vocabulary, inputs, scored, examples)
        self._source, self._device, self._strict = source, device, strict
        self._batched = batched[0] if batched else None
        self._dtype = inputs[scored[0]].dtype if scored else torch.float64
        self._bound = None if torch.compiler.is_compiling() else self._bind()
        self._has_values = self._bound is not None

    @classmethod
    def of_inputs(cls, source: Source, inputs: Mapping[str, Any]) -> Self:
        """From the arguments of a compiled program."""
        tensors = {name: as_tensor(name, value) for name, value in inputs.items()}
        for name, tensor in list(tensors.items()):
            if tensor.dtype == torch.bool or source.vocabulary.inputs[name] == 0:
                tensors[name] = _scores_of(tensor)
        return cls.of(source, tensors, list(inputs.values()))

    @classmethod
    def of(cls, source: Source, tensors: Mapping[str, Tensor], given: Sequence[Any]) -> Self:
        """From the tensors that stand for the values that a caller has `given`, in the same order.

        Mixed precision may overflow, and then wants a loss that is not finite, and no error. That is taken
        to be possible in half precision, under autocast, and in float32 with gradients.
        """
        floats = [t for t, value in zip(tensors.values(), given, strict=True) if _has_precision(value)]
        widths = {tensor.dtype.itemsize for tensor in floats}
        dtype = torch.float32 if max(widths, default=8) <= 4 else torch.float64
        may_overflow = (
            any(tensor.requires_grad and tensor.dtype == torch.float32 for tensor in floats)
            or min(widths, default=8) < 4
            or torch.is_autocast_enabled()
            or torch.is_autocast_enabled("cpu")
        )
        inputs, devices = dict(tensors), [t.device for t in (*floats, *tensors.values()) if not t.is_cpu]
        for name, tensor in tensors.items():
            if devices or (tensor.dtype != dtype and tensor.is_floating_point()):
                inputs[name] = tensor.to(_CPU, dtype if tensor.is_floating_point() else tensor.dtype)
        return cls(source, inputs, devices[0] if devices else _CPU, not may_overflow)

    @property
    def engine(self) -> str:
        if self._bound is None:
            raise DeductionError("the engine is not known while a function is traced.")
        return self._bound.engine

    def log_prob_with(self, inputs: Mapping[str, Tensor]) -> Tensor:
        """The log-probability of the proofs that are left when the source gets these inputs too."""
        more = {name: tensor.cpu() for name, tensor in inputs.items()}
        result: Tensor = self._log_ratio(self._with({**self._inputs, **more}))
        return result

    def readout(self) -> Tensor:
        """The best proof in the source's own form."""
        return self._ask("readout", ()).to(self._device)

    def _bind(self) -> ArrayDistribution | None:
        """Check the inputs now, unless a transform of `torch.func` hides their values."""
        if (arrays := arrays_of(self._inputs.values())) is None:
            return None
        return self._source.bind(dict(zip(self._inputs, arrays, strict=True)), strict=self._strict)

    def _ask(self, kind: Any, wanted: Sequence[str], *more: Tensor, **options: Any) -> Tensor:
        question = Question(kind, tuple(self._inputs), self._batched, self._strict, tuple(wanted), **options)
        tensors = [*self._inputs.values(), *more]
        if kind not in ("value", "gradient"):
            tensors = [tensor.detach() for tensor in tensors]
        return run(Call(self._source, question, self._bound), tensors)[0]

    def _with(self, inputs: Mapping[str, Any]) -> Self:
        return type(self)(self._source, dict(inputs), self._device, self._strict)

    def _in_double(self) -> Self:
        if self._dtype == torch.float64:
            return self
        return self._with({n: t.double() if n in self._scored else t for n, t in self._inputs.items()})

    def _derivative(self, directions: list[dict[str, Any]]) -> Tensor:
        learned = [name for name in self._scored if self._inputs[name].requires_grad]
        return self._ask(
            "value",
            learned if torch.is_grad_enabled() else (),
            *[tensor for direction in directions for tensor in direction.values()],
            directions=tuple([tuple(direction) for direction in directions]),
        )

    def _marginals(self, name: str) -> Tensor:
        weights = torch.ones(1 if self._examples is None else self._examples, dtype=torch.float64)
        return self._ask("gradient", [name], weights).to(self._device)

    def _best_scores(self, k: int) -> Tensor:
        return self._ask("value", (), ranks=k)

    def _uses(self, choice: Choice, name: str) -> Tensor:
        seeds = [] if choice.seed is None else [choice.seed]
        return self._ask("uses", [name], *seeds, ranks=choice.number).to(self._device)

    def _best_labels(self, name: str) -> Tensor:
        return self._ask("labels", [name]).to(self._device)

    def _count(self) -> Tensor:
        if self._bound is not None and all(count <= LARGEST for count in self._bound.counts):
            counts = torch.tensor(self._bound.counts, dtype=torch.int64)
        else:
            counts = self._ask("count", ())
        return (counts[0] if self._examples is None else counts).to(self._device)

    def _seed(self, seed: Any) -> Tensor:
        if seed is None:
            return torch.randint(LARGEST, ())
        if isinstance(seed, torch.Generator):
            return torch.randint(LARGEST, (), generator=seed)
        return torch.tensor(fixed_seed(seed))

    def _zeros(self, name: str) -> Tensor:
        return self._ask("zeros", [name])

    def _zeros_like(self, value: Any) -> Tensor:
        return torch.zeros((), dtype=self._dtype).expand(value.shape)

    def _mask(self, name: str, value: Any) -> tuple[Tensor, bool]:
        mask = as_tensor(name, value, 0).detach().cpu()
        return mask, not mask.is_floating_point() and mask.dtype != torch.bool

    def _result(self, values: Any) -> Tensor:
        own: Tensor = values[..., 0] if self._examples is None else values
        return own.to(self._dtype) if self._device == _CPU else own.to(self._dtype).to(self._device)


def _scores_of(tensor: Tensor) -> Tensor:
    """True as 0 and False as -inf, and integers as floats."""
    if tensor.dtype == torch.bool:
        return torch.where(tensor, 0.0, -inf)
    return tensor if tensor.is_floating_point() else tensor.double()


def as_tensor(name: str, value: Any, padding: float = -inf) -> Tensor:
    """One tensor. A list of them is padded: floats with `padding`, and otherwise with -1 or False."""
    if isinstance(value, Tensor):
        if value.is_meta or value.layout != torch.strided or value.is_complex():
            raise DeductionError(f"{name} must be dense, and hold real numbers.")
        return value
    if type(value) is int and abs(value) <= LARGEST:
        return torch.scalar_tensor(value, dtype=torch.int64)
    if isinstance(value, list | tuple) and value and not isinstance(value[0], bool | int | float):
        return _stacked(name, [as_tensor(name, part, padding) for part in value], padding)
    if not torch.compiler.is_compiling():
        return torch.from_numpy(_native(numbers(name, value)))
    if isinstance(value, np.ndarray):
        return torch.from_numpy(value)
    values = value if isinstance(value, list | tuple) else [value]
    return torch.tensor(value, dtype=torch.float64 if any(isinstance(v, float) for v in values) else None)


def as_array(value: Any) -> Any:
    """A tensor, or a list of them, in NumPy. Anything else as it is."""
    if isinstance(value, list | tuple):
        return [as_array(part) for part in value]
    if not isinstance(value, Tensor):
        return value
    try:
        # NumPy has no bfloat16.
        return (value.float() if value.dtype == torch.bfloat16 else value).numpy(force=True)
    except (RuntimeError, TypeError) as error:
        raise DeductionError(f"a tensor must be dense and hold its values: {error}") from None


def _native(array: Any) -> Any:
    """PyTorch takes only writable arrays, in the machine's byte order and with no negative stride."""
    dtype = np.dtype(np.int64) if array.dtype.kind == "u" else array.dtype.newbyteorder("=")
    return np.require(array, dtype, ["C", "W", "A"])


def _stacked(name: str, parts: list[Tensor], padding: float) -> Tensor:
    if any(part.ndim != parts[0].ndim for part in parts):
        raise DeductionError(f"the entries of {name} must all have the same number of axes.")
    # An empty list is read as floats, whatever the others hold.
    model = ([part for part in parts if part.numel()] or parts)[0]
    filler = padding if model.is_floating_point() else 0 if model.dtype == torch.bool else NO_FACT
    lengths = [max([part.shape[axis] for part in parts]) for axis in range(model.ndim)]
    padded = []
    for part in parts:
        margins = [m for axis in reversed(range(part.ndim)) for m in (0, lengths[axis] - part.shape[axis])]
        own = part if part.numel() else part.to(model.dtype)
        padded.append(torch.nn.functional.pad(own, margins, value=filler) if margins else own)
    return torch.stack(padded)


def _has_precision(value: Any) -> bool:
    """Whether a value is of floats with a precision of their own, as those of Python are not."""
    first = value[0] if isinstance(value, (list, tuple)) and value else value
    if isinstance(first, (np.ndarray, np.generic)):
        first = as_tensor("an array", first)
    return isinstance(first, Tensor) and first.is_floating_point()
