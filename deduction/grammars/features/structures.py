"""Feature structures and productions, as they were written."""

from collections.abc import Mapping
from dataclasses import dataclass
from typing import Literal, NamedTuple, TypeAlias

from deduction.base.errors import Place
from deduction.grammars.features.lambdas import Expression

TYPE, SLASH = "*type*", "*slash*"
"""The features that are written before the brackets and after them: VP and NP in `VP[+FIN]/NP`."""


MARKS = ("?", "@")
"""How a variable's name starts. One with @ is an address, which is new in each use of its rule."""


class Variable(NamedTuple):
    """Its name has the question mark, and its scope is one production."""

    name: str


@dataclass(frozen=True, eq=False)
class Structure:
    """Features with their values. Two features that share one structure hold the same object."""

    features: Mapping[str, "Value"]


@dataclass(frozen=True, eq=False)
class ValueList:
    """`[a, ?x]`, which unifies element by element."""

    elements: tuple["Value", ...]


@dataclass(frozen=True)
class Collection:
    """A tuple `(a, b)` or a set `{a, b}`. With `+` between its elements, it is `joined` from their own."""

    kind: Literal["tuple", "set"]
    joined: bool
    elements: tuple["Value", ...]


@dataclass(frozen=True)
class Logic:
    """A logical form, such as `<?subject(?predicate)>`."""

    expression: Expression


Value: TypeAlias = str | int | bool | Variable | Structure | ValueList | Collection | Logic | None


class FeatureProduction(NamedTuple):
    """On the right, a string is a word."""

    lhs: Structure
    rhs: tuple[Structure | str, ...]
    place: Place

    @property
    def daughters(self) -> list[Structure]:
        return [symbol for symbol in self.rhs if isinstance(symbol, Structure)]


def category_of(structure: Structure) -> str:
    """The name of a nonterminal."""
    return str(structure.features[TYPE])
