"""Heads for words: a linear model of each input of a schema, and the parser that the schema compiles to.

Reading weights is most of the work, so it is done in two rounds. A few coarse features score every arc.
The schema's max-marginals then say which cells of each input lie in some tree near the best one, and only
those get the full set of features. Nothing is forbidden: the other cells keep their coarse scores.
"""

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass, replace

import numpy as np
from numpy.typing import NDArray

from deduction.models.dependency import Decoder, Scores
from deduction.models.features.factors import Factor, Features
from deduction.models.hashing import Table
from deduction.models.perceptron import Indices
from deduction.models.storage import State


@dataclass(frozen=True, eq=False)
class Attacher:
    """A cell gets the features of `factors` if its best tree is within `slack` of the best, by `coarse`."""

    decoder: Decoder
    slack: float = 4.0
    coarse: Factor | None = None
    factors: tuple[Factor, ...] = ()

    def scores(
        self, table: Table, numbers: Indices, given: Sequence[Sequence[int | None]] | None = None
    ) -> Iterator[Scores]:
        """Score these sentences of a table, in groups. `given` are heads to keep, for the whole table."""
        assert self.coarse is not None
        values = {factor: factor.values(table) for factor in (self.coarse, *self.factors)}
        for sentences in self.decoder.groups(table.lengths, numbers):
            features = {factor: Features(factor, own, table, sentences) for factor, own in values.items()}
            scores = self.first_round(features.pop(self.coarse), table, sentences)
            if given is not None:
                scores = scores.keeping([given[sentence] for sentence in sentences])
            yield second_round(scores, {f.name: own for f, own in features.items()}, self.promising(scores))

    def first_round(self, features: Features, table: Table, sentences: Indices) -> Scores:
        """Coarse scores for all arcs of these sentences."""
        scores = self.decoder.blank(sentences, table.lengths[sentences] - 1)
        arc = scores.arrays["arc"]
        inside = np.arange(arc.shape[1]) <= scores.lengths[:, None]
        pairs = inside[:, :, None] & inside[:, None, :]
        arc[pairs] = features.scores(_where(pairs))
        return scores

    def promising(self, scores: Scores) -> dict[str, Indices]:
        """The cells that deserve a second round, for each input that these sentences are short enough for."""
        trees = scores.trees()
        return {
            name: _where(trees.max_marginals_of(name) >= -self.slack)
            for name in self.decoder.scored(scores.lengths.max())
        }

    def state(self) -> State:
        """The fields, for a model file."""
        return {
            **self.decoder.state(),
            "slack": self.slack,
            "factors": [factor.state() for factor in (self.coarse, *self.factors) if factor],
        }

    @classmethod
    def restore(cls, state: State) -> "Attacher":
        """The inverse of `state`."""
        coarse, *factors = map(Factor.restore, state["factors"])
        attacher = cls(Decoder.restore(state), float(state["slack"]), coarse, tuple(factors))
        if coarse.arity != 2 or {factor.name: factor.arity for factor in factors} != attacher.decoder.arities:
            raise ValueError("the weights are not those of the schema")
        return attacher


def second_round(scores: Scores, features: Mapping[str, Features], cells: Mapping[str, Indices]) -> Scores:
    """Add the scores of the full features to these cells."""
    arc, arrays = scores.arrays["arc"], {}
    for name, own in cells.items():
        shape = (len(arc), *[arc.shape[1]] * (own.shape[1] - 1))
        arrays[name] = arc.copy() if name == "arc" else np.zeros(shape, np.float32)
        arrays[name][tuple(own.T)] += features[name].scores(own)
    return replace(scores, arrays=arrays)


def _where(mask: NDArray[np.bool_]) -> Indices:
    """`np.argwhere`, which is several times slower on more than one axis."""
    return np.array(np.unravel_index(np.flatnonzero(mask), mask.shape)).T
