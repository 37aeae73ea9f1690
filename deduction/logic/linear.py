"""Affine forms over the integers, and the form of an arithmetic expression."""

from collections.abc import Mapping
from dataclasses import dataclass

from deduction.logic.terms import Term, Var


@dataclass(frozen=True, slots=True)
class Affine:
    """A sum of named integers, each with a coefficient other than 0, plus a constant."""

    terms: tuple[tuple[str, int], ...] = ()
    constant: int = 0

    @staticmethod
    def of(name: str) -> "Affine":
        return Affine(((name, 1),))

    def __getitem__(self, name: str) -> int:
        for known, coefficient in self.terms:
            if known == name:
                return coefficient
        return 0

    @property
    def names(self) -> list[str]:
        return [name for name, _ in self.terms]

    def __add__(self, other: "Affine | int") -> "Affine":
        if isinstance(other, int):
            return Affine(self.terms, self.constant + other)
        total = dict(self.terms)
        for name, coefficient in other.terms:
            total[name] = total.get(name, 0) + coefficient
        terms = tuple(sorted([term for term in total.items() if term[1]]))
        return Affine(terms, self.constant + other.constant)

    def __mul__(self, factor: int) -> "Affine":
        if factor == 1:
            return self
        return Affine(tuple([(name, c * factor) for name, c in self.terms if factor]), self.constant * factor)

    def __neg__(self) -> "Affine":
        return self * -1

    def __sub__(self, other: "Affine | int") -> "Affine":
        return self + -other

    def without(self, name: str) -> "Affine":
        return Affine(tuple([term for term in self.terms if term[0] != name]), self.constant)

    def substitute(self, values: Mapping[str, "Affine"]) -> "Affine":
        result = Affine(tuple([term for term in self.terms if term[0] not in values]), self.constant)
        for name, coefficient in self.terms:
            if name in values:
                result += values[name] * coefficient
        return result

    def value(self, values: Mapping[str, int]) -> int:
        return self.constant + sum(coefficient * values[name] for name, coefficient in self.terms)

    def __str__(self) -> str:
        parts = [(c < 0, name if abs(c) == 1 else f"{abs(c)}*{name}") for name, c in self.terms]
        if self.constant or not parts:
            parts.append((self.constant < 0, str(abs(self.constant))))
        parts.sort(key=lambda part: part[0])
        text = " ".join(f"{'-' if negative else '+'} {part}" for negative, part in parts)
        return text[2:] if text[0] == "+" else f"-{text[2:]}"


def linear(expression: Term) -> Affine | None:
    """An arithmetic expression as a form over the names of its variables, if it is one."""
    match expression:
        case Var():
            return Affine.of(expression.name)
        case int():
            return Affine(constant=expression)
        case ("+" | "-" as sign, operand):
            return linear((sign, 0, operand))
        case ("+" | "-" as sign, left, right):
            a, b = linear(left), linear(right)
            if a is None or b is None:
                return None
            return a + b if sign == "+" else a - b
        case ("*", int(factor), operand) | ("*", operand, int(factor)):
            a = linear(operand)
            return None if a is None else a * factor
    return None
