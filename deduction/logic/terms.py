"""Prolog terms as plain Python values, so that the interpreter hashes and compares them at C speed.

| Prolog      | Python                           |
|-------------|----------------------------------|
| `dog`       | `"dog"`                          |
| `3`         | `3`                              |
| `0.5`       | `Float(0.5)`                     |
| `"text"`    | `String("text")`                 |
| `X`         | `Var("X")`                       |
| `arc(1, X)` | `("arc", 1, Var("X"))`           |
| `[a]`       | `(CONS, "a", NIL)`               |
"""

from collections.abc import Iterable, Iterator
from dataclasses import dataclass
from math import copysign
from typing import Any, ClassVar, NamedTuple, TypeAlias

from deduction.base.errors import DeductionError

NIL = "[]"
CONS = "[|]"

MAX_DEPTH = 500
"""The depth of a term, where each element of a list is one level. Python compares tuples recursively."""


class Var:
    """A variable. There is one object for each name, and its scope is the clause."""

    __slots__ = ("name",)
    _interned: ClassVar[dict[str, "Var"]] = {}
    name: str

    def __new__(cls, name: str) -> "Var":
        known = cls._interned.get(name)
        if known is None:
            fresh = super().__new__(cls)
            fresh.name = name
            known = cls._interned.setdefault(name, fresh)
        return known

    def __reduce__(self) -> tuple[type["Var"], tuple[str]]:
        return Var, (self.name,)

    def __repr__(self) -> str:
        return f"Var({self.name!r})"

    def __lt__(self, other: "Var") -> bool:
        return (len(self.name), self.name) < (len(other.name), other.name)


class Cell(Var):
    """A variable of a proof that is under way. Each is a new one, and holds its `value` once it is bound."""

    __slots__ = ("value",)
    name = "_"
    value: "Term | None"

    def __new__(cls) -> "Cell":
        cell = object.__new__(cls)
        cell.value = None
        return cell

    def __lt__(self, other: Var) -> bool:
        raise DeductionError("two variables that have no values have no order. Bind them first.")

    __le__ = __lt__


class _Brackets(str):
    """The atom `'[]'`, which SWI-Prolog tells from the empty list."""

    __slots__ = ()

    def __eq__(self, other: object) -> bool:
        return isinstance(other, _Brackets)

    def __ne__(self, other: object) -> bool:
        return not isinstance(other, _Brackets)

    def __hash__(self) -> int:
        return hash("'[]'")


BRACKETS: str = _Brackets(NIL)


def atom_named(text: str) -> str:
    """The atom with these characters, which is never the empty list."""
    return BRACKETS if text == NIL else text


@dataclass(frozen=True, slots=True)
class Float:
    """A float inside a term. It is wrapped because 1.0 and 1 are different terms, as are 0.0 and -0.0."""

    value: float

    def __eq__(self, other: object) -> bool:
        if not isinstance(other, Float) or self.value != other.value:
            return self is other
        return self.value != 0 or copysign(1, self.value) == copysign(1, other.value)

    def __hash__(self) -> int:
        return hash(self.value)


@dataclass(frozen=True, slots=True)
class String:
    """Text in double quotes, which differs from the atom with the same letters."""

    text: str


Term: TypeAlias = str | int | Float | String | Var | tuple[Any, ...]


class Predicate(NamedTuple):
    """A name and an arity, written `arc/2`."""

    name: str
    arity: int

    def __str__(self) -> str:
        return f"{self.name}/{self.arity}"


def predicate_of(atom: Term) -> Predicate:
    """The predicate of a head or of a body atom."""
    return Predicate(atom[0], len(atom) - 1) if isinstance(atom, tuple) else Predicate(str(atom), 0)


def arguments(term: Term) -> tuple[Term, ...]:
    """The arguments of a compound term; none for any other."""
    return term[1:] if isinstance(term, tuple) else ()


def compound(name: str, args: Iterable[Term]) -> Term:
    """`name(args)`, or the atom `name` if there are no arguments."""
    term = (name, *args)
    return term if len(term) > 1 else name


def most_general(predicate: Predicate) -> Term:
    """The atom of a predicate whose arguments are distinct variables."""
    return compound(predicate.name, [Var(f"X{at}") for at in range(predicate.arity)])


def make_list(elements: Iterable[Term], tail: Term = NIL) -> Term:
    """The Prolog list of `elements`."""
    for element in reversed(list(elements)):
        tail = (CONS, element, tail)
    return tail


def split_list(term: Term) -> tuple[list[Term], Term]:
    """The elements of a list and its tail, which is `NIL` for a proper list."""
    elements = []
    while isinstance(term, tuple) and len(term) == 3 and term[0] == CONS:
        elements.append(term[1])
        term = term[2]
    return elements, term


def operands(term: Term, operator: str) -> list[Term]:
    """Flatten a chain of one binary operator: `a, b, c` gives three terms."""
    found, pending = [], [term]
    while pending:
        term = pending.pop()
        if isinstance(term, tuple) and len(term) == 3 and term[0] == operator:
            pending += (term[2], term[1])
        else:
            found.append(term)
    return found


def subterms(*terms: Term) -> Iterator[Term]:
    """The terms and all that they contain, left to right."""
    pending = list(reversed(terms))
    while pending:
        term = pending.pop()
        yield term
        if isinstance(term, tuple):
            pending += term[:0:-1]


def variables(*terms: Term) -> list[Var]:
    """The distinct variables of the terms, in order of first occurrence."""
    return list(dict.fromkeys([term for term in subterms(*terms) if isinstance(term, Var)]))


def lettered(number: int) -> Var:
    """The variables of an item are A, B, ... Z, A1 and so on, in order of first occurrence."""
    return Var(f"{chr(ord('A') + number % 26)}{number // 26 or ''}")


def is_ground(term: Term) -> bool:
    """Whether a term has no variable."""
    return not any(isinstance(part, Var) for part in subterms(term))


def depth(term: Term) -> int:
    """The levels of nesting in a term: 0 for an atom, 1 for `arc(1, 2)`."""
    levels, level = 0, [term]
    while level := [part for part in level if isinstance(part, tuple)]:
        levels += 1
        level = [argument for part in level for argument in arguments(part)]
    return levels


def standard_order(term: Term) -> list[tuple[Any, ...]]:
    """A key that sorts terms as Prolog does: variables, numbers, strings, atoms, then compound terms."""
    key: list[tuple[Any, ...]] = []
    for part in subterms(term):
        if isinstance(part, tuple):
            key.append((3, len(part), part[0]))
        elif isinstance(part, int | Float):
            key.append((0, part, 2) if isinstance(part, int) else (0, part.value, copysign(1, part.value)))
        elif isinstance(part, String):
            key.append((1, part.text))
        elif isinstance(part, Var):
            key.append((-1, part))
        else:
            key.append((2,) if part == NIL else (2, part))
    return key
