"""The weighted arcs that the CYK program chooses among."""

from collections.abc import Iterator, Sequence
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from deduction.logic.terms import Term
from deduction.models.chunks.parsing.constructions import Constructions
from deduction.models.chunks.parsing.cyk import Problem
from deduction.models.chunks.parsing.descriptions import PLAIN_NOUN, Description
from deduction.models.chunks.parsing.grammar import SIDES, Grammar
from deduction.models.chunks.parsing.pairs import Pairs
from deduction.models.chunks.parsing.preferences import Preferences
from deduction.models.chunks.parsing.probabilities import Probabilities
from deduction.models.chunks.treebank import RELATIONS
from deduction.models.perceptron import Floats, Indices

_AT = {relation: number for number, relation in enumerate(RELATIONS)}
_LEAST_ARCS = 8
_ARCS_PER_RUN = 250
"""Each chunk keeps its share of this many arcs, and at least `_LEAST_ARCS`."""
_FLOOR = 1e-4
"""The least weight of an arc, beside the best of its chunk: a treebank does not show all that can occur."""
_NOUN_ATTACHMENT = 0.6
_PAIRS_AT_ONCE = 50_000
_TRUST = 0.3
"""In everyday English, a probability from the treebank counts to this power."""
_UNSEEN = 0.003
"""What is added to that probability first, for adjacent chunks. It falls with the square of the distance."""


class Run(NamedTuple):
    """Chunks that are parsed together. The descriptions start with the root.

    `preferences` are there if the run is read as everyday English.
    """

    sorts: list[Term]
    descriptions: list[Description]
    constructions: Constructions
    preferences: Preferences | None


def problems(runs: Sequence[Run], grammar: Grammar, probabilities: Probabilities) -> Iterator[Problem]:
    """The facts for each run."""
    start = 0
    while start < len(runs):
        end, pairs = start, 0
        while end < len(runs) and pairs < _PAIRS_AT_ONCE:
            end, pairs = end + 1, pairs + len(runs[end].sorts) ** 2
        scores = _scores(probabilities, Pairs.within([run.descriptions for run in runs[start:end]]))
        for run in runs[start:end]:
            size = len(run.sorts)
            yield _problem(run, scores[: size * size].reshape(size, size, -1), grammar, probabilities)
            scores = scores[size * size :]
        start = end


def _scores(probabilities: Probabilities, pairs: Pairs) -> Floats:
    """`[pair, relation]`."""
    scores = probabilities.of(pairs)[:, 1:]
    # A second object is too rare to count, so it backs off to any noun after a verb.
    scores[:, _AT["obj2"]] += scores[:, [_AT["obj"], _AT["adj"], _AT["predlink"]]].sum(axis=1)
    # A noun is nearer to most prepositions than a verb is, and the model overrates it.
    scores[:, _AT["modpp"]] *= _NOUN_ATTACHMENT
    # The grammar does not see punctuation, which these need: "think she left" has no conjunct, "the man
    # a letter" no apposition, and "wonder who left" no adjunct.
    joined = ~pairs.separated
    scores[joined, _AT["conj"]] = 0
    scores[joined & pairs.has("opening", "determiner"), _AT["appos"]] = 0
    scores[joined & pairs.has("marking", "wh noun"), _AT["sentadj"]] = 0
    # A direct question is no subject, and no relative clause.
    for relation in ("subj", "modrel"):
        scores[pairs.has("opening", "inverted"), _AT[relation]] = 0
    return scores


def _problem(run: Run, scores: Floats, grammar: Grammar, probabilities: Probabilities) -> Problem:
    """`scores[d - 1]` has a row for the root and for each chunk but d."""
    size = len(run.sorts)
    rows = np.array([0, *map(grammar.row, run.sorts)])
    dependents = np.arange(1, size + 1)[:, None]
    heads = np.arange(size) + (np.arange(size) >= dependents)
    licensed = grammar.licensed[rows[heads], rows[dependents], (dependents > heads).astype(int)]
    licensed[:, 0, _AT["root"]] = True
    fronted = dict(_fronted(run, grammar, probabilities))
    weights = _adjusted(run, scores * licensed, licensed, heads).reshape(size, -1)
    if run.preferences:
        fronted = {arc: (own + _UNSEEN) ** _TRUST * run.preferences.arc(*arc) for arc, own in fronted.items()}
    fronted |= run.constructions.topic
    # Every chunk gets one head, so a constant for each changes no ranking. With its best arc at 1, the
    # score of a phrase bounds that of any parse around it, and the best-first search is an A* search.
    best = weights.max(axis=1)
    for (_, wh, _), weight in fronted.items():
        best[wh - 1] = max(best[wh - 1], weight)
    weights /= best[:, None]
    ranked = np.argsort(-weights, axis=1, kind="stable")[:, : max(_LEAST_ARCS, _ARCS_PER_RUN // size)]
    own, rank = np.nonzero(np.take_along_axis(weights, ranked, 1))
    others, relations = np.divmod(ranked[own, rank], len(RELATIONS))
    keys = zip(
        heads[own, others].tolist(),
        (own + 1).tolist(),
        map(RELATIONS.__getitem__, relations.tolist()),
        strict=True,
    )
    arcs = dict(zip(keys, np.maximum(weights[own, ranked[own, rank]], _FLOOR).tolist(), strict=True))
    return Problem(
        run.sorts,
        arcs,
        {arc: min(max(weight / float(best[arc[1] - 1]), _FLOOR), 1.0) for arc, weight in fronted.items()},
    )


def _adjusted(run: Run, weights: Floats, licensed: NDArray[np.bool_], heads: Indices) -> Floats:
    """The weights, with what is known of English besides the treebank."""
    settled = run.constructions.arcs
    # Only a reporting verb has its complement before it, or its subject after it unless it is "be".
    for verb, chunk in enumerate(run.descriptions):
        if chunk.type == "finite" and verb != run.constructions.reporter:
            licensed[: verb - 1, verb - 1, _AT["sentobj"]] = False
            licensed[verb:, verb % len(weights), _AT["subj"]] &= chunk.lemma == "be"
    weights *= licensed
    if run.preferences:
        for row, column, relation in np.argwhere(licensed).tolist():
            head, dependent = int(heads[row, column]), row + 1
            probability = (
                weights[row, column, relation] + _UNSEEN / (abs(head - dependent) if head else 1) ** 2
            )
            weight = probability**_TRUST * run.preferences.arc(head, dependent, RELATIONS[relation])
            weights[row, column, relation] = weight
    for (head, dependent, label), weight in settled.items():
        cell = dependent - 1, head - (head > dependent), _AT[label]
        weights[cell] = licensed[cell] * (weight if weight == 1 else weight * weights[cell])
    return weights


def _fronted(
    run: Run, grammar: Grammar, probabilities: Probabilities
) -> Iterator[tuple[tuple[int, int, str], float]]:
    """Each wh-word that is no local subject, with each later verb, as if it stood next to that verb."""
    chunks = run.descriptions
    for wh, chunk in enumerate(chunks):
        if chunk.type != "wh noun" or chunk.marking == "prep" or chunk.after == "finite":
            continue
        for verb in range(wh + 1, len(chunks)):
            allowed = grammar.licensed[
                grammar.row(run.sorts[verb - 1]), grammar.row(run.sorts[wh - 1]), SIDES.index("gap")
            ]
            if not allowed.any():
                continue
            stranded = next(
                (own.lemma for own in chunks[verb:] if own.type == "prep" and own.after != "noun"), ""
            )
            places = [
                PLAIN_NOUN,
                chunks[verb],
                PLAIN_NOUN,
                PLAIN_NOUN._replace(marking="prep", marker=stranded),
            ]
            before, after, governed = _scores(
                probabilities, Pairs(places, np.array([1, 1, 1]), np.array([0, 2, 3]))
            )
            for relation in np.flatnonzero(allowed).tolist():
                scores = {"subj": before, "pobj": governed}.get(RELATIONS[relation], after)
                yield (verb, wh, RELATIONS[relation]), float(scores[relation])
