"""Tables and their order in; loop nests out.

sums, steps, nest        the loops, for scalar code and for an instance in each lane
triangles                the sums that several steps of a loop can share
contractions, vectors    the matrix products among the sums, and the loops for vectors inside one instance
costs, reach             the loops as a workload, and how much of each table the goal can use
pseudocode               the loops as text
"""

from deduction.native.nests.costs import Costs
from deduction.native.nests.nest import Nest
from deduction.native.nests.reach import input_reach
from deduction.native.nests.steps import (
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
from deduction.native.nests.sums import Filter, Sum, Terms, last_lane, looked_up
from deduction.native.nests.vectors import Vectoriser

__all__ = [
    "Arrangement",
    "Contraction",
    "Costs",
    "Filter",
    "Nest",
    "Operand",
    "Region",
    "Step",
    "Sum",
    "Sweep",
    "Terms",
    "Triangle",
    "Update",
    "Vectoriser",
    "input_reach",
    "last_lane",
    "looked_up",
    "updates",
]
