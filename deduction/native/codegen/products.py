"""A sum as a matrix product, in both passes.

Both operands are packed and, in the log semiring, scaled to plain floats. Any vector of items for which that
is not exact is computed term by term instead, so the results do not depend on the range of the scores.
"""

from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from math import inf
from typing import NamedTuple

from deduction.llvm.builder import INT, Value, Variable
from deduction.native.codegen.chart import Chart
from deduction.native.codegen.group import Group, Member
from deduction.native.codegen.machine import Element, Matrix, Plane, Scaled, Strided, least_exact, multiply
from deduction.native.codegen.sums import Total, add_up, entered, hand_down, looped, outer_product, times
from deduction.native.lowering import Cell
from deduction.native.nests import Contraction, Operand
from deduction.native.polyhedra import Loop, Scan

_RECOMPUTED = Plane.EXPONENT
"""Where the outside pass computes the product again, if it needs it."""


class _Box:
    """Numbers the points of some loops in order. It may have a copy for each member of a group."""

    def __init__(self, chart: Chart, loops: Sequence[Loop], copies: Value | None = None) -> None:
        code = self._code = chart.code
        limits = [code.limits(loop) for loop in loops]
        self._axes = [
            (loop.variable, first, code.opaque(code.length(first, last)))
            for loop, (first, last) in zip(loops, limits, strict=True)
        ]
        self._has_copies = copies is not None
        self.size = code.opaque(code.multiply(copies or 1, 1, *(length for _, _, length in self._axes)))

    def index(self, member: Member) -> Value:
        code, index = self._code, member.number if self._has_copies else INT(0)
        for name, first, length in self._axes:
            index = code.add(code.multiply(index, length), code.ir.sub(code.symbols[name], first))
        return index


class _Side:
    """An operand and its matrix. It holds the cells of all the `members`."""

    def __init__(self, operand: Operand, boxes: tuple[_Box, _Box], start: Value, members: "_Members") -> None:
        self._operand, self._boxes, self._members = operand, boxes, members
        self.matrix = Matrix(members.chart.wide.lanes, start, boxes[0].size, boxes[1].size)
        self.has_shares = any(map(members.chart.has_share, operand.sum.terms.factors))

    def pack(self) -> None:
        with self._cells() as (chart, row, column):
            for plane, part in zip((Plane.VALUE, Plane.EXPONENT), self._element(chart), strict=False):
                chart.lanes.blend(part, self.matrix.address(plane, row, column), chart.mask)

    def pack_by_rows(self, right: Matrix | None = None) -> None:
        """Also find the scale of each row. A left operand takes on those of `right`, and is flattened.

        Cells come in order, so what the idle lanes store is overwritten, or else falls in the padding.
        """
        matrix, lanes, (rows, columns) = self.matrix, self.matrix.lanes, self._boxes
        with self._members.each() as member, lanes.code.scan(Scan(loops=self._operand.rows)):
            row, largest = rows.index(member), Variable(lanes.code, lanes.constant(-inf))
            with member.chart.points(Scan(loops=self._operand.columns), vectors=True) as chart:
                (mantissa, exponent), column = self._element(chart), columns.index(member)
                if right:
                    exponent = lanes.add(exponent, right.row_scales(column))
                lanes.store(mantissa, matrix.address(Plane.VALUE, row, column))
                lanes.store(exponent, matrix.address(Plane.EXPONENT, INT(0) if right else row, column))
                largest.set(lanes.larger(lanes.choose(chart.mask, exponent, -inf), largest.get()))
            matrix.set_row_scale(row, largest.get())
            if right:
                matrix.flatten_row(row)

    def unpack_shares(self) -> None:
        """A cell's share is its value times its gradient. One that was raised to the floor has none."""
        total = self._operand.sum
        with self._cells() as (chart, row, column):
            lanes, arithmetic = chart.lanes, chart.arithmetic
            assert isinstance(arithmetic, Scaled)
            value, gradient = (
                lanes.load(self.matrix.address(p, row, column)) for p in (Plane.VALUE, Plane.GRADIENT)
            )
            is_exact = lanes.compare(value, ">", 2.0**self.matrix.floor)
            share = (lanes.multiply(lanes.choose(is_exact, value, 0.0), gradient),)
            if total.scan.loops:
                element = self._element(chart)
                hand_down(chart, total, arithmetic.prepare(share, element), element)
            else:
                with entered(chart, total) as outside, looped(outside, total) as inside:
                    for cell in total.terms.factors:
                        inside.collect(cell, share)

    def _element(self, chart: Chart) -> Element:
        total, own = Total(chart), self._operand.sum
        add_up(chart, own, total, is_first=not own.scan.loops)
        return chart.arithmetic.finish(total.get()) if own.scan.loops else total.get()

    @contextmanager
    def _cells(self) -> Iterator[tuple[Chart, Value, Value]]:
        scan = Scan(loops=self._operand.rows + self._operand.columns)
        with self._members.each() as member, member.chart.points(scan, vectors=True) as chart:
            yield chart, self._boxes[0].index(member), self._boxes[1].index(member)


class _Members:
    """The instances that have rows in one product: all of a group, or else the one whose chart this is."""

    def __init__(self, chart: Chart, group: Group | None) -> None:
        self.chart, self._group = chart, group
        self.count = group.count if group else None

    @contextmanager
    def each(self) -> Iterator[Member]:
        if self._group:
            with self._group.members(self.chart) as member:
                yield member
        else:
            yield Member(self.chart, INT(0), INT(0))


class _Operands(NamedTuple):
    left: _Side
    right: _Side
    rows: _Box


class Product:
    """The code for one contraction of the update of `item`."""

    def __init__(self, chart: Chart, group: Group, contraction: Contraction, item: Cell) -> None:
        self._chart, self._group, self._plan, self._item = chart, group, contraction, item
        self._scratch = chart.storage.scratch[id(contraction)]
        self._is_scaled = isinstance(chart.arithmetic, Scaled)
        self._has_outer_shares = any(map(chart.has_share, contraction.outer.terms.outer))

    def before_inside(self) -> None:
        if self._plan.is_constant:
            with self._owners() as members:
                self._pack_right(self._right(members))

    def inside(self) -> None:
        plan = self._plan
        with self._owners() as members, self._chart.code.scan(plan.batch):
            members.chart.obey_stop()
            operands = self._operands(members)
            result = self._result(operands)
            self._multiply(operands, result, Plane.VALUE)
            with self._items(members, operands) as (chart, row, column):
                total = Total(chart, None if plan.is_alone else chart.load(self._item))
                value = chart.lanes.load(result.address(Plane.VALUE, row, column))
                with entered(chart, plan.outer) as gated:
                    if self._is_scaled:
                        self._add_scaled(chart, gated, total, (value, self._scale(operands, row, column)))
                    else:
                        self._add(gated, total, (value,))
                chart.store(self._item, chart.arithmetic.finish(total.get()))

    def before_outside(self) -> None:
        if self._plan.is_constant:
            with self._owners() as members:
                self._reverse_right(self._right(members))

    def outside(self) -> None:
        plan = self._plan
        with self._owners() as members, self._chart.code.scan(plan.batch):
            members.chart.obey_stop()
            operands = self._operands(members)
            (left, right, _), result = operands, self._result(operands)
            if not plan.is_constant:
                self._reverse_right(right)
            if not plan.is_exclusive and self._has_outer_shares:
                self._multiply(operands, result, _RECOMPUTED)
            result.clear(Plane.VALUE)
            with self._items(members, operands) as (chart, row, column):
                self._weigh(chart, result, (row, column), self._scale(operands, row, column))
            rows, depth, columns = result.rows, right.matrix.rows, result.columns
            weights, lanes = result.view(Plane.VALUE), result.lanes
            if right.has_shares:
                views = right.matrix.view(Plane.GRADIENT), self._upright(left).transposed, weights
                multiply(lanes, *views, (depth, rows, columns), adds=plan.is_constant)
                if not plan.is_constant:
                    right.unpack_shares()
            if left.has_shares:
                gradient = left.matrix.view(Plane.GRADIENT)
                if plan.is_transposed:
                    result.transpose()
                    views = gradient, right.matrix.view(Plane.VALUE), result.view(Plane.TRANSPOSE)
                    multiply(lanes, *views, (depth, columns, rows))
                else:
                    multiply(
                        lanes, gradient, weights, right.matrix.view(Plane.TRANSPOSE), (rows, columns, depth)
                    )
                left.unpack_shares()

    def after_outside(self) -> None:
        if self._plan.is_constant:
            with self._owners() as members:
                if (right := self._right(members)).has_shares:
                    right.unpack_shares()

    @contextmanager
    def _owners(self) -> Iterator[_Members]:
        """Once for each right operand."""
        if self._plan.is_shared:
            yield _Members(self._chart, self._group)
        else:
            with self._group.members(self._chart) as member:
                yield _Members(member.chart, None)

    def _right(self, members: _Members) -> _Side:
        chart, operand = members.chart, self._plan.right
        start = chart.code.offset(
            chart.workspace if self._plan.is_shared else chart.base, self._scratch.right
        )
        return _Side(
            operand, (_Box(chart, operand.rows), _Box(chart, operand.columns)), start, _Members(chart, None)
        )

    def _pack_right(self, right: _Side) -> None:
        if self._is_scaled:
            right.pack_by_rows()
            right.matrix.scale_as_right()
        else:
            right.pack()

    def _reverse_right(self, right: _Side) -> None:
        if self._plan.is_constant and right.has_shares:
            right.matrix.clear(Plane.GRADIENT)
        if not self._plan.is_transposed:
            right.matrix.transpose()

    def _operands(self, members: _Members) -> _Operands:
        """Ready to be multiplied."""
        chart, plan, right = members.chart, self._plan, self._right(members)
        if not plan.is_constant:
            self._pack_right(right)
        rows = _Box(chart, plan.left.columns if plan.is_transposed else plan.left.rows, members.count)
        depth = _Box(chart, plan.right.rows)
        start = chart.code.offset(chart.workspace, self._scratch.left)
        left = _Side(plan.left, (depth, rows) if plan.is_transposed else (rows, depth), start, members)
        if not self._is_scaled:
            left.pack()
        elif plan.is_transposed:
            left.pack()
            left.matrix.scale_as_transposed_left(right.matrix)
        else:
            left.pack_by_rows(right.matrix)
        return _Operands(left, right, rows)

    def _multiply(self, operands: _Operands, result: Matrix, plane: Plane) -> None:
        left, right = self._upright(operands.left), operands.right.matrix
        shape = result.rows, right.rows, result.columns
        views = result.view(plane), left, right.view(Plane.VALUE)
        multiply(result.lanes, *views, shape, tropical=not self._is_scaled)

    def _upright(self, left: _Side) -> Strided:
        view = left.matrix.view(Plane.VALUE)
        return view.transposed if self._plan.is_transposed else view

    def _result(self, operands: _Operands) -> Matrix:
        (_, right, rows), chart = operands, self._chart
        start = chart.code.offset(chart.workspace, self._scratch.result)
        return Matrix(chart.wide.lanes, start, rows.size, right.matrix.columns)

    @contextmanager
    def _items(self, members: _Members, operands: _Operands) -> Iterator[tuple[Chart, Value, Value]]:
        columns = _Box(members.chart, self._plan.right.columns)
        with members.each() as member, member.chart.points(self._plan.cells, vectors=True) as chart:
            yield chart, operands.rows.index(member), columns.index(member)

    def _scale(self, operands: _Operands, row: Value, column: Value) -> Value:
        """The exponents that go with a vector of the product."""
        left, right = operands.left.matrix, operands.right.matrix
        own = left.column_scale(row) if self._plan.is_transposed else left.row_scale(row)
        return left.lanes.subtract(left.lanes.add(own, right.column_scales(column)), 2.0 * left.top)

    def _add(self, gated: Chart, total: Total, element: Element) -> None:
        outer = outer_product(gated, self._plan.outer.terms)
        total.add(times(gated, element, outer), gated.passed, is_first=self._plan.is_alone)

    def _add_scaled(self, chart: Chart, gated: Chart, total: Total, element: Element) -> None:
        code, lanes, (value, exponent) = chart.code, chart.lanes, element
        is_positive = lanes.compare(value, ">", 0.0)
        is_small = code.ir.and_(is_positive, lanes.compare(value, "<", 2.0 ** least_exact(lanes)))
        with code.ir.if_else(lanes.any(lanes.both(gated.mask, is_small)), likely=False) as (inexact, exact):
            with inexact:
                add_up(chart, self._plan.whole, total)
            with exact:
                element = value, lanes.choose(is_positive, exponent, -inf)
                # A sum aligns its terms by their exponents, so their mantissas must be near 1.
                self._add(gated, total, element if self._plan.is_alone else chart.arithmetic.finish(element))

    def _weigh(self, chart: Chart, result: Matrix, place: tuple[Value, Value], scale: Value) -> None:
        """Store the portion that a term would get if both its scaled operands were 1."""
        code, lanes, arithmetic, plan = chart.code, chart.lanes, chart.arithmetic, self._plan
        assert isinstance(arithmetic, Scaled)
        item, share = chart.load(self._item), chart.share(self._item)
        prepared, limit = arithmetic.prepare(share, item), -least_exact(lanes)
        with entered(chart, plan.outer) as gated:
            unit = times(gated, (lanes.constant(1.0), scale), outer_product(gated, plan.outer.terms))
            is_large = lanes.compare(lanes.subtract(unit[1], item[1]), ">", limit)
            matters = code.ir.and_(is_large, code.ir.fcmp_unordered("!=", share[0], lanes.constant(0.0)))
            with code.ir.if_else(lanes.any(lanes.both(gated.mask, matters)), likely=False) as (
                inexact,
                exact,
            ):
                with inexact:
                    hand_down(chart, plan.whole, prepared, item)
                with exact:
                    weight = lanes.choose(is_large, 0.0, arithmetic.portion(prepared, item, unit)[0])
                    lanes.blend(weight, result.address(Plane.VALUE, *place), gated.mask)
                    if not plan.is_exclusive and self._has_outer_shares:
                        value = lanes.load(result.address(_RECOMPUTED, *place))
                        share = (lanes.multiply(weight, value),)
                    for cell in plan.outer.terms.outer:
                        gated.collect(cell, share)
