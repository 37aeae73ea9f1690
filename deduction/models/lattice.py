"""The best path through a lattice, and its marginals, from the linear-chain program."""

from functools import cache

import numpy as np

from deduction.base.resources import shipped
from deduction.distributions import Layer, compile
from deduction.models.perceptron import Floats, Indices


class Lattice:
    """Sequences, end to end, with the same number of choices in each row.

    `emission[row, t]` scores choice t, and `link[row, s, t]` scores it after choice s in the row before.
    """

    def __init__(self, lengths: Indices, emission: Floats, link: Floats) -> None:
        ends = np.cumsum(lengths)
        self._starts, self._rows = ends - lengths, len(emission)
        spans = list(map(slice, self._starts.tolist(), ends.tolist()))
        self._paths = _linear_chain()(
            size=lengths, emission=[emission[span] for span in spans], link=[link[span] for span in spans]
        )

    def best(self) -> Indices:
        """The choice in each row."""
        sequence, position, choice = self._paths.best_cells("emission").T
        choices = np.full(self._rows, -1)
        choices[self._starts[sequence] + position] = choice
        return choices

    def marginals(self) -> Floats:
        """The probability of each choice in each row."""
        return np.concatenate(self._paths.marginals["emission"])


@cache
def _linear_chain() -> Layer:
    return compile(shipped("prolog") / "linear_chain.pl", threads=1)
