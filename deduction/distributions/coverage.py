"""Whether the arrays of a call are as long as its sizes need."""

from collections.abc import Mapping
from typing import Any, NamedTuple

import numpy as np

from deduction.base.errors import DeductionError
from deduction.distributions.axes import Axis
from deduction.distributions.inputs import NO_FACT, Form, padded
from deduction.distributions.results import counter_of
from deduction.native import Integers, check_room


class Shortage(NamedTuple):
    """An axis that seems too short. `needed` and `lengths` have a number for each example."""

    form: Form
    axis: int
    needed: Integers
    lengths: Integers

    def error(self, examples: Any, scalars: Mapping[str, Any], is_batch: bool) -> DeductionError:
        """For the first of these examples that it concerns."""
        example = int((examples & (self.needed > self.lengths)).argmax())
        form = self.form
        if None in form.lengths:
            lengths = [self.lengths[example] if at == self.axis else n for at, n in enumerate(form.lengths)]
            form = form._replace(examples=None, lengths=tuple(lengths))
        sizes = " and ".join(
            f"{name} is {own[example] if own.ndim else own}" for name, own in scalars.items()
        )
        where = f" in example {example}" if is_batch else ""
        return DeductionError(
            f"{form.name} has the shape {form.shape()}, and needs "
            f"{form.shape(self.axis, self.needed[example])} or more: {sizes}{where}."
        )


def shortages(
    needs: Mapping[Axis, Any], forms: Mapping[str, Form], stacks: Mapping[str, Any], examples: int
) -> list[Shortage]:
    """The axes that some example needs more of than there is."""
    found = []
    for (name, axis), needed in needs.items():
        lengths: Any = forms[name].lengths[axis]
        if lengths is None:
            lengths = np.array([array.shape[axis] for array in stacks[name]])
        if (needed > lengths).any():
            found.append(
                Shortage(forms[name], axis, *[np.broadcast_to(n, examples) for n in (needed, lengths)])
            )
    return found


def extended(found: list[Shortage], forms: Mapping[str, Form], stacks: Mapping[str, Any]) -> dict[str, Any]:
    """The inputs with the missing cells, scored so that a proof scores how many of those it uses."""
    inputs = {}
    for name, stack in stacks.items():
        is_function, old = forms[name].is_function, padded(stack)
        margins = [(0, 0)] * old.ndim
        for form, axis, needed, _ in found:
            if form.name == name:
                at = axis + (form.examples is not None)
                margins[at] = (0, max(int(needed.max()) - old.shape[at], 0))
        shape = [length + more for length, (_, more) in zip(old.shape, margins, strict=True)]
        check_room(np.broadcast_to(0.0, shape))
        missing = np.ones(shape)
        pairs = zip(missing, stack, strict=True) if isinstance(stack, list) else [(missing, stack)]
        for marks, part in pairs:
            marks[tuple(map(slice, part.shape))] = 0
        if not is_function:
            inputs[name] = missing
        elif missing.any():
            inputs[name] = np.where(missing, 0, np.pad(old, margins, constant_values=NO_FACT))
            inputs[counter_of(name)] = missing
        else:
            inputs[name] = old
    return inputs
