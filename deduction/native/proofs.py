"""Single proofs, as the cells of the inputs that they use."""

from collections.abc import Mapping

import numpy as np

from deduction.native.runtime import Batch, Floats, Integers, Stack, check_memory, memory_limit
from deduction.native.signature import Signature


class Proofs:
    """The same number of proofs for each instance of a batch.

    `scores` is [proofs, instances], and -inf past an instance's last proof. It is NaN for a random proof.
    """

    def __init__(
        self, signature: Signature, batch: Batch, scores: Floats, cells: Mapping[str, Integers]
    ) -> None:
        self._signature, self._batch, self.scores, self._cells = signature, batch, scores, cells

    @staticmethod
    def of_traces(signature: Signature, batch: Batch, scores: Floats, traces: Integers) -> "Proofs":
        """From what a backtrace with no readout has written."""
        uses = traces.reshape(*traces.shape[:2], traces.shape[2] // signature.use_words, signature.use_words)
        cells = {}
        for position, array in enumerate(signature.arrays):
            found = instances, ranks, _ = np.nonzero(uses[..., 0] == position)
            cells[array.name] = np.column_stack(
                [ranks, instances, uses[found][:, 1 : 1 + len(array.extents)]]
            )
        return Proofs(signature, batch, scores, cells)

    def cells(self, name: str) -> Integers:
        """A row for each use of an input: the number of the proof, the instance, and the fact's arguments."""
        return self._cells[name]

    def uses(self, name: str) -> Stack:
        """How often each proof uses each fact of an input, as [proofs, *shape].

        The uses of a shared input are summed over the batch. A function has one more axis, for its value. If
        the input is a list, so is the result, with [proofs, *shape] for each instance.
        """
        array, rows = self._signature.array(name), self.cells(name)
        stack, values = self._batch.arrays[self._signature.position(name)], list[int]()
        if array.function:
            size, plus = array.extents[-1]
            values.append(int(self._batch.sizes[:, self._signature.sizes.index(size)].max(initial=0)) + plus)
        if isinstance(stack, list):
            own = [np.delete(rows[rows[:, 1] == at], 1, axis=1) for at in range(len(stack))]
            return [
                self._counted(cells, (*part.shape, *values)) for cells, part in zip(own, stack, strict=True)
            ]
        return self._counted(np.delete(rows, 1, axis=1) if array.shared else rows, (*stack.shape, *values))

    def _counted(self, rows: Integers, shape: tuple[int, ...]) -> Floats:
        shape, dtype = (len(self.scores), *shape), self._batch.dtype
        check_memory(np.prod(shape, dtype=float) * dtype.itemsize, memory_limit(), "the result")
        counts = np.zeros(shape, dtype)
        np.add.at(counts, tuple(rows.T), 1)
        return counts
