"""Clauses and the shapes of their inputs in; dense tables, and an order for their cells, out.

unfolding, flattening    predicates whose arguments are all integers
tables, domains          the bounds of each table
rules, ordering          clauses as polyhedra, and an order for their items
splitting, planning      the search for tables and an order that suit the program
"""

from deduction.native.lowering.domains import demanded
from deduction.native.lowering.flattening import filled, flatten
from deduction.native.lowering.ordering import Stage, schedule, time_of
from deduction.native.lowering.planning import plan
from deduction.native.lowering.rules import MAX_CONSTANT, Rule, apart
from deduction.native.lowering.tables import (
    Axis,
    Cell,
    Table,
    axis_of,
    coordinates,
    generic,
    index_on,
    least,
    most,
    same,
    size_context,
    size_symbols,
    slopes,
    sum_of_sizes,
)

__all__ = [
    "MAX_CONSTANT",
    "Axis",
    "Cell",
    "Rule",
    "Stage",
    "Table",
    "apart",
    "axis_of",
    "coordinates",
    "demanded",
    "filled",
    "flatten",
    "generic",
    "index_on",
    "least",
    "most",
    "plan",
    "same",
    "schedule",
    "size_context",
    "size_symbols",
    "slopes",
    "sum_of_sizes",
    "time_of",
]
