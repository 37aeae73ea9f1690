"""Unfold-Fold. A program in; an equivalent program out, with a certificate of the steps between them.

kernel                      the checked steps and the certificate format: all that is trusted
spines, certifying          the step that reverses a recursion, for a given spine; writing a certificate
derivation                  a program with its history, and the steps by name
tactics                     short sequences of steps: factoring, specialising, and the list of moves
recipes, search, discovery  the shipped derivations; the search of `optimization`; `discover`
"""

from deduction.transform.derivation import Derivation
from deduction.transform.discovery import discover
from deduction.transform.kernel import Certificate, certificate_path, read_certificate
from deduction.transform.optimization import optimize
from deduction.transform.recipes import derive, summary
from deduction.transform.tactics import numbered_clauses

__all__ = [
    "Certificate",
    "Derivation",
    "certificate_path",
    "derive",
    "discover",
    "numbered_clauses",
    "optimize",
    "read_certificate",
    "summary",
]
