"""The native engine: dense programs over integer positions, compiled through LLVM to SIMD code.

    clauses -> `flattening` -> `tables` (bounds from the analysis) -> `rules` (polyhedra) -> `schedule`
            -> `nest` -> `codegen` (packing, inside, outside, backtrace) -> `jit` and `cache` -> `launch`

`Compiled` runs batches of instances, for parsers and taggers. `DenseChart` answers queries about one.

Nothing here knows one algorithm from another. Instances are sorted by size and laid one to a lane, so
every program vectorises in the same way.
"""

from deduction.native.batch import Batch
from deduction.native.chart import DenseChart
from deduction.native.compiled import Compiled
from deduction.native.inputs import worthwhile
from deduction.native.launch import BadWeightError
from deduction.native.protocol import Readout
from deduction.native.refusal import NotDenseError
from deduction.native.signature import Array, Extent, Signature

__all__ = [
    "Array",
    "BadWeightError",
    "Batch",
    "Compiled",
    "DenseChart",
    "Extent",
    "NotDenseError",
    "Readout",
    "Signature",
    "worthwhile",
]
