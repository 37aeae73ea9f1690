"""What the built-ins of a clause say about differences between its variables."""

from collections.abc import Iterator
from math import inf

from deduction.analysis.bounds import LARGEST, ZERO, Bounds, Difference, Node
from deduction.logic.linear import Affine, linear
from deduction.logic.terms import Term, Var, variables

_INTEGER_FUNCTIONS = frozenset(["+", "-", "*", "//", "div", "mod", "rem", "min", "max", "abs"])


def constrain(bounds: Bounds, atom: Term) -> Bounds | None:
    """Add what a built-in implies; None if it cannot succeed. Any other atom adds nothing."""
    match atom:
        case ("=", Var() | int() as left, Var() | int() as right):
            (x, a), (y, b) = anchored(left), anchored(right)
            return bounds.meet([(x, y, b - a), (y, x, a - b)])
        case ("between", low, high, value):
            whole = [term for term in (low, high, value) if isinstance(term, Var)]
            return _ordered(bounds.meet([], whole), (low, value), (value, high))
        case ("is", Var() | int() as left, right) if _is_integer(right, bounds):
            result = _ordered(bounds.meet([], variables(left)), (left, right), (right, left))
            match right:
                case ("min", a, b):
                    return _ordered(result, (left, a), (left, b))
                case ("max", a, b):
                    return _ordered(result, (a, left), (b, left))
            return result
        case ("=:=", left, right):
            return _ordered(bounds, (left, right), (right, left))
        case ("=<", left, right) | (">=", right, left):
            return _ordered(bounds, (left, right))
        case ("<", left, right) | (">", right, left):
            return _ordered(bounds, (("+", left, 1), right))
    return bounds


def anchored(term: Var | int) -> tuple[Node, int]:
    """A variable or an integer as a node plus a constant."""
    return (term, 0) if isinstance(term, Var) else (ZERO, term)


def _is_integer(expression: Term, bounds: Bounds) -> bool:
    if isinstance(expression, tuple):
        return expression[0] in _INTEGER_FUNCTIONS and all(_is_integer(e, bounds) for e in expression[1:])
    return isinstance(expression, int) or (isinstance(expression, Var) and expression in bounds.integers)


def _ordered(bounds: Bounds | None, *pairs: tuple[Term, Term]) -> Bounds | None:
    """Add smaller <= larger for each pair that is known to be of integers."""
    for smaller, larger in pairs:
        form = linear(("-", smaller, larger))
        if bounds is not None and form is not None and _is_integer(("-", smaller, larger), bounds):
            bounds = bounds.meet(_differences(form, bounds))
    return bounds


def _differences(form: Affine, bounds: Bounds) -> Iterator[Difference]:
    """What form <= 0 implies for each x - y in it, when the other terms are at their least."""
    terms: dict[Node, int] = {Var(name): coefficient for name, coefficient in form.terms}
    if any(abs(number) > LARGEST for number in (form.constant, *terms.values())):
        return
    for x in [ZERO, *(node for node in terms if terms[node] == 1)]:
        for y in [ZERO, *(node for node in terms if terms[node] == -1)]:
            rest = form.constant + sum(
                c * (bounds.lower(node) if c > 0 else bounds.upper(node))
                for node, c in terms.items()
                if node not in (x, y)
            )
            if rest > -inf:
                yield x, y, -int(rest)
