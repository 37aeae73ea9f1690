"""Weights that cannot overflow, and code that adds, multiplies and divides them, as scalars or vectors.

A weight is two doubles. It may hold a factor ε, which is less than any ratio of two weights without one.
If each arc from the root has that factor, the trees with a single root outweigh all others.
"""

from abc import ABC, abstractmethod
from math import inf, log
from typing import NamedTuple

from llvmlite import ir

from deduction.llvm.builder import DOUBLE, INT, Builder, Value

_MANTISSA_BITS, _BIAS = 52, 1023
_SHIFTER = 2.0**_MANTISSA_BITS + _BIAS
"""Adding this to a whole number leaves the bits of that exponent at the low end of the double."""

_EPSILON_EXPONENT = -(2.0**50)


class Weight(NamedTuple):
    """`magnitude` outranks `detail` in a comparison. It is -inf for the weight zero."""

    detail: Value
    magnitude: Value


ZERO = Weight(DOUBLE(1), DOUBLE(-inf))


class Arithmetic(ABC):
    """Emits the operations of a semiring with division."""

    one: Weight

    def __init__(self, code: Builder) -> None:
        self._code, self._ir = code, code.ir

    @abstractmethod
    def of_score(self, score: Value, epsilons: Value) -> Weight:
        """The weight with this finite logarithm, times ε to a power."""

    @abstractmethod
    def to_score(self, weight: Weight) -> tuple[Value, Value]:
        """The inverse of `of_score`."""

    @abstractmethod
    def share(self, weight: Weight) -> Value:
        """What the caller is told of a weight of at most one."""

    @abstractmethod
    def add(self, left: Weight, right: Weight) -> Weight: ...

    @abstractmethod
    def multiply(self, left: Weight, right: Weight) -> Weight: ...

    @abstractmethod
    def divide(self, left: Weight, right: Weight) -> Weight: ...

    def is_nonzero(self, weight: Weight) -> Value:
        return self._ir.fcmp_ordered(">", weight.magnitude, ZERO.magnitude)

    def select(self, condition: Value, yes: Weight, no: Weight) -> Weight:
        return Weight(*(self._ir.select(condition, *parts) for parts in zip(yes, no, strict=True)))

    def larger(self, left: Value, right: Value) -> Value:
        """Of two doubles. It is the right one if the left is NaN."""
        return self._ir.select(self._ir.fcmp_ordered(">", left, right), left, right)


class Sums(Arithmetic):
    """Real numbers, as a mantissa and a power of two. Sums and quotients have a mantissa from 1 to 2."""

    one = Weight(DOUBLE(1), DOUBLE(0))

    def of_score(self, score: Value, epsilons: Value) -> Weight:
        bits = self._ir.fmul(self.larger(score, DOUBLE(-1e300)), DOUBLE(1 / log(2)))
        whole = self._call("floor", bits)
        exponent = self._ir.fadd(whole, self._ir.fmul(epsilons, DOUBLE(_EPSILON_EXPONENT)))
        return Weight(self._call("exp2", self._ir.fsub(bits, whole)), exponent)

    def to_score(self, weight: Weight) -> tuple[Value, Value]:
        ratio = self._ir.fdiv(weight.magnitude, DOUBLE(_EPSILON_EXPONENT))
        epsilons = self._call("floor", self._ir.fadd(ratio, DOUBLE(0.5)))
        exponent = self._ir.fsub(weight.magnitude, self._ir.fmul(epsilons, DOUBLE(_EPSILON_EXPONENT)))
        score = self._ir.fadd(self._call("log", weight.detail), self._ir.fmul(exponent, DOUBLE(log(2))))
        return score, epsilons

    def share(self, weight: Weight) -> Value:
        """A probability."""
        return self._scaled(weight, DOUBLE(0))

    def add(self, left: Weight, right: Weight) -> Weight:
        exponent = self.larger(left.magnitude, right.magnitude)
        return self._normal(
            self._ir.fadd(self._scaled(left, exponent), self._scaled(right, exponent)), exponent
        )

    def multiply(self, left: Weight, right: Weight) -> Weight:
        return Weight(
            self._ir.fmul(left.detail, right.detail), self._ir.fadd(left.magnitude, right.magnitude)
        )

    def divide(self, left: Weight, right: Weight) -> Weight:
        mantissa = self._ir.fdiv(left.detail, right.detail)
        return self._normal(mantissa, self._ir.fsub(left.magnitude, right.magnitude))

    def _scaled(self, weight: Weight, exponent: Value) -> Value:
        """The weight as a multiple of 2 to this exponent, or 0 if that underflows."""
        real, bits = _types(exponent)
        power = self.larger(self._ir.fsub(weight.magnitude, exponent), real(-_BIAS))
        field = self._ir.bitcast(self._ir.fadd(power, real(_SHIFTER)), bits)
        return self._ir.fmul(weight.detail, self._ir.bitcast(self._ir.shl(field, bits(_MANTISSA_BITS)), real))

    def _normal(self, mantissa: Value, exponent: Value) -> Weight:
        """Move the exponent of a double over to the weight's own."""
        code, (real, bits) = self._ir, _types(mantissa)
        raw = code.bitcast(mantissa, bits)
        field = code.or_(
            code.lshr(raw, bits(_MANTISSA_BITS)), bits((_BIAS + _MANTISSA_BITS) << _MANTISSA_BITS)
        )
        fraction = code.or_(code.and_(raw, bits(2**_MANTISSA_BITS - 1)), bits(_BIAS << _MANTISSA_BITS))
        carried = code.fsub(code.bitcast(field, real), real(_SHIFTER))
        return Weight(code.bitcast(fraction, real), code.fadd(exponent, carried))

    def _call(self, name: str, operand: Value) -> Value:
        return self._code.intrinsic(f"llvm.{name}.f64", DOUBLE, operand)


class Maxima(Arithmetic):
    """Max-plus, as a score and minus the power of ε."""

    one = Weight(DOUBLE(0), DOUBLE(0))

    def of_score(self, score: Value, epsilons: Value) -> Weight:
        return Weight(score, self._ir.fneg(epsilons))

    def to_score(self, weight: Weight) -> tuple[Value, Value]:
        return weight.detail, self._ir.fneg(weight.magnitude)

    def share(self, weight: Weight) -> Value:
        """A score."""
        return self._ir.select(
            self._ir.fcmp_ordered("==", weight.magnitude, DOUBLE(0)), weight.detail, DOUBLE(-inf)
        )

    def add(self, left: Weight, right: Weight) -> Weight:
        tied = self._ir.fcmp_ordered("==", left.magnitude, right.magnitude)
        by_detail, by_magnitude = (
            self._ir.fcmp_ordered(">", *parts) for parts in zip(left, right, strict=True)
        )
        return self.select(self._ir.select(tied, by_detail, by_magnitude), left, right)

    def multiply(self, left: Weight, right: Weight) -> Weight:
        return Weight(*map(self._ir.fadd, left, right))

    def divide(self, left: Weight, right: Weight) -> Weight:
        return Weight(*map(self._ir.fsub, left, right))


def _types(value: Value) -> tuple[Value, Value]:
    """The type of a double or of a vector of them, and the integer type of the same shape."""
    return value.type, ir.VectorType(INT, value.type.count) if value.type != DOUBLE else INT
