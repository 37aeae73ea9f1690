"""The built-in predicates, and arithmetic as SWI-Prolog does it."""

import math
import operator
from collections.abc import Callable
from contextlib import suppress

from deduction.base.errors import DeductionError, LimitError
from deduction.logic.terms import (
    NIL,
    Float,
    Predicate,
    String,
    Term,
    Var,
    arguments,
    predicate_of,
    split_list,
    standard_order,
)
from deduction.logic.writer import write_term

Number = int | float

MAX_BITS = 13_000
"""The size of a product, power or shift of integers: a little under the 4,000 digits that can be read."""


def _as_floats(a: Number, b: Number) -> tuple[Number, Number]:
    """SWI-Prolog compares an integer with a float as a float, if there is one so large."""
    if type(a) is not type(b):
        with suppress(OverflowError):
            return float(a), float(b)
    return a, b


def _comparison(holds: Callable[[Number, Number], bool]) -> Callable[[Number, Number], bool]:
    return lambda a, b: holds(a, b) if type(a) is type(b) else holds(*_as_floats(a, b))


COMPARISONS: dict[str, Callable[[Number, Number], bool]] = {
    "<": _comparison(operator.lt),
    "=<": _comparison(operator.le),
    ">": _comparison(operator.gt),
    ">=": _comparison(operator.ge),
    "=:=": _comparison(operator.eq),
    "=\\=": _comparison(operator.ne),
}

FAIL = Predicate("fail", 0)
ONCE = Predicate("once", 1)
"""`once(Atom)` is a filter: it weighs one if the atom has a proof, however many it has."""

TYPES: dict[Term, Callable[[Term], bool]] = {
    "atom": lambda term: isinstance(term, str) and term != NIL,
    "integer": lambda term: isinstance(term, int),
    "float": lambda term: isinstance(term, Float),
    "number": lambda term: isinstance(term, int | Float),
    "string": lambda term: isinstance(term, String),
    "atomic": lambda term: not isinstance(term, tuple | Var),
    "compound": lambda term: isinstance(term, tuple),
    "list": lambda term: split_list(term)[1] == NIL,
}
TYPE_TEST = Predicate("is_of_type", 2)
"""What `integer(X)` and its like stand for, in a program that does not define them."""

TESTS: dict[str, Callable[[Term, Term], bool]] = {
    "@<": lambda a, b: standard_order(a) < standard_order(b),
    "@=<": lambda a, b: standard_order(a) <= standard_order(b),
    "@>": lambda a, b: standard_order(a) > standard_order(b),
    "@>=": lambda a, b: standard_order(a) >= standard_order(b),
    TYPE_TEST.name: lambda kind, term: TYPES[kind](term),
}
"""The built-ins that look at two ground terms."""

BUILTINS = frozenset(
    {Predicate(name, 2) for name in ("=", "\\=", "is", *COMPARISONS, *TESTS)}
    | {Predicate("between", 3), FAIL, ONCE}
)


def is_builtin(atom: Term) -> bool:
    """Whether a body atom is built in. A built-in goal that holds weighs one."""
    return predicate_of(atom) in BUILTINS


def called(atom: Term) -> Term:
    """The atom inside a `once/1` filter; any other atom as it is."""
    return arguments(atom)[0] if predicate_of(atom) == ONCE else atom


def _within(bits: Number) -> None:
    if bits > MAX_BITS:
        raise LimitError(f"an integer may have at most {MAX_BITS:,} bits.")


def _multiply(a: Number, b: Number) -> Number:
    if isinstance(a, int) and isinstance(b, int):
        _within(a.bit_length() + b.bit_length())
    return a * b


def _divide(a: Number, b: Number) -> Number:
    return a // b if isinstance(a, int) and isinstance(b, int) and a % b == 0 else a / b


def _truncating_divide(a: int, b: int) -> int:
    quotient = abs(a) // abs(b)
    return quotient if (a < 0) == (b < 0) else -quotient


def _power(a: Number, b: Number) -> Number:
    if isinstance(a, int) and isinstance(b, int) and (b >= 0 or abs(a) == 1):
        _within((abs(a).bit_length() - 1) * b)
        return int(a ** abs(b))
    return math.pow(a, b)


def _shift(a: int, b: int) -> int:
    _within(a.bit_length() + b)
    return a << b if b >= 0 else a >> -b


def _round(a: Number) -> int:
    return a if isinstance(a, int) else int(math.copysign(math.floor(abs(a) + 0.5), a))


def _of_integers(function: Callable[..., int]) -> Callable[..., Number]:
    return lambda *args: function(*map(operator.index, args))


FUNCTIONS: dict[tuple[str, int], Callable[..., Number]] = {
    ("+", 2): operator.add,
    ("-", 2): operator.sub,
    ("*", 2): _multiply,
    ("/", 2): _divide,
    ("//", 2): _of_integers(_truncating_divide),
    ("div", 2): _of_integers(operator.floordiv),
    ("mod", 2): _of_integers(operator.mod),
    ("rem", 2): _of_integers(lambda a, b: a - b * _truncating_divide(a, b)),
    ("gcd", 2): _of_integers(math.gcd),
    ("<<", 2): _of_integers(_shift),
    (">>", 2): _of_integers(lambda a, b: _shift(a, -b)),
    ("/\\", 2): _of_integers(operator.and_),
    ("\\/", 2): _of_integers(operator.or_),
    ("xor", 2): _of_integers(operator.xor),
    ("\\", 1): _of_integers(operator.invert),
    ("**", 2): _power,
    ("^", 2): _power,
    ("min", 2): min,
    ("max", 2): max,
    ("-", 1): operator.neg,
    ("+", 1): operator.pos,
    ("abs", 1): abs,
    ("sign", 1): lambda a: type(a)((a > 0) - (a < 0)),
    ("sqrt", 1): math.sqrt,
    ("exp", 1): math.exp,
    ("log", 1): math.log,
    ("log", 2): lambda base, a: math.log(a) / math.log(base),
    ("log2", 1): math.log2,
    ("sin", 1): math.sin,
    ("cos", 1): math.cos,
    ("tan", 1): math.tan,
    ("atan", 1): math.atan,
    ("float", 1): float,
    ("integer", 1): _round,
    ("round", 1): _round,
    ("truncate", 1): math.trunc,
    ("floor", 1): math.floor,
    ("ceiling", 1): math.ceil,
    ("inf", 0): lambda: math.inf,
    ("pi", 0): lambda: math.pi,
    ("e", 0): lambda: math.e,
}
"""The arithmetic functions, by name and arity, on Python numbers."""


def calculate(expression: Term) -> Number:
    """The value of a ground arithmetic expression. The error for any other has no place."""
    if isinstance(expression, int):
        return expression
    if isinstance(expression, Float):
        return expression.value
    if isinstance(expression, Var):
        raise DeductionError(f"{expression.name} has no value in this arithmetic.")
    function = FUNCTIONS.get(predicate_of(expression))
    if function is None:
        raise DeductionError(not_a_function(expression))
    values = []
    for argument in arguments(expression):
        values.append(calculate(argument))
    try:
        result = function(*values)
    except DeductionError:
        raise
    except ZeroDivisionError:
        raise DeductionError(f"{write_term(expression)} cannot be calculated: it divides by zero.") from None
    except (ArithmeticError, TypeError, ValueError) as error:
        raise DeductionError(f"{write_term(expression)} cannot be calculated: {error}.") from None
    if isinstance(result, int):
        _within(result.bit_length() - 1)
    if result != result:
        raise DeductionError(f"{write_term(expression)} is undefined.")
    return result


def not_a_function(term: Term) -> str:
    """The message for a term that arithmetic does not know."""
    way_out = " Divide by log(Base)." if predicate_of(term).name in ("log", "log2") else ""
    return f"{write_term(term)} is not a number or an arithmetic function.{way_out}"


def number_term(number: Number) -> Term:
    """A Python number as a term."""
    return number if isinstance(number, int) else Float(number)
