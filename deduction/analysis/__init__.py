"""What can be known of a program without running it: invariants, redundant arguments, and cost."""

from deduction.analysis.bounds import ZERO, Bounds
from deduction.analysis.cost import Cost, analyze
from deduction.analysis.invariants import Invariants, infer_invariants, size_parameters

__all__ = ["ZERO", "Bounds", "Cost", "Invariants", "analyze", "infer_invariants", "size_parameters"]
