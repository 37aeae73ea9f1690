"""The probability of a relation between two chunks: equation 5 of Schneider (2005).

    P(R, distance | a, b) = P(R | a, b) · P(distance | R)

It is normalised over the relations that compete for the pair, of which one is "none".
"""

from collections.abc import Collection, Mapping
from dataclasses import dataclass

import numpy as np

from deduction.models.chunks.parsing.counts import Counts, normalised
from deduction.models.chunks.parsing.pairs import Pairs
from deduction.models.chunks.treebank import RELATIONS
from deduction.models.perceptron import Floats, Indices
from deduction.models.storage import State

OUTCOMES = ("none", *RELATIONS)

_Chain = Mapping[str, float]
"""Contexts from the general to the particular, each with the observations that the one before is worth."""

_TYPES = "side a.type b.type b.marking"
_GENERAL: _Chain = {"side": 1, "side a.type b.type": 3, _TYPES: 3}

# P(R | a, b). The marker is the preposition or complementizer of the dependent b.
_MARKED = f"{_TYPES} b.marker"
_TAGS: _Chain = {f"{_MARKED} a.tag b.tag": 30}
_HEAD: _Chain = {f"{_MARKED} a.tag a.wordnet": 300, f"{_MARKED} a.tag a.lemma": 15}
_DEPENDENT: _Chain = {f"{_MARKED} b.wordnet": 300, f"{_MARKED} b.lemma": 30}
_BOTH: _Chain = {f"{_MARKED} a.lemma b.lemma": 20}
_MARKER: _Chain = {_MARKED: 10}

_DISTANCE: _Chain = {f"{_TYPES} distance": 3}

# Not in the paper: what lies between the two chunks, and what stands next to them.
_BARRIERS: _Chain = {
    f"{_TYPES} near verbs openers stops a.marking": 5,
    f"{_TYPES} near verbs openers stops a.marking commas conjunctions participles b.stop": 10,
    f"{_TYPES} distance verbs openers stops a.marking commas conjunctions participles b.stop nouns": 10,
}
_NEAR: _Chain = {f"{_TYPES} near": 3}
_NEIGHBOURS: tuple[_Chain, ...] = (
    {f"{_TYPES} near b.marker": 30, f"{_TYPES} near b.marker b.before": 50},
    {f"{_TYPES} near a.before a.after": 50},
    {f"{_TYPES} near b.after": 50},
    {f"{_TYPES} near a.opening b.opening b.stop": 50},
    {f"{_TYPES} near likeness": 50},
)
_OVERLAP = 0.7
"""The neighbours are not independent evidence, so each counts to this power."""

_SURROUNDINGS = [template for chain in (_BARRIERS, _NEAR, *_NEIGHBOURS) for template in chain]
_TEMPLATES = [*_GENERAL, *_MARKER, *_TAGS, *_HEAD, *_DEPENDENT, *_BOTH, *_DISTANCE, *_SURROUNDINGS]


@dataclass(frozen=True, eq=False)
class Probabilities:
    """The counts for each context."""

    tables: Mapping[str, Counts]

    @classmethod
    def learn(cls, pairs: Pairs, outcomes: Indices, without: Collection[str] = ()) -> "Probabilities":
        """`outcomes` index `OUTCOMES`."""
        templates = [template for template in _TEMPLATES if _level(template) not in without]
        return cls({t: Counts.of(pairs.contexts(t), outcomes, least=2 * ("lemma" in t)) for t in templates})

    def without(self, levels: Collection[str]) -> "Probabilities":
        """Leave out "wordnet", "lemmas" or "surroundings", to see what it adds to tags and distances."""
        return Probabilities({t: counts for t, counts in self.tables.items() if _level(t) not in levels})

    def of(self, pairs: Pairs) -> Floats:
        """`P[pair, outcome]`."""

        def refine(estimate: Floats, chain: _Chain) -> Floats:
            for template, strength in chain.items():
                if template in self.tables:
                    estimate = self.tables[template].estimate(pairs.contexts(template), estimate, strength)
            return estimate

        general = refine(np.full((len(pairs), len(OUTCOMES)), 1 / len(OUTCOMES), np.float32), _GENERAL)
        marked = refine(general, _MARKER)
        lexical = refine(refine(marked, _TAGS), _HEAD) * (refine(marked, _DEPENDENT) / marked)
        # By Bayes' rule, P(distance | R) is P(R | distance) / P(R) times a constant that normalising removes.
        distance = refine(refine(general, _DISTANCE), _BARRIERS) / general
        weights = normalised(refine(normalised(lexical), _BOTH) * distance)
        if self.tables.keys() >= _NEAR.keys():
            near = refine(general, _NEAR)
            # The first of the neighbours has the marker, which has been counted already.
            evidence = (general / marked).astype(np.float64)
            for chain in _NEIGHBOURS:
                evidence *= refine(near, chain) / near
            weights = normalised(weights * (evidence**_OVERLAP).astype(np.float32))
        return weights

    def state(self) -> State:
        return {template: counts.state() for template, counts in self.tables.items()}

    @classmethod
    def restore(cls, state: State) -> "Probabilities":
        return cls({template: Counts.restore(own, len(OUTCOMES)) for template, own in state.items()})


def _level(template: str) -> str:
    if template in _SURROUNDINGS:
        return "surroundings"
    return "lemmas" if "lemma" in template else "wordnet" if "wordnet" in template else "tags"
