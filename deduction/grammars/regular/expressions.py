"""Weighted regular expressions over any symbols."""

from collections.abc import Callable, Iterator
from dataclasses import dataclass
from typing import Any, TypeAlias


@dataclass(frozen=True, slots=True)
class Symbol:
    """One symbol, and the label of its arc if it has one."""

    value: Any
    label: str | None = None


@dataclass(frozen=True, slots=True)
class Chain:
    """The parts, one after another. The weight counts each time that the whole is matched."""

    parts: tuple["Expression", ...] = ()
    weight: float = 1.0


@dataclass(frozen=True, slots=True)
class Choice:
    """One of the parts; without any, it matches nothing."""

    parts: tuple["Expression", ...] = ()


@dataclass(frozen=True, slots=True)
class Repeat:
    """The one part, once or more."""

    parts: tuple["Expression"]


Expression: TypeAlias = Symbol | Chain | Choice | Repeat


def optional(expression: Expression) -> Expression:
    return Choice((expression, Chain()))


def symbols(expression: Expression) -> Iterator[Symbol]:
    """Those of an expression, from left to right."""
    if isinstance(expression, Symbol):
        yield expression
    else:
        for part in expression.parts:
            yield from symbols(part)


def substitute(expression: Expression, replacement: Callable[[Symbol], Expression]) -> Expression:
    """The expression with another in the place of each symbol."""
    if isinstance(expression, Symbol):
        return replacement(expression)
    parts = tuple([substitute(part, replacement) for part in expression.parts])
    if isinstance(expression, Chain):
        return Chain(parts, expression.weight)
    return Choice(parts) if isinstance(expression, Choice) else Repeat((parts[0],))


def requires(expression: Expression, wanted: Callable[[Symbol], bool]) -> bool:
    """Whether every string of the expression has a wanted symbol."""
    if isinstance(expression, Symbol):
        return wanted(expression)
    answers = [requires(part, wanted) for part in expression.parts]
    return all(answers) if isinstance(expression, Choice) else any(answers)
