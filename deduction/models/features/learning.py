"""Learning an attacher: the averaged perceptron, with a cost-augmented decode through the schema."""

from collections.abc import Callable, Iterator, Mapping, Sequence
from dataclasses import replace
from functools import partial

import numpy as np
from numpy.typing import NDArray

from deduction.models.dependency import Scores
from deduction.models.features.attacher import Attacher, second_round
from deduction.models.features.factors import Factor, Features
from deduction.models.features.templates import coarse_templates, factor_templates
from deduction.models.features.words import Inventory
from deduction.models.hashing import Table
from deduction.models.perceptron import Indices, Perceptron, shuffled_batches, table_size

Heads = Sequence[Sequence[int]]
Progress = Callable[[float], None]
"""Hears what share of the work is done."""

_COARSE_PASSES = 2
_COARSE_RATE = 0.05
_COARSE_BITS = 19
_RATE = 0.03
_BITS = 22
_DROPOUT = 0.4
"""The share of templates that each batch goes without, so that no feature relies on another."""


class _Cells:
    """Some cells of one input for each sentence. They come and go as rows `[index in a group, *cell]`."""

    def __init__(self) -> None:
        self._own: dict[int, NDArray[np.int16]] = {}

    def add(self, sentences: Indices, rows: Indices) -> None:
        rows = rows[np.argsort(rows[:, 0], kind="stable")]
        bounds = np.searchsorted(rows[:, 0], np.arange(1, len(sentences)))
        self._own.update(zip(sentences.tolist(), np.split(rows[:, 1:].astype(np.int16), bounds), strict=True))

    def of(self, sentences: Indices) -> Indices:
        cells = [self._own[sentence] for sentence in sentences.tolist()]
        indices = np.repeat(np.arange(len(cells)), list(map(len, cells)))
        return np.column_stack([indices, np.concatenate(cells)])


class Lesson:
    """Trees to learn. The table holds their sentences once or more, with other tags each time."""

    def __init__(self, attacher: Attacher, table: Table, trees: Heads, random: np.random.Generator) -> None:
        self._attacher, self._table, self._random = attacher, table, random
        self._count = len(trees)
        self._gold = {name: _Cells() for name in attacher.decoder.arities}
        for scores in attacher.decoder.forced(trees):
            for name, cells in self._gold.items():
                cells.add(scores.sentences, scores.trees().best_cells(name))

    def learn(self, inventory: Inventory, passes: int, progress: Progress) -> Attacher:
        """The attacher with weights."""

        def part(start: int, length: int, share: float) -> None:
            progress((start + length * share) / (passes + 2))

        coarse = self._learn_coarse(coarse_templates(inventory), partial(part, 0, 1))
        promising = self._promising(coarse, partial(part, 1, 1))
        factors = self._learn_factors(coarse, promising, inventory, passes, partial(part, 2, passes))
        return replace(self._attacher, coarse=coarse, factors=factors)

    def _learn_coarse(self, templates: tuple[str, ...], progress: Progress) -> Factor:
        perceptron = Perceptron(table_size(len(self._table) * len(templates), _COARSE_BITS), _COARSE_RATE)
        factor = Factor("arc", 2, templates, perceptron.weights)
        for features, scores in self._first_rounds(factor, self._batches(_COARSE_PASSES, progress)):
            for right, wrong in self._mistakes(scores, ["arc"]):
                perceptron.update(features.slots(right), features.slots(wrong))
        return replace(factor, weights=perceptron.averaged())

    def _promising(self, coarse: Factor, progress: Progress) -> dict[str, _Cells]:
        """The cells that get a second round, which are the same in every pass."""
        found, sides, done = {name: _Cells() for name in self._gold}, self._table.lengths, 0
        for _, scores in self._first_rounds(coarse, self._attacher.decoder.groups(sides)):
            for name, rows in self._attacher.promising(scores).items():
                found[name].add(scores.sentences, rows)
            done += int(sides[scores.sentences].sum())
            progress(done / len(self._table))
        return found

    def _learn_factors(
        self,
        coarse: Factor,
        promising: Mapping[str, _Cells],
        inventory: Inventory,
        passes: int,
        progress: Progress,
    ) -> tuple[Factor, ...]:
        table, perceptrons, factors = self._table, {}, []
        for name, arity in self._attacher.decoder.arities.items():
            templates = factor_templates(arity, inventory)
            perceptrons[name] = Perceptron(table_size(2 * len(table) * len(templates), _BITS), _RATE)
            factors.append(Factor(name, arity, templates, perceptrons[name].weights))
        values = {factor: factor.values(table) for factor in factors}
        for _, first in self._first_rounds(coarse, self._batches(passes, progress)):
            cells = {name: own.of(first.sentences) for name, own in promising.items()}
            features = {
                f.name: Features(f, own, table, first.sentences, self._dropped(f))
                for f, own in values.items()
            }
            mistakes = self._mistakes(second_round(first, features, cells), list(features))
            side = int(first.lengths.max()) + 1
            for (name, own), pair in zip(features.items(), mistakes, strict=True):
                # A cell without a second round has no weights here to blame.
                scored = _codes(cells[name], side)
                right, wrong = (own.slots(rows[_among(_codes(rows, side), scored)]) for rows in pair)
                perceptrons[name].update(right, wrong)
        return tuple(replace(factor, weights=perceptrons[factor.name].averaged()) for factor in factors)

    def _dropped(self, factor: Factor) -> Indices:
        return np.flatnonzero(self._random.random(len(factor.templates)) < _DROPOUT)

    def _first_rounds(self, coarse: Factor, groups: Iterator[Indices]) -> Iterator[tuple[Features, Scores]]:
        values = coarse.values(self._table)
        for sentences in groups:
            features = Features(coarse, values, self._table, sentences)
            yield features, self._attacher.first_round(features, self._table, sentences)

    def _batches(self, passes: int, progress: Progress) -> Iterator[Indices]:
        """Sentences of the table. Each pass has every tree once, and its versions take turns."""
        sides, done = self._table.lengths[: self._count], 0
        versions = len(self._table.lengths) // self._count
        turns = self._random.integers(versions, size=self._count)
        for number in range(passes):
            for batch in shuffled_batches(sides, self._random):
                for trees in self._attacher.decoder.groups(sides, batch):
                    yield trees + self._count * ((turns[trees] + number) % versions)
                done += len(batch)
                progress(done / (passes * self._count))

    def _mistakes(self, scores: Scores, names: list[str]) -> Iterator[tuple[Indices, Indices]]:
        """For each input, the cells that only the gold trees use, and those that only their rivals use."""
        gold = {name: self._gold[name].of(scores.sentences % self._count) for name in names}
        # Holding the gold arcs back by a margin makes the decode cost-augmented.
        scores.arrays["arc"][tuple(gold["arc"].T)] -= 1
        rivals, side = scores.trees(), int(scores.lengths.max()) + 1
        for name, right in gold.items():
            wrong = rivals.best_cells(name)
            codes = _codes(right, side), _codes(wrong, side)
            yield right[~_among(codes[0], np.sort(codes[1]))], wrong[~_among(codes[1], np.sort(codes[0]))]


def _codes(cells: Indices, side: int) -> Indices:
    """A number for each row, in the order of the rows of an array."""
    codes: Indices = cells @ side ** np.arange(cells.shape[1])[::-1]
    return codes


def _among(codes: Indices, ascending: Indices) -> NDArray[np.bool_]:
    """`np.isin`, for values that are already sorted."""
    found: NDArray[np.bool_] = np.searchsorted(ascending, codes, "left") != np.searchsorted(
        ascending, codes, "right"
    )
    return found
