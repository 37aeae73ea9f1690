"""The semirings whose elements have parts: expectations, the k best scores, polynomials and forests."""

from collections.abc import Iterator
from dataclasses import dataclass
from heapq import merge, nlargest
from itertools import islice
from math import inf, log
from typing import Any, Literal

from deduction.base.errors import LimitError
from deduction.semirings.algebra import Algebra
from deduction.semirings.numeric import MAX_COUNT_BITS, geometric_sum, number

MAX_MONOMIALS = 100_000
"""The terms of one polynomial."""
MAX_DEGREE = 1_000
"""The factors of one term."""

_Pair = tuple[float, float]
_Scores = tuple[float, ...]
_Polynomial = dict[tuple[Any, ...], Any]
"""The coefficient of each monomial, which is a sorted tuple of variables."""

_probability, _finite, _score = number(0.0), number(), number(zero=-inf)


def _weighted_quantity(weight: Any) -> _Pair:
    if isinstance(weight, tuple | list):
        probability, quantity = weight
        return _probability(probability), _probability(probability) * _finite(quantity)
    probability = _probability(weight)
    return probability, -probability * log(probability) if probability else 0.0


def _expectation_star(a: _Pair) -> _Pair:
    loops = geometric_sum(a[0])
    return (inf, inf) if loops == inf else (loops, loops * loops * a[1])


EXPECTATION = Algebra(
    "expectation",
    (0.0, 0.0),
    (1.0, 0.0),
    lambda a, b: (a[0] + b[0], a[1] + b[1]),
    lambda a, b: (a[0] * b[0], a[0] * b[1] + a[1] * b[0]),
    _weighted_quantity,
    star=_expectation_star,
    infinity=(inf, inf),
)
"""(Σ p, Σ p·v) over proofs (Eisner 2002). A weight is a pair (p, v), or p alone with v = -log p."""


def k_best(k: int) -> Algebra:
    """The log-scores of the k best proofs, best first."""

    def plus(a: _Scores, b: _Scores) -> _Scores:
        return tuple(islice(merge(a, b, reverse=True), k))

    def times(a: _Scores, b: _Scores) -> _Scores:
        # The sum of ranks i and j, counted from 1, is beaten or matched by i·j - 1 others.
        return tuple(nlargest(k, [x + y for rank, x in enumerate(a, 1) for y in b[: k // rank]]))

    def from_weight(weight: Any) -> _Scores:
        return () if (score := _score(weight)) == -inf else (score,)

    return Algebra(f"{k}_best", (), (0.0,), plus, times, from_weight, settles=True, scale="log")


def _within(monomials: int) -> None:
    if monomials > MAX_MONOMIALS:
        raise LimitError(
            f"a polynomial may have at most {MAX_MONOMIALS:,} terms. The forest semiring stays compact."
        )


def add_polynomials(a: _Polynomial, b: _Polynomial) -> _Polynomial:
    total = a | {monomial: a.get(monomial, 0) + coefficient for monomial, coefficient in b.items()}
    _within(len(total))
    return total


def multiply_polynomials(a: _Polynomial, b: _Polynomial, degree: float = inf) -> _Polynomial:
    """The product, without the monomials of more than `degree` variables."""
    if min(degree, max(map(len, a), default=0) + max(map(len, b), default=0)) > MAX_DEGREE:
        raise LimitError(
            f"a polynomial may have a degree of at most {MAX_DEGREE:,}. The forest semiring stays compact."
        )
    product: _Polynomial = {}
    for left, x in a.items():
        for right, y in b.items():
            if len(left) + len(right) <= degree:
                monomial = tuple(sorted(left + right))
                product[monomial] = product.get(monomial, 0) + x * y
        _within(len(product))
    return product


def _as_sympy(polynomial: _Polynomial) -> Any:
    from sympy import Add, Mul, Symbol

    return Add(*(Mul(coefficient, *map(Symbol, names)) for names, coefficient in polynomial.items()))


POLYNOMIAL = Algebra(
    "polynomial",
    {},
    {(): 1},
    add_polynomials,
    multiply_polynomials,
    from_weight=None,
    from_fact=lambda fact: {(fact,): 1},
    result=_as_sympy,
)
"""Provenance (Green, Karvounarakis and Tannen 2007): each fact is a variable, each proof a monomial."""


@dataclass(frozen=True, slots=True, eq=False, repr=False)
class Packed:
    """All the proofs of an item, with what they have in common shared. Iterate to get each one's facts."""

    kind: Literal["or", "and"]
    parts: tuple["Packed | str", ...]
    count: int
    """The number of proofs."""

    def __post_init__(self) -> None:
        if self.count.bit_length() > MAX_COUNT_BITS:
            raise LimitError(f"the count of a forest may have at most {MAX_COUNT_BITS:,} bits.")

    def __iter__(self) -> Iterator[tuple[str, ...]]:
        return map(self._facts, range(self.count))

    def _facts(self, rank: int) -> tuple[str, ...]:
        facts: list[str] = []
        pending: list[tuple[Packed | str, int]] = [(self, rank)]
        while pending:
            node, rank = pending.pop()
            if isinstance(node, str):
                facts.append(node)
            elif node.kind == "and":
                for part in reversed(node.parts):
                    rank, within = divmod(rank, _count(part))
                    pending.append((part, within))
            else:
                first, second = node.parts
                pending.append((first, rank) if rank < _count(first) else (second, rank - _count(first)))
        return tuple(facts)

    def __repr__(self) -> str:
        return f"<forest of {self.count} proof{'s' * (self.count != 1)}>"


def _count(part: Packed | str) -> int:
    return 1 if isinstance(part, str) else part.count


_NO_PROOF, _EMPTY_PROOF = Packed("or", (), 0), Packed("and", (), 1)


def _either(a: Packed, b: Packed) -> Packed:
    return Packed("or", (a, b), a.count + b.count) if a.count and b.count else a if a.count else b


def _both(a: Packed, b: Packed) -> Packed:
    if not (a.count and b.count):
        return _NO_PROOF
    return b if a is _EMPTY_PROOF else a if b is _EMPTY_PROOF else Packed("and", (a, b), a.count * b.count)


FOREST = Algebra(
    "forest",
    _NO_PROOF,
    _EMPTY_PROOF,
    _either,
    _both,
    from_weight=None,
    from_fact=lambda fact: Packed("and", (fact,), 1),
)
