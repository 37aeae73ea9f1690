"""Where each cell lies in a thread's workspace.

First come the shared inputs, then the matrices that a group has in common, and then the tables of each
member. With an instance in each lane there is one member, whose cells are vectors.
"""

from collections.abc import Iterable, Sequence
from typing import NamedTuple

from deduction.llvm.builder import DOUBLE, INT, Value, integer
from deduction.logic.terms import Predicate
from deduction.native.codegen.machine import Lanes, LoopBuilder, Plane, padded
from deduction.native.lowering import Axis
from deduction.native.nests import Arrangement, Contraction, Nest, updates
from deduction.native.polyhedra import Loop
from deduction.native.protocol import ALIGNMENT, REPORT_BYTES, Task


class Place(NamedTuple):
    """In bytes. A cell has a plane for each part of its value, and then for each component of its share."""

    origin: Value
    strides: Sequence[Value]
    plane: Value
    has_share: bool


class Scratch(NamedTuple):
    """Where the matrices of a contraction start. The right one is a member's own, unless it is shared."""

    left: Value
    right: Value
    result: Value


class _Space:
    """`bytes` is `end` as a float, which cannot overflow, for the check before anything is allocated."""

    def __init__(self, code: LoopBuilder, start: int) -> None:
        self._code, self.end, self.bytes = code, INT(start), DOUBLE(start)

    def take(self, lengths: Iterable[Value | int], planes: int = 1) -> tuple[Value, Value]:
        """Room for planes whose bytes are the product of the lengths: its start, and the bytes of each."""
        code, start, size, rough = self._code, self.end, INT(1), DOUBLE(1)
        for length in map(integer, lengths):
            size, rough = code.multiply(size, length), code.ir.fmul(rough, code.ir.sitofp(length, DOUBLE))
        plane = code.rounded_up(size, ALIGNMENT)
        self.end = code.opaque(code.add(start, code.multiply(plane, planes)))
        self.bytes = code.ir.fadd(
            self.bytes, code.ir.fmul(code.ir.fadd(rough, DOUBLE(ALIGNMENT)), DOUBLE(planes))
        )
        return start, plane


def contractions(arrangement: Arrangement, task: Task) -> list[Contraction]:
    """Those that a task runs as matrix products."""
    found = [product for _, update in updates(arrangement.body) for product in update.contractions]
    return [p for p in found if task.has_products and (p.is_exact or task.arithmetic == "log")]


class Storage:
    """The places for the current values of the sizes. `lanes` are the processor's, whatever they hold.

    With no `members`, there are places only for the shared inputs.
    """

    def __init__(
        self,
        nest: Nest,
        arrangement: Arrangement,
        task: Task,
        lanes: Lanes,
        *,
        across: bool,
        members: Value | None,
    ) -> None:
        code = self._code = lanes.code
        self._lanes, common, own = lanes, _Space(code, REPORT_BYTES), _Space(code, 0)
        self.places: dict[Predicate, Place] = {}
        for predicate, table in nest.tables.items():
            if members is None and not table.is_shared:
                continue
            is_input = predicate in nest.signature.predicates
            has_share = task.then == "outside" and (not is_input or predicate.name in task.wanted)
            planes = 1 if table.is_function else task.parts + task.components * has_share
            axes = arrangement.axes[predicate]
            if table.is_shared or arrangement.over_cells:
                place = self._planar(common if table.is_shared else own, axes, planes)
            else:
                place = self._interleaved(own, axes, planes, lanes.size * (lanes.width if across else 1))
            origin, strides, plane = place
            self.places[predicate] = Place(
                code.opaque(origin), [*map(code.opaque, strides)], code.opaque(plane), has_share
            )
        self.scratch: dict[int, Scratch] = {}
        """By the `id` of a contraction."""
        for product in contractions(arrangement, task) if members else ():
            self.scratch[id(product)] = self._scratch(product, common, own, members)
        members = members or INT(0)
        self.first_member, self.member_bytes = common.end, own.end
        # A vector may reach past the last cell.
        self.end = code.add(common.end, code.multiply(own.end, members), ALIGNMENT)
        all_own = code.ir.fmul(own.bytes, code.ir.sitofp(members, DOUBLE))
        self.bytes = code.ir.fadd(code.ir.fadd(common.bytes, all_own), DOUBLE(ALIGNMENT))

    def _range(self, axis: Axis) -> tuple[Value, Value]:
        """The first index and the length."""
        code = self._code
        first = code.greatest(map(code.affine, axis.lower))
        return first, code.length(first, code.least(map(code.affine, axis.upper)))

    def _interleaved(
        self, space: _Space, axes: Sequence[Axis], planes: int, unit: int
    ) -> tuple[Value, list[Value], Value]:
        ranges = [self._range(axis) for axis in axes]
        # An odd length spreads a column over all the sets of the cache.
        lengths = [self._code.ir.or_(length, INT(1)) for _, length in ranges]
        start, _ = space.take([planes * unit, *lengths])
        return (*self._row_major(start, ranges, lengths, planes * unit), INT(unit))

    def _planar(self, space: _Space, axes: Sequence[Axis], planes: int) -> tuple[Value, list[Value], Value]:
        code, lanes = self._code, self._lanes
        ranges = [self._range(axis) for axis in axes]
        lengths = [length for _, length in ranges]
        if lengths:
            is_short = code.compare(lengths[-1], "<", lanes.width // 2)
            lengths[-1] = code.ir.select(is_short, lengths[-1], code.rounded_up(lengths[-1], lanes.width))
        start, plane = space.take([lanes.size, *lengths], planes)
        return (*self._row_major(start, ranges, lengths, lanes.size), plane)

    def _row_major(
        self, origin: Value, ranges: Sequence[tuple[Value, Value]], lengths: Sequence[Value], unit: int
    ) -> tuple[Value, list[Value]]:
        code, stride, strides = self._code, INT(unit), list[Value]()
        for (first, _), length in reversed([*zip(ranges, lengths, strict=True)]):
            strides.insert(0, stride)
            origin, stride = code.ir.sub(origin, code.multiply(first, stride)), code.multiply(stride, length)
        return origin, strides

    def _scratch(self, product: Contraction, common: _Space, own: _Space, members: Value) -> Scratch:
        def lengths(loops: Iterable[Loop]) -> list[Value]:
            return [self._range(product.bounds[loop.variable])[1] for loop in loops]

        rows = lengths(product.left.columns if product.is_transposed else product.left.rows)
        rows += [members] if product.is_shared else []
        depth, columns = lengths(product.right.rows), lengths(product.right.columns)
        return Scratch(
            self._matrix(common, rows, depth, Plane.EXPONENT),
            self._matrix(common if product.is_shared else own, depth, columns, Plane.TRANSPOSE),
            self._matrix(common, rows, columns, Plane.TRANSPOSE),
        )

    def _matrix(self, space: _Space, rows: Sequence[Value], columns: Sequence[Value], last: Plane) -> Value:
        """Room for a `Matrix`, with two more rows and columns for its scales and for gaps."""
        # Each side is as large as some table or loop, and is held below what could overflow.
        sides = [self._code.add(padded(self._lanes, self._held(lengths)), 2) for lengths in (rows, columns)]
        return space.take([self._lanes.size * (last + 1), *sides])[0]

    def _held(self, lengths: Sequence[Value]) -> Value:
        code, total = self._code, INT(1)
        for length in lengths:
            total = code.least([code.multiply(total, code.least([length, 1 << 31])), 1 << 31])
        return total
