"""Costs as polynomials in several sizes, and their big-O notation."""

from collections import Counter
from collections.abc import Iterable, Mapping
from dataclasses import dataclass
from fractions import Fraction
from typing import Any

Powers = tuple[tuple[str, int], ...]
"""A product of sizes, as letters with exponents. Every term of a polynomial lists the same letters."""


@dataclass(frozen=True)
class SizePolynomial:
    """A sum of products of sizes, each with a coefficient."""

    terms: Mapping[Powers, Fraction]

    @classmethod
    def of(cls, letters: Iterable[str], terms: Iterable[tuple[Iterable[str], Fraction]]) -> "SizePolynomial":
        """The sum of terms that each repeat a letter as often as its exponent. `letters` orders them."""
        letters, sums = list(letters), dict[Powers, Fraction]()
        for factors, coefficient in terms:
            exponents = Counter(factors)
            powers = tuple((letter, exponents[letter]) for letter in letters)
            sums[powers] = sums.get(powers, Fraction(0)) + coefficient
        return cls({powers: sums[powers] for powers in sorted(sums, reverse=True) if sums[powers]})

    @property
    def order(self) -> str:
        """In big-O notation, without the terms that another outgrows in every size."""
        leading = [one for one in self.terms if not any(_outgrows(other, one) for other in self.terms)]
        products = [" ".join(s if e == 1 else f"{s}^{e}" for s, e in powers if e) for powers in leading]
        return f"O({' + '.join(products) or '1'})"

    @property
    def expression(self) -> Any:
        """As a sympy expression."""
        import sympy

        return sympy.Add(
            *(
                sympy.Mul(
                    sympy.Rational(c.numerator, c.denominator), *(sympy.Symbol(s) ** e for s, e in powers)
                )
                for powers, c in self.terms.items()
            )
        )


def _outgrows(one: Powers, other: Powers) -> bool:
    return one != other and all(a >= b for (_, a), (_, b) in zip(one, other, strict=True))
