"""Which features each structure can have, so that it can be a term of a fixed arity.

Values that can ever be unified with each other are of one sort. A sort whose values are put together, as
logical forms and concatenations are, must be one that no rule tests: then the chart can leave it out.
"""

from collections import Counter, defaultdict
from collections.abc import Iterator, Sequence

from deduction.analysis import Sort
from deduction.base.errors import DeductionError, Place
from deduction.grammars.features.lambdas import free_names
from deduction.grammars.features.structures import (
    MARKS,
    Collection,
    FeatureProduction,
    Logic,
    Structure,
    Value,
    ValueList,
    Variable,
    category_of,
)
from deduction.logic.terms import Predicate

ELEMENT = "[element]"
"""Stands for a feature in the sort of a list. No feature can have this name."""


def sort_of(parent: Sort, feature: str) -> Sort:
    """The sort of a feature's values."""
    return parent.root.shapes.setdefault(Predicate(feature, 1), [Sort()])[0].root


def features_of(sort: Sort) -> list[str]:
    """The features that the structures of a sort can have."""
    return sorted(shape.name for shape in sort.root.shapes if shape.name != ELEMENT)


def variables_in(value: Value) -> Iterator[str]:
    """The names, from left to right, with repeats."""
    match value:
        case Variable(name):
            yield name
        case Logic(expression):
            yield from (name for name in free_names(expression) if name.startswith(MARKS))
        case Structure(features):
            yield from (name for each in features.values() for name in variables_in(each))
        case ValueList(elements) | Collection(_, _, elements):
            yield from (name for each in elements for name in variables_in(each))


class Signature:
    """The sorts of a grammar. Those in `computed` hold values that are put together from variables."""

    def __init__(self, productions: Sequence[FeatureProduction], start: Structure) -> None:
        self._categories: dict[str, Sort] = defaultdict(Sort)
        self._built: list[tuple[Sort, str, Place]] = []
        self.collected = Sort()
        """The sort of what is written in a tuple or a set."""
        tests = [each for production in productions for each in self._read(production)]
        tests += self._read(FeatureProduction(start, (start,), productions[0].place))
        self.computed = {sort.root for sort, _, _ in self._built}
        for sort, whole, place in tests:
            self._refuse_test(sort, whole, place)

    def of(self, nonterminal: Structure) -> Sort:
        return self._categories[category_of(nonterminal)].root

    def _read(self, production: FeatureProduction) -> list[tuple[Sort, bool, Place]]:
        """Merge the sorts that meet. Returns those that it tests, and whether with all that they contain."""
        variables: dict[str, Sort] = defaultdict(Sort)
        uses = Counter(name for daughter in production.daughters for name in variables_in(daughter))
        tests, seen = [], dict[int, Sort]()

        def visit(value: Value, sort: Sort, feature: str, *, is_wanted: bool) -> None:
            is_shared = isinstance(value, Variable) and uses[value.name] > 1
            if isinstance(value, Variable):
                variables[value.name].merge(sort)
            elif isinstance(value, Structure | ValueList):
                is_shared = id(value) in seen
                seen.setdefault(id(value), sort).merge(sort)
                parts = (
                    value.features.items()
                    if isinstance(value, Structure)
                    else [(ELEMENT, e) for e in value.elements]
                )
                for name, part in parts:
                    visit(
                        part, sort_of(sort, name), feature if name == ELEMENT else name, is_wanted=is_wanted
                    )
            elif isinstance(value, Collection | Logic) and any(variables_in(value)):
                self._built.append((sort, feature, production.place))
            if isinstance(value, Collection):
                for element in value.elements:
                    if not isinstance(element, Variable):
                        visit(element, self.collected, feature, is_wanted=False)
            if is_wanted and (is_shared or not isinstance(value, Variable)):
                tests.append((sort, is_shared, production.place))

        for daughter in production.daughters:
            visit(daughter, self.of(daughter), "", is_wanted=True)
        visit(production.lhs, self.of(production.lhs), "", is_wanted=False)
        return tests

    def _refuse_test(self, sort: Sort, whole: bool, place: Place) -> None:
        reached = [sort.root]
        for each in reached if whole else ():
            reached += {inner.root for [inner] in each.shapes.values()}.difference(reached)
        if not self.computed.isdisjoint(reached):
            feature, built = next((name, at) for each, name, at in self._built if each.root in reached)
            raise DeductionError(
                f"this rule tests {feature}, which line {built.line} puts together from variables. "
                "A lambda term, a tuple or a set with variables can be carried up the tree, but not unified. "
                'Without a line "% start SYMBOL", the left side of the first rule is a test too.',
                place,
            )
