"""Clauses and the shapes of their inputs in; loop nests over dense tables out.

unfolding, flattening    predicates whose arguments are all integers
tables, domains, reach   the bounds of each table, and how much of it the goal can use
rules, schedule          clauses as polyhedra, and an order for their items; `planning` and `splitting` search
sums, steps, nest        the loops, for scalar code and for an instance in each lane
triangles                the sums that several steps of a loop can share
vectors, contractions    the loops for vectors inside one instance, and the matrix products among them
costs, pseudocode        the loops as a workload, and as text
"""

from deduction.native.lowering.costs import Costs
from deduction.native.lowering.flattening import filled
from deduction.native.lowering.nest import Nest
from deduction.native.lowering.reach import input_reach
from deduction.native.lowering.rules import MAX_CONSTANT
from deduction.native.lowering.steps import (
    Arrangement,
    Contraction,
    Operand,
    Region,
    Step,
    Sweep,
    Triangle,
    Update,
    updates,
)
from deduction.native.lowering.sums import Filter, Sum, Terms, last_lane, looked_up
from deduction.native.lowering.tables import (
    Axis,
    Cell,
    Table,
    coordinates,
    generic,
    index_on,
    least,
    most,
)
from deduction.native.lowering.vectors import Vectoriser

__all__ = [
    "MAX_CONSTANT",
    "Arrangement",
    "Axis",
    "Cell",
    "Contraction",
    "Costs",
    "Filter",
    "Nest",
    "Operand",
    "Region",
    "Step",
    "Sum",
    "Sweep",
    "Table",
    "Terms",
    "Triangle",
    "Update",
    "Vectoriser",
    "coordinates",
    "filled",
    "generic",
    "index_on",
    "input_reach",
    "last_lane",
    "least",
    "looked_up",
    "most",
    "updates",
]
