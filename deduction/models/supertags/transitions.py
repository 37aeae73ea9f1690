"""The non-lexical model: how probable each transition of a rule's two machines is."""

import math
from collections import Counter, defaultdict
from collections.abc import Callable, Hashable, Iterable, Mapping
from functools import lru_cache
from typing import NamedTuple

import numpy as np

from deduction.base.errors import DeductionError
from deduction.grammars.regular.automata import Numbering
from deduction.models.storage import State
from deduction.models.supertags.rules import LEFT, RIGHT, Derivation, Kind, Supertag, dependents_of

CONDITIONS = ("previous", "position")

_SMOOTHING = 4
"""How many unseen events each distinct one that a context has had stands for (Witten and Bell)."""
_UNSEEN = 1e-3
_LAST_POSITION = 2


class Slot(NamedTuple):
    """A state of a machine: so many arguments are behind it, and `memory` tells of the modifiers since."""

    rule: Supertag
    side: str
    arguments: int = 0
    memory: str = ""

    @property
    def next_argument(self) -> str | None:
        return next(iter(self.rule.arguments(self.side)[self.arguments :]), None)

    def after(self, kind: Kind, modifiers: str) -> "Slot":
        """The state after a dependent."""
        if not kind.host:
            return Slot(self.rule, self.side, self.arguments + 1)
        if modifiers == "previous":
            return Slot(self.rule, self.side, self.arguments, kind.relation)
        return Slot(self.rule, self.side, self.arguments, str(min(int(self.memory or 0) + 1, _LAST_POSITION)))

    def contexts(self) -> list[Hashable]:
        """Ever more exact descriptions of this state, the last of which is itself."""
        before = self.rule.arguments(self.side)[: self.arguments][-1:]
        parts = (self.rule.category, self.side, self.next_argument, before, self.memory, self.rule.relation)
        return [parts[:2], parts[:4], parts[:5], parts, self]


Event = Kind | None
"""A modifier; or None for going on, to the next argument or to the end."""


class Transitions:
    """`counts` says how often each event happened in each state. `modifiers` is one of `CONDITIONS`."""

    def __init__(self, modifiers: str, counts: Mapping[tuple[Slot, Event], int]) -> None:
        check_condition(modifiers)
        self.modifiers, self.counts = modifiers, counts
        self.rules = tuple(dict.fromkeys(slot.rule for slot, _ in counts))
        events: dict[Hashable, Counter[Event]] = defaultdict(Counter)
        self._kinds: Counter[Event] = Counter()
        self._words = 0
        for (slot, event), count in counts.items():
            self._kinds[event] += count
            self._words += count * (event is None and slot.side == LEFT and not slot.arguments)
            for context in slot.contexts():
                events[context][event] += count
        self._events = {context: (own, own.total(), _SMOOTHING * len(own)) for context, own in events.items()}
        self.scorer = lru_cache(maxsize=1 << 15)(self._scorer)

    @classmethod
    def estimate(cls, derivations: Iterable[Derivation], modifiers: str) -> "Transitions":
        """Count the transitions that the derivations take."""
        counts: Counter[tuple[Slot, Event]] = Counter()
        for heads, supertags in derivations:
            for rule, sides in zip(supertags, dependents_of(heads), strict=True):
                for side, dependents in zip((LEFT, RIGHT), sides, strict=True):
                    slot = Slot(rule, side)
                    for kind in (supertags[dependent - 1].kind for dependent in dependents):
                        counts[slot, kind if kind.host else None] += 1
                        slot = slot.after(kind, modifiers)
                    counts[slot, None] += 1
        return cls(modifiers, counts)

    def prior(self, kind: Kind) -> float:
        """The logarithm of the share of all words that are modifiers of this kind."""
        return math.log((self._kinds[kind] + _SMOOTHING) / (self._words + _SMOOTHING))

    def state(self) -> State:
        """The counts, for a model file."""
        rules, events, memories = Numbering[Supertag](), Numbering[Event](), Numbering[str]()
        rows = [
            (rules[rule], side == RIGHT, arguments, memories[memory], events[event], count)
            for ((rule, side, arguments, memory), event), count in self.counts.items()
        ]
        tables = {"rules": list(rules), "events": list(events), "memories": list(memories)}
        return {"modifiers": self.modifiers, "counts": np.array(rows, np.int32), **tables}

    @classmethod
    def restore(cls, state: State) -> "Transitions":
        """The inverse of `state`."""
        rules = list(map(Supertag.restore, state["rules"]))
        events, memories = [own and Kind(*own) for own in state["events"]], state["memories"]
        counts = {
            (Slot(rules[rule], (LEFT, RIGHT)[side], arguments, memories[memory]), events[event]): count
            for rule, side, arguments, memory, event, count in state["counts"].tolist()
        }
        return cls(state["modifiers"], counts)

    def _scorer(self, slot: Slot) -> Callable[[Event], float]:
        """The log-probability of each event in a state. Each context that has been seen refines it."""
        seen = [self._events[context] for context in slot.contexts() if context in self._events]

        def score(event: Event) -> float:
            probability = _UNSEEN
            for events, total, unseen in seen:
                probability = (events.get(event, 0) + unseen * probability) / (total + unseen)
            return math.log(probability)

        return score


def check_condition(modifiers: str) -> None:
    if modifiers not in CONDITIONS:
        raise DeductionError(f"A modifier is conditioned on {' or '.join(CONDITIONS)}, not on {modifiers!r}.")
