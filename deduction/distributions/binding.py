"""From the inputs of a call to an engine and a checked batch."""

from collections.abc import Mapping
from functools import lru_cache, reduce
from typing import Any, NamedTuple, TypeAlias

import numpy as np
from numpy.typing import NDArray

from deduction.base.errors import DeductionError, suggestion
from deduction.distributions.arrays import ArrayDistribution, Source
from deduction.distributions.axes import Axes, Axis, lengths_of
from deduction.distributions.coverage import extended, shortages
from deduction.distributions.inputs import (
    NO_FACT,
    WHOLE,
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
from deduction.logic.clause_sets import GOAL
from deduction.logic.conditions import without_conditions
from deduction.logic.terms import Term
from deduction.logic.translation import read_goal
from deduction.native import Batch, Signature
from deduction.program import WEIGHTS, Program, score_of, weights_as_input, with_goal

_PLANS = 1024
"""The shapes of calls that are remembered."""

_OUTLINES, _OUTLINE_INTEGERS = 16, 1 << 14
"""The calls whose checks are remembered, and the most integers that an input of one may have."""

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
    positions: Mapping[Axis, list[str]]
    """The axes that must cover a size, each with the scalars of its sort."""


class Binder(Source):
    """The state of a compiled program: a variant for each choice of inputs, and a plan for each shape."""

    def __init__(
        self, written: Program, goal: str | Term, optimize: bool, threads: int | None, engine: str
    ) -> None:
        query = read_goal(goal, operators=written.operators) if isinstance(goal, str) else goal
        if not isinstance(query, str | tuple):
            raise DeductionError(f'a goal is text such as "path(0, X)", not {goal!r:.60}.')
        program, weighted = weights_as_input(without_conditions(with_goal(written, query), GOAL))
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
        self._checked: dict[object, tuple[_Plan, Batch]] = {}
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
            stacks = {name: own if isinstance(own, list) else kept(own) for name, own in stacks.items()}
        plan, batch = self._checked_batch(stacks, strict)
        return ArrayDistribution(self, plan.engine, batch, stacks, plan.examples)

    def shape_of(self, name: str, inputs: Mapping[str, Any]) -> tuple[int, ...]:
        """Room for every item that a proof uses, and for as much padding as the inputs have."""
        plan, batch = self._batch(inputs, False, optimize=False)
        bounds, is_used = self._used_items(name, inputs, plan, batch)
        ends = np.argwhere(is_used.any(axis=0)).max(axis=0, initial=-1) + 1
        is_empty = ~is_used.any(axis=tuple(range(1, is_used.ndim)))
        known, needs = lengths_of(plan.forms[key] for key in inputs), self._needs(plan, batch, inputs)
        sorts, lengths = plan.axes.sorts(self._derived[name]), []
        for sort, bound, end in zip(sorts, bounds, ends.tolist(), strict=True):
            axes = {axis: length for axis, length in known.items() if plan.axes.sort(axis) is sort}
            for size in plan.axes.sizes(sort, plan.engine.signature.scalars):
                # An example without proofs gets room for its size all the same.
                end = max(end, min(bound, int(np.where(is_empty, inputs[size] + 1, 0).max(initial=0))))
            padding = min((axes[a] - int(needs[a].max(initial=0)) for a in axes if a in needs), default=0)
            lengths.append(max(end + max(padding, 0), min(bound, max(axes.values(), default=0))))
        # Both ends of a span get the same length, although no span starts at the last position.
        for at, sort in enumerate(sorts):
            if plan.axes.sizes(sort, plan.engine.signature.scalars):
                lengths[at] = max(n for n, other in zip(lengths, sorts, strict=True) if other is sort)
        return tuple(lengths)

    def _used_items(
        self, name: str, inputs: Mapping[str, Any], plan: _Plan, batch: Batch
    ) -> tuple[tuple[int, ...], NDArray[np.bool_]]:
        """Loose bounds on the arguments of a derived predicate, and the items that each example uses."""
        try:
            bounds = plan.engine.shape_of(self._derived[name], batch)
        except DeductionError:
            # The bounds of a table may reach below zero where no item does.
            program = self._variant(frozenset(inputs))[0]
            agenda = start(program, plan.engine.signature, "agenda", None, "example")
            bounds = agenda.shape_of(self._derived[name], batch)
        zeros = np.broadcast_to(batch.dtype.type(0), (len(batch.sizes), *bounds))
        counting, counted = self._batch({**inputs, counter_of(name): zeros}, False, optimize=False)
        return bounds, counting.engine.regrets(counted, counter_of(name)) != -np.inf

    def _checked_batch(self, stacks: Mapping[str, Any], strict: bool) -> tuple[_Plan, Batch]:
        """The checks look only at shapes and integers, and a loss or a gradient comes back with the same."""
        key = _outline(stacks)
        if known := self._checked.get(key):
            plan, batch = known
            pairs = zip(plan.engine.signature.arrays, batch.arrays, strict=True)
            arrays = tuple([stacks.get(array.name, other) for array, other in pairs])
            return plan, Batch(batch.sizes, arrays, batch.dtype, strict, batch.shared)
        plan, batch = self._batch(stacks, strict, self._optimize)
        self._check_coverage(plan, batch, stacks)
        if key is not None:
            if len(self._checked) >= _OUTLINES:
                self._checked.clear()
            pairs = zip(plan.engine.signature.arrays, batch.arrays, strict=True)
            others: Any = tuple([None if array.name in stacks else own for array, own in pairs])
            self._checked[key] = plan, batch._replace(arrays=others)
        return plan, batch

    def _batch(
        self, stacks: Mapping[str, Any], strict: bool, optimize: bool, weighted: bool = True
    ) -> tuple[_Plan, Batch]:
        forms = tuple([form_of(name, self._arities[name], stack) for name, stack in stacks.items()])
        arrays, scalars = dict(stacks), {}
        for name, is_function, _, lengths in forms:
            if is_function and not lengths and _least(name, stacks[name]) > NO_FACT:
                scalars[name] = arrays.pop(name)
        plan = self._plan(forms, tuple(scalars), _rounded(scalars) if optimize else None)
        if self.vocabulary.weights:
            weights = np.array(self.vocabulary.weights, precision_of(arrays.values()))
            arrays[WEIGHTS.name] = weights if weighted else np.zeros_like(weights)
        return plan, plan.engine.batch(arrays, scalars, strict)

    def _needs(self, plan: _Plan, batch: Batch, stacks: Mapping[str, Any]) -> dict[Axis, Any]:
        """The length that each example seems to need on each axis of positions."""
        if plan.engine.name == "agenda":
            return {
                axis: reduce(np.minimum, map(stacks.__getitem__, own)) for axis, own in plan.positions.items()
            }
        return {axis: needed for axis, needed in plan.engine.reach(batch).items() if axis in plan.positions}

    def _check_coverage(self, plan: _Plan, batch: Batch, stacks: Mapping[str, Any]) -> None:
        count, is_batch = len(batch.sizes), plan.examples is not None
        scalars = {name: stacks[name] for name in plan.engine.signature.scalars}
        for name, axis in plan.labels.items():
            for shortage in shortages({axis: scalars[name] + 1}, plan.forms, stacks, count):
                raise shortage.error(True, {name: scalars[name]}, is_batch)
        if not (found := shortages(self._needs(plan, batch, stacks), plan.forms, stacks, count)):
            return
        # Needs are only bounds. An example passes if it has proofs, and none would use a missing cell.
        try:
            marking, marked = self._batch(
                extended(found, plan.forms, stacks), True, optimize=False, weighted=False
            )
            is_wrong = marking.engine.score(marked) != 0
        except DeductionError:
            is_wrong = np.ones(count, bool)
        for shortage in found:
            if (is_wrong & (shortage.needed > shortage.lengths)).any():
                raise shortage.error(is_wrong, scalars, is_batch)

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
        own = [form for form in forms if form.name in self.vocabulary.inputs]
        lengths = lengths_of(own)
        indexed = {f.name: axes.indexed_by((f.name, len(f.lengths)), lengths) for f in forms if f.is_function}
        values |= {name: lengths[axis] for name, axis in indexed.items() if axis and name not in values}
        shapes = None if sizes is None else _shapes_to_optimize_for(forms, values)
        axes.check_symbols(own)
        engine = self._start(given, axes.signature(forms, scalars), shapes)
        labels = {name: axis for name in scalars if (axis := indexed[name])}
        by_name = {form.name: form for form in forms}
        return _Plan(engine, axes, by_name, examples, labels, axes.positions(own, scalars))

    def _new_engine(
        self,
        given: frozenset[str],
        signature: Signature,
        shapes: _Shapes | None,
    ) -> Any:
        sizes = None if shapes is None else dict(shapes)
        return start(self._variant(given)[0], signature, self._engine, self._threads, "example", sizes)


def _outline(stacks: Mapping[str, Any]) -> object:
    """All but the scores of a call, or None if that is too much to compare."""
    parts = []
    for name, stack in stacks.items():
        if isinstance(stack, list) or (stack.dtype == WHOLE and stack.size > _OUTLINE_INTEGERS):
            return None
        parts.append((name, stack.shape, stack.tobytes() if stack.dtype == WHOLE else stack.itemsize))
    return tuple(parts)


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
