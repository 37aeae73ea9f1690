"""What a program may call without defining it. Its own definition always comes first.

linking            adds the definite clauses of list predicates to a program, and reads the rest
primitives, text   the predicates that are written in Python
effects            those that are known, and an error to reach
"""

from deduction.logic.library.effects import CHANGES, EFFECTS, refusal
from deduction.logic.library.linking import (
    SYNONYMS,
    as_type_test,
    is_borrowed,
    is_provided,
    library_clauses,
    with_library,
)
from deduction.logic.library.primitives import PRIMITIVES, Rows, elements, sorted_set

__all__ = [
    "CHANGES",
    "EFFECTS",
    "PRIMITIVES",
    "SYNONYMS",
    "Rows",
    "as_type_test",
    "elements",
    "is_borrowed",
    "is_provided",
    "library_clauses",
    "refusal",
    "sorted_set",
    "with_library",
]
