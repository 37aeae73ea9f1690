"""Heads for words: a linear model of each input of a schema, and the parser that the schema compiles to.

Reading weights is most of the work, so it is done in two rounds. A few coarse features score every arc.
The schema's max-marginals then say which cells of each input lie in some tree near the best one, and only
those get the full set of features. Nothing is forbidden: the other cells keep their coarse scores.
"""

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass, replace
from functools import cached_property
from itertools import groupby

import numpy as np
from numpy.typing import NDArray

from deduction.base.errors import DeductionError, LimitError
from deduction.distributions.trees import Parser, Trees
from deduction.models.features.cells import MAX_ARITY, longest_sentence
from deduction.models.features.factors import Factor, Features
from deduction.models.hashing import Table
from deduction.models.perceptron import Floats, Indices
from deduction.models.storage import State
from deduction.program import Program, loads

_GROUP = 64
_GROUP_CELLS = 1 << 20
_PENALTY = 1e6


@dataclass(frozen=True)
class Scores:
    """The inputs of the schema, for some sentences of a table."""

    parser: Parser
    sentences: Indices
    lengths: Indices
    arrays: Mapping[str, NDArray[np.floating]]
    fixed: Indices | None = None

    def trees(self, scales: Floats | None = None) -> Trees:
        """Their trees, with each sentence's scores multiplied by its scale."""
        arrays = {
            name: array if scales is None else (array.T * scales).T for name, array in self.arrays.items()
        }
        return self.parser.parse(arrays.pop("arc"), self.lengths, fixed=self.fixed, **arrays)

    def keeping(self, given: Sequence[Sequence[int | None]]) -> "Scores":
        """Fix the words that have a head: to that one, or where the schema cannot, to the next best."""
        arc = self.arrays["arc"].astype(np.float64)
        wanted = np.full((len(arc), arc.shape[1] - 1), -1)
        for row, heads in zip(wanted, given, strict=True):
            row[: len(heads)] = [-1 if head is None else head for head in heads]
        arc[:, :, 1:] -= _PENALTY * (
            (wanted[:, None] >= 0) & (wanted[:, None] != np.arange(arc.shape[1])[:, None])
        )
        nearest = replace(self, arrays={**self.arrays, "arc": arc}).trees().heads
        return replace(self, fixed=np.where(wanted >= 0, nearest, -1))


@dataclass(frozen=True, eq=False)
class Attacher:
    """A cell gets the features of `factors` if its best tree is within `slack` of the best, by `coarse`."""

    schema: Program
    single_root: bool
    slack: float = 4.0
    coarse: Factor | None = None
    factors: tuple[Factor, ...] = ()

    @cached_property
    def parser(self) -> Parser:
        """Decoding is a small part of the work, too small to gain from threads."""
        return Parser(self.schema, single_root=self.single_root, threads=1)

    @cached_property
    def arities(self) -> dict[str, int]:
        """The inputs that need scores."""
        for name, arity in self.parser.factors.items():
            if arity > MAX_ARITY:
                raise LimitError(
                    f"A model can score factors of up to {MAX_ARITY} words, and not {name}/{arity}."
                )
        return {"arc": 2, **self.parser.factors}

    @property
    def longest(self) -> int:
        """The most words for which every factor is scored."""
        return longest_sentence(max(self.arities.values()))

    @cached_property
    def limit(self) -> int:
        """The most words that can be parsed. Past `longest`, optional factors are left out."""
        return min(longest_sentence(self.arities[name]) for name in ("arc", *self._required))

    def with_schema(self, schema: Program) -> "Attacher":
        """The same scores, decoded by another schema."""
        other = replace(self, schema=schema)
        if other.arities != self.arities:
            raise DeductionError(
                f"{schema.name} does not have the factors of {self.schema.name}, which this model was "
                "trained for. Train a model with that schema."
            )
        return other

    def scores(self, table: Table, given: Sequence[Sequence[int | None]] | None = None) -> Iterator[Scores]:
        """Score all sentences of a table, in groups. `given` are heads to keep."""
        assert self.coarse is not None
        values = {factor: factor.values(table) for factor in (self.coarse, *self.factors)}
        for sentences in self.groups(table.lengths, np.arange(len(table.lengths))):
            features = {factor: Features(factor, own, table, sentences) for factor, own in values.items()}
            scores = self.first_round(features.pop(self.coarse), table, sentences)
            if given is not None:
                scores = scores.keeping([given[sentence] for sentence in sentences])
            yield second_round(scores, {f.name: own for f, own in features.items()}, self.promising(scores))

    def first_round(self, features: Features, table: Table, sentences: Indices) -> Scores:
        """Coarse scores for all arcs of these sentences."""
        scores = self.blank(sentences, table.lengths[sentences] - 1)
        arc = scores.arrays["arc"]
        inside = np.arange(arc.shape[1]) <= scores.lengths[:, None]
        pairs = inside[:, :, None] & inside[:, None, :]
        arc[pairs] = features.scores(_where(pairs))
        return scores

    def blank(self, sentences: Indices, lengths: Indices) -> Scores:
        """Zeros for the inputs that cannot be left out."""
        side = int(lengths.max()) + 1
        arrays = {
            name: np.zeros((len(lengths), *[side] * self.arities[name]), np.float32)
            for name in ("arc", *self._required)
        }
        return Scores(self.parser, sentences, lengths, arrays)

    def promising(self, scores: Scores) -> dict[str, Indices]:
        """The cells that deserve a second round, for each input that these sentences are short enough for."""
        trees = scores.trees()
        return {
            name: _where(trees.max_marginals_of(name) >= -self.slack)
            for name, arity in self.arities.items()
            if scores.lengths.max() <= longest_sentence(arity)
        }

    def groups(self, sides: Indices, sentences: Indices) -> Iterator[Indices]:
        """Runs of sentences of about one length, which get the same factors and have small arrays."""

        def widest(sentence: int) -> int:
            return max(
                arity for arity in self.arities.values() if sides[sentence] - 1 <= longest_sentence(arity)
            )

        for arity, run in groupby(sentences[np.argsort(sides[sentences], kind="stable")].tolist(), widest):
            group: list[int] = []
            for sentence in run:
                if len(group) == _GROUP or len(group) * int(sides[sentence]) ** arity > _GROUP_CELLS:
                    yield np.array(group)
                    group = []
                group.append(sentence)
            yield np.array(group)

    def state(self) -> State:
        """The fields, for a model file. The schema is its text."""
        return {
            "schema": {"name": self.schema.name, "text": str(self.schema)},
            "single_root": self.single_root,
            "slack": self.slack,
            "factors": [factor.state() for factor in (self.coarse, *self.factors) if factor],
        }

    @classmethod
    def restore(cls, state: State) -> "Attacher":
        """The inverse of `state`."""
        schema = loads(state["schema"]["text"], name=state["schema"]["name"])
        coarse, *factors = map(Factor.restore, state["factors"])
        attacher = cls(schema, bool(state["single_root"]), float(state["slack"]), coarse, tuple(factors))
        if coarse.arity != 2 or {factor.name: factor.arity for factor in factors} != attacher.arities:
            raise ValueError("the weights are not those of the schema")
        return attacher

    @cached_property
    def _required(self) -> list[str]:
        optional = {factor.name for factor in self.schema.optional}
        return [name for name in self.parser.factors if name not in optional]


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
