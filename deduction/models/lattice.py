"""The best path through a lattice, and its marginals, from the linear-chain program."""

from functools import cache

import numpy as np

from deduction.base.resources import shipped
from deduction.models.perceptron import Floats, Indices
from deduction.native import Array, Batch, Compiled, Extent, Readout, Signature
from deduction.program import load


class Lattice:
    """Sequences, end to end, with the same number of choices in each row.

    `emission[row, t]` scores choice t, and `link[row, s, t]` scores it after choice s in the row before.
    """

    def __init__(self, lengths: Indices, emission: Floats, link: Floats) -> None:
        self._lengths = lengths
        ends = np.cumsum(lengths)
        spans = list(map(slice, (ends - lengths).tolist(), ends.tolist()))
        sizes = np.column_stack([lengths, np.full(len(lengths), emission.shape[1])]).astype(np.int64)
        arrays = [emission[span] for span in spans], [link[span] for span in spans]
        self._batch = Batch(sizes, arrays, emission.dtype)

    def best(self) -> Indices:
        """The choice in each row."""
        longest = int(self._lengths.max())
        _, paths = _linear_chain().best(self._batch, Readout("emission", key=0, values=(1,)), longest)
        choices: Indices = paths[np.arange(longest) < self._lengths[:, None]]
        return choices

    def marginals(self) -> Floats:
        """The probability of each choice in each row."""
        _, (shares,) = _linear_chain().marginals(self._batch, ["emission"])
        return np.concatenate(shares)


@cache
def _linear_chain() -> Compiled:

    words, tags = Extent("size"), Extent("tags")
    signature = Signature(("size",), (Array("emission", (words, tags)), Array("link", (words, tags, tags))))
    return Compiled(load(shipped("prolog") / "linear_chain.pl"), signature, threads=1)
