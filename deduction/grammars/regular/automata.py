"""An expression as a deterministic automaton: Glushkov's construction, then the subset construction."""

import math
from collections import defaultdict
from collections.abc import Hashable, Mapping
from typing import Generic, NamedTuple, TypeVar

from deduction.base.errors import DeductionError, LimitError, Place
from deduction.grammars.regular.expressions import Chain, Choice, Expression, Symbol

MAX_STATES = 10_000
"""Of the automaton for one expression."""
MAX_TRANSITIONS = 500_000
"""Of all the automata of a grammar."""

Key = TypeVar("Key", bound=Hashable)
_Weights = dict[int, float]
_END = -1


class Numbering(dict[Key, int], Generic[Key]):
    """Gives each key the next number when it is first looked up. `keys_by_number` is the inverse."""

    def __init__(self) -> None:
        self.keys_by_number: list[Key] = []

    def __missing__(self, key: Key) -> int:
        self[key] = len(self)
        self.keys_by_number.append(key)
        return self[key]


class Move(NamedTuple):
    symbol: Symbol
    weight: float
    target: int


class State(NamedTuple):
    """No two moves have the same symbol and weight. `final` is the weight of stopping; 0 forbids it."""

    moves: tuple[Move, ...]
    final: float


def automaton(expression: Expression, place: Place) -> list[State]:
    """The states, of which the first is the initial one."""
    positions = _Positions()
    first, last = positions.read(expression)
    positions.link(last, {_END: 1.0})
    # A state is known by what may come next, so a starred symbol leads back to the state that it left.
    states = Numbering[frozenset[tuple[int, float]]]()
    states[frozenset(first.items())]
    found = []
    for ahead in states.keys_by_number:
        targets: dict[tuple[Symbol, float], _Weights] = defaultdict(dict)
        for position, weight in sorted(ahead):
            check_weight(weight, place)
            if position != _END and weight:
                _keep_best(targets[positions.symbols[position], weight], positions.follow[position])
        moves = (Move(*key, states[frozenset(target.items())]) for key, target in targets.items())
        found.append(State(tuple(moves), dict(ahead).get(_END, 0.0)))
        if len(states) > MAX_STATES:
            raise LimitError(
                f"the automaton of this rule has more than {MAX_STATES:,} states. Split it in simpler rules.",
                place,
            )
    return found


def check_weight(weight: float, place: Place) -> float:
    """A product of weights, unless it has overflowed."""
    if not weight < math.inf:
        raise DeductionError("the weights of this rule multiply to infinity. Scale them down.", place)
    return weight


def check_size(transitions: int, place: Place) -> None:
    """Refuse a grammar whose automata have grown too large, at the rule that they have reached."""
    if transitions > MAX_TRANSITIONS:
        raise LimitError(
            f"the automata of this grammar have more than {MAX_TRANSITIONS:,} transitions. "
            "Leave fewer features open, or simplify the rules.",
            place,
        )


class _Positions:
    """The occurrences of symbols, and which may follow which at what weight."""

    def __init__(self) -> None:
        self.symbols: list[Symbol] = []
        self.follow: list[_Weights] = []

    def read(self, expression: Expression) -> tuple[_Weights, _Weights]:
        """The first and the last positions. Among the first, `_END` stands for the empty string."""
        if isinstance(expression, Symbol):
            self.symbols.append(expression)
            self.follow.append({})
            return {len(self.follow) - 1: 1.0}, {len(self.follow) - 1: 1.0}
        first: _Weights = {_END: expression.weight} if isinstance(expression, Chain) else {}
        last: _Weights = {}
        for part in expression.parts:
            own_first, own_last = self.read(part)
            if isinstance(expression, Chain):
                self.link(last, _nonempty(own_first))
                first = _nonempty(first) | _scaled(own_first, first.get(_END, 0.0))
                last = own_last | _scaled(last, own_first.get(_END, 0.0))
                continue
            if not isinstance(expression, Choice):
                self.link(own_last, _nonempty(own_first))
            _keep_best(first, own_first)
            last |= own_last
        return first, last

    def link(self, last: _Weights, first: _Weights) -> None:
        for position, weight in last.items():
            _keep_best(self.follow[position], _scaled(first, weight))


def _nonempty(first: _Weights) -> _Weights:
    return {position: weight for position, weight in first.items() if position != _END}


def _scaled(weights: _Weights, factor: float) -> _Weights:
    return {position: weight * factor for position, weight in weights.items()} if factor else {}


def _keep_best(weights: _Weights, others: Mapping[int, float]) -> None:
    for position, weight in others.items():
        weights[position] = max(weight, weights.get(position, 0.0))
