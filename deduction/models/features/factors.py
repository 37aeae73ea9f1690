"""Scores for the cells of a schema's inputs: `arc`, and any factor that it declares."""

from dataclasses import dataclass
from functools import cached_property

import numpy as np
from numpy.typing import NDArray

from deduction.models.features.cells import GEOMETRY, MAX_ARITY, cell_list, order, with_geometry
from deduction.models.hashing import Table, Templates, multipliers
from deduction.models.kernels import CellKernel, padded
from deduction.models.perceptron import Floats, Hashes, Indices, Weights, slot_bits
from deduction.models.storage import State


@dataclass(frozen=True, eq=False)
class Factor:
    """A linear model of one input. `orders` are the arrangements of positions that the schema reads.

    In a template, "0.tag" is the tag of the cell's first word, "between.count3" is how much the column
    `count3` rises between its last two, and the terms of `GEOMETRY` say where they all stand.
    """

    name: str
    arity: int
    orders: tuple[int, ...]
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
        return cls(
            state["name"], state["arity"], tuple(state["orders"]), tuple(state["templates"]), state["weights"]
        )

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


class FactorScorer:
    """A factor's features for some sentences of a table. `values` is the table's matrix of its terms."""

    def __init__(self, factor: Factor, values: Hashes, table: Table, sentences: Indices) -> None:
        templates, masks = factor.compiled
        keys = templates.keys(values[table.rows(sentences)]).reshape(-1, factor.arity + 1, len(masks))
        self._factor, self._kernel = factor, CellKernel(keys, masks, factor.weights)
        self._sides = table.lengths[sentences]
        self._starts = np.cumsum(self._sides) - self._sides

    def scores(self) -> Floats:
        """The padded array of scores."""
        factor, side = self._factor, int(self._sides.max())
        cells = cell_list(factor.arity, factor.orders)
        cells.up_to(side - 1)
        scores = np.zeros((len(self._sides), *[side] * factor.arity), np.float32)
        for own, start, result in zip(self._sides.tolist(), self._starts.tolist(), scores, strict=True):
            self._kernel.score(cells.up_to(own - 1), start, result)
        return scores

    def slots(self, uses: NDArray[np.integer]) -> Hashes:
        """The weights that add up to the score of each row `[sentence, *positions]`."""
        uses = uses[np.isin(order(uses[:, 1:]), self._factor.orders)]
        cells = with_geometry(uses[:, 1:])
        cells[:, :-1] += self._starts[uses[:, :1]]
        return self._kernel.slots(cells)
