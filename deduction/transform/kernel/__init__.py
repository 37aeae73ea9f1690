"""The trusted kernel. A program and a step in; the next program out, or the side condition that fails.

Every verdict of `proved` rests on this folder alone. It imports nothing that proposes steps.
"""

from deduction.transform.kernel.certificates import (
    Certificate,
    certificate_path,
    read_certificate,
    write_certificate,
)
from deduction.transform.kernel.filters import filtered
from deduction.transform.kernel.renaming import is_reserved, tidied
from deduction.transform.kernel.steps import (
    Attach,
    Define,
    Fold,
    Prune,
    Reshape,
    Rule,
    State,
    StepError,
    Unfold,
    are_variants,
)

__all__ = [
    "Attach",
    "Certificate",
    "Define",
    "Fold",
    "Prune",
    "Reshape",
    "Rule",
    "State",
    "StepError",
    "Unfold",
    "are_variants",
    "certificate_path",
    "filtered",
    "is_reserved",
    "read_certificate",
    "tidied",
    "write_certificate",
]
