"""Rules as finite-state machines: the facts that `prolog/formalisms/gdg.pl` needs of a grammar."""

from collections import defaultdict
from collections.abc import Iterator, Sequence
from functools import partial
from typing import Any, NamedTuple

from deduction.base.errors import Place
from deduction.grammars.gdg.rules import Rule
from deduction.grammars.regular.automata import Numbering, automaton, check_size
from deduction.grammars.regular.categories import Bindings, Category, unify
from deduction.grammars.regular.expressions import (
    Chain,
    Choice,
    Expression,
    Symbol,
    requires,
    substitute,
    symbols,
)
from deduction.grammars.regular.lexicon import Lexicon
from deduction.grammars.regular.notation import HEAD, Notation, Word


class _Opening(NamedTuple):
    """The first word of an entry of this category and length."""

    category: Category
    length: int


_REST = "rest"
"""Any word. It follows an `_Opening`, which is found only where all the words of its entry are."""


class Machines:
    """A machine for each rule, each value of its variables and each category of the lexicon that fits it."""

    def __init__(self, notation: Notation, rules: Sequence[Rule]) -> None:
        self.symbols, self.categories = Numbering[Symbol](), Numbering[Category]()
        self._moves: dict[tuple[int, int, int], float] = {}
        self._finals: dict[tuple[int, int], float] = {}
        self._states = 0
        self._initials: dict[int, list[int]] = defaultdict(list)
        """For the symbol of a word, the machines that it may be the head of."""
        self._headless: list[int] = []
        """The machines that can end without a word of their own."""
        self._lengths: dict[str, dict[Category, set[int]]] = defaultdict(lambda: defaultdict(set))
        for entry in notation.entries:
            self._lengths[entry.category.name][entry.category].add(len(entry.words))
        for rule in rules:
            for category, expression in dict.fromkeys(self._instances(rule, notation)):
                self._add(category, expression, rule.place)
        self._starts = notation.starts

        numbers: dict[object, list[int]] = defaultdict(list)
        for symbol, number in self.symbols.items():
            numbers[symbol.value].append(number)
        literals = [value for value in numbers if isinstance(value, Word)]
        entries = [(e.words, _Opening(e.category, len(e.words)), e.weight) for e in notation.entries]
        found = [*entries, *(((word.form,), word, 1.0) for word in literals)]
        self._lexicon = Lexicon((words, n, weight) for words, value, weight in found for n in numbers[value])
        self._rests = numbers[_REST]
        self.vocabulary = frozenset(word for words, _, _ in found for word in words)

    def grammar_facts(self) -> dict[str, Any]:
        named: dict[str, list[Category]] = defaultdict(list)
        for category in self.categories:
            named[category.name].append(category)

        def fitting(pattern: Category) -> list[int]:
            return [self.categories[own] for own in named[pattern.name] if unify(own, pattern)]

        patterns = [(s.value, number) for s, number in self.symbols.items() if isinstance(s.value, Category)]
        starts = sorted((weight, own) for pattern, weight in self._starts for own in fitting(pattern))
        return {
            "start": {category: weight for weight, category in starts if weight},
            "move": self._moves,
            "final": self._finals,
            "fits": [(category, number) for pattern, number in patterns for category in fitting(pattern)],
        }

    def sentence_facts(self, forms: Sequence[str]) -> dict[str, Any]:
        tokens: dict[tuple[int, int, int], float] = {}
        latest: dict[int, int] = {}
        for symbol, start, end, weight in self._lexicon.find(forms):
            tokens[symbol, start, start + 1] = weight
            tokens |= {(rest, at, at + 1): 1.0 for at in range(start + 1, end) for rest in self._rests}
            latest |= dict.fromkeys(self._initials.get(symbol, ()), start)
        # A lexicalised rule can begin only where a word that may be its head is still to come.
        latest |= dict.fromkeys(self._headless, len(forms) - 1)
        initials = [(state, position) for state, last in latest.items() for position in range(last + 1)]
        return {"size": len(forms), "token": tokens, "initial": initials}

    def _instances(self, rule: Rule, notation: Notation) -> Iterator[tuple[Category, Expression]]:
        patterns = [symbol.value for symbol in symbols(rule.expression) if isinstance(symbol.value, Category)]
        entries = list(self._lengths[rule.category.name]) if rule.uses_lexicon else []
        needs_entry = requires(rule.expression, lambda symbol: symbol.value == HEAD)
        for bindings in notation.domains.bindings([rule.category, *patterns], rule.place):
            left = rule.category.bound(bindings)
            if not needs_entry:
                yield left, substitute(rule.expression, partial(self._instance, bindings, None))
            for entry in entries:
                if category := unify(left, entry):
                    yield category, substitute(rule.expression, partial(self._instance, bindings, entry))

    def _instance(self, bindings: Bindings, entry: Category | None, symbol: Symbol) -> Expression:
        if isinstance(symbol.value, Category):
            return Symbol(symbol.value.bound(bindings), symbol.label)
        if symbol.value != HEAD:
            return symbol
        if entry is None:
            return Choice()
        rest = Symbol(_REST, symbol.label)
        openings = [_Opening(entry, length) for length in sorted(self._lengths[entry.name][entry])]
        return Choice(
            tuple(Chain((Symbol(own, symbol.label), *[rest] * (own.length - 1))) for own in openings)
        )

    def _add(self, category: Category, expression: Expression, place: Place) -> None:
        first, states = self._states, automaton(expression, place)
        self._states += len(states)
        for number, state in enumerate(states, first):
            for symbol, weight, target in state.moves:
                key = (number, self.symbols[symbol], first + target)
                self._moves[key] = max(weight, self._moves.get(key, 0.0))
            if state.final:
                self._finals[number, self.categories[category]] = state.final
        check_size(len(self._moves), place)
        if not requires(expression, _is_head):
            self._headless.append(first)
        for symbol in filter(_is_head, dict.fromkeys(symbols(expression))):
            self._initials[self.symbols[symbol]].append(first)


def _is_head(symbol: Symbol) -> bool:
    return isinstance(symbol.value, Word | _Opening) and not symbol.label
