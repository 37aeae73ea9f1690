"""Clauses and the shapes of their inputs in; a loop nest over dense tables out."""

from deduction.native.lowering.flattening import filled
from deduction.native.lowering.nest import Nest, Sum, Sweep, Update
from deduction.native.lowering.rules import MAX_CONSTANT
from deduction.native.lowering.tables import Cell, Table, coordinates, generic, least, most

__all__ = [
    "MAX_CONSTANT",
    "Cell",
    "Nest",
    "Sum",
    "Sweep",
    "Table",
    "Update",
    "coordinates",
    "filled",
    "generic",
    "least",
    "most",
]
