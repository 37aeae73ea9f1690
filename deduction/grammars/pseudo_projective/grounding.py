"""Features as the paper takes them: a notation for a larger set of plain categories.

One word meets several rules, which must agree on the features that its entry leaves open. So those are
decided in every way, and a category in a rule becomes a pattern: the set of the results that it allows.
"""

from collections import defaultdict
from collections.abc import Iterator, Sequence
from functools import cache
from typing import NamedTuple

from deduction.base.errors import Place
from deduction.grammars.pseudo_projective.rules import Rule, RuleKind
from deduction.grammars.regular.automata import Numbering
from deduction.grammars.regular.categories import Bindings, Category, combinations, unify
from deduction.grammars.regular.expressions import Expression, Symbol, substitute
from deduction.grammars.regular.lexicon import Lexicon
from deduction.grammars.regular.notation import HEAD, Entry, Notation

Pattern = frozenset[int]


class Instance(NamedTuple):
    """A rule with values for its variables, and patterns in place of its categories."""

    governor: Pattern
    expression: Expression
    weight: float
    place: Place
    ends: tuple[Symbol, ...]
    needs_gap: bool


class Grounding:
    """`categories` numbers those of the lexicon, with one value for each feature that a rule looks at."""

    def __init__(self, notation: Notation, rules: Sequence[Rule]) -> None:
        self._domains = notation.domains
        self._relevant: dict[str, set[str]] = defaultdict(set)
        for category in (*(own for own, _ in notation.starts), *(c for r in rules for c in r.categories)):
            self._relevant[category.name].update(name for name, _ in category.features)

        self.categories = Numbering[Category]()
        self._named: dict[str, set[int]] = defaultdict(set)
        variants = {entry.category: entry for entry in reversed(notation.entries)}
        numbers = {category: list(self._variants(entry)) for category, entry in variants.items()}
        entries = notation.entries
        self.lexicon = Lexicon((e.words, n, e.weight) for e in entries for n in numbers[e.category])
        self.vocabulary = frozenset(word for entry in entries for word in entry.words)

        self._pattern = cache(self._fitting)
        starts = sorted((weight, n) for category, weight in notation.starts for n in self._pattern(category))
        self.starts = {number: weight for weight, number in starts if weight}
        self._instances: dict[tuple[RuleKind, int], list[Instance]] = defaultdict(list)
        for rule in (rule for rule in rules if rule.weight):
            bindings = self._domains.bindings(rule.categories, rule.place)
            for instance in dict.fromkeys(self._instance(rule, own) for own in bindings):
                for number in instance.governor:
                    self._instances[rule.kind, number].append(instance)

    def rules(self, kind: RuleKind, governor: int) -> list[Instance]:
        """Those of one kind for a category."""
        return self._instances[kind, governor]

    def _variants(self, entry: Entry) -> Iterator[int]:
        name, given = entry.category.name, entry.category.values
        features = sorted(self._relevant[name])
        choices = [sorted(given.get(feature, ())) or self._domains.of(feature) for feature in features]
        for values in combinations(choices, entry.place):
            number = self.categories[Category(name, tuple(zip(features, values, strict=True)))]
            self._named[name].add(number)
            yield number

    def _fitting(self, category: Category) -> Pattern:
        known = self.categories.keys_by_number
        return frozenset(number for number in self._named[category.name] if unify(known[number], category))

    def _instance(self, rule: Rule, bindings: Bindings) -> Instance:
        def ground(symbol: Symbol) -> Symbol:
            if symbol.value == HEAD:
                return symbol
            return Symbol(self._pattern(symbol.value.bound(bindings)), symbol.label)

        governor, ends = self._pattern(rule.governor.bound(bindings)), tuple(map(ground, rule.ends))
        expression = substitute(rule.expression, ground)
        return Instance(governor, expression, rule.weight, rule.place, ends, rule.needs_gap)
