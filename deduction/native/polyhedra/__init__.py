"""Systems of affine constraints in; their projections, their hulls and loops over their points out."""

from deduction.logic.inequalities import (
    FALSE,
    OverBudgetError,
    System,
    eliminate,
    equation,
    implies,
    is_feasible,
    limited,
    minimum,
    project,
    prune,
    simplify,
    solve,
    substitute,
)
from deduction.logic.linear import Affine
from deduction.native.polyhedra.hull import convex_hull, plainest
from deduction.native.polyhedra.loops import Loop, Scan, scan

__all__ = [
    "FALSE",
    "Affine",
    "Loop",
    "OverBudgetError",
    "Scan",
    "System",
    "convex_hull",
    "eliminate",
    "equation",
    "implies",
    "is_feasible",
    "limited",
    "minimum",
    "plainest",
    "project",
    "prune",
    "scan",
    "simplify",
    "solve",
    "substitute",
]
