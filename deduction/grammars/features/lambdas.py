"""The lambda calculus of NLTK's logical forms: reading, beta-reduction and writing."""

import re
from collections.abc import Iterator, Mapping
from dataclasses import dataclass
from itertools import count
from typing import TypeAlias

from deduction.base.errors import DeductionError, LimitError

MAX_REDUCTIONS = 10_000
"""In one logical form. Some, such as `(\\P.P(P))(\\P.P(P))`, can be reduced for ever."""

LAMBDA, APPLY, NOT = "\\", "apply", "-"


@dataclass(frozen=True)
class Binder:
    """A lambda or a quantifier."""

    kind: str
    variable: str
    body: "Expression"


@dataclass(frozen=True)
class Operation:
    """A connective, an equation, or the application of a function to one argument."""

    operator: str
    operands: tuple["Expression", ...]


Expression: TypeAlias = str | Binder | Operation

_SPELLINGS = {
    **dict.fromkeys(["some", "exist"], "exists"),
    **dict.fromkeys(["not", "!"], NOT),
    **dict.fromkeys(["and", "^"], "&"),
    **dict.fromkeys(["implies", "=>"], "->"),
    **dict.fromkeys(["iff", "<=>"], "<->"),
    **{"forall": "all", "or": "|", "==": "="},
}
_QUANTIFIERS = ("exists", "all", "iota")
_INFIX = {"=": 4, "!=": 4, "&": 6, "|": 7, "->": 8, "<->": 9}
_LEVELS = {LAMBDA: 1, NOT: 2, APPLY: 3, **dict.fromkeys(_QUANTIFIERS, 5), **_INFIX}
"""An operand extends over the operators of lower levels. So a lambda's body is as short as it can be."""
_ANY_LEVEL = 10
_SYMBOL = r"<->|<=>|->|=>|==|!=|[-\\.(),!&^|=]"
_TOKEN = re.compile(rf"{_SYMBOL}|(?:(?!{_SYMBOL})\S)+")
_VARIABLE = re.compile(r"[A-Za-z]\d*")


def read_expression(text: str) -> Expression:
    """The expression between < and >. The error for a faulty one has no place."""
    if re.search(r"\bP?DRS\s*\(|\(\s*\[", text):
        raise DeductionError(
            "discourse representation structures (DRS) are not supported, only lambda terms."
        )
    tokens = [_SPELLINGS.get(token, token) for token in reversed(_TOKEN.findall(text))]
    expression = _expression(tokens, _ANY_LEVEL)
    if tokens:
        raise DeductionError(f"this logical form goes on after its end, at {tokens[-1]}.")
    return expression


def _expression(tokens: list[str], level: int) -> Expression:
    """Takes its tokens from the end of the list."""
    expression = _operand(tokens)
    while tokens:
        if tokens[-1] == "(" and level >= _LEVELS[APPLY]:
            expression = _applied(expression, tokens)
        elif _INFIX.get(tokens[-1], _ANY_LEVEL) < level:
            operator = tokens.pop()
            operands = expression, _expression(tokens, _INFIX[operator])
            expression = (
                Operation(NOT, (Operation("=", operands),))
                if operator == "!="
                else Operation(operator, operands)
            )
        else:
            break
    return expression


def _operand(tokens: list[str]) -> Expression:
    if not tokens:
        raise DeductionError("this logical form ends too early.")
    token = tokens.pop()
    if token == "(":
        inner = _expression(tokens, _ANY_LEVEL)
        _close(tokens)
        return inner
    if token == NOT:
        return Operation(NOT, (_expression(tokens, _LEVELS[NOT]),))
    if token in (LAMBDA, *_QUANTIFIERS):
        return _binder(token, tokens)
    if not _is_name(token):
        raise DeductionError(f"expected a name or a bracket in this logical form, not {token}.")
    return _applied(token, tokens) if tokens[-1:] == ["("] else token


def _binder(kind: str, tokens: list[str]) -> Expression:
    names = []
    while tokens and _is_name(tokens[-1]):
        names.append(tokens.pop())
    if not names or not all(map(_VARIABLE.fullmatch, names)):
        raise DeductionError(
            f"{kind} binds variables, which are one letter and any digits, up to a full stop."
        )
    if tokens[-1:] == ["."]:
        tokens.pop()
    body = _expression(tokens, _LEVELS[kind])
    for name in reversed(names):
        body = Binder(kind, name, body)
    return body


def _applied(function: Expression, tokens: list[str]) -> Expression:
    separator = "("
    while tokens[-1:] == [separator]:
        tokens.pop()
        function, separator = Operation(APPLY, (function, _expression(tokens, _ANY_LEVEL))), ","
    _close(tokens)
    return function


def _close(tokens: list[str]) -> None:
    if not tokens or tokens.pop() != ")":
        raise DeductionError("a bracket in this logical form is not closed.")


def _is_name(token: str) -> bool:
    return token not in _QUANTIFIERS and not re.fullmatch(_SYMBOL, token)


def free_names(expression: Expression) -> Iterator[str]:
    """The constants and free variables, from left to right, with repeats."""
    match expression:
        case Binder(_, variable, body):
            yield from (name for name in free_names(body) if name != variable)
        case Operation(_, operands):
            for operand in operands:
                yield from free_names(operand)
        case _:
            yield expression


def substituted(expression: Expression, values: Mapping[str, Expression]) -> Expression:
    """Replace free names at once. A bound variable that would capture one of the values is renamed."""
    match expression:
        case Operation(operator, operands):
            return Operation(operator, tuple(substituted(operand, values) for operand in operands))
        case Binder(kind, variable, body):
            inside = set(free_names(body))
            used = {name: value for name, value in values.items() if name in inside and name != variable}
            incoming = {name for value in used.values() for name in free_names(value)}
            if variable in incoming:
                # The letter tells an individual from an event or a function, so it stays.
                renamed = next(new for n in count(1) if (new := f"{variable[0]}{n}") not in inside | incoming)
                variable, used = renamed, used | {variable: renamed}
            return Binder(kind, variable, substituted(body, used)) if used else expression
    return values.get(expression, expression)


def reduced(expression: Expression) -> Expression:
    """The beta-normal form."""
    steps = count()

    def normal(part: Expression) -> Expression:
        while isinstance(part, Operation) and part.operator == APPLY:
            function = normal(part.operands[0])
            if not (isinstance(function, Binder) and function.kind == LAMBDA):
                return Operation(APPLY, (function, normal(part.operands[1])))
            if next(steps) == MAX_REDUCTIONS:
                raise LimitError(f"a logical form is not reduced after {MAX_REDUCTIONS:,} steps.")
            part = substituted(function.body, {function.variable: part.operands[1]})
        if isinstance(part, Binder):
            return Binder(part.kind, part.variable, normal(part.body))
        return part if isinstance(part, str) else Operation(part.operator, tuple(map(normal, part.operands)))

    return normal(expression)


def nameless(expression: Expression, bound: tuple[str, ...] = ()) -> Expression:
    """The same for expressions that differ only in the names of bound variables."""
    match expression:
        case Binder(kind, variable, body):
            return Binder(kind, "", nameless(body, (variable, *bound)))
        case Operation(operator, operands):
            return Operation(operator, tuple(nameless(operand, bound) for operand in operands))
    return f"({bound.index(expression)})" if expression in bound else expression


def written(expression: Expression) -> str:
    """In NLTK's notation."""
    match expression:
        case Binder(kind, variable, body):
            names = [variable]
            while isinstance(body, Binder) and body.kind == kind:
                names, body = [*names, body.variable], body.body
            return f"{kind if kind == LAMBDA else kind + ' '}{' '.join(names)}.{written(body)}"
        case Operation("apply", _):
            arguments: list[str] = []
            while isinstance(expression, Operation) and expression.operator == APPLY:
                arguments.insert(0, written(expression.operands[1]))
                expression = expression.operands[0]
            listed = ",".join(arguments)
            return (
                f"{expression}({listed})"
                if isinstance(expression, str)
                else f"(({written(expression)})({listed}))"
            )
        case Operation("-", (operand,)):
            return f"-{written(operand)}"
        case Operation("=", (Binder() | Operation("-", _) as left, right)):
            return f"(({written(left)}) = {written(right)})"
        case Operation(operator, operands):
            return f"({f' {operator} '.join(map(written, operands))})"
    return expression
