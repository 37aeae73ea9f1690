"""What a program may call without defining it. Its own definition always comes first.

linking            adds the definite clauses of list predicates to a program, and reads the rest
primitives, text   the predicates that are written in Python
printing           those of them that depend on the program's operators
effects            those that are known, and an error to reach
"""

from deduction.logic.library.effects import CHANGES, EFFECTS, PRINTING, refusal
from deduction.logic.library.linking import (
    LISTS,
    SYNONYMS,
    as_type_test,
    is_borrowed,
    is_provided,
    library_clauses,
    with_library,
)
from deduction.logic.library.primitives import PRIMITIVES, Rows, elements, sorted_set
from deduction.logic.library.printing import printing_primitives

__all__ = [
    "CHANGES",
    "EFFECTS",
    "LISTS",
    "PRIMITIVES",
    "PRINTING",
    "SYNONYMS",
    "Rows",
    "as_type_test",
    "elements",
    "is_borrowed",
    "is_provided",
    "library_clauses",
    "printing_primitives",
    "refusal",
    "sorted_set",
    "with_library",
]
