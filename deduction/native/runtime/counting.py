"""Exact counts of any size from their residues, by the Chinese remainder theorem."""

from collections.abc import Iterable, Sequence
from math import gcd, prod
from typing import Any

from deduction.base.errors import LimitError

MAX_COUNT_BITS = 50_000

_EXACT_BITS = 52
_MODULUS_BITS = 25


def moduli(exponent: float) -> list[int]:
    """Coprime moduli whose product exceeds a count near 2 to this exponent. Empty if a float holds it."""
    if exponent < _EXACT_BITS:
        return []
    if not exponent <= MAX_COUNT_BITS:
        raise LimitError(f"a count may have at most {MAX_COUNT_BITS:,} bits. Use the log semiring.")
    chosen, product, candidate = [], 1, 2 ** (_MODULUS_BITS + 1) - 1
    while product.bit_length() < exponent + 4:
        if gcd(candidate, product) == 1:
            chosen.append(candidate)
            product *= candidate
        candidate -= 2
    return chosen


def combine(residues: Iterable[Any], moduli: Sequence[int]) -> Any:
    """The least natural number with these residues, or an array of them for arrays of residues."""
    whole = prod(moduli)
    parts = (r * (whole // m) * pow(whole // m, -1, m) for r, m in zip(residues, moduli, strict=True))
    return sum(parts) % whole
