"""Categories: a name and a finite feature structure, such as `n(case = (nom | acc), number = N)`."""

import math
from collections import defaultdict
from collections.abc import Iterable, Iterator, Mapping, Sequence
from itertools import product
from typing import NamedTuple

from deduction.base.errors import LimitError, Place
from deduction.logic.terms import Var

MAX_INSTANCES = 10_000
"""The combinations of values that one rule, or one entry of a lexicon, may stand for."""

FUNCTION = "gf"
"""The feature that labels an arc which has no label of its own."""

Values = frozenset[str]
Bindings = Mapping[Var, Values]


class Category(NamedTuple):
    """`features` are sorted by name. A feature that is left out may have any value."""

    name: str
    features: tuple[tuple[str, Values | Var], ...] = ()

    def bound(self, bindings: Bindings) -> "Category":
        """This category without variables. One that has no binding allows any value."""
        pairs = ((name, bindings.get(own) if isinstance(own, Var) else own) for name, own in self.features)
        return Category(self.name, tuple((name, values) for name, values in pairs if values))

    @property
    def values(self) -> dict[str, Values]:
        """The features that are not variables."""
        return {name: values for name, values in self.features if not isinstance(values, Var)}

    @property
    def function(self) -> str | None:
        """The grammatical function, if it has exactly one."""
        values = self.values.get(FUNCTION, ())
        return next(iter(values)) if len(values) == 1 else None


def unify(first: Category, second: Category) -> Category | None:
    """What two categories without variables both allow; None if that is nothing."""
    if first.name != second.name:
        return None
    features = first.values
    for name, values in second.values.items():
        features[name] = features.get(name, values) & values
    return Category(first.name, tuple(sorted(features.items()))) if all(features.values()) else None


class Domains:
    """The values that each feature has anywhere in a grammar, which are all that can make a difference."""

    def __init__(self, clauses: Iterable[Sequence[Category]]) -> None:
        """Each sequence holds the categories of one clause, which is the scope of a variable."""
        self._values: dict[str, set[str]] = defaultdict(set)
        linked: list[list[str]] = []
        for categories in clauses:
            linked += _shared(categories).values()
            for category in categories:
                for name, values in category.values.items():
                    self._values[name] |= values
        # Features that share a variable can hand their values to each other.
        for names in linked:
            sets = [self._values[name] for name in names]
            merged = set[str]().union(*sets)
            self._values |= {n: merged for n, own in self._values.items() if any(own is s for s in sets)}

    def of(self, feature: str) -> list[str]:
        """A feature that never gets a value has the empty one, so that variables still agree."""
        return sorted(self._values[feature]) or [""]

    def bindings(self, categories: Sequence[Category], place: Place) -> Iterator[Bindings]:
        """Each way to give values to the variables."""
        shared = _shared(categories)
        for values in combinations([self.of(names[0]) for names in shared.values()], place):
            yield dict(zip(shared, values, strict=True))


def combinations(choices: Sequence[Sequence[str]], place: Place) -> Iterator[tuple[Values, ...]]:
    """Each way to take one value from every list."""
    if (count := math.prod(map(len, choices))) > MAX_INSTANCES:
        raise LimitError(
            f"this stands for {count:,} combinations of feature values, and the limit is {MAX_INSTANCES:,}. "
            "Leave fewer features open.",
            place,
        )
    return product(*([frozenset([value]) for value in values] for values in choices))


def _shared(categories: Sequence[Category]) -> dict[Var, list[str]]:
    """The features at which each variable stands. An `_` that stands once allows any value."""
    features: dict[Var, list[str]] = defaultdict(list)
    for name, own in (feature for category in categories for feature in category.features):
        if isinstance(own, Var):
            features[own].append(name)
    return {own: names for own, names in features.items() if len(names) > 1 or own.name[0] != "_"}
