"""The second step: the most probable derivations from the candidates, by `prolog/formalisms/supertags.pl`."""

import math
from bisect import bisect_right, insort
from collections import defaultdict
from collections.abc import Iterator, Sequence
from functools import cache
from heapq import heapify, heappop, heappush
from itertools import chain
from typing import Any, NamedTuple

from deduction.agenda import Evaluator, Limits, Proof, proofs, room_to_work
from deduction.base.errors import LimitError
from deduction.base.resources import shipped
from deduction.grammars.regular.automata import Numbering
from deduction.logic.terms import arguments, predicate_of
from deduction.models.supertags.rules import LEFT, RIGHT, ROOT, Candidates, Kind, Supertag
from deduction.models.supertags.transitions import Slot, Transitions
from deduction.program import load

LONGEST = 100
"""A sentence of more words is parsed in stretches of at most so many."""

_THRESHOLDS = (0.1, 0.001)
"""In each attempt, how probable a supertag must be beside the word's best."""
_LIMITS = Limits(max_inferences=2_000_000)
_MISSING_ARGUMENT = -10.0
_PIECE, _ROOT_PIECE = -15.0, -10.0
_IMPROBABLE = 1e-30


class Analysis(NamedTuple):
    """A tree. If it is not `derived`, it was put together from several phrases or lacks an argument."""

    score: float
    heads: list[int]
    supertags: list[Supertag]
    derived: bool

    @property
    def labels(self) -> list[str]:
        """A root that was made a dependent, or a dependent that was made the root, has the plain relation."""
        return [
            rule.relation if (rule.side == ROOT) == (head == 0) else "dep" if head else "root"
            for head, rule in zip(self.heads, self.supertags, strict=True)
        ]


def best_analysis(candidates: Sequence[Candidates], transitions: Transitions) -> Analysis:
    """The first of `analyses`. Its chart is gone before the cycle collector can spend time on it."""
    with room_to_work():
        return next(analyses(candidates, transitions))


def analyses(candidates: Sequence[Candidates], transitions: Transitions) -> Iterator[Analysis]:
    """The derivations of a sentence, best first; or, if there is none, the one tree of the fallback."""
    if len(candidates) > LONGEST:
        count = math.ceil(len(candidates) / LONGEST)
        bounds = [len(candidates) * part // count for part in range(count + 1)]
        stretches = (candidates[bounds[part] : bounds[part + 1]] for part in range(count))
        return iter([_joined([best_analysis(stretch, transitions) for stretch in stretches])])
    tried = None
    for threshold in _THRESHOLDS:
        kept = [[(rule, p) for rule, p in own if p >= threshold * own[0][1]] for own in candidates]
        if kept != tried:
            try:
                found = _Chart(tried := kept, transitions, fallback=False).analyses()
            except LimitError:
                break
            if first := next(found, None):
                return chain([first], found)
    best = [own[:1] for own in candidates]
    return iter([_joined([next(_Chart(best, transitions, fallback=True).analyses())])])


class _Chart:
    """The facts of one attempt: the machines of its candidates, for the dependents that it may have."""

    def __init__(self, candidates: Sequence[Candidates], transitions: Transitions, *, fallback: bool) -> None:
        self._size, self._transitions, self._fallback = len(candidates), transitions, fallback
        self._rules, self._kinds, self._slots = Numbering[Supertag](), Numbering[Kind](), Numbering[Slot]()
        self._choices = {
            (word, self._rules[rule], self._slots[Slot(rule, LEFT)], self._slots[Slot(rule, RIGHT)]): (
                self._score(rule, probability)
            )
            for word, own in enumerate(candidates, 1)
            for rule, probability in own
        }

    def analyses(self) -> Iterator[Analysis]:
        facts: dict[str, Any] = {"size": self._size, "rule": self._choices}
        facts["kind"] = [(number, self._kinds[rule.kind]) for rule, number in self._rules.items()]
        facts["root"] = [number for kind, number in self._kinds.items() if kind.side == ROOT]
        facts["piece"] = {n: _ROOT_PIECE if kind.side == ROOT else _PIECE for kind, n in self._kinds.items()}
        facts["move"], facts["stop"] = self._machines()
        # With one rule for each word, `LONGEST` bounds the work.
        goal, limits = ("pieces", None) if self._fallback else ("goal", _LIMITS)
        return map(
            self._analysis, proofs(_evaluator().run(facts, goal=goal, limits=limits).goals, "max_plus")
        )

    def _score(self, rule: Supertag, probability: float) -> float:
        """The tagger and the transitions both know how common a modifier is, which should count once."""
        prior = self._transitions.prior(rule.kind) if rule.host else 0.0
        return math.log(probability + _IMPROBABLE) - prior

    def _machines(self) -> tuple[dict[tuple[int, int, int], float], dict[tuple[int, int], float]]:
        """The transitions and the stops that the order of the candidates allows.

        Places are counted outward, so they are negative on the left. A state is explored at the nearest
        place where it can be reached, for the dependents that occur beyond that.
        """
        moves, stops, slots = {}, {}, self._slots
        places: dict[Kind, list[int]] = defaultdict(list)
        nearest: list[tuple[int, int]] = []
        for word, number, left, right in self._choices:
            kind = self._rules.keys_by_number[number].kind
            insort(places[kind], -word if kind.side == LEFT else word)
            nearest += [(-word, left), (word, right)]
        modifiers: dict[tuple[str, str], list[Kind]] = defaultdict(list)
        for kind in places:
            modifiers[kind.side, kind.host].append(kind)
        heapify(nearest)
        explored = set()
        while nearest:
            place, state = heappop(nearest)
            if state in explored:
                continue
            explored.add(state)
            slot = slots.keys_by_number[state]
            score, relation = self._transitions.scorer(slot), slot.next_argument
            if relation is None or self._fallback:
                stops[state, self._rules[slot.rule]] = score(None) if relation is None else _MISSING_ARGUMENT
            argument = [] if relation is None else [Kind(slot.side, relation)]
            for kind in modifiers[slot.side, slot.rule.category] + argument:
                if (own := places.get(kind)) and own[-1] > place:
                    target = slots[slot.after(kind, self._transitions.modifiers)]
                    moves[state, self._kinds[kind], target] = score(kind if kind.host else None)
                    if target not in explored:
                        heappush(nearest, (own[bisect_right(own, place)], target))
        return moves, stops

    def _analysis(self, proof: Proof) -> Analysis:
        words: dict[int, tuple[int, Supertag]] = {}
        pending = [(proof, 0)]
        while pending:
            step, governor = pending.pop()
            if predicate_of(step.term).name == "subtree":
                half: tuple[Any, ...] = arguments(step.children[0].term)
                words[half[0]], governor = (governor, self._rules.keys_by_number[half[1]]), half[0]
            pending += [(child, governor) for child in step.children]
        heads, supertags = zip(*(words[word] for word in sorted(words)), strict=True)
        return Analysis(proof.score, list(heads), list(supertags), not self._fallback)


def _joined(parts: Sequence[Analysis]) -> Analysis:
    """One tree. Its root is the first head of a phrase that is tagged as a root, or else the first of all."""
    heads: list[int] = []
    for part in parts:
        heads += [head and head + len(heads) for head in part.heads]
    supertags = [rule for part in parts for rule in part.supertags]
    tops = [word for word, head in enumerate(heads, 1) if not head]
    root = max(tops, key=lambda word: supertags[word - 1].side == ROOT)
    heads = [head or root * (word != root) for word, head in enumerate(heads, 1)]
    return Analysis(sum(part.score for part in parts), heads, supertags, derived=False)


@cache
def _evaluator() -> Evaluator:
    return Evaluator(load(shipped("prolog") / "formalisms" / "supertags.pl"))
