"""Relative frequencies that back off to those of a more general context."""

from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray

from deduction.models.perceptron import Floats, Hashes, Indices
from deduction.models.storage import State


@dataclass(frozen=True, eq=False)
class Counts:
    """How often each outcome was seen in each context. Entries are sorted by their context's hash."""

    contexts: Hashes
    outcomes: NDArray[np.uint8]
    counts: Floats

    @classmethod
    def of(
        cls, contexts: Hashes, outcomes: Indices, weights: Floats | None = None, least: float = 0
    ) -> "Counts":
        """Count events. Outcome 0 is dropped from a context in which it weighs less than `least`."""
        events, places = np.unique(contexts.astype(np.int64) << 8 | outcomes, return_inverse=True)
        counts = np.bincount(places, weights, len(events)).astype(np.float32)
        kept = (events & 255 > 0) | (counts >= least)
        return cls((events[kept] >> 8).astype(np.uint32), events[kept].astype(np.uint8), counts[kept])

    def estimate(self, contexts: Hashes, general: Floats, strength: float) -> Floats:
        """`P[row, outcome]`, where the `general` estimate counts as `strength` observations."""
        starts = np.searchsorted(self.contexts, contexts)
        sizes = np.searchsorted(self.contexts, contexts, "right") - starts
        rows = np.repeat(np.arange(len(contexts)), sizes)
        entries = np.arange(len(rows)) + np.repeat(starts - (np.cumsum(sizes) - sizes), sizes)
        seen = general * np.float32(strength)
        seen[rows, self.outcomes[entries]] += self.counts[entries]
        return normalised(seen)

    def state(self) -> State:
        return {"contexts": self.contexts, "outcomes": self.outcomes, "counts": self.counts}

    @classmethod
    def restore(cls, state: State, outcomes: int) -> "Counts":
        """The inverse of `state`, given the number of outcomes."""
        counts = cls(
            state["contexts"].astype(np.uint32),
            state["outcomes"].astype(np.uint8),
            state["counts"].astype(np.float32),
        )
        if (
            not counts.contexts.shape == counts.outcomes.shape == counts.counts.shape
            or (counts.outcomes >= outcomes).any()
        ):
            raise ValueError("the counts do not match their contexts")
        return counts


def normalised(weights: Floats) -> Floats:
    """Rows that sum to 1. No entry is 0, so that one estimate can be divided by another."""
    shares: Floats = np.maximum(weights / weights.sum(axis=1, keepdims=True), 1e-12)
    return shares
