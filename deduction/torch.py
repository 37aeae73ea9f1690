"""Tree CRFs for PyTorch, on any schema. Kernels run on the CPU, and results return to the scores' device."""

from collections.abc import Callable
from math import inf
from typing import Any

from deduction.base.errors import DeductionError, missing_extra
from deduction.base.files import PathLike
from deduction.distributions.trees import GOLD_HEADS, GOLD_LABELS, Parser, Trees, source_of
from deduction.program import Program

try:
    import torch
    from torch import Tensor
except ImportError as error:
    raise missing_extra("torch", "deduction.torch") from error

from deduction.distributions.tensors import TensorDistribution, as_array, as_tensor

__all__ = ["TreeCRF"]

_NOT_SCORES = ("lengths", "fixed", "forbidden")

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
        projective: bool = True,
    ) -> None:
        super().__init__()
        self.parser = Parser(schema, single_root, engine, threads, projective)

    def log_partition(self, arc: Tensor | None = None, lengths: Any = None, **inputs: Any) -> Tensor:
        """For each sentence. Its gradient by `arc`, `labels` and any factor is their marginals."""
        result: Tensor = self._distribution(arc, lengths, inputs).log_partition
        return result

    def marginals(
        self, arc: Tensor | None = None, lengths: Any = None, *, of: str = "arc", **inputs: Any
    ) -> Tensor:
        """The probability of each cell of `arc`, or of the input named `of`. It can be trained through."""
        result: Tensor = self._distribution(arc, lengths, inputs).marginals[of]
        return result

    def entropy(self, arc: Tensor | None = None, lengths: Any = None, **inputs: Any) -> Tensor:
        """For each sentence, in nats. It can be trained through."""
        result: Tensor = self._distribution(arc, lengths, inputs).entropy
        return result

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
        gold = {GOLD_HEADS: as_tensor("heads", heads)}
        if gold_labels is not None:
            gold[GOLD_LABELS] = as_tensor("gold_labels", gold_labels)
        loss = 0 - self._distribution(arc, lengths, inputs).log_prob_with(gold)
        return _REDUCTIONS[reduction](torch.where(loss == inf, 0, loss) if zero_infinity else loss)

    def forward(self, *arguments: Any, **options: Any) -> Tensor:
        """The same as `loss`."""
        return self.loss(*arguments, **options)

    def decode(self, arc: Tensor | None = None, lengths: Any = None, **inputs: Any) -> Tensor:
        """The heads of the best trees, padded with -1."""
        return self._distribution(arc, lengths, inputs).readout()

    def parse(self, arc: Tensor | None = None, lengths: Any = None, **inputs: Any) -> Trees:
        """Every other quantity, in NumPy arrays and without gradients."""
        arrays = {name: as_array(value) for name, value in inputs.items()}
        return self.parser.parse(as_array(arc), as_array(lengths), **arrays)

    def extra_repr(self) -> str:
        return repr(self.parser)

    def _distribution(self, arc: Any, lengths: Any, inputs: dict[str, Any]) -> TensorDistribution:
        scores = inputs.get("labels") if arc is None else arc
        if scores is None:
            raise DeductionError("a tree CRF needs scores: pass arc, labels or both.")
        if lengths is None and isinstance(scores, list | tuple) and scores and isinstance(scores[0], Tensor):
            lengths = [own.shape[0] - 1 for own in scores]
        everything = {"arc": arc, **inputs, "lengths": lengths}
        given = {name: value for name, value in everything.items() if value is not None}
        tensors = {name: as_tensor(name, value) for name, value in given.items()}
        tensors = {name: own if name in _NOT_SCORES else _as_scores(own) for name, own in tensors.items()}
        return TensorDistribution.of(source_of(self.parser), tensors, list(given.values()))


def _as_scores(tensor: Tensor) -> Tensor:
    """As in `Parser.parse`, integers and booleans are numbers like any other."""
    return tensor if tensor.is_floating_point() else tensor.double()
