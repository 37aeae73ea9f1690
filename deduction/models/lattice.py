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
        self._lengths = lengths
        spans = list(map(slice, (ends - lengths).tolist(), ends.tolist()))
        self._paths = _linear_chain()(
            size=lengths, emission=[emission[span] for span in spans], link=[link[span] for span in spans]
        )

    def best(self) -> Indices:
        """The choice in each row."""
        paths = self._paths.best_labels("emission")
        choices: Indices = paths[np.arange(paths.shape[1]) < self._lengths[:, None]]
        return choices

    def marginals(self) -> Floats:
        """The probability of each choice in each row."""
        return np.concatenate(self._paths.marginals["emission"])


@cache
def _linear_chain() -> Layer:
    return compile(shipped("prolog") / "linear_chain.pl", threads=1)
