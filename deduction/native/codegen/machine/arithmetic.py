"""The semirings as machine arithmetic. An element is a tuple of vectors: one float a lane in most."""

from abc import ABC, abstractmethod
from collections.abc import Sequence
from math import factorial, inf, log
from typing import ClassVar, TypeAlias

from deduction.llvm.builder import Value
from deduction.native.codegen.machine.lanes import Lanes

Element: TypeAlias = tuple[Value, ...]

Share: TypeAlias = tuple[Value, ...]
"""An item's part in the goal, with a vector for each component."""


class Arithmetic(ABC):
    """What the inside pass needs. `salt` is an integer that the caller gives each lane, if it is used."""

    absent: ClassVar[float]
    """The input that stands for the semiring's zero."""
    neutral: ClassVar[float]
    """The input that stands for its one."""
    is_idempotent: ClassVar[bool] = False

    def __init__(self, lanes: Lanes, components: int, salt: Value) -> None:
        self.lanes, self.components = lanes, components

    def encode(self, weight: Value) -> Element:
        return (weight,)

    def constant(self, weight: float | None) -> Element:
        return self.encode(self.lanes.constant(self.neutral if weight is None else weight))

    def zero(self) -> Element:
        return self.constant(self.absent)

    def accepts(self, weight: Value) -> Value:
        """Whether an input is a weight at all."""
        return self.lanes.compare(weight, "<", inf)

    @abstractmethod
    def plus(self, total: Element, term: Element) -> Element: ...

    @abstractmethod
    def times(self, a: Element, b: Element) -> Element: ...

    def finish(self, total: Element) -> Element:
        """A complete sum, in the form in which it is stored."""
        return total


class Reversible(Arithmetic):
    """What the outside pass needs as well. It hands each item's share of the goal on to its factors."""

    whole: ClassVar[float]
    """The share of the goal itself."""
    nothing: ClassVar[float]
    """The share of an item that is in no proof."""

    def prepare(self, share: Share, item: Element) -> Share:
        """The part of `portion` that is the same for all the terms of an item."""
        return share

    @abstractmethod
    def portion(self, prepared: Share, item: Element, term: Element) -> Share:
        """The share of one term of an item's sum."""

    @abstractmethod
    def collect(self, share: Value, portion: Value) -> Value:
        """One component of a share, after it has got another portion. Both may be scalars."""


class MaxPlus(Reversible):
    """Log-scores. A share is the score of the best proof that uses an item, minus the best of all."""

    absent, neutral, whole, nothing = -inf, 0.0, 0.0, -inf
    is_idempotent = True

    def plus(self, total: Element, term: Element) -> Element:
        return (self.lanes.larger(term[0], total[0]),)

    def times(self, a: Element, b: Element) -> Element:
        return (self.lanes.add(a[0], b[0]),)

    def portion(self, prepared: Share, item: Element, term: Element) -> Share:
        return (self.lanes.add(prepared[0], self.lanes.subtract(term[0], item[0])),)

    def collect(self, share: Value, portion: Value) -> Value:
        return self.lanes.larger(portion, share)


class Real(Arithmetic):
    absent, neutral = 0.0, 1.0

    def plus(self, total: Element, term: Element) -> Element:
        return (self.lanes.add(total[0], term[0]),)

    def times(self, a: Element, b: Element) -> Element:
        return (self.lanes.multiply(a[0], b[0]),)


class Viterbi(Real):
    def plus(self, total: Element, term: Element) -> Element:
        return (self.lanes.larger(term[0], total[0]),)


class Scaled(Reversible):
    """Sums of exponentiated log-scores, each kept as a mantissa and a power of two.

    The exponent is a whole number in a float of its own, minus infinity for zero. That gives the range
    of logarithms and the precision of probabilities, with no `exp` or `log` in an inner loop. A share
    is a posterior probability.

    With several components, mantissas and shares are hyper-dual numbers (Fike and Alonso 2011): component s
    is the mixed derivative in the directions whose bits are set in s. The passes are then tangent passes.
    """

    absent, neutral, whole, nothing = -inf, 0.0, 1.0, 0.0

    def encode(self, weight: Value) -> Element:
        lanes, single = self.lanes, self.lanes.size == 4
        exponent = lanes.nearest_integer(lanes.multiply(weight, 1 / log(2)))
        # The first part of log 2 is short, so that its product with the exponent is exact.
        high, low = (0.693359375, -2.12194440e-4) if single else (0.6931471803691238, 1.9082149292705877e-10)
        rest = lanes.multiply_add(exponent, -low, lanes.multiply_add(exponent, -high, weight))
        rest = lanes.smaller(lanes.larger(rest, -0.7), 0.7)
        mantissa = lanes.polynomial(rest, [1 / factorial(k) for k in range(8 if single else 14)])
        return self._element(mantissa, exponent)

    def with_direction(self, element: Element, number: int, slope: Value) -> Element:
        """An input whose log-score changes at this slope in one more direction."""
        lanes, known = self.lanes, 1 << number
        slope = lanes.choose(lanes.compare(element[-1], ">", -inf), slope, 0.0)
        more = [lanes.multiply(component, slope) for component in element[:known]]
        return (*element[:known], *more, *element[2 * known :])

    def constant(self, weight: float | None) -> Element:
        if weight is None:
            return self._element(self.lanes.constant(1.0), self.lanes.constant(0.0))
        return super().constant(weight)

    def zero(self) -> Element:
        return self._element(self.lanes.constant(0.0), self.lanes.constant(-inf))

    def plus(self, total: Element, term: Element) -> Element:
        exponent = self.lanes.larger(term[-1], total[-1])
        rescale = self.lanes.power_of_two(self.lanes.subtract(total[-1], exponent))
        pairs = zip(total[:-1], self.mantissa_at(term, exponent), strict=True)
        return (*(self.lanes.multiply_add(old, rescale, new) for old, new in pairs), exponent)

    def times(self, a: Element, b: Element) -> Element:
        return (*self._product(a, b), self.lanes.add(a[-1], b[-1]))

    def finish(self, total: Element) -> Element:
        lanes = self.lanes
        mantissa, exponent = lanes.split(total[0])
        rest = [lanes.multiply(part, lanes.power_of_two(lanes.ir.fneg(exponent))) for part in total[1:-1]]
        return (mantissa, *rest, lanes.add(total[-1], exponent))

    def prepare(self, share: Share, item: Element) -> Share:
        """The quotient of the share by the mantissa."""
        lanes, quotient = self.lanes, list[Value]()
        for whole, rest in enumerate(share):
            for part in _subsets(whole)[:-1]:
                rest = lanes.subtract(rest, lanes.multiply(quotient[part], item[whole ^ part]))
            quotient.append(lanes.ir.fdiv(rest, item[0]))
        return tuple(quotient)

    def portion(self, prepared: Share, item: Element, term: Element) -> Share:
        return self._product(prepared, self.mantissa_at(term, item[-1]))

    def collect(self, share: Value, portion: Value) -> Value:
        return self.lanes.add(share, portion)

    def mantissa_at(self, element: Element, exponent: Value) -> tuple[Value, ...]:
        """The mantissa that an element has when it is written with another exponent."""
        factor = self.lanes.power_of_two(self.lanes.subtract(element[-1], exponent))
        return tuple(self.lanes.multiply(component, factor) for component in element[:-1])

    def _element(self, mantissa: Value, exponent: Value) -> Element:
        return (mantissa, *[self.lanes.constant(0.0)] * (self.components - 1), exponent)

    def _product(self, a: Sequence[Value], b: Sequence[Value]) -> tuple[Value, ...]:
        """Leibniz's rule."""
        components = []
        for whole in range(self.components):
            total = self.lanes.multiply(a[0], b[whole])
            for part in _subsets(whole)[1:]:
                total = self.lanes.multiply_add(a[part], b[whole ^ part], total)
            components.append(total)
        return tuple(components)


def _subsets(bits: int) -> list[int]:
    return [part for part in range(bits + 1) if part & bits == part]


class Magnitude(Scaled):
    """The number of proofs, rounded to the precision of a float. Weights are ignored."""

    def encode(self, weight: Value) -> Element:
        return self.lanes.constant(1.0), self.lanes.choose(self.lanes.compare(weight, ">", -inf), 0.0, -inf)


class Residue(Arithmetic):
    """The number of proofs modulo the lane's salt, which is below 2^26 so that products are exact."""

    absent, neutral = -inf, 0.0

    def __init__(self, lanes: Lanes, components: int, salt: Value) -> None:
        super().__init__(lanes, components, salt)
        self._modulus = lanes.ir.sitofp(salt, lanes.floats)
        self._inverse = lanes.ir.fdiv(lanes.constant(1.0), self._modulus)

    def encode(self, weight: Value) -> Element:
        return (self.lanes.choose(self.lanes.compare(weight, ">", -inf), 1.0, 0.0),)

    def plus(self, total: Element, term: Element) -> Element:
        return (self._reduce(self.lanes.add(total[0], term[0])),)

    def times(self, a: Element, b: Element) -> Element:
        return (self._reduce(self.lanes.multiply(a[0], b[0])),)

    def _reduce(self, value: Value) -> Value:
        quotient = self.lanes.nearest_integer(self.lanes.multiply(value, self._inverse))
        return self.lanes.subtract(value, self.lanes.multiply(quotient, self._modulus))


ARITHMETICS: dict[str, type[Arithmetic]] = {
    "max_plus": MaxPlus,
    "real": Real,
    "viterbi": Viterbi,
    "log": Scaled,
    "magnitude": Magnitude,
    "residue": Residue,
}
