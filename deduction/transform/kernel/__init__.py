"""The trusted kernel. A program and a step in; the next program out, or the side condition that fails.

Every certificate is judged by this folder alone. It imports nothing that proposes steps.

filters, renaming, state  a program in the middle of a derivation, and the resolvent of two clauses
steps                     define, unfold, fold, reshape, prune and attach
slash                     reversing a linear recursion
instances, induction      going to a program that satisfies the same equations, with arithmetic on integers
rules, certificates       steps in reverse; reading a certificate, and replaying it
"""

from deduction.transform.kernel.certificates import (
    Certificate,
    certificate_path,
    read_certificate,
    version_of,
)
from deduction.transform.kernel.filters import filtered
from deduction.transform.kernel.induction import (
    MARK,
    Branch,
    Equation,
    Induct,
    Sides,
    are_same_clauses,
    assumptions,
    makes_progress,
    split,
)
from deduction.transform.kernel.instances import (
    Instances,
    aligned,
    are_same,
    instances,
    is_integer,
    listed,
    mirrored,
    possible,
)
from deduction.transform.kernel.renaming import is_reserved, tidied
from deduction.transform.kernel.rules import Backwards, Rule, taken
from deduction.transform.kernel.slash import Slash, chains_of
from deduction.transform.kernel.state import Argument, State, StepError, are_variants, resolvent
from deduction.transform.kernel.steps import Attach, Define, Fold, Prune, Reshape, Unfold

__all__ = [
    "MARK",
    "Argument",
    "Attach",
    "Backwards",
    "Branch",
    "Certificate",
    "Define",
    "Equation",
    "Fold",
    "Induct",
    "Instances",
    "Prune",
    "Reshape",
    "Rule",
    "Sides",
    "Slash",
    "State",
    "StepError",
    "Unfold",
    "aligned",
    "are_same",
    "are_same_clauses",
    "are_variants",
    "assumptions",
    "certificate_path",
    "chains_of",
    "filtered",
    "instances",
    "is_integer",
    "is_reserved",
    "listed",
    "makes_progress",
    "mirrored",
    "possible",
    "read_certificate",
    "resolvent",
    "split",
    "taken",
    "tidied",
    "version_of",
]
