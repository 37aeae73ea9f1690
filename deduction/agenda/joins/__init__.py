"""A rule in; the function that joins its body over hash indexes out."""

from deduction.agenda.joins.arithmetic import Arithmetic
from deduction.agenda.joins.indexes import Shape, index_on, shape_of
from deduction.agenda.joins.loops import Detours, Join, Lookup, Service, compile_join
from deduction.agenda.joins.source import Step

__all__ = [
    "Arithmetic",
    "Detours",
    "Join",
    "Lookup",
    "Service",
    "Shape",
    "Step",
    "compile_join",
    "index_on",
    "shape_of",
]
