"""Sums that are matrix products.

    item[I, A] += pair[I, B, C] * binary[A, B, C]      rows I, columns A, summed over B and C
    pair[I, B, C] += item[I, J, B] * item[J, C]        for each I: rows B, columns C, summed over J

The factors that mention the update's last variable form the right operand, and the others the left. A
variable that only one side has is summed while that side is packed.
"""

from collections.abc import Mapping, Sequence
from dataclasses import replace

from deduction.logic.terms import Predicate
from deduction.native.lowering import Axis, Cell, Table, axis_of, size_context, size_symbols, slopes
from deduction.native.nests.steps import Contraction, Operand, Step, Sweep, Update
from deduction.native.nests.sums import Sum, Terms, has_unit_coefficients, looked_up, sum_of, without
from deduction.native.polyhedra import Affine, Loop, System, implies, is_feasible, project, prune, scan
from deduction.native.signature import Signature


def with_contractions(
    body: Sequence[Step],
    tables: Mapping[Predicate, Table],
    axes: Mapping[Predicate, Sequence[Axis]],
    signature: Signature,
    around: tuple[Loop, ...] = (),
) -> tuple[Step, ...]:
    """The same vectorised steps, with a contraction beside each sum that is one."""
    steps: list[Step] = []
    for step in body:
        if isinstance(step, Sweep):
            inner = with_contractions(step.body, tables, axes, signature, (*around, step.loop))
            steps.append(replace(step, body=inner))
        else:
            sums = [total for total in step.sums if step.scan.loops and total.scan.loops]
            found = [_Split(step, total, around, tables, signature).contraction(axes) for total in sums]
            steps.append(replace(step, contractions=tuple(filter(None, found))))
    return tuple(steps)


class _Split:
    """The part that each factor and variable of a sum would have in a matrix product."""

    def __init__(
        self,
        update: Update,
        total: Sum,
        around: Sequence[Loop],
        tables: Mapping[Predicate, Table],
        signature: Signature,
    ) -> None:
        self._update, self._whole, self._signature, terms = update, total, signature, total.terms
        self._sizes, self._times = size_symbols(signature), [loop.variable for loop in around]
        self._context = size_context(signature) + tuple(f for loop in around for f in loop.constraints)
        own = prune(terms.constraints, self._context + update.scan.constraints)
        self._system = update.scan.constraints + own
        *others, self._column = [loop.variable for loop in update.scan.loops]
        self._left = tuple(cell for cell in terms.inner if self._column not in cell.names)
        self._right = tuple(cell for cell in terms.inner if self._column in cell.names)
        left, right = ({name for cell in side for name in cell.names} for side in (self._left, self._right))
        self._summed = [name for name in terms.variables if name in left and name in right]
        self._left_own = [name for name in terms.variables if name not in right]
        self._right_own = [name for name in terms.variables if name in right and name not in left]
        self._batch = [name for name in others if name in right]
        self._rows = [name for name in others if name not in right]
        self._lookups = [*map(looked_up, terms.lookups)]
        self._needs_lookups = any(name in left or name in right for name in self._lookups) or any(
            step.lookup for step in total.within
        )
        self._is_shared = all(tables[cell.predicate].is_shared for cell in self._right)
        self._is_constant = (
            bool(around)
            and all(tables[cell.predicate].array for cell in self._right)
            and right.isdisjoint([*self._times, *self._batch])
            and self._separates(self._sizes)
        )

    def contraction(self, axes: Mapping[Predicate, Sequence[Axis]]) -> Contraction | None:
        terms, visible = self._whole.terms, [*self._sizes, *self._times, *self._batch]
        if not (
            self._summed
            and (self._rows or self._is_constant or self._is_shared)
            and not self._needs_lookups
            and has_unit_coefficients(self._system + self._context)
            and (self._whole.is_factored or not terms.outer)
            and self._separates(visible)
        ):
            return None
        fastest = max([*self._rows, *self._summed][::-1], key=lambda name: _fit(self._left, name, axes))
        rows, summed = (sorted(names, key=fastest.__eq__) for names in (self._rows, self._summed))
        seen = self._sizes if self._is_constant else visible
        boxes = {name: self._box(name, visible) for name in rows}
        boxes |= {name: self._box(name, seen) for name in [*summed, self._column]}
        batch = scan(self._shadow(visible), self._batch, self._context)
        context = self._context + batch.constraints
        row_box, summed_box, column_box = (
            tuple(boxes[name] for name in names) for names in (rows, summed, [self._column])
        )
        shape = (summed_box, row_box) if fastest in rows else (row_box, summed_box)
        left = self._operand(*shape, self._left, self._left_own, visible, context)
        known = size_context(self._signature) if self._is_constant else context
        right = self._operand(summed_box, column_box, self._right, self._right_own, seen, known)
        inside = tuple(form for loop in row_box + column_box for form in loop.constraints)
        cells = scan(self._update.scan.constraints + inside, [*rows, self._column], context)
        gate = self._shadow([*visible, *rows, self._column, *self._lookups])
        outer = Terms(gate, (), (), terms.outer, terms.lookups, terms.weight)
        everywhere = self._context + self._update.scan.constraints
        return Contraction(
            self._whole,
            batch,
            left,
            right,
            cells,
            sum_of(outer, context + cells.constraints, self._column),
            {n: axis_of(0, Affine.of(n), self._system + self._context, self._signature) for n in boxes},
            is_transposed=fastest in rows,
            is_constant=self._is_constant,
            is_shared=self._is_shared,
            is_exact=terms.inner[-1:] in (self._left, self._right),
            is_exclusive=not any(map(self._overlaps, self._update.sums)),
            is_alone=len(self._update.sums) == 1
            and all(implies(everywhere, form) for form in batch.constraints + inside),
        )

    def _overlaps(self, other: Sum) -> bool:
        items = without(
            other.terms.constraints, [*other.terms.variables, *map(looked_up, other.terms.lookups)]
        )
        return other is not self._whole and is_feasible(items + self._system + self._context)

    def _separates(self, seen: Sequence[str]) -> bool:
        """Whether each constraint fits one operand or the result, if the right operand knows of `seen`."""
        visible = [*self._sizes, *self._times, *self._batch]
        parts = [
            {*visible, *self._rows, *self._summed, *self._left_own},
            {*seen, *self._summed, self._column, *self._right_own},
            {*visible, *self._rows, self._column, *self._lookups},
        ]
        return all(any(part.issuperset(form.names) for part in parts) for form in self._system)

    def _shadow(self, names: Sequence[str]) -> System:
        return project(self._system + self._context, names)

    def _box(self, name: str, visible: Sequence[str]) -> Loop:
        """Its range is within that of `axis_of`, for which room is made."""
        bounds = tuple(form for form in self._shadow([name, *visible]) if form[name])
        widest = tuple(form for form in self._shadow([name, *self._sizes]) if form[name])
        known = self._context if any(time in visible for time in self._times) else ()
        return Loop(name, prune(bounds + widest, size_context(self._signature) + known))

    def _operand(
        self,
        rows: tuple[Loop, ...],
        columns: tuple[Loop, ...],
        factors: tuple[Cell, ...],
        own: Sequence[str],
        visible: Sequence[str],
        context: System,
    ) -> Operand:
        names = [loop.variable for loop in rows + columns]
        terms = Terms(self._shadow([*visible, *names, *own]), tuple(own), factors)
        box = tuple(form for loop in rows + columns for form in loop.constraints)
        return Operand(rows, columns, sum_of(terms, context + box, names[-1]))


def _fit(factors: Sequence[Cell], along: str, axes: Mapping[Predicate, Sequence[Axis]]) -> int:
    """Higher if the factors lie in consecutive cells along a variable, and lower if they are scattered."""
    fit = 0
    for cell in factors:
        if any(steps := slopes(cell, axes[cell.predicate], along)):
            fit += 1 if steps[-1] == 1 and not any(steps[:-1]) else -2
    return fit
