"""A derivation in; longer derivations out. Tactics only propose steps, and the kernel checks each."""

from deduction.transform.tactics.corners import speculated, without_left_recursion
from deduction.transform.tactics.factoring import Factorer, first_clause
from deduction.transform.tactics.moves import Move, Moves, numbered_clauses, restructurings, signature
from deduction.transform.tactics.patterns import split_by_tags

__all__ = [
    "Factorer",
    "Move",
    "Moves",
    "first_clause",
    "numbered_clauses",
    "restructurings",
    "signature",
    "speculated",
    "split_by_tags",
    "without_left_recursion",
]
