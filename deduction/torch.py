"""Tree CRFs for PyTorch, on any schema. Kernels run on the CPU, and results return to the scores' device."""

from collections.abc import Callable, Mapping, Sequence
from typing import Any

import numpy as np

from deduction.base.errors import DeductionError, missing_extra
from deduction.base.files import PathLike
from deduction.distributions.trees import Parser, Trees
from deduction.program import Program

try:
    import torch
    from torch import Tensor
except ImportError as error:
    raise missing_extra("torch", "deduction.torch") from error

__all__ = ["TreeCRF"]

_Quantity = Callable[[Trees, Sequence[str]], tuple[Any, Mapping[str, Any]]]
"""A number for each sentence, and its gradient by each of the named inputs."""

_REDUCTIONS: dict[str, Callable[[Tensor], Tensor]] = {
    "mean": torch.mean,
    "sum": torch.sum,
    "none": lambda x: x,
}


class TreeCRF(torch.nn.Module):
    """A layer without parameters. It takes the options of `Parser`, and its methods those of `parse`."""

    def __init__(
        self,
        schema: PathLike | Program = "split_head",
        single_root: bool = True,
        engine: str = "auto",
        threads: int | None = None,
    ) -> None:
        super().__init__()
        self.parser = Parser(schema, single_root, engine, threads)

    def log_partition(self, arc: Tensor | None = None, lengths: Any = None, **inputs: Any) -> Tensor:
        """For each sentence. Its gradient by `arc`, `labels` and any factor is their marginals."""

        def quantity(trees: Trees, names: Sequence[str]) -> tuple[Any, Mapping[str, Any]]:
            gradients = trees.gradients(names) if names else {}
            return trees.log_partition, gradients

        return self._differentiable(quantity, arc, lengths, inputs)

    def loss(
        self,
        arc: Tensor | None,
        heads: Any,
        lengths: Any = None,
        *,
        gold_labels: Any = None,
        reduction: str = "mean",
        zero_infinity: bool = False,
        **inputs: Any,
    ) -> Tensor:
        """Minus the log-probability of the trees that agree with `heads`, where -1 is not annotated.

        If no tree agrees, as when arcs cross, a sentence has no gradient, and its loss is infinite or,
        with `zero_infinity`, 0. `reduction` is "mean" or "sum" over the sentences, or "none".
        """
        if reduction not in _REDUCTIONS:
            raise DeductionError(f"reduction is {reduction!r}. Choose from {', '.join(_REDUCTIONS)}.")

        def quantity(trees: Trees, names: Sequence[str]) -> tuple[Any, Mapping[str, Any]]:
            gold = trees.given(_array(heads), _array(gold_labels))
            expected, observed = (side.gradients(names) if names else {} for side in (trees, gold))
            impossible = np.isneginf(gold.precise_log_partition)
            for name in names:
                expected[name] -= observed[name]
                expected[name][impossible] = 0
            with np.errstate(invalid="ignore"):
                loss = np.maximum(trees.precise_log_partition - gold.precise_log_partition, 0)
            loss = np.where(impossible, 0 if zero_infinity else np.inf, loss)
            return loss.astype(trees.log_partition.dtype), expected

        return _REDUCTIONS[reduction](self._differentiable(quantity, arc, lengths, inputs))

    def forward(self, *arguments: Any, **options: Any) -> Tensor:
        """The same as `loss`."""
        return self.loss(*arguments, **options)

    def decode(self, arc: Tensor | None = None, lengths: Any = None, **inputs: Any) -> Tensor:
        """The heads of the best trees, padded with -1."""
        device = self._device(arc, inputs)
        return torch.from_numpy(self.parse(arc, lengths, **inputs).heads).to(device)

    def parse(self, arc: Tensor | None = None, lengths: Any = None, **inputs: Any) -> Trees:
        """Every other quantity, in NumPy arrays and without gradients."""
        arrays = {name: _array(value) for name, value in inputs.items()}
        return self.parser.parse(_array(arc), _array(lengths), **arrays)

    def extra_repr(self) -> str:
        return repr(self.parser)

    def _device(self, arc: Tensor | None, inputs: Mapping[str, Any]) -> torch.device:
        scores = inputs.get("labels") if arc is None else arc
        if not isinstance(scores, Tensor):
            raise DeductionError(
                f"scores are one tensor, padded if it is a batch, not of the type {type(scores).__name__}."
            )
        return scores.device

    def _differentiable(
        self, quantity: _Quantity, arc: Tensor | None, lengths: Any, inputs: Mapping[str, Any]
    ) -> Tensor:
        device = self._device(arc, inputs)
        learned = {
            name: value
            for name, value in {"arc": arc, **inputs}.items()
            if isinstance(value, Tensor) and value.requires_grad and torch.is_grad_enabled()
        }
        value, gradients = quantity(self.parse(arc, lengths, **inputs), list(learned))
        known = [torch.from_numpy(gradients[name]).to(tensor.device) for name, tensor in learned.items()]
        result: Tensor = _KnownGradient.apply(torch.as_tensor(value).to(device), known, *learned.values())  # type: ignore[no-untyped-call]
        return result


class _KnownGradient(torch.autograd.Function):
    """Ties a value that was computed outside PyTorch to the tensors that it depends on."""

    @staticmethod
    def forward(context: Any, value: Tensor, gradients: list[Tensor], *tensors: Tensor) -> Tensor:
        context.save_for_backward(*gradients)
        return value.clone()

    @staticmethod
    def backward(context: Any, *upstream: Tensor) -> tuple[Tensor | None, ...]:
        if torch.is_grad_enabled():
            raise DeductionError("a tree CRF has no second derivatives. Do not pass create_graph=True.")
        (weights,) = upstream
        scaled = [
            gradient
            * weights.to(gradient.device).reshape(weights.shape + (1,) * (gradient.ndim - weights.ndim))
            for gradient in context.saved_tensors
        ]
        return None, None, *scaled


def _array(value: Any) -> Any:
    if isinstance(value, list | tuple):
        return [_array(part) for part in value]
    if not isinstance(value, Tensor):
        return value
    try:
        # NumPy has no bfloat16.
        return (value.float() if value.dtype == torch.bfloat16 else value).numpy(force=True)
    except (RuntimeError, TypeError) as error:
        raise DeductionError(
            f"a tensor must be dense and hold its values, which rules out torch.func: {error}"
        ) from None
