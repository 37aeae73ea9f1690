"""The goals that a DCG may call between braces without defining them."""

import re
import sys
from collections.abc import Callable, Iterable, Iterator

from deduction.base.errors import DeductionError
from deduction.logic.builtins import COMPARISONS, TESTS, TYPES, calculate, number_term
from deduction.logic.terms import (
    NIL,
    Float,
    Term,
    Var,
    arguments,
    compound,
    is_ground,
    make_list,
    predicate_of,
    split_list,
)
from deduction.logic.unification import unify
from deduction.logic.writer import plain_text, write_term

CLAUSES = """
memberchk(X, [X|_]).
memberchk(X, [Y|Xs]) :- X \\= Y, memberchk(X, Xs).
length(Xs, N) :- var(N), proper_length(Xs, N).
length([], N) :- N == 0.
length([_|Xs], N) :- integer(N), N > 0, M is N - 1, length(Xs, M).
"""
"""Beside those of prolog/library/lists.pl. These depend on the order of goals, as a DCG may."""

_NUMBER = re.compile(r"-?(?:0|[1-9][0-9]{0,300})(\.[0-9]+)?")


def _bound(holds: Callable[[Term], bool]) -> Callable[[Term], bool]:
    return lambda term: not isinstance(term, Var) and holds(term)


_TYPES: dict[str, Callable[[Term], bool]] = {
    "var": lambda term: isinstance(term, Var),
    "nonvar": lambda term: not isinstance(term, Var),
    "ground": is_ground,
    **{"is_list" if kind == "list" else str(kind): _bound(holds) for kind, holds in TYPES.items()},
}

_CHARACTER_TYPES: dict[Term, Callable[[str], bool]] = {
    "alpha": lambda character: character.isalnum() or character == "_",
    "alnum": str.isalnum,
    "digit": lambda character: len(character) == 1 and "0" <= character <= "9",
    "space": str.isspace,
    "upper": str.isupper,
    "lower": str.islower,
}

_Rows = Iterable[tuple[Term, ...]]


def text_of(term: Term) -> str:
    """How a constant is written in a sentence."""
    if isinstance(term, Var | tuple):
        raise DeductionError(f"expected an atom or a number, not {write_term(term)[:40]}.")
    return plain_text(term)


def as_number(text: str) -> Term | None:
    """The number that a word spells, if any."""
    if spelt := _NUMBER.fullmatch(text):
        return Float(float(text)) if spelt[1] else int(text)
    return None


def _between(low: Term, high: Term, value: Term) -> _Rows:
    if not (isinstance(low, int) and isinstance(high, int)):
        raise DeductionError("the bounds of between/3 must be integers by the time it is called.")
    if isinstance(value, Var):
        return ((low, high, number) for number in range(low, high + 1))
    return [(low, high, value)] * (isinstance(value, int) and low <= value <= high)


def _atom_number(atom: Term, number: Term) -> _Rows:
    if isinstance(atom, Var):
        return [(text_of(number), number)]
    value = as_number(text_of(atom))
    return [] if value is None else [(atom, value)]


def _atom_concat(left: Term, right: Term, whole: Term) -> _Rows:
    if isinstance(whole, Var):
        return [(left, right, text_of(left) + text_of(right))]
    text = text_of(whole)
    return [(text[:at], text[at:], whole) for at in range(len(text) + 1)]


def _univ(term: Term, parts: Term) -> _Rows:
    if not isinstance(term, Var):
        return [(term, make_list(term if isinstance(term, tuple) else [term]))]
    match split_list(parts):
        case [str() as name, *args], "[]":
            return [(compound(name, args), parts)]
    raise DeductionError("=.. needs a term, or a list that starts with an atom.")


def _spelling(letter: Callable[[str], Term], whole: Callable[[str], Term | None]) -> Callable[..., _Rows]:
    """`atom_codes/2` and its like: `letter` makes an element of the list, and `whole` the constant."""

    def rows(constant: Term, letters: Term) -> _Rows:
        if not isinstance(constant, Var):
            return [(constant, make_list(map(letter, text_of(constant))))]
        elements, tail = split_list(letters)
        if tail != NIL:
            raise DeductionError("expected a constant, or a list of its characters.")
        value = whole("".join(map(_character, elements)))
        return [] if value is None else [(value, letters)]

    return rows


def _character(term: Term) -> str:
    return chr(term) if isinstance(term, int) and 0 <= term <= sys.maxunicode else text_of(term)


def _character_type(term: Term, kind: Term) -> _Rows:
    character = _character(term)
    if predicate_of(kind) == ("digit", 1):
        return [(term, ("digit", int(character)))] if _CHARACTER_TYPES["digit"](character) else []
    if kind not in _CHARACTER_TYPES:
        raise DeductionError(f"the types of a character are {', '.join(map(str, _CHARACTER_TYPES))}.")
    return [(term, kind)] * _CHARACTER_TYPES[kind](character)


def _differ(left: Term, right: Term) -> bool:
    if left != right and unify(left, right) is not None:
        raise DeductionError("dif/2 is still undecided at the end of its rule. Move it to a rule further up.")
    return left != right


def _test(holds: Callable[..., bool]) -> Callable[..., _Rows]:
    return lambda *args: [args] * holds(*args)


def _comparison(name: str) -> Callable[..., _Rows]:
    return _test(lambda left, right: COMPARISONS[name](calculate(left), calculate(right)))


BUILTINS: dict[tuple[str, int], Callable[..., _Rows]] = {
    ("=", 2): lambda left, _: [(left, left)],
    ("\\=", 2): _test(lambda left, right: unify(left, right) is None),
    ("$same", 2): _test(lambda left, right: left == right),
    ("$distinct", 2): _test(lambda left, right: left != right),
    ("$dif", 2): _test(_differ),
    ("=..", 2): _univ,
    ("is", 2): lambda _, expression: [(number_term(calculate(expression)), expression)],
    ("fail", 0): lambda: [],
    ("between", 3): _between,
    ("atom_number", 2): _atom_number,
    ("atom_concat", 3): _atom_concat,
    ("atom_length", 2): lambda atom, _: [(atom, len(text_of(atom)))],
    ("downcase_atom", 2): lambda atom, _: [(atom, text_of(atom).lower())],
    ("atom_codes", 2): _spelling(ord, str),
    ("atom_chars", 2): _spelling(str, str),
    ("number_codes", 2): _spelling(ord, lambda text: as_number(re.sub("^0+(?=[0-9])", "", text))),
    ("code_type", 2): _character_type,
    ("char_type", 2): _character_type,
    **{(name, 2): _comparison(name) for name in COMPARISONS},
    **{(name, 2): _test(holds) for name, holds in TESTS.items()},
    **{(name, 1): _test(holds) for name, holds in _TYPES.items()},
}


def solutions(goal: Term) -> Iterator[Term]:
    """Terms that hold, among which are all the instances of a built-in goal that do."""
    predicate = predicate_of(goal)
    return (compound(predicate.name, row) for row in BUILTINS[predicate](*arguments(goal)))
