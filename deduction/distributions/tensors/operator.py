"""One PyTorch operator for every quantity of every program.

Its derivatives are calls of itself with one more direction, so it has them in any order. A graph that
`torch.compile` traces holds the custom operator `deduction::run`. Eager code takes an autograd function
with the same rules, which is quicker to call, and `torch.func` takes one that it can transform.
"""

from collections.abc import Callable, Iterable, Sequence
from typing import Any, TypeAlias

import torch
from numpy.typing import NDArray
from torch import Tensor
from torch.autograd import forward_ad

from deduction.base.errors import DeductionError
from deduction.distributions.tensors.calls import Call, Operands, Question, answer, read_call, scaled

_Run: TypeAlias = Callable[[Call, Sequence[Tensor]], Sequence[Tensor]]
_Sums: TypeAlias = dict[str, Tensor]


def run(call: Call, tensors: Sequence[Tensor]) -> Sequence[Tensor]:
    """The outputs that a `Question` describes. All tensors are on the CPU."""
    if torch.compiler.is_compiling():
        return _traced(call, tensors)
    if torch._C._are_functorch_transforms_active():
        function: Any = _Transformable
    elif _is_recorded(tensors):
        function = _Eager
    else:
        return _compute(call, tensors)
    outputs: Sequence[Tensor] = function.apply(call, *tensors)
    return outputs


def arrays_of(tensors: Iterable[Tensor]) -> list[NDArray[Any]] | None:
    """None if a transform of `torch.func` hides the values."""
    try:
        return [tensor.numpy(force=True) for tensor in tensors]
    except RuntimeError:
        return None


def _is_recorded(tensors: Sequence[Tensor]) -> bool:
    """Whether autograd follows a call, in either mode."""
    if torch.is_grad_enabled() and any(tensor.requires_grad for tensor in tensors):
        return True
    if forward_ad._current_level < 0:
        return False
    return any(forward_ad.unpack_dual(t).tangent is not None for t in tensors)  # type: ignore[no-untyped-call]


def _compute(call: Call, tensors: Sequence[Tensor]) -> list[Tensor]:
    if (arrays := arrays_of(tensors)) is None:
        raise DeductionError("a tensor must be dense and hold its values.")
    return [torch.from_numpy(array).contiguous() for array in answer(call, arrays)]


class _Derivatives:
    """More calls on the inputs of one that has been made."""

    def __init__(self, call: Call, saved: Sequence[Tensor], run: _Run) -> None:
        self._call, self._run = call, run
        self.inputs, self.directions, self.rest = Operands.of(call.question, saved)

    def value(self, directions: list[_Sums]) -> Tensor:
        return self._ask("value", (), directions, ())[0]

    def gradient(self, wanted: Sequence[str], directions: list[_Sums], *rest: Tensor) -> _Sums:
        if not wanted:
            return {}
        return dict(zip(wanted, self._ask("gradient", tuple(wanted), directions, rest), strict=True))

    def others(self, at: int) -> list[_Sums]:
        return self.directions[:at] + self.directions[at + 1 :]

    def _ask(
        self, kind: Any, wanted: tuple[str, ...], directions: list[_Sums], rest: Sequence[Tensor]
    ) -> Sequence[Tensor]:
        source, question = self._call.source, self._call.question
        question = question._replace(kind=kind, wanted=wanted, directions=tuple(map(tuple, directions)))
        return self._run(Call(source, question), Operands(self.inputs, directions, rest).flat())


def _backward(
    call: Call, saved: Sequence[Tensor], needed: Sequence[bool], upstream: Sequence[Tensor | None], run: _Run
) -> list[Tensor | None]:
    question, calls, needs = call.question, _Derivatives(call, saved, run), Operands.of(call.question, needed)
    scores = tuple([name for name, is_needed in needs.inputs.items() if is_needed])
    rest: list[Tensor | None] = [None] * len(needs.rest)
    if question.kind == "value":
        if (weights := upstream[0]) is None:
            return [None] * len(needed)
        more, known = [], calls.rest if scores == question.wanted else ()
    else:
        pairs = zip(question.wanted, upstream, strict=True)
        more, known, weights = [{name: own for name, own in pairs if own is not None}], (), calls.rest[0]
        if needs.rest[0]:
            rest[0] = calls.value(calls.directions + more)
    by_input = calls.gradient(scores, calls.directions + more, weights, *known)
    by_direction = [
        calls.gradient([name for name in own if own[name]], calls.others(at) + more, weights)
        for at, own in enumerate(needs.directions)
    ]
    groups = zip([by_input, *by_direction], [needs.inputs, *needs.directions], strict=True)
    return [found.get(name) for found, names in groups for name in names] + rest


def _from_known(call: Call, saved: Sequence[Tensor], weights: Tensor | None) -> list[Tensor | None] | None:
    """The usual backward pass, without another call: only scaling, of the gradient that came with a value."""
    question = call.question
    if question.kind != "value" or question.directions or not question.wanted or weights is None:
        return None
    if torch.is_grad_enabled() or _is_recorded([*saved[: len(question.inputs)], weights]):
        return None
    if (arrays := arrays_of([weights, *saved[len(question.inputs) :]])) is None:
        return None
    if (gradients := scaled(call, arrays[1:], arrays[0])) is None:
        return None
    found = dict(zip(question.wanted, map(torch.from_numpy, gradients), strict=True))
    return [found.get(name) for name in question.inputs]


def _tangents(call: Call, saved: Sequence[Tensor], changes: Sequence[Any]) -> list[Tensor | None]:
    """Forward mode. The outputs are linear in each direction, and a gradient in its weights."""
    question, calls, moved = (
        call.question,
        _Derivatives(call, saved, run),
        Operands.of(call.question, changes),
    )
    others = [calls.directions, *map(calls.others, range(len(calls.directions)))]
    steps = [{n: t for n, t in own.items() if t is not None} for own in (moved.inputs, *moved.directions)]
    terms = [[*kept, step] for kept, step in zip(others, steps, strict=True) if step]
    if question.kind == "value":
        return [torch.stack([calls.value(term) for term in terms]).sum(0), *[None] * len(question.wanted)]
    parts = [calls.gradient(question.wanted, term, calls.rest[0]) for term in terms]
    if moved.rest[0] is not None:
        parts.append(calls.gradient(question.wanted, calls.directions, moved.rest[0]))
    return [torch.stack([part[name] for part in parts]).sum(0) for name in question.wanted]


def _remember(context: Any, call: Call, tensors: Sequence[Tensor], outputs: Sequence[Tensor]) -> list[Tensor]:
    """The gradient that came with a value is kept for the backward pass, as a constant."""
    known = outputs[1:] if call.question.kind == "value" else []
    context.call = Call(call.source, call.question)
    context.set_materialize_grads(False)
    context.mark_non_differentiable(*known)
    context.save_for_backward(*tensors, *known)
    return [*tensors, *known]


def _mapped(
    run: _Run, call: Call, size: int, axes: Sequence[int | None], tensors: Sequence[Tensor]
) -> list[Tensor]:
    """The rule for vmap: a call for each slice."""
    pairs = list(zip(tensors, axes, strict=True))
    slices = [[t if axis is None else t.select(axis, at) for t, axis in pairs] for at in range(size)]
    return [torch.stack(outputs) for outputs in zip(*[run(call, own) for own in slices], strict=True)]


class _Eager(torch.autograd.Function):
    """In the older style, which PyTorch calls in a fraction of the time but cannot transform."""

    @staticmethod
    def forward(context: Any, call: Call, *tensors: Tensor) -> tuple[Tensor, ...]:
        outputs = _compute(call, tensors)
        context.save_for_forward(*_remember(context, call, tensors, outputs))
        return tuple(outputs)

    @staticmethod
    def backward(context: Any, *upstream: Tensor | None) -> tuple[Tensor | None, ...]:
        call, saved, needed = context.call, context.saved_tensors, context.needs_input_grad[1:]
        return None, *(_from_known(call, saved, upstream[0]) or _backward(call, saved, needed, upstream, run))

    @staticmethod
    def jvp(context: Any, *changes: Tensor | None) -> tuple[Tensor | None, ...]:
        return tuple(_tangents(context.call, context.saved_tensors, changes[1:]))


class _Transformable(torch.autograd.Function):
    @staticmethod
    def forward(call: Call, *tensors: Tensor) -> tuple[Tensor, ...]:
        return tuple(_compute(call, tensors))

    @staticmethod
    def setup_context(context: Any, inputs: tuple[Any, ...], output: Any) -> None:
        context.save_for_forward(*_remember(context, inputs[0], inputs[1:], output))

    @staticmethod
    def backward(context: Any, *upstream: Tensor | None) -> tuple[Tensor | None, ...]:
        needed = context.needs_input_grad[1:]
        return None, *_backward(context.call, context.saved_tensors, needed, upstream, run)

    @staticmethod
    def jvp(context: Any, *changes: Tensor | None) -> tuple[Tensor | None, ...]:
        return _Eager.jvp(context, *changes)

    @staticmethod
    def vmap(info: Any, axes: tuple[Any, ...], call: Call, *tensors: Tensor) -> tuple[Any, ...]:
        outputs = _mapped(run, Call(call.source, call.question), info.batch_size, axes[1:], tensors)
        return tuple(outputs), (0,) * len(outputs)


def _traced(call: Call, tensors: Sequence[Tensor]) -> Sequence[Tensor]:
    outputs: Sequence[Tensor] = _operator(call.source.number, repr(tuple(call.question)), list(tensors))
    return outputs


# The schema is spelt out because PyTorch 2.5 cannot infer it from `list[Tensor]`.
@torch.library.custom_op(
    "deduction::run", mutates_args=(), schema="(SymInt source, str question, Tensor[] tensors) -> Tensor[]"
)
def _operator(source: int, question: str, tensors: list[Tensor]) -> list[Tensor]:
    return _compute(read_call(source, question), tensors)


@_operator.register_fake
def _shapes(source: int, text: str, tensors: list[Tensor]) -> list[Tensor]:
    call = read_call(source, text)
    question: Question = call.question
    inputs = Operands.of(question, tensors).inputs
    batch = () if question.batched is None else (tensors[question.batched].shape[0],)
    ranks = () if question.ranks is None else (question.ranks,)
    if question.kind == "readout":
        return [tensors[0].new_empty((*batch, call.source.readout_width(inputs)), dtype=torch.int64)]
    if question.kind == "zeros":
        axes = range(call.source.vocabulary.derived[question.wanted[0]])
        dtype = next((t.dtype for t in tensors if t.is_floating_point()), torch.float64)
        shape = [*batch, *[torch.library.get_ctx().new_dynamic_size() for _ in axes]]
        return [tensors[0].new_empty(shape, dtype=dtype)]
    like = [inputs[name] for name in question.wanted]
    if question.kind == "labels":
        return [like[0].new_empty((*batch, like[0].shape[-2]), dtype=torch.int64)]
    if question.kind == "uses":
        return [like[0].new_empty((*ranks, *like[0].shape))]
    values = tensors[0].new_empty((*ranks, *(batch or (1,))), dtype=torch.float64)
    gradients = [own.new_empty(own.shape) for own in like]
    return gradients if question.kind == "gradient" else [values, *gradients]


def _operator_context(ctx: Any, inputs: tuple[Any, ...], output: list[Tensor]) -> None:
    _remember(ctx, read_call(*inputs[:2]), inputs[2], output)


def _operator_backward(context: Any, upstream: list[Tensor | None]) -> tuple[Any, ...]:
    saved, needed = context.saved_tensors, context.needs_input_grad[2]
    return None, None, _backward(context.call, saved, needed, upstream, _traced)


def _operator_vmap(
    info: Any, axes: Any, source: int, question: str, tensors: list[Tensor]
) -> tuple[Any, ...]:
    outputs = _mapped(_traced, read_call(source, question), info.batch_size, axes[2], tensors)
    return outputs, [0] * len(outputs)


_operator.register_autograd(_operator_backward, setup_context=_operator_context)
_operator.register_vmap(_operator_vmap)
