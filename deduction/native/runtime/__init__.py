"""A kernel and a batch of arrays in; the results of running it on vectors and threads out."""

from deduction.native.runtime.batch import (
    Batch,
    Floats,
    Integers,
    Stack,
    check_room,
    converted,
    each,
    filled_like,
)
from deduction.native.runtime.counting import combine, moduli
from deduction.native.runtime.execution import Kernel, available_threads, check_memory, memory_limit
from deduction.native.runtime.launch import BadWeightError, Launcher, Outputs

__all__ = [
    "BadWeightError",
    "Batch",
    "Floats",
    "Integers",
    "Kernel",
    "Launcher",
    "Outputs",
    "Stack",
    "available_threads",
    "check_memory",
    "check_room",
    "combine",
    "converted",
    "each",
    "filled_like",
    "memory_limit",
    "moduli",
]
