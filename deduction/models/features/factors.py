"""Scores for the cells of a schema's inputs: `arc`, and any factor that it declares."""

from dataclasses import dataclass
from functools import cached_property

import numpy as np
from numpy.typing import NDArray

from deduction.models.dependency import MAX_ARITY
from deduction.models.features.cells import GEOMETRY, geometry
from deduction.models.hashing import Table, Templates, multipliers
from deduction.models.kernels import CellKernel, padded
from deduction.models.perceptron import Floats, Hashes, Indices, Weights, slot_bits
from deduction.models.storage import State


@dataclass(frozen=True, eq=False)
class Factor:
    """A linear model of one input.

    In a template, "0.tag" is the tag of the cell's first word, "between.count3" is how much the column
    `count3` rises between its last two, and the terms of `GEOMETRY` say where they all stand.
    """

    name: str
    arity: int
    templates: tuple[str, ...]
    weights: Weights

    def state(self) -> State:
        """The fields, for a model file."""
        return {name: getattr(self, name) for name in self.__dataclass_fields__}

    @classmethod
    def restore(cls, state: State) -> "Factor":
        """The inverse of `state`."""
        slot_bits(state["weights"])
        if state["arity"] not in range(1, MAX_ARITY + 1) or not state["templates"]:
            raise ValueError("this is not a factor")
        return cls(state["name"], state["arity"], tuple(state["templates"]), state["weights"])

    def values(self, table: Table) -> Hashes:
        """What the templates read of each row of a table."""
        return table.matrix(self.compiled[0].terms)

    @cached_property
    def compiled(self) -> tuple[Templates, Hashes]:
        """What makes the keys of a `CellKernel`, and its masks."""
        # The kernel takes whole vectors of templates: the spare ones are constant features.
        templates = [*self.templates, *[""] * (padded(len(self.templates)) - len(self.templates))]
        parsed = [[term.partition(".")[::2] for term in template.split()] for template in templates]
        roles = [
            multipliers((column for owner, column in terms if owner == str(role)), f"{role} {template}")
            for role in range(self.arity)
            for template, terms in zip(templates, parsed, strict=True)
        ]
        counts = [{column: 1 for owner, column in terms if owner == "between"} for terms in parsed]
        masks = [
            np.bitwise_or.reduce([0, *(GEOMETRY.get(owner, 0) for owner, _ in terms)]) for terms in parsed
        ]
        return Templates(roles + counts), np.array(masks, np.uint32)


class Features:
    """A factor's features for some sentences of a table. `values` are the factor's, for the whole table.

    Cells are given as rows `[sentence, *positions]`, where the sentences are numbered from 0. The
    templates with the numbers `dropped` see nothing.
    """

    def __init__(
        self, factor: Factor, values: Hashes, table: Table, sentences: Indices, dropped: Indices | None = None
    ) -> None:
        templates, masks = factor.compiled
        keys = templates.keys(values[table.rows(sentences)]).reshape(-1, factor.arity + 1, len(masks))
        if dropped is not None:
            keys[:, :, dropped], masks = 0, masks.copy()
            masks[dropped] = 0
        self._kernel = CellKernel(keys, masks, factor.weights)
        self._starts = np.cumsum(table.lengths[sentences]) - table.lengths[sentences]

    def scores(self, cells: Indices) -> Floats:
        """The score of each cell."""
        return self._kernel.scores(self._placed(cells))

    def slots(self, cells: Indices) -> Hashes:
        """The weights that add up to the score of each cell."""
        return self._kernel.slots(self._placed(cells))

    def _placed(self, cells: Indices) -> NDArray[np.int32]:
        rows = (cells.T[1:] + self._starts[cells[:, 0]]).astype(np.int32, order="C")
        return np.stack([*rows, geometry(rows)], axis=1)
