"""From the inputs of a call to an engine and a checked batch."""

from collections.abc import Mapping
from functools import lru_cache
from typing import Any, NamedTuple, TypeAlias

import numpy as np

from deduction.base.errors import DeductionError, suggestion
from deduction.distributions.arrays import ArrayDistribution, Source
from deduction.distributions.axes import Axes, Axis
from deduction.distributions.inputs import (
    NO_FACT,
    Form,
    count_examples,
    form_of,
    has_batch_axis,
    kept,
    precision_of,
    read_inputs,
)
from deduction.distributions.results import Vocabulary, counter_of
from deduction.distributions.starting import start
from deduction.distributions.variants import derived_predicates, variant
from deduction.logic.terms import Term
from deduction.logic.translation import read_goal
from deduction.native import Batch, Signature
from deduction.program import WEIGHTS, Program, score_of, weights_as_input, with_goal

_PLANS = 1024
"""The shapes of calls that are remembered."""

_USUAL_LENGTH = 32
"""For optimising: the number of values of an argument, where the shapes do not tell it."""

_Shapes: TypeAlias = tuple[tuple[str, tuple[int, ...]], ...]


class _Plan(NamedTuple):
    """All that follows from the shapes of a call."""

    engine: Any
    axes: Axes
    forms: Mapping[str, Form]
    examples: int | None
    labels: Mapping[str, Axis]
    """For each scalar that indexes an axis, that axis."""


class Binder(Source):
    """The state of a compiled program: a variant for each choice of inputs, and a plan for each shape."""

    def __init__(
        self, written: Program, goal: str | Term, optimize: bool, threads: int | None, engine: str
    ) -> None:
        query = read_goal(goal, operators=written.operators) if isinstance(goal, str) else goal
        if not isinstance(query, str | tuple):
            raise DeductionError(f'a goal is text such as "path(0, X)", not {goal!r:.60}.')
        program, weighted = weights_as_input(with_goal(written, query))
        inputs = {predicate.name: predicate.arity for predicate in written.inputs}
        if twice := [p for p in written.inputs if inputs[p.name] != p.arity]:
            raise DeductionError(f"{written.name} has two inputs called {twice[0].name}. Rename one.")
        self._program, self._derived = program, derived_predicates(program)
        derived = {name: predicate.arity for name, predicate in self._derived.items()}
        super().__init__(Vocabulary(program, written.name, inputs, derived, tuple(map(score_of, weighted))))
        self._optimize, self._threads, self._engine = optimize, threads, engine
        used = program.reachable() - program.optional - {*program.definitions}
        self._required = [(p.name, p.arity) for p in written.inputs if p in used]
        self._arities = {counter_of(name): arity - 1 for name, arity in inputs.items()}
        self._arities |= {counter_of(name): arity for name, arity in derived.items()} | inputs
        self._variant = lru_cache(maxsize=None)(self._new_variant)
        self._plan = lru_cache(maxsize=_PLANS)(self._new_plan)
        self._start = lru_cache(maxsize=_PLANS)(self._new_engine)

    def check_names(self, given: Mapping[str, Any]) -> None:
        name, inputs = self.vocabulary.name, self.vocabulary.inputs
        for key in given:
            if key not in inputs:
                offered = f"Its inputs are {', '.join(inputs)}." if inputs else "It declares none."
                raise DeductionError(f"{name} has no input {key}.{suggestion(key, inputs)} {offered}")
        for key, arity in self._required:
            if key not in given:
                integers = f", or integers with {arity - 1}" if arity else ""
                raise DeductionError(
                    f"{name} needs the input {key}: scores with {arity} axes{integers}, "
                    "and one more for a batch."
                )

    def is_batched(self, name: str, array: Any) -> bool:
        is_function = (
            array.dtype.kind != "f" if isinstance(array, np.ndarray) else not array.is_floating_point()
        )
        return has_batch_axis(name, self._arities[name], is_function, tuple(array.shape))

    def bind(
        self, inputs: Mapping[str, Any], *, strict: bool = True, copy: bool = False
    ) -> ArrayDistribution:
        stacks = read_inputs(self._arities, inputs)
        if copy:
            stacks = {name: kept(stack) for name, stack in stacks.items()}
        plan, batch = self._batch(stacks, strict, self._optimize)
        self._check_lengths(plan, batch, stacks)
        return ArrayDistribution(self, plan.engine, batch, stacks, plan.examples)

    def shape_of(self, name: str, inputs: Mapping[str, Any]) -> tuple[int, ...]:
        """It depends on how far the inputs are padded, as their own marginals do, and not on their sizes."""
        plan, batch = self._batch(inputs, True, optimize=False)
        spare: dict[object, int] = {}
        for axis, needed in plan.engine.reach(batch).items():
            if axis not in plan.axes.widths and (length := plan.forms[axis[0]].lengths[axis[1]]) is not None:
                sort, extra = plan.axes.sort(axis), length - int(needed.max(initial=0))
                spare[sort] = min(extra, spare.get(sort, extra))
        scalars = plan.engine.signature.scalars
        longest = {name: inputs[name] + spare.get(plan.axes.sort((name, 0)), 0) for name in scalars}
        plan, batch = self._batch({**inputs, **longest}, True, optimize=False)
        predicate = self._derived[name]
        lengths = list(zip(plan.axes.sorts(predicate), plan.engine.shape_of(predicate, batch), strict=True))
        # Both ends of a span get the same length, although no span starts at the last position.
        return tuple(max(length for other, length in lengths if other is sort) for sort, _ in lengths)

    def _batch(self, stacks: Mapping[str, Any], strict: bool, optimize: bool) -> tuple[_Plan, Batch]:
        forms = tuple([form_of(name, self._arities[name], stack) for name, stack in stacks.items()])
        arrays, scalars = dict(stacks), {}
        for name, is_function, _, lengths in forms:
            if is_function and not lengths and _least(name, stacks[name]) > NO_FACT:
                scalars[name] = arrays.pop(name)
        plan = self._plan(forms, tuple(scalars), _rounded(scalars) if optimize else None)
        if self.vocabulary.weights:
            precision = precision_of(arrays.values())
            arrays[WEIGHTS.name] = np.array(self.vocabulary.weights, precision)
        return plan, plan.engine.batch(arrays, scalars, strict)

    def _check_lengths(self, plan: _Plan, batch: Batch, stacks: Mapping[str, Any]) -> None:
        needs = [(axis, stacks[name] + 1) for name, axis in plan.labels.items()]
        needs += [pair for pair in plan.engine.reach(batch).items() if pair[0] not in plan.axes.widths]
        for (name, at), needed in needs:
            if (form := plan.forms.get(name)) is None or at >= len(form.lengths):
                continue
            lengths: Any = form.lengths[at]
            if lengths is None:
                lengths = np.array([array.shape[at] for array in stacks[name]])
            if (is_short := needed > lengths).any():
                example = int(is_short.argmax())
                scalars = [(s, stacks[s]) for s in plan.engine.signature.scalars]
                sizes = " and ".join(f"{s} is {v[example] if v.ndim else v}" for s, v in scalars)
                where = "" if plan.examples is None else f" in example {example}"
                if isinstance(stacks[name], list):
                    form = Form(name, form.is_function, None, stacks[name][example].shape)
                raise DeductionError(
                    f"{name} has the shape {form.shape()}, and needs "
                    f"{form.shape(at, np.ravel(needed)[example % np.size(needed)])} or more: {sizes}{where}."
                )

    def _new_variant(self, given: frozenset[str]) -> tuple[Program, Axes]:
        program = variant(self._program, given, self._derived)
        return program, Axes(program)

    def _new_plan(
        self, forms: tuple[Form, ...], scalars: tuple[str, ...], sizes: tuple[int, ...] | None
    ) -> _Plan:
        """`sizes` are the values of the scalars to optimise for, or None to leave the program as it is."""
        examples, given = count_examples(forms), frozenset(form.name for form in forms)
        axes = self._variant(given)[1]
        # The order of a call's arguments must not lead to another kernel.
        order = [*self._arities]
        forms = tuple(sorted(forms, key=lambda form: order.index(form.name)))
        values = dict(zip(scalars, sizes or (), strict=False))
        scalars = tuple(sorted(scalars, key=order.index))
        if count := len(self.vocabulary.weights):
            forms += (Form(WEIGHTS.name, False, None, (count,)),)
        lengths = {(f.name, at): n for f in forms for at, n in enumerate(f.lengths) if n is not None}
        indexed = {f.name: axes.indexed_by((f.name, len(f.lengths)), lengths) for f in forms if f.is_function}
        values |= {name: lengths[axis] for name, axis in indexed.items() if axis and name not in values}
        shapes = None if sizes is None else _shapes_to_optimize_for(forms, values)
        engine = self._start(given, axes.signature(forms, scalars), shapes)
        labels = {name: axis for name in scalars if (axis := indexed[name])}
        return _Plan(engine, axes, {form.name: form for form in forms}, examples, labels)

    def _new_engine(
        self,
        given: frozenset[str],
        signature: Signature,
        shapes: _Shapes | None,
    ) -> Any:
        sizes = None if shapes is None else dict(shapes)
        return start(self._variant(given)[0], signature, self._engine, self._threads, "example", sizes)


def _shapes_to_optimize_for(forms: tuple[Form, ...], values: Mapping[str, int]) -> _Shapes:
    """`values` has the number of values of each function, where that is known."""
    shapes = []
    for name, is_function, _, lengths in forms:
        whole = (*lengths, values.get(name)) if is_function else lengths
        shapes.append((name, tuple(_power_of_two(length or _USUAL_LENGTH) for length in whole)))
    return tuple(shapes)


def _least(name: str, values: Any) -> int:
    least = int(values.min(initial=0))
    if least < NO_FACT:
        raise DeductionError(f"{name} holds {least}. An integer is at least 0, or -1 for no fact.")
    return least


def _rounded(scalars: Mapping[str, Any]) -> tuple[int, ...]:
    return tuple([_power_of_two(int(values.max(initial=0))) for values in scalars.values()])


def _power_of_two(length: int) -> int:
    """A search takes a second or more, so one serves all lengths up to the next power of two."""
    return 1 << max(length - 1, 1).bit_length()
