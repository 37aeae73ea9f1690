"""Dense evaluation. Clauses over integer positions and arrays in; results of generated SIMD code out.

polyhedra        affine constraints, and loops over their points
lowering         clauses to dense tables, and an order for their cells
nests            that order as loops, in scalar code or vectors
codegen          the nest to LLVM IR, for the inside pass, the outside pass and the backtrace
runtime          batches, launched on vectors and threads
code, workload   the kernels of one program, and the choice among them by the shapes of a call
faults, proofs   weights that are no numbers; the cells that single proofs use
compiled, chart  `Compiled` runs batches, and `DenseChart` answers queries about one instance

With a warm cache, the stages up to `codegen` are never imported.
Nothing here knows one algorithm from another.
"""

from deduction.native.compiled import Compiled
from deduction.native.faults import BadWeightError
from deduction.native.proofs import Proofs
from deduction.native.protocol import Readout
from deduction.native.refusal import NotDenseError
from deduction.native.runtime import (
    Batch,
    Floats,
    Integers,
    Stack,
    available_threads,
    check_memory,
    check_room,
    converted,
    each,
    filled_like,
    memory_limit,
)
from deduction.native.signature import Array, Extent, Signature

__all__ = [
    "Array",
    "BadWeightError",
    "Batch",
    "Compiled",
    "Extent",
    "Floats",
    "Integers",
    "NotDenseError",
    "Proofs",
    "Readout",
    "Signature",
    "Stack",
    "available_threads",
    "check_memory",
    "check_room",
    "converted",
    "each",
    "filled_like",
    "memory_limit",
]
