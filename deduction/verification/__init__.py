"""Two programs in; the verdict out on whether their goals have the same values: proved, tested or different.

pair, series  the proofs of both programs on one input
inputs        the inputs to test on, which are read off the programs
comparing     the search for a small input on which they differ
proving       proofs, which the kernel replays
decision      `verify`, which returns a `Verdict`
"""

from deduction.verification.decision import verify
from deduction.verification.verdicts import Counterexample, Verdict

__all__ = ["Counterexample", "Verdict", "verify"]
