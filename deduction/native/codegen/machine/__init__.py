"""Loops, vectors, semirings and matrices in; LLVM instructions out. Nothing here knows of tables or rules."""

from deduction.native.codegen.machine.arithmetic import (
    ARITHMETICS,
    Arithmetic,
    Element,
    Reversible,
    Scaled,
    Share,
)
from deduction.native.codegen.machine.builder import LoopBuilder
from deduction.native.codegen.machine.lanes import Lanes
from deduction.native.codegen.machine.matrices import Matrix, Plane, least_exact, padded
from deduction.native.codegen.machine.multiplying import Strided, multiply

__all__ = [
    "ARITHMETICS",
    "Arithmetic",
    "Element",
    "Lanes",
    "LoopBuilder",
    "Matrix",
    "Plane",
    "Reversible",
    "Scaled",
    "Share",
    "Strided",
    "least_exact",
    "multiply",
    "padded",
]
