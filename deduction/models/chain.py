"""A linear model of tag sequences, for tag sets of any size.

Every tag is scored for every row, the best few become the row's candidates, and the linear-chain program
chooses among those. A tag's score is its own plus those of its parts, so a rare tag learns from others.
"""

from collections import Counter
from collections.abc import Callable, Sequence
from dataclasses import dataclass
from functools import cached_property
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from deduction.models.hashing import Table, Templates, multipliers, scramble
from deduction.models.kernels import sum_rows
from deduction.models.lattice import Lattice
from deduction.models.perceptron import (
    UNIT,
    Floats,
    Hashes,
    Indices,
    Perceptron,
    Weights,
    shuffled_batches,
    slot_bits,
    table_size,
)
from deduction.models.storage import State

Parts = Callable[[str], Sequence[str]]

_BLOCK = 1 << 17
"""Scores that are made at once: few enough to stay in the processor's cache."""


class Restriction(NamedTuple):
    """Row i may take tag t if `masks[kinds[i], t]`. Every mask allows some tag."""

    kinds: Indices
    masks: NDArray[np.bool_]


@dataclass(frozen=True, eq=False)
class Chain:
    """Each feature has a run of weights: one for each tag, and one for each part.

    `parts[t]` are the places in a run that count for tag t, its own first.
    """

    templates: tuple[str, ...]
    tags: tuple[str, ...]
    parts: NDArray[np.int32]
    weights: Weights
    candidates: int

    @classmethod
    def train(
        cls,
        table: Table,
        answers: Sequence[str],
        templates: Sequence[str],
        *,
        parts: Parts,
        candidates: int,
        common: int | None,
        passes: int,
        rate: float,
        random: np.random.Generator,
        progress: Callable[[float], None],
    ) -> "Chain":
        """Learn the answer for each row of a table. `progress` hears what share of the work is done.

        With `common`, only so many tags have weights to themselves, which saves time where parts say enough.
        """
        numbers = {tag: number for number, tag in enumerate(tag for tag, _ in Counter(answers).most_common())}
        gold = np.array([numbers[tag] for tag in answers])
        places = _places([tuple(parts(tag)) for tag in numbers], common or len(numbers))
        size = table_size(2 * len(table) * len(templates), 22, int(places.max()) + 1)
        perceptron = Perceptron(size, rate)
        chain = cls(
            tuple(templates), tuple(numbers), places, perceptron.weights, min(candidates, len(numbers))
        )
        values, done = table.matrix(chain._templates.terms), 0
        for _ in range(passes):
            for batch in shuffled_batches(table.lengths, random):
                rows = table.rows(batch)
                chain._learn(perceptron, values[rows], table.lengths[batch], gold[rows])
                done += len(rows)
                progress(done / (passes * len(table)))
        return cls(chain.templates, chain.tags, places, perceptron.averaged(), chain.candidates)

    def best(self, table: Table, restriction: Restriction | None = None) -> list[str]:
        """The tag of each row."""
        choices, emission = self._choices(self._slots(table.matrix(self._templates.terms)), restriction)
        return [self.tags[number] for number in self._decode(table.lengths, choices, emission).tolist()]

    def marginals(self, table: Table, scale: float) -> tuple[Indices, Floats]:
        """The candidates of each row, and their probabilities when scores are multiplied by `scale`."""
        choices, emission = self._choices(self._slots(table.matrix(self._templates.terms)), None)
        factor = np.float32(scale)
        return choices, Lattice(table.lengths, emission * factor, self._links(choices) * factor).marginals()

    def state(self) -> State:
        """The fields, for a model file."""
        return {name: getattr(self, name) for name in self.__dataclass_fields__}

    @classmethod
    def restore(cls, state: State) -> "Chain":
        """The inverse of `state`."""
        tags, parts = tuple(map(str, state["tags"])), state["parts"]
        chain = cls(tuple(state["templates"]), tags, parts, state["weights"], int(state["candidates"]))
        if parts.dtype != np.int32 or parts.min() < 0 or not 0 < chain.candidates <= len(tags) == len(parts):
            raise ValueError("the tags and their parts do not match")
        slot_bits(chain.weights, chain._width)
        return chain

    def _learn(self, perceptron: Perceptron, values: Hashes, lengths: Indices, gold: Indices) -> None:
        """Update against the sequence that is best when each wrong tag gets a bonus."""
        slots = self._slots(values)
        guess = self._decode(lengths, *self._choices(slots, None, gold))
        wrong = np.flatnonzero(guess != gold)
        follows = np.ones(len(gold), bool)
        follows[np.cumsum(lengths) - lengths] = False
        pairs = np.flatnonzero(follows & ((guess != gold) | np.roll(guess != gold, 1)))
        # Only the parts in which two tags differ have anything to learn.
        rows, kinds = np.nonzero(self.parts[gold[wrong]] != self.parts[guess[wrong]])
        changes = []
        for tags in (gold, guess):
            emitted = slots[wrong[rows]] + self.parts[tags[wrong[rows]], kinds][:, None]
            linked = self._after[tags[pairs - 1]] + self.parts[tags[pairs]]
            changes.append(np.concatenate([emitted.ravel(), linked.ravel()]))
        perceptron.update(*changes)

    def _slots(self, values: Hashes) -> Hashes:
        return self._hashed(self._templates.keys(values))

    def _hashed(self, keys: Hashes) -> Hashes:
        return scramble(keys) >> np.uint32(32 - slot_bits(self.weights, self._width))

    def _choices(
        self, slots: Hashes, restriction: Restriction | None, gold: Indices | None = None
    ) -> tuple[Indices, Floats]:
        """The candidates of each row and their scores. A gold tag is held back by the margin."""
        choices = np.empty((len(slots), self.candidates), np.intp)
        emission = np.empty(choices.shape, np.float32)
        step = max(_BLOCK // self._width, 16)
        for block in (slice(start, start + step) for start in range(0, len(slots), step)):
            runs = sum_rows(self.weights, slots[block], self._width).T.copy()
            by_tag = runs[self.parts[:, 0]]
            for column in self.parts.T[1:]:
                by_tag += runs[column]
            scores, rows = by_tag.T.copy(), np.arange(runs.shape[1])
            if gold is not None:
                scores[rows, gold[block]] -= 1
            if restriction is not None:
                scores[~restriction.masks[restriction.kinds[block]]] = -np.inf
            for rank in range(self.candidates):
                choices[block, rank] = best = scores.argmax(axis=1)
                emission[block, rank] = scores[rows, best]
                scores[rows, best] = -np.inf
        return choices, emission

    def _links(self, choices: Indices) -> Floats:
        before, links = np.roll(choices, 1, axis=0), np.zeros((*choices.shape, self.candidates), np.int32)
        for after, own in zip(self._after.T, self.parts.T, strict=True):
            links += self.weights.take(after[before][:, :, None] + own[choices][:, None, :])
        scores: Floats = np.multiply(links, 1 / UNIT, dtype=np.float32)
        return scores

    def _decode(self, lengths: Indices, choices: Indices, emission: Floats) -> Indices:
        tags: Indices = choices[
            np.arange(len(choices)), Lattice(lengths, emission, self._links(choices)).best()
        ]
        return tags

    @cached_property
    def _templates(self) -> Templates:
        return Templates([multipliers(template.split(), template) for template in self.templates])

    @cached_property
    def _width(self) -> int:
        return int(self.parts.max()) + 1

    @cached_property
    def _after(self) -> Indices:
        """Each part of a tag is a feature of the next row, for the part of the same kind."""
        return self._hashed(scramble(self.parts.astype(np.uint32) + np.uint32(1))).astype(np.intp)


def _places(parts: Sequence[tuple[str, ...]], common: int) -> NDArray[np.int32]:
    """A number for each tag, the commonest first, and for each of its parts.

    A rare tag's number only tells it from others with the same parts. A part that all tags have is left out.
    """
    twins: Counter[tuple[str, ...]] = Counter()
    tags = []
    for rank, own in enumerate(parts):
        twins[own] += rank >= common
        tags.append((-twins[own] if rank >= common else rank, *own))
    numbers: dict[tuple[int, object], int] = {}
    columns = [
        [numbers.setdefault((kind, part), len(numbers)) for part in column]
        for kind, column in enumerate(zip(*tags, strict=True))
        if kind == 0 or len(set(column)) > 1
    ]
    return np.array(columns, np.int32).T.copy()
