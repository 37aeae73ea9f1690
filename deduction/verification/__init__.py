"""Whether two programs give their goals the same values: proved, tested, or different.

deciding, verdicts       `verify`, and what it returns
renaming, links          proofs: the same clauses under other names, or a chain of certificates
sorts, cases, abduction  the inputs to test on, which are read off the programs
pair, series, sampling   the proofs of both programs on one input
questions, testing       when those differ, and the search for a small input on which they do
"""

from deduction.verification.deciding import verify
from deduction.verification.verdicts import Counterexample, Verdict

__all__ = ["Counterexample", "Verdict", "verify"]
