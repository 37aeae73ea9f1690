"""Semirings: what the value of an item is, and how proofs and weights combine into it.

`Semiring` is what a user writes. `Algebra` is what the engines read: the same, with every option settled.
"""

from deduction.semirings.algebra import Algebra, Semiring
from deduction.semirings.names import NAMES, semiring_of
from deduction.semirings.printing import value_json, value_text

__all__ = ["NAMES", "Algebra", "Semiring", "semiring_of", "value_json", "value_text"]
