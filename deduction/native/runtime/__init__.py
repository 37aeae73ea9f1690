"""A kernel and a batch of arrays in; the results of running it on vectors and threads out."""

from deduction.base.memory import memory_limit
from deduction.native.runtime.batch import (
    Batch,
    Floats,
    Integers,
    Stack,
    cell_name,
    check_room,
    converted,
    each,
    filled_like,
    is_function,
)
from deduction.native.runtime.counting import combine, moduli
from deduction.native.runtime.execution import Kernel, available_threads, check_memory
from deduction.native.runtime.launch import BadCellError, Launcher, Outputs, Timing

__all__ = [
    "BadCellError",
    "Batch",
    "Floats",
    "Integers",
    "Kernel",
    "Launcher",
    "Outputs",
    "Stack",
    "Timing",
    "available_threads",
    "cell_name",
    "check_memory",
    "check_room",
    "combine",
    "converted",
    "each",
    "filled_like",
    "is_function",
    "memory_limit",
    "moduli",
]
