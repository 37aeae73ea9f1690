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
    if isinstance(a, int) and isinstance(b, int) and a % b == 0:
        return a // b
    if isinstance(a, int) and b in (math.inf, -math.inf):
        return 0
    return float(a) / float(b)


def _truncating_divide(a: int, b: int) -> int:
    quotient = abs(a) // abs(b)
    return quotient if (a < 0) == (b < 0) else -quotient


def _power(a: Number, b: Number) -> Number:
    if b == 0 or (a == 1 and isinstance(a, int)):
        return 1
    if a == 0 and b < 0:
        raise ZeroDivisionError
    if a == 0 and isinstance(a, int):
        return 0
    if isinstance(a, int) and isinstance(b, int) and (b > 0 or a == -1):
        _within((abs(a).bit_length() - 1) * b)
        return int(a ** abs(b))
    return _of_reals(math.pow)(a, b)


def _shift(a: int, b: int) -> int:
    if a:
        _within(a.bit_length() + b)
    return a << b if a and b >= 0 else a >> abs(b)


def _round(a: float) -> int:
    """Half away from zero. To add 0.5 first would round the float just below a half up."""
    whole = math.trunc(a)
    return whole + (1 if a > 0 else -1) if abs(a - whole) >= 0.5 else whole


def _rounding(function: Callable[[float], int]) -> Callable[[Number], Number]:
    return lambda a: a if isinstance(a, int) or math.isinf(a) else function(a)


def _rank(number: Number, other: Number) -> tuple[Number, float, bool]:
    """Of two equal numbers, -0.0 is the lesser."""
    value = _as_floats(number, other)[0]
    return value, math.copysign(1, value) if value == 0 else 0, isinstance(number, float)


def _max(a: Number, b: Number) -> Number:
    """Of an integer and a float that are equal, both `max` and `min` give the float."""
    return b if _rank(b, a) > _rank(a, b) else a


def _min(a: Number, b: Number) -> Number:
    first, second = _rank(a, b), _rank(b, a)
    return b if second[:2] < first[:2] or (second[:2] == first[:2] and isinstance(b, float)) else a


def _copysign(a: Number, b: Number) -> Number:
    is_negative = b < 0 or (b == 0 and math.copysign(1, b) < 0)
    return -abs(a) if is_negative else abs(a)


def _positive(function: Callable[[int], int]) -> Callable[..., Number]:
    def checked(a: int) -> int:
        if a < 1:
            raise ValueError("it needs a positive integer")
        return function(a)

    return _of_integers(checked)


def _of_reals(function: Callable[..., float]) -> Callable[..., Number]:
    def checked(*args: Number) -> float:
        if any(map(math.isinf, args)):
            raise OverflowError("a float overflows")
        return function(*map(float, args))

    return checked


_REAL_FUNCTIONS = (
    *(math.sqrt, math.exp, math.log, math.log10, math.sin, math.cos, math.tan),
    *(math.asin, math.acos, math.atan, math.sinh, math.cosh, math.tanh, math.asinh, math.acosh, math.atanh),
)
_KEEP_INFINITY = frozenset(
    {("inf", 0), ("-", 1), ("+", 1), ("min", 2), ("max", 2), ("copysign", 2)}
    | {(name, 1) for name in ("abs", "eval", "integer", "round", "truncate", "floor", "ceiling", "ceil")}
)
"""For any other function, an infinite result is an overflow."""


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
    ("lcm", 2): _of_integers(math.lcm),
    ("msb", 1): _positive(lambda a: a.bit_length() - 1),
    ("lsb", 1): _positive(lambda a: (a & -a).bit_length() - 1),
    ("popcount", 1): lambda a: a if a == 0 and isinstance(a, int) else _positive(int.bit_count)(a),
    ("min", 2): _min,
    ("max", 2): _max,
    ("-", 1): operator.neg,
    ("+", 1): operator.pos,
    ("eval", 1): operator.pos,
    ("abs", 1): abs,
    ("sign", 1): lambda a: type(a)((a > 0) - (a < 0)),
    ("copysign", 2): _copysign,
    **{(function.__name__, 1): _of_reals(function) for function in _REAL_FUNCTIONS},
    ("atan", 2): _of_reals(math.atan2),
    ("atan2", 2): _of_reals(math.atan2),
    ("float", 1): float,
    ("float_integer_part", 1): lambda a: a if isinstance(a, int) else math.modf(a)[1],
    ("float_fractional_part", 1): lambda a: 0 if isinstance(a, int) else math.modf(a)[0],
    ("integer", 1): _rounding(_round),
    ("round", 1): _rounding(_round),
    ("truncate", 1): _rounding(math.trunc),
    ("floor", 1): _rounding(math.floor),
    ("ceiling", 1): _rounding(math.ceil),
    ("ceil", 1): _rounding(math.ceil),
    ("epsilon", 0): lambda: math.ulp(1.0),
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
    elif math.isinf(result) and predicate_of(expression) not in _KEEP_INFINITY:
        raise DeductionError(f"{write_term(expression)} cannot be calculated: a float overflows.")
    elif result != result:
        raise DeductionError(f"{write_term(expression)} is undefined.")
    return result


def not_a_function(term: Term) -> str:
    """The message for a term that arithmetic does not know."""
    way_out = " Divide by log(Base)." if predicate_of(term).name in ("log", "log2") else ""
    return f"{write_term(term)} is not a number or an arithmetic function.{way_out}"


def number_term(number: Number) -> Term:
    """A Python number as a term."""
    return number if isinstance(number, int) else Float(number)
