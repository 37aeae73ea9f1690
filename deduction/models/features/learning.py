"""Learning an attacher: the averaged perceptron, with a cost-augmented decode through the schema."""

from collections.abc import Callable, Iterator, Mapping, Sequence
from dataclasses import replace

import numpy as np

from deduction.models.features.attacher import Attacher, Scores, second_round
from deduction.models.features.factors import Factor, Features
from deduction.models.features.templates import coarse_templates, factor_templates
from deduction.models.features.words import Inventory
from deduction.models.hashing import Table
from deduction.models.perceptron import Indices, Perceptron, shuffled_batches, table_size

Heads = Sequence[Sequence[int]]

COARSE_PASSES = 2
RATE = 0.02
CRATE = 0.05
BITS = {2: 22, 3: 21}
MARGIN = 1


def derivable(attacher: Attacher, trees: Heads) -> list[bool]:
    """Whether the schema derives each of these trees."""
    return [bool(len(cells)) for cells in _gold_cells(attacher, trees, ["arc"])["arc"]]


class Lesson:
    """Trees to learn. The table holds their sentences once or more, with other tags each time."""

    def __init__(self, attacher: Attacher, table: Table, trees: Heads, random: np.random.Generator) -> None:
        self._attacher, self._table, self._random = attacher, table, random
        self._count = len(trees)
        self._gold = _gold_cells(attacher, trees, list(attacher.arities))

    def learn(self, inventory: Inventory, passes: int, progress: Callable[[float], None]) -> Attacher:
        """The attacher with weights. `progress` hears what share of the work is done."""
        coarse = self._learn_coarse(coarse_templates(inventory), lambda share: progress(share / (passes + 1)))
        factors = self._learn_factors(
            coarse, inventory, passes, lambda share: progress((1 + share * passes) / (passes + 1))
        )
        return replace(self._attacher, coarse=coarse, factors=factors)

    def _learn_coarse(self, templates: tuple[str, ...], progress: Callable[[float], None]) -> Factor:
        perceptron = Perceptron(table_size(len(self._table) * len(templates), 19), CRATE)
        factor = Factor("arc", 2, templates, perceptron.weights)
        values = factor.values(self._table)
        for sentences in self._batches(COARSE_PASSES, progress):
            features = Features(factor, values, self._table, sentences)
            scores = self._attacher.first_round(features, self._table, sentences)
            for right, wrong in self._mistakes(scores, ["arc"]):
                perceptron.update(features.slots(right), features.slots(wrong))
        return replace(factor, weights=perceptron.averaged())

    def _learn_factors(
        self, coarse: Factor, inventory: Inventory, passes: int, progress: Callable[[float], None]
    ) -> tuple[Factor, ...]:
        table, perceptrons, factors = self._table, {}, []
        for name, arity in self._attacher.arities.items():
            templates = factor_templates(arity, inventory)
            perceptrons[name] = Perceptron(
                table_size(2 * len(table) * len(templates), BITS.get(arity, 21)), RATE
            )
            factors.append(Factor(name, arity, templates, perceptrons[name].weights))
        coarse_values, values = coarse.values(table), {factor: factor.values(table) for factor in factors}
        for sentences in self._batches(passes, progress):
            first = self._attacher.first_round(
                Features(coarse, coarse_values, table, sentences), table, sentences
            )
            cells = self._attacher.promising(first)
            features = {f.name: Features(f, own, table, sentences) for f, own in values.items()}
            mistakes = self._mistakes(second_round(first, features, cells), list(features))
            for (name, own), pair in zip(features.items(), mistakes, strict=True):
                side = int(first.lengths.max()) + 1
                scored = _codes(cells[name], side)
                perceptrons[name].update(*(own.slots(c[_among(_codes(c, side), scored)]) for c in pair))
        return tuple(replace(factor, weights=perceptrons[factor.name].averaged()) for factor in factors)

    def _batches(self, passes: int, progress: Callable[[float], None]) -> Iterator[Indices]:
        """Sentences of the table. Each pass has every tree once, and its versions take turns."""
        sides, done = self._table.lengths[: self._count], 0
        versions = len(self._table.lengths) // self._count
        turns = self._random.integers(versions, size=self._count)
        for number in range(passes):
            for batch in shuffled_batches(sides, self._random):
                for trees in self._attacher.groups(sides, batch):
                    yield trees + self._count * ((turns[trees] + number) % versions)
                done += len(batch)
                progress(done / (passes * self._count))

    def _mistakes(self, scores: Scores, names: list[str]) -> Iterator[tuple[Indices, Indices]]:
        """For each input, the cells that only the gold trees use, and those that only their rivals use."""
        trees = (scores.sentences % self._count).tolist()
        gold = {name: _numbered([self._gold[name][tree] for tree in trees]) for name in names}
        # Holding the gold arcs back by a margin makes the decode cost-augmented.
        scores.arrays["arc"][tuple(gold["arc"].T)] -= MARGIN
        rivals, side = scores.trees(), int(scores.lengths.max()) + 1
        for name, right in gold.items():
            wrong = rivals.best_cells(name)
            codes = _codes(right, side), _codes(wrong, side)
            yield right[~_among(codes[0], np.sort(codes[1]))], wrong[~_among(codes[1], np.sort(codes[0]))]


def _gold_cells(attacher: Attacher, trees: Heads, names: list[str]) -> Mapping[str, list[Indices]]:
    """For each of these inputs and each tree, the cells that the tree's proof uses."""
    sides = np.array([len(tree) + 1 for tree in trees])
    found: dict[str, dict[int, Indices]] = {name: {} for name in names}
    for group in attacher.groups(sides, np.arange(len(sides))):
        fixed = np.full((len(group), sides[group].max() - 1), -1)
        for row, tree in zip(fixed, group.tolist(), strict=True):
            row[: sides[tree] - 1] = trees[tree]
        proofs = replace(attacher.blank(group, sides[group] - 1), fixed=fixed).trees()
        for name, own in found.items():
            cells = proofs.best_cells(name)
            own.update((tree, cells[cells[:, 0] == index, 1:]) for index, tree in enumerate(group.tolist()))
    return {name: [own[tree] for tree in range(len(trees))] for name, own in found.items()}


def _numbered(cells: Sequence[Indices]) -> Indices:
    """The cells of several sentences as rows `[sentence, *cell]`."""
    return np.column_stack([np.repeat(np.arange(len(cells)), list(map(len, cells))), np.concatenate(cells)])


def _codes(cells: Indices, side: int) -> Indices:
    """A number for each row, in the order of the rows of an array."""
    codes: Indices = cells @ side ** np.arange(cells.shape[1])[::-1]
    return codes


def _among(codes: Indices, ascending: Indices) -> np.ndarray:
    return np.not_equal(np.searchsorted(ascending, codes, "left"), np.searchsorted(ascending, codes, "right"))
