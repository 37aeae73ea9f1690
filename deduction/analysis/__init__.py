"""Clauses in; what can be known of them without running them out.

modes, symbols                    which variables get values, and which add nothing to a degree
bounds, constraints, equations    difference bounds and linear equations on arguments
invariants, forms, sorts          what holds of every item; redundant arguments; the kinds of argument
counting, polynomials, cost       time and space, as polynomials in the sizes
estimates, report                 the work at given sizes; a cost as text
"""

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
