"""What can be known of a program without running it: invariants, redundant arguments, and cost."""

from deduction.analysis.bounds import ZERO, Bounds
from deduction.analysis.cost import Cost, analyze
from deduction.analysis.estimates import Estimate, GivenSizes, Sizes, Work, sizes_for
from deduction.analysis.invariants import Invariants, infer_invariants, size_parameters
from deduction.analysis.sorts import ProgramSorts, Sort, SortInference, is_arithmetic

__all__ = [
    "ZERO",
    "Bounds",
    "Cost",
    "Estimate",
    "GivenSizes",
    "Invariants",
    "ProgramSorts",
    "Sizes",
    "Sort",
    "SortInference",
    "Work",
    "analyze",
    "infer_invariants",
    "is_arithmetic",
    "size_parameters",
    "sizes_for",
]
