"""The predicates on terms, numbers and lists that are written in Python.

Each takes the arguments of a call, in which a variable is unbound, and gives a row of values for each answer.
The caller unifies the row with the arguments; None leaves an argument as it is.
"""

from collections.abc import Callable, Iterator
from itertools import count, groupby
from operator import itemgetter

from deduction.base.errors import DeductionError, LimitError
from deduction.logic.builtins import TESTS, TYPES, calculate, number_term
from deduction.logic.library.text import TEXT, Rows, integer, wrong
from deduction.logic.terms import (
    MAX_DEPTH,
    NIL,
    Cell,
    Predicate,
    Term,
    Var,
    arguments,
    compound,
    is_ground,
    make_list,
    predicate_of,
    split_list,
    standard_order,
    variables,
)
from deduction.logic.unification import match, substitute, unify

__all__ = ["PRIMITIVES", "Rows", "elements", "sorted_set"]

MAX_LENGTH = 1_000_000
"""The elements or arguments of a term that a primitive makes from a number."""


def elements(term: Term) -> list[Term]:
    """Those of what must be a proper list."""
    found, tail = split_list(term)
    if tail != NIL:
        raise wrong("a proper list", term)
    return found


def sorted_set(terms: list[Term]) -> list[Term]:
    """The terms in the standard order, each once."""
    keyed = sorted([(standard_order(term), term) for term in terms], key=itemgetter(0))
    return [next(equal)[1] for _, equal in groupby(keyed, key=itemgetter(0))]


def _test(holds: Callable[..., object]) -> Callable[..., Rows]:
    return lambda *args: [()] if holds(*args) else []


def _last(function: Callable[..., Term]) -> Callable[..., Rows]:
    """The predicate whose last argument is a function of the others."""
    return lambda *args: [(*[None] * (len(args) - 1), function(*args[:-1]))]


def _size(term: Term) -> int:
    size = _natural(term)
    if size > MAX_LENGTH:
        raise LimitError(f"a term that is made from a number may have at most {MAX_LENGTH:,} parts.")
    return size


def _natural(term: Term) -> int:
    if integer(term) < 0:
        raise wrong("an integer that is not negative", term)
    return integer(term)


def _cells(number: int) -> list[Term]:
    return [Cell() for _ in range(number)]


def _between(low: Term, high: Term, value: Term) -> Rows:
    first, last = integer(low), None if high in ("inf", "infinite") else integer(high)
    if not isinstance(value, Var):
        return [()] if first <= integer(value) and (last is None or integer(value) <= last) else []
    return ((None, None, number) for number in (count(first) if last is None else range(first, last + 1)))


def _succ(before: Term, after: Term) -> Rows:
    if not isinstance(before, Var):
        return [(None, _natural(before) + 1)]
    return [(_natural(after) - 1, None)] if _natural(after) else []


def _plus(left: Term, right: Term, total: Term) -> Rows:
    if isinstance(left, Var):
        return [(integer(total) - integer(right), None, None)]
    if isinstance(right, Var):
        return [(None, integer(total) - integer(left), None)]
    return [(None, None, integer(left) + integer(right))]


def _length(items: Term, length: Term) -> Iterator[tuple[Term | None, ...]]:
    known, tail = split_list(items)
    if tail == NIL:
        yield None, len(known)
    elif not isinstance(tail, Var) or tail is length:
        raise wrong("a list", items)
    elif isinstance(length, Var):
        for more in range(MAX_DEPTH):
            yield make_list([*known, *_cells(more)]), len(known) + more
        raise LimitError(f"length/2 makes ever longer lists here, and stops at {MAX_DEPTH} elements.")
    elif _size(length) >= len(known):
        yield make_list([*known, *_cells(_size(length) - len(known))]), None


def _numlist(low: Term, high: Term, _: Term) -> Rows:
    size = _size(max(0, integer(high) - integer(low) + 1))
    return [(None, None, make_list(range(integer(low), integer(low) + size)))] if size else []


def _functor(term: Term, name: Term, arity: Term) -> Rows:
    if isinstance(term, tuple):
        return [(None, term[0], len(term) - 1)]
    if not isinstance(term, Var):
        return [(None, term, 0)]
    return [(_built([name, *_cells(_size(arity))]), None, None)]


def _built(parts: list[Term]) -> Term:
    if len(parts) == 1 and not isinstance(parts[0], Var | tuple):
        return parts[0]
    if not parts or not isinstance(parts[0], str):
        raise wrong("an atom as the name of a term", parts[0] if parts else NIL)
    return compound(parts[0], parts[1:])


def _univ(term: Term, parts: Term) -> Rows:
    if isinstance(term, Var):
        return [(_built(elements(parts)), None)]
    return [(None, make_list(term if isinstance(term, tuple) else [term]))]


def _arg(position: Term, term: Term, _: Term) -> Rows:
    if not isinstance(term, tuple):
        raise wrong("a compound term", term)
    if isinstance(position, Var):
        return [(at, None, argument) for at, argument in enumerate(term[1:], 1)]
    return [(None, None, term[integer(position)])] if 0 < integer(position) < len(term) else []


def _compare(_: Term, left: Term, right: Term) -> Rows:
    first, second = standard_order(left), standard_order(right)
    if first == second:
        return [("=", None, None)]
    return [("<" if first < second else ">", None, None)]


def _sort(key: Term, order: Term, items: Term) -> Term:
    at = _natural(key)
    if order not in ("@<", "@=<", "@>", "@>=", "<", "=<", ">", ">="):
        raise wrong("one of the orders @<, @=<, @> and @>=", order)

    def rank(item: Term) -> object:
        if at > len(arguments(item)):
            raise wrong(f"a term with {at} arguments or more", item)
        return standard_order(arguments(item)[at - 1] if at else item)

    keyed = [(rank(item), item) for item in elements(items)]
    keyed.sort(key=itemgetter(0), reverse=">" in str(order))
    if "=" in str(order):
        return make_list(item for _, item in keyed)
    return make_list(next(equal)[1] for _, equal in groupby(keyed, key=itemgetter(0)))


def _keysort(pairs: Term) -> Term:
    for pair in elements(pairs):
        if predicate_of(pair) != ("-", 2):
            raise wrong("a pair Key-Value", pair)
    return _sort(1, "@=<", pairs)


def _sum(items: Term) -> Term:
    total: Term = 0
    for item in elements(items):
        total = number_term(calculate(("+", total, item)))
    return total


def _copy(term: Term) -> Term:
    return substitute(term, {variable: Cell() for variable in variables(term)})


def _subsumes(general: Term, special: Term) -> bool:
    return match(general, special, {variable: variable for variable in variables(special)}) is not None


def _are_variants(left: Term, right: Term) -> bool:
    return match(left, right) is not None and match(right, left) is not None


def _unify_soundly(left: Term, right: Term) -> Rows:
    bindings = unify(left, right)
    return [] if bindings is None else [(substitute(left, bindings),) * 2]


def _must_be(kind: Term, term: Term) -> Rows:
    least = {"nonneg": 0, "positive_integer": 1}.get(str(kind))
    if least is None and kind not in TYPES:
        raise DeductionError(f"the types are nonneg, positive_integer, {', '.join(map(str, TYPES))}.")
    if not (TYPES[kind](term) if least is None else integer(term) >= least):
        raise wrong(f"a term of the type {kind}", term)
    return [()]


def _expected(what: Term, term: Term) -> Rows:
    """The type error of a predicate in the library's Prolog."""
    raise wrong(str(what), term)


_NAMED: dict[tuple[str, int], Callable[..., Rows]] = {
    **TEXT,
    **{(name, 2): _test(holds) for name, holds in TESTS.items()},
    **{("is_list" if kind == "list" else str(kind), 1): _test(holds) for kind, holds in TYPES.items()},
    ("var", 1): _test(lambda term: isinstance(term, Var)),
    ("nonvar", 1): _test(lambda term: not isinstance(term, Var)),
    ("ground", 1): _test(is_ground),
    ("callable", 1): _test(lambda term: isinstance(term, str | tuple) and term != NIL),
    ("==", 2): _test(lambda left, right: left == right),
    ("\\==", 2): _test(lambda left, right: left != right),
    ("=@=", 2): _test(_are_variants),
    ("\\=@=", 2): _test(lambda left, right: not _are_variants(left, right)),
    ("subsumes_term", 2): _test(_subsumes),
    ("unify_with_occurs_check", 2): _unify_soundly,
    ("must_be", 2): _must_be,
    ("expected_", 2): _expected,
    ("compare", 3): _compare,
    ("between", 3): _between,
    ("succ", 2): _succ,
    ("plus", 3): _plus,
    ("functor", 3): _functor,
    ("arg", 3): _arg,
    ("=..", 2): _univ,
    ("copy_term", 2): _last(_copy),
    ("term_variables", 2): _last(lambda term: make_list(variables(term))),
    ("length", 2): _length,
    ("proper_length", 2): _length,
    ("numlist", 3): _numlist,
    ("sum_list", 2): _last(_sum),
    ("msort", 2): _last(lambda items: _sort(0, "@=<", items)),
    ("sort", 2): _last(lambda items: _sort(0, "@<", items)),
    ("sort", 4): _last(_sort),
    ("keysort", 2): _last(_keysort),
}
PRIMITIVES = {Predicate(*predicate): rows for predicate, rows in _NAMED.items()}
