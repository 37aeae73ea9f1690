"""Arithmetic on 64-bit integers and on floats, where the result is sure to be Python's.

Whatever else comes up, such as an overflow, a division by zero or a rare function, is left to Python.
"""

import operator
from collections.abc import Callable
from math import inf
from typing import Any, NamedTuple

from deduction.agenda.compiled.codegen.terms import in_pool, is_pooled, number_cell
from deduction.agenda.compiled.records import ARGUMENTS, FLOAT, FUNCTOR, INTEGER
from deduction.llvm.builder import INT
from deduction.llvm.words import Code, Fields, Word

_EXACT = 1 << 53
"""Integers up to this size are floats too."""
_LARGEST = (1 << 63) - 1
_Binary = Callable[[Word, Word], Word]
_RING: dict[str, tuple[str, _Binary]] = {
    "+": ("add", operator.add),
    "-": ("sub", operator.sub),
    "*": ("mul", operator.mul),
}
_BITWISE: dict[str, _Binary] = {"/\\": operator.and_, "\\/": operator.or_, "xor": operator.xor}
_ROUNDINGS = {"truncate": "trunc", "floor": "floor", "ceiling": "ceil"}
_COMPARISONS: dict[str, _Binary] = {
    "<": operator.lt,
    "=<": operator.le,
    ">": operator.gt,
    ">=": operator.ge,
    "=:=": operator.eq,
    "=\\=": operator.ne,
}


class Number(NamedTuple):
    """An integer, or the bits of a float."""

    is_float: Word
    bits: Word


class Calculator:
    """Writes calculations that jump to the block `doubt` as soon as they cannot go on."""

    def __init__(self, code: Code, machine: Fields, doubt: Any) -> None:
        self._code, self._machine, self._doubt = code, machine, doubt

    def number(self, cell: Word) -> Number:
        code = self._code
        is_float, bits = code.variable(False), code.variable(cell >> 1)
        with code.rarely((cell & 1) != 0):
            self._require(is_pooled(cell))
            term = in_pool(code, self._machine, cell)
            self._require((term[FUNCTOR] == INTEGER) | (term[FUNCTOR] == FLOAT))
            is_float.value, bits.value = term[FUNCTOR] == FLOAT, (term + ARGUMENTS).of(INT)[0]
        return Number(is_float.value, bits.value)

    def cell(self, number: Number) -> Word:
        functor = self._code.choose(number.is_float, FLOAT, INTEGER)
        return number_cell(self._code, self._machine, functor, number.bits)

    def integer(self, number: Number) -> Word:
        self._require(~number.is_float)
        return number.bits

    def compare(self, name: str, a: Number, b: Number) -> Word:
        test = _COMPARISONS[name]
        holds = self._code.variable(test(a.bits, b.bits))
        with self._code.rarely(a.is_float | b.is_float):
            holds.value = test(self._float(a), self._float(b))
        return holds.value

    def apply(self, name: str, operands: list[Number]) -> Number:
        code = self._code
        match name, operands:
            case "+" | "-" | "*", [a, b]:
                return self._ring(name, a, b)
            case "+", [a]:
                return a
            case "-", [a]:
                return self._ring("-", self._whole(code.lift(0)), a)
            case "abs", [a]:
                negative = self.compare("=<", a, self._whole(code.lift(0)))
                return self._either(negative, self.apply("-", [a]), a)
            case "min" | "max", [a, b]:
                # Of an integer and a float that are equal, Python chooses.
                self._require(~self.compare("=:=", a, b) | (a.bits == b.bits) & (a.is_float == b.is_float))
                return self._either(self.compare("<" if name == "min" else ">", a, b), a, b)
            case "/", [a, b]:
                return self._divide(a, b)
            case "//" | "rem" | "div" | "mod", [a, b]:
                return self._whole(self._integer_division(name, self.integer(a), self.integer(b)))
            case "/\\" | "\\/" | "xor", [a, b]:
                return self._whole(_BITWISE[name](self.integer(a), self.integer(b)))
            case "<<" | ">>", [a, b]:
                return self._whole(self._shift(name, self.integer(a), self.integer(b)))
            case "float", [a]:
                return self._real(self._float(a))
            case "sqrt", [a]:
                return self._real(self._float(a).apply("sqrt"))
            case "truncate" | "floor" | "ceiling", [a]:
                rounded = self._float(a).apply(_ROUNDINGS[name])
                self._require(rounded.apply("fabs") <= float(_EXACT))
                return self._whole(rounded.to_integer())
        self._require(code.lift(False))
        return self._whole(code.lift(0))

    def _require(self, condition: Word) -> None:
        with self._code.rarely(~condition):
            self._code.ir.branch(self._doubt)

    def _whole(self, value: Word) -> Number:
        return Number(self._code.lift(False), value)

    def _real(self, value: Word) -> Number:
        """Python decides on what is not finite, and on the sign of a zero."""
        self._require((value.apply("fabs") < inf) & (value != 0.0))
        return Number(self._code.lift(True), value.reinterpreted())

    def _float(self, number: Number) -> Word:
        self._require(number.is_float | (number.bits <= _EXACT) & (number.bits >= -_EXACT))
        return self._code.choose(number.is_float, number.bits.reinterpreted(), number.bits.to_float())

    def _either(self, condition: Word, a: Number, b: Number) -> Number:
        return Number(*(self._code.choose(condition, one, other) for one, other in zip(a, b, strict=True)))

    def _ring(self, name: str, a: Number, b: Number) -> Number:
        code, (operation, on_floats) = self._code, _RING[name]
        is_float, bits = a.is_float | b.is_float, code.variable(0)
        with code.either(is_float) as (floats, integers):
            with floats:
                bits.value = self._real(on_floats(self._float(a), self._float(b))).bits
            with integers:
                bits.value, wrapped = a.bits.overflowing(operation, b.bits)
                self._require(~wrapped)
        return Number(is_float, bits.value)

    def _divide(self, a: Number, b: Number) -> Number:
        """An integer if two integers divide exactly."""
        code = self._code
        is_float, bits = code.variable(False), code.variable(0)
        with code.section() as end:
            with code.provided(~(a.is_float | b.is_float)):
                bits.value = self._integer_division("//", a.bits, b.bits)
                code.jump_if(bits.value * b.bits == a.bits, end)
            is_float.value, bits.value = self._real(self._float(a) / self._float(b))
        return Number(is_float.value, bits.value)

    def _integer_division(self, name: str, a: Word, b: Word) -> Word:
        self._require((b != 0) & (a >= -_LARGEST))
        quotient, remainder = a / b, a % b
        # C rounds towards zero, as `//` and `rem` do. `div` and `mod` round down.
        rounded_up = (remainder != 0) & ((remainder ^ b) < 0)
        if name in ("//", "div"):
            return quotient if name == "//" else quotient - rounded_up.to_integer()
        return remainder if name == "rem" else remainder + self._code.choose(rounded_up, b, 0)

    def _shift(self, name: str, a: Word, places: Word) -> Word:
        self._require((places >= 0) & (places < 63))
        if name == ">>":
            return a >> places
        self._require((a << places) >> places == a)
        return a << places
