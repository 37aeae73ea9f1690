"""Heads for words: a linear model of each input of a schema, and the parser that the schema compiles to."""

from collections import Counter
from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass, replace
from functools import cached_property
from itertools import groupby
from typing import Any

import numpy as np
from numpy.typing import NDArray

from deduction.errors import DeductionError, LimitError
from deduction.logic.loading import loads
from deduction.logic.program import Program
from deduction.models.features.cells import MAX_ARITY, longest_sentence, order
from deduction.models.features.factors import Factor, FactorScorer
from deduction.models.features.templates import factor_templates
from deduction.models.features.words import Inventory
from deduction.models.hashing import Table
from deduction.models.perceptron import Floats, Indices, Perceptron, shuffled_batches, table_size
from deduction.models.storage import State
from deduction.trees import Parser, Trees

Cells = NDArray[np.int64]

_GROUP = 32
_GROUP_CELLS = 1 << 22
RATE = 0.02


@dataclass(frozen=True)
class Scores:
    """The inputs of the schema, for some sentences of a table."""

    parser: Parser
    sentences: Indices
    lengths: Indices
    arrays: dict[str, NDArray[np.floating]]

    def trees(self, scales: Floats | None = None, **options: Any) -> Trees:
        """Their trees, with each sentence's scores multiplied by its scale."""
        arrays = dict(self.arrays)
        if scales is not None:
            arrays = {name: (array.T * scales).T for name, array in arrays.items()}
        return self.parser.parse(arrays.pop("arc"), self.lengths, **arrays, **options)


@dataclass(frozen=True, eq=False)
class Attacher:
    """`factors` has `arc` first."""

    schema: Program
    single_root: bool
    factors: tuple[Factor, ...] = ()

    @cached_property
    def parser(self) -> Parser:
        """Decoding is a small part of the work, too small to gain from threads."""
        return Parser(self.schema, single_root=self.single_root, threads=1)

    @cached_property
    def arities(self) -> dict[str, int]:
        """The inputs that need scores."""
        for name, arity in self.parser.factors.items():
            if not 0 < arity <= MAX_ARITY:
                raise LimitError(
                    f"A model can score factors of 1 to {MAX_ARITY} words, and not {name}/{arity}."
                )
        return {"arc": 2, **self.parser.factors}

    @property
    def longest(self) -> int:
        """The most words for which every factor is scored."""
        return longest_sentence(max(self.arities.values()))

    @cached_property
    def limit(self) -> int:
        """The most words that can be parsed. Past `longest`, optional factors are left out."""
        optional = {factor.name for factor in self.schema.optional} - {"arc"}
        return min(longest_sentence(arity) for name, arity in self.arities.items() if name not in optional)

    def with_schema(self, schema: Program) -> "Attacher":
        """The same scores, decoded by another schema."""
        other = replace(self, schema=schema)
        if other.arities != self.arities:
            raise DeductionError(
                f"{schema.name} does not have the factors of {self.schema.name}, which this model was "
                "trained for. Train a model with that schema."
            )
        return other

    def scores(self, table: Table) -> Iterator[Scores]:
        """Score all sentences of a table, in groups of about one length."""
        values = [table.matrix(factor.compiled[0].terms) for factor in self.factors]
        for sentences in self._groups(table.lengths, np.arange(len(table.lengths))):
            lengths = table.lengths[sentences] - 1
            arrays = {
                factor.name: FactorScorer(factor, own, table, sentences).scores()
                for factor, own in zip(self.factors, values, strict=True)
                if lengths.max() <= longest_sentence(factor.arity)
            }
            yield Scores(self.parser, sentences, lengths, arrays)

    def allows(self, trees: Sequence[Sequence[int]]) -> list[bool]:
        """Whether the schema derives each of these trees."""
        return [bool(len(cells)) for cells in self._gold_cells(trees)["arc"]]

    def trained(
        self,
        table: Table,
        trees: Sequence[Sequence[int]],
        inventory: Inventory,
        *,
        passes: int,
        random: np.random.Generator,
        progress: Callable[[float], None],
    ) -> "Attacher":
        """Learn these trees. The table holds their sentences once or more, with other tags each time."""
        gold, lengths = self._gold_cells(trees), table.lengths[: len(trees)]
        factors, perceptrons = [], []
        for name, arity in self.arities.items():
            templates = factor_templates(arity, inventory)
            perceptrons.append(
                Perceptron(table_size(4 * len(table) * len(templates), 22 if arity == 2 else 20), RATE)
            )
            orders = np.unique(order(np.argwhere(self.parser.cells_read(name, arity + 4))))
            factors.append(Factor(name, arity, tuple(orders.tolist()), templates, perceptrons[-1].weights))
        values = [table.matrix(factor.compiled[0].terms) for factor in factors]
        versions, done = len(table.lengths) // len(trees), 0
        turns = random.integers(versions, size=len(trees))
        for number in range(passes):
            batches = shuffled_batches(lengths, random)
            for batch in (group for whole in batches for group in self._groups(lengths, whole)):
                sentences = batch + len(trees) * ((turns[batch] + number) % versions)
                scorers = {
                    f.name: FactorScorer(f, own, table, sentences)
                    for f, own in zip(factors, values, strict=True)
                }
                right = {name: _numbered([cells[tree] for tree in batch]) for name, cells in gold.items()}
                arrays = {name: scorer.scores() for name, scorer in scorers.items()}
                # Holding the gold arcs back by a margin makes the decode cost-augmented.
                arrays["arc"][tuple(right["arc"].T)] -= 1
                guess = Scores(self.parser, sentences, lengths[batch] - 1, arrays).trees()
                for (name, scorer), perceptron in zip(scorers.items(), perceptrons, strict=True):
                    perceptron.update(*map(scorer.slots, _differences(right[name], guess.best_cells(name))))
                done += len(batch)
                progress(done / (passes * len(trees)))
        averaged = (replace(f, weights=p.averaged()) for f, p in zip(factors, perceptrons, strict=True))
        return replace(self, factors=tuple(averaged))

    def state(self) -> State:
        """The fields, for a model file. The schema is its text."""
        return {
            "schema": {"name": self.schema.name, "text": str(self.schema)},
            "single_root": self.single_root,
            "factors": [factor.state() for factor in self.factors],
        }

    @classmethod
    def restore(cls, state: State) -> "Attacher":
        """The inverse of `state`."""
        schema = loads(state["schema"]["text"], name=state["schema"]["name"])
        attacher = cls(schema, bool(state["single_root"]), tuple(map(Factor.restore, state["factors"])))
        if {factor.name: factor.arity for factor in attacher.factors} != attacher.arities:
            raise ValueError("the weights are not those of the schema")
        return attacher

    def _groups(self, sides: Indices, sentences: Indices) -> Iterator[Indices]:
        """Runs of sentences that get the same factors, and whose padded arrays are small."""

        def widest(sentence: int) -> int:
            return max(
                arity for arity in self.arities.values() if sides[sentence] - 1 <= longest_sentence(arity)
            )

        for arity, run in groupby(sentences[np.argsort(sides[sentences], kind="stable")].tolist(), widest):
            group: list[int] = []
            for sentence in run:
                if group and (
                    len(group) == _GROUP or len(group) * int(sides[sentence]) ** arity > _GROUP_CELLS
                ):
                    yield np.array(group)
                    group = []
                group.append(sentence)
            yield np.array(group)

    def _gold_cells(self, trees: Sequence[Sequence[int]]) -> dict[str, list[Cells]]:
        """For each input and each tree, the cells that the tree's proof uses."""
        sides = np.array([len(tree) + 1 for tree in trees])
        found: dict[str, dict[int, Cells]] = {name: {} for name in self.arities}
        for group in self._groups(sides, np.arange(len(sides))):
            side = int(sides[group].max())
            arrays = {
                name: np.zeros((len(group), *[side] * arity), np.float32)
                for name, arity in self.arities.items()
            }
            arrays["arc"].fill(-np.inf)
            for arc, tree in zip(arrays["arc"], group.tolist(), strict=True):
                arc[trees[tree], range(1, sides[tree])] = 0
            proofs = Scores(self.parser, group, sides[group] - 1, arrays).trees()
            for name, own in found.items():
                cells = proofs.best_cells(name)
                own.update(
                    (tree, cells[cells[:, 0] == index, 1:]) for index, tree in enumerate(group.tolist())
                )
        return {name: [own[tree] for tree in range(len(trees))] for name, own in found.items()}


def _numbered(cells: Sequence[Cells]) -> Cells:
    """The cells of several sentences as rows `[sentence, *cell]`."""
    return np.column_stack([np.repeat(np.arange(len(cells)), list(map(len, cells))), np.concatenate(cells)])


def _differences(right: Cells, wrong: Cells) -> tuple[Cells, Cells]:
    """Each without the rows that the other has too."""
    first, second = (Counter(map(tuple, cells.tolist())) for cells in (right, wrong))
    only = (
        np.array(list(rest.elements()), np.int64).reshape(-1, right.shape[1])
        for rest in (first - second, second - first)
    )
    return next(only), next(only)
