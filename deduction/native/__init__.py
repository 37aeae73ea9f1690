"""The native engine: dense programs over integer positions, compiled through LLVM to SIMD code.

    clauses -> `flattening` -> `tables` and `domains` (bounds) -> `rules` (polyhedra) -> `schedule` -> `nest`
            -> `codegen` (packing, inside, outside, backtrace) -> `jit` and `cache` -> `launch`

`Compiled` runs batches of instances, for parsers and taggers; with a warm cache it never imports the
compiler. `chart.DenseChart` answers queries about one instance.

Nothing here knows one algorithm from another. Instances are sorted by size and laid one to a lane, so
every program vectorises in the same way.
"""

from deduction.native.batch import Batch
from deduction.native.compiled import Compiled
from deduction.native.launch import BadWeightError
from deduction.native.protocol import Readout
from deduction.native.refusal import NotDenseError
from deduction.native.signature import Array, Extent, Signature

__all__ = [
    "Array",
    "BadWeightError",
    "Batch",
    "Compiled",
    "Extent",
    "NotDenseError",
    "Readout",
    "Signature",
]
