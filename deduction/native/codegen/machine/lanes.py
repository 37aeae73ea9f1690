"""Floating-point operations on all the lanes of a vector, or on a plain scalar if there is one lane."""

from collections.abc import Callable, Sequence
from typing import Any

from llvmlite import ir

from deduction.llvm.builder import BIT, INT, INT32, POINTER, Value
from deduction.native.codegen.machine.builder import LoopBuilder

_MASKED_BYTES = 64
"""Vectors of this size come with stores under a mask that are as fast as others."""


class Lanes:
    """`width` floats of `size` bytes each. Nothing is reassociated, so all widths give the same bits."""

    def __init__(self, code: LoopBuilder, width: int, size: int) -> None:
        self.code, self.ir, self.width, self.size = code, code.ir, width, size
        self.element = ir.FloatType() if size == 4 else ir.DoubleType()
        self.floats = self.of(self.element)
        self.bits = self.of(ir.IntType(8 * size))
        self.mantissa, self.bias = (23, 127) if size == 4 else (52, 1023)
        self._suffix = f"{f'v{width}' if width > 1 else ''}f{8 * size}"

    def of(self, element: Any) -> Any:
        return ir.VectorType(element, self.width) if self.width > 1 else element

    def constant(self, value: float, kind: Any = None) -> Value:
        return ir.Constant(kind or self.floats, [value] * self.width if self.width > 1 else value)

    def splat(self, value: Value) -> Value:
        return value if self.width == 1 else self.code.splat(value, self.width)

    def numbers(self, kind: Any, step: int = 1) -> Value:
        """0, `step`, twice that and so on."""
        return ir.Constant(self.of(kind), [lane * step for lane in range(self.width)])

    def fold(self, vector: Value, combine: Callable[[Value, Value], Value]) -> Value:
        """One scalar from all the lanes."""
        width = self.width
        while width := width // 2:
            halves = [ir.Constant(ir.VectorType(INT32, width), [*range(at, at + width)]) for at in (0, width)]
            vector = combine(*(self.ir.shuffle_vector(vector, vector, half) for half in halves))
        return self.ir.extract_element(vector, INT32(0))

    def any(self, mask: Value) -> Value:
        return self.code.compare(self.mask_bits(mask), "!=", 0)

    def both(self, one: Value | None, other: Value | None) -> Value | None:
        """Of two masks, where None is every lane."""
        if one is None or other is None:
            return other if one is None else one
        return self.ir.and_(one, other)

    def mask_bits(self, mask: Value) -> Value:
        """An integer with a bit for each lane."""
        return self.ir.zext(self.ir.bitcast(mask, ir.IntType(self.width)), INT)

    def load(self, pointer: Value) -> Value:
        return self.ir.load(pointer, typ=self.floats, align=self.size)

    def store(self, value: Value, pointer: Value) -> None:
        self.ir.store(value, pointer, align=self.size)

    def blend(self, value: Value, pointer: Value, mask: Value | None) -> None:
        """Store some lanes in the workspace, where the others may be read and written back."""
        if mask is None:
            self.store(value, pointer)
        elif self.width * self.size == _MASKED_BYTES:
            self.store_some(value, pointer, mask)
        else:
            # After a plain load, LLVM would make this a masked store, which is slow in AVX2.
            self.store(self.choose(mask, value, self.code.volatile_load(pointer, self.floats)), pointer)

    def gather(self, addresses: Value, mask: Value, otherwise: Value) -> Value:
        """A float from each lane's address."""
        pointers = self.ir.inttoptr(addresses, self.of(POINTER))
        name = f"llvm.masked.gather.{self._suffix}.v{self.width}p0"
        return self.code.intrinsic(name, self.floats, pointers, INT32(1), mask, otherwise)

    def scatter(self, value: Value, addresses: Value, mask: Value) -> None:
        pointers = self.ir.inttoptr(addresses, self.of(POINTER))
        name = f"llvm.masked.scatter.{self._suffix}.v{self.width}p0"
        self.code.intrinsic(name, ir.VoidType(), value, pointers, INT32(1), mask)

    def load_some(self, pointer: Value, mask: Value, otherwise: Value) -> Value:
        name = f"llvm.masked.load.{self._suffix}.p0"
        return self.code.intrinsic(name, self.floats, pointer, INT32(1), mask, otherwise)

    def store_some(self, value: Value, pointer: Value, mask: Value) -> None:
        self.code.intrinsic(
            f"llvm.masked.store.{self._suffix}.p0", ir.VoidType(), value, pointer, INT32(1), mask
        )

    def first(self, count: Value) -> Value:
        """A mask of the first so many lanes. The count fits in 32 bits."""
        kind = self.bits.element
        return self.ir.icmp_signed("<", self.numbers(kind), self.splat(self.ir.trunc(count, kind)))

    def transposed(self, vectors: Sequence[Value]) -> Sequence[Value]:
        """A square of floats turned over, by interleaving its two halves again and again."""
        width, half = self.width, self.width // 2
        orders = [[start + i // 2 + i % 2 * width for i in range(width)] for start in (0, half)]
        for _ in range(half.bit_length()):
            vectors = [
                self.ir.shuffle_vector(vectors[i], vectors[i + half], ir.Constant(self.of(INT32), order))
                for i in range(half)
                for order in orders
            ]
        return vectors

    def everywhere(self) -> Value:
        return self.constant(1, self.of(BIT))

    def compare(self, left: Value, operator: str, right: Value | float) -> Value:
        """False where either side is NaN."""
        return self.ir.fcmp_ordered(operator, left, self._float(right))

    def choose(self, condition: Value, then: Value | float, otherwise: Value | float) -> Value:
        return self.ir.select(condition, self._float(then), self._float(otherwise))

    def add(self, a: Value, b: Value | float) -> Value:
        return self.ir.fadd(a, self._float(b))

    def subtract(self, a: Value, b: Value | float) -> Value:
        return self.ir.fsub(a, self._float(b))

    def multiply(self, a: Value, b: Value | float) -> Value:
        return self.ir.fmul(a, self._float(b))

    def multiply_add(self, a: Value, b: Value | float, c: Value | float) -> Value:
        operands = map(self._float, (a, b, c))
        return self.code.intrinsic(f"llvm.fmuladd.{self._suffix}", self.floats, *operands)

    def larger(self, a: Value, b: Value | float) -> Value:
        """The maximum, which is `b` if `a` is NaN."""
        return self.choose(self.compare(a, ">", b), a, b)

    def smaller(self, a: Value, b: Value | float) -> Value:
        return self.choose(self.compare(a, "<", b), a, b)

    def nearest_integer(self, a: Value) -> Value:
        return self.code.intrinsic(f"llvm.rint.{self._suffix}", self.floats, a)

    def polynomial(self, x: Value, coefficients: Sequence[float]) -> Value:
        """The coefficients start with the constant term."""
        result = self.constant(coefficients[-1])
        for coefficient in reversed(coefficients[:-1]):
            result = self.multiply_add(result, x, coefficient)
        return result

    def power_of_two(self, exponent: Value, plus: int = 0) -> Value:
        """2 to a whole exponent that is not far above 0. Zero if that underflows or the exponent is NaN."""
        # The sum has the biased exponent in its lowest bits.
        bias = self.bias + plus
        biased = self.add(self.larger(exponent, -bias), 2.0**self.mantissa + bias)
        shifted = self.ir.shl(self.ir.bitcast(biased, self.bits), self.constant(self.mantissa, self.bits))
        return self.ir.bitcast(shifted, self.floats)

    def split(self, a: Value) -> tuple[Value, Value]:
        """A mantissa in [1, 2) and an exponent, for a number that is not negative."""
        bits, fraction = self.ir.bitcast(a, self.bits), (1 << self.mantissa) - 1

        def with_exponent(value: Value, exponent: int) -> Value:
            field = self.constant((self.bias + exponent) << self.mantissa, self.bits)
            return self.ir.bitcast(self.ir.or_(value, field), self.floats)

        biased = with_exponent(self.ir.lshr(bits, self.constant(self.mantissa, self.bits)), self.mantissa)
        mantissa = with_exponent(self.ir.and_(bits, self.constant(fraction, self.bits)), 0)
        return mantissa, self.subtract(biased, 2.0**self.mantissa + self.bias)

    def _float(self, value: Value | float) -> Value:
        return self.constant(float(value)) if isinstance(value, int | float) else value
