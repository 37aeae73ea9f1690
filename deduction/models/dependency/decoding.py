"""The parser that a model decodes with, and the scores that it is given."""

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass, replace
from functools import cached_property
from itertools import groupby

import numpy as np
from numpy.typing import NDArray

from deduction.base.errors import DeductionError, LimitError
from deduction.distributions.trees import Parser, Trees
from deduction.models.perceptron import Floats, Indices
from deduction.models.storage import State
from deduction.program import Program, loads

MAX_CELLS = 1 << 24
"""Entries in one factor's array for a sentence."""

MAX_WORDS = 2000
MAX_ARITY = 6

_GROUP = 64
_GROUP_CELLS = 1 << 20
_PENALTY = 1e6


def longest_sentence(arity: int) -> int:
    """The most words for which a factor's array stays within `MAX_CELLS`."""
    return min(int(MAX_CELLS ** (1 / arity) + 1e-6) - 1, MAX_WORDS)


@dataclass(frozen=True)
class Scores:
    """The inputs of the schema, for the sentences with these numbers."""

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
class Decoder:
    """The trees that a model chooses among: those of the schema or, if not `projective`, all trees."""

    schema: Program
    single_root: bool = True
    projective: bool = True

    @cached_property
    def parser(self) -> Parser:
        """Decoding is a small part of the work, too small to gain from threads."""
        return Parser(self.schema, single_root=self.single_root, threads=1, projective=self.projective)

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

    def with_schema(self, schema: Program) -> "Decoder":
        """A decoder for the same scores, with another schema."""
        if not self.projective:
            raise DeductionError(
                "A non-projective model decodes with no schema. Leave out the option schema."
            )
        other = replace(self, schema=schema)
        if other.arities != self.arities:
            raise DeductionError(
                f"{schema.name} does not have the factors of {self.schema.name}, which this model was "
                "trained for. Train a model with that schema."
            )
        return other

    def scored(self, words: int) -> list[str]:
        """The inputs that get scores in a sentence of so many words."""
        return [name for name, arity in self.arities.items() if words <= longest_sentence(arity)]

    def blank(self, sentences: Indices, lengths: Indices) -> Scores:
        """Zeros for the inputs that cannot be left out."""
        side = int(lengths.max()) + 1
        arrays = {
            name: np.zeros((len(lengths), *[side] * self.arities[name]), np.float32)
            for name in ("arc", *self._required)
        }
        return Scores(self.parser, sentences, lengths, arrays)

    def forced(self, trees: Sequence[Sequence[int]]) -> Iterator[Scores]:
        """Scores that allow only these trees, in groups."""
        sides = np.array([len(tree) + 1 for tree in trees])
        for group in self.groups(sides):
            fixed = np.full((len(group), sides[group].max() - 1), -1)
            for row, tree in zip(fixed, group.tolist(), strict=True):
                row[: sides[tree] - 1] = trees[tree]
            yield replace(self.blank(group, sides[group] - 1), fixed=fixed)

    def groups(self, sides: Indices, sentences: Indices | None = None) -> Iterator[Indices]:
        """Runs of sentences of about one length, which get the same factors and have small arrays.

        A sentence's side is one more than its words. `sentences` are the numbers to group, by default all.
        """
        if sentences is None:
            sentences = np.arange(len(sides))

        def widest(sentence: int) -> int:
            return max(self.arities[name] for name in self.scored(sides[sentence] - 1))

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
            "projective": self.projective,
        }

    @classmethod
    def restore(cls, state: State) -> "Decoder":
        """The inverse of `state`."""
        schema = loads(state["schema"]["text"], name=state["schema"]["name"])
        return cls(schema, bool(state["single_root"]), bool(state.get("projective", True)))

    @cached_property
    def _required(self) -> list[str]:
        optional = {factor.name for factor in self.schema.optional}
        return [name for name in self.parser.factors if name not in optional]
