"""Where each cell lies in a thread's workspace."""

from collections.abc import Sequence

from deduction.llvm.builder import DOUBLE, INT, Value
from deduction.logic.terms import Predicate
from deduction.native.codegen.builder import LoopBuilder
from deduction.native.lowering import Cell, Nest
from deduction.native.protocol import ALIGNMENT, REPORT_BYTES, Task


class Storage:
    """The tables, one after another and each in row-major order, for the current values of the sizes.

    A cell is a few vectors: the parts of its value, then its share if there is an outside pass.
    """

    def __init__(self, code: LoopBuilder, nest: Nest, task: Task, vector_bytes: int) -> None:
        self.has_shares = task.then == "outside"
        vectors = task.parts + self.has_shares
        self._code, self._vector_bytes = code, vector_bytes
        self._origins: dict[Predicate, Value] = {}
        self._strides: dict[Predicate, list[tuple[int, Value]]] = {}
        self.end: Value = INT(REPORT_BYTES)
        self.bytes: Value = DOUBLE(REPORT_BYTES)
        """`end` as a float, which cannot overflow, for the check before anything is allocated."""
        for predicate, axes in nest.axes.items():
            origin, stride, size = self.end, INT(vectors * vector_bytes), DOUBLE(vectors * vector_bytes)
            self._strides[predicate] = []
            for axis in reversed(axes):
                first = code.greatest(map(code.affine, axis.lower))
                span = code.ir.sub(code.least(map(code.affine, axis.upper)), first)
                # An odd length spreads a column over all the sets of the cache.
                length = code.ir.or_(code.greatest([code.add(span, 1), 0]), INT(1))
                self._strides[predicate].append((axis.position, stride))
                origin = code.ir.sub(origin, code.multiply(first, stride))
                stride, size = (
                    code.multiply(stride, length),
                    code.ir.fmul(size, code.ir.sitofp(length, DOUBLE)),
                )
            self._origins[predicate] = origin
            self.end = code.ir.and_(code.add(self.end, stride, ALIGNMENT - 1), INT(-ALIGNMENT))
            self.bytes = code.ir.fadd(self.bytes, code.ir.fadd(size, DOUBLE(ALIGNMENT)))

    def addresses(self, base: Value, cell: Cell, vectors: Sequence[int]) -> list[Value]:
        """The addresses of some of the vectors of a cell."""
        code = self._code
        steps = [code.multiply(code.affine(cell.indices[i]), by) for i, by in self._strides[cell.predicate]]
        start = code.offset(base, code.add(self._origins[cell.predicate], *reversed(steps)))
        return [code.offset(start, vector * self._vector_bytes) if vector else start for vector in vectors]
