"""The lexicon and the automata of a grammar file.

States and categories are any terms, and a rule may stand for endless moves. A move is therefore looked up
when a sentence first comes to its state and its category.
"""

from collections import defaultdict
from collections.abc import Iterable, Iterator
from functools import cache
from typing import NamedTuple

from deduction.base.errors import DeductionError, LimitError, Place
from deduction.grammars.relations import Relations
from deduction.logic.terms import Predicate, Term

MAX_STATES = 10_000
"""Those that one automaton can come to in one sentence."""

SIDES = ("left", "right")
_ENTRY, _ROOT, _FINAL = Predicate("entry", 4), Predicate("root", 1), Predicate("final", 1)
_MOVES = tuple(Predicate(side, arity) for side in SIDES for arity in (3, 4))
_EXAMPLES = {_ENTRY: "entry(sleeps, verb, [noun], [])", _ROOT: "root(verb)", _FINAL: "final([])"}


class Entry(NamedTuple):
    """A sense of a word: the category that its head reads, and the first state of each automaton."""

    category: Term
    starts: tuple[Term, ...]
    weight: float


class Move(NamedTuple):
    source: Term
    category: Term
    target: Term
    label: str
    weight: float


class Automata:
    def __init__(self, text: str, file: str) -> None:
        self._relations = Relations(text, file, [*_EXAMPLES, *_MOVES], "A grammar of head automata")
        for relation, example in _EXAMPLES.items():
            if relation not in self._relations.defined:
                raise DeductionError(f'{relation} is missing. Add a fact such as "{example}."', Place(file))
        entries = defaultdict(list)
        for answer in self._relations.answers(_ENTRY):
            if answer.weight:
                entries[answer.text(0)].append(
                    Entry(answer.arguments[1], answer.arguments[2:], answer.weight)
                )
        self.entries = dict(entries)
        self._answers = cache(self._relations.answers)

    def root(self, category: Term) -> float:
        """The weight of a category at the head of a sentence; 0 if it cannot be there."""
        return sum(answer.weight for answer in self._answers(_ROOT, category))

    def final(self, state: Term) -> float:
        """The weight of stopping in a state."""
        return sum(answer.weight for answer in self._answers(_FINAL, state))

    def moves(self, side: str, starts: Iterable[Term], categories: Iterable[Term], steps: int) -> list[Move]:
        """Those that an automaton can make within so many steps, reading only these categories."""
        seen, readable = dict.fromkeys(starts), dict.fromkeys(categories)
        found: list[Move] = []
        states = list(seen)
        for _ in range(steps):
            made = [move for state in states for c in readable for move in self._moves(side, state, c)]
            found += made
            states = list(dict.fromkeys(move.target for move in made if move.target not in seen))
            seen.update(dict.fromkeys(states))
            if len(seen) > MAX_STATES:
                raise LimitError(
                    f"an automaton may come to at most {MAX_STATES:,} states in one sentence. "
                    "Let its states remember less."
                )
        return found

    def _moves(self, side: str, state: Term, category: Term) -> Iterator[Move]:
        for arity in (3, 4):
            for answer in self._answers(Predicate(side, arity), state, category):
                if answer.weight:
                    label = answer.label(3) if arity == 4 else "dep"
                    yield Move(state, category, answer.arguments[2], label, answer.weight)
