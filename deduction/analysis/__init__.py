"""What can be known of a program without running it: invariants over positions, and cost."""

from deduction.analysis.bounds import ZERO, Bounds
from deduction.analysis.invariants import Invariants, infer_invariants, size_parameters

__all__ = ["ZERO", "Bounds", "Invariants", "infer_invariants", "size_parameters"]
