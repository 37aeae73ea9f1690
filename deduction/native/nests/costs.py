"""The loops of an arrangement as a workload. The costs were measured on sums in the log semiring."""

from collections.abc import Iterator, Mapping, Sequence

from deduction.logic.terms import Predicate
from deduction.native.lowering import Cell, Table, slopes
from deduction.native.nests.steps import Arrangement, Contraction, Operand, updates
from deduction.native.nests.sums import Sum, looked_up
from deduction.native.polyhedra import Affine, Loop, System
from deduction.native.workload import Form, Work, Workload

_ITEM = 2.0
"""To start a sum, and to finish and store it."""
_VECTOR = 1.3
_GATHER = 8.0
_REDUCTION = 0.7
"""A factor that is the same in all lanes gets the sum of their shares."""
_PACK = 3.0
_TRANSPOSE = 2.0
_MULTIPLY_ADD = 0.1
_OPERAND = 2.5
_CALL = 25.0


class Costs:
    """`across` says that vectors have an instance in each lane."""

    def __init__(self, arrangement: Arrangement, tables: Mapping[Predicate, Table], *, across: bool) -> None:
        self._arrangement, self._tables, self._across = arrangement, tables, across

    def workload(self) -> Workload:
        plain, contracted = list(self._packing()), list(self._packing())
        for around, update in updates(self._arrangement.body):
            loops, guard = around + update.scan.loops, update.scan.guard
            along = self._along(update.scan.loops)
            item = _work(_ITEM + self._access(update.item, along, ()), guard, loops, along)
            plain.append(item)
            contracted.append(item)
            for total in update.sums:
                plain.append(own := self._sum(total, guard, loops, along))
                found = [product for product in update.contractions if product.whole is total]
                contracted += self._contraction(found[0], around) if found else [own]
        return Workload(plain, contracted)

    def _along(self, loops: Sequence[Loop]) -> str | None:
        return loops[-1].variable if loops and self._arrangement.over_cells else None

    def _packing(self) -> Iterator[Work]:
        for predicate, regions in self._arrangement.regions.items():
            if (array := self._tables[predicate].array) and not array.shared:
                for cells, cell in regions:
                    along = self._along(cells.loops)
                    cost = _PACK + _TRANSPOSE * self._across
                    if along and any(index[along] for index in cell.indices[:-1]):
                        cost += _GATHER
                    yield _work(cost, cells.guard, cells.loops, along)

    def _sum(self, total: Sum, guard: System, loops: tuple[Loop, ...], along: str | None) -> Work:
        terms, cost = total.terms, _VECTOR if along or self._across else 1.0
        lookups = [*map(looked_up, terms.lookups)]
        for cell in terms.inner if total.is_factored else terms.factors:
            cost += self._access(cell, along, lookups)
        return _work(cost, guard + total.scan.guard, loops + total.scan.loops, along)

    def _access(self, cell: Cell, along: str | None, lookups: Sequence[str]) -> float:
        """What it takes beyond a plain load."""
        if not (along or self._across):
            return 0.0
        if not cell.names.isdisjoint(lookups):
            return _GATHER
        if along is None:
            return _REDUCTION if self._tables[cell.predicate].is_shared else 0.0
        if not any(steps := slopes(cell, self._arrangement.axes[cell.predicate], along)):
            return _REDUCTION
        return 0.0 if steps[-1] == 1 and not any(steps[:-1]) else _GATHER

    def _contraction(self, product: Contraction, around: tuple[Loop, ...]) -> Iterator[Work]:
        loops, guard = around + product.batch.loops, product.batch.guard
        left, right, column = product.left, product.right, product.right.columns[-1].variable
        yield _work(_CALL, guard, loops, None)._replace(is_shared=product.is_shared)
        yield _work(_MULTIPLY_ADD, guard, loops + left.rows + left.columns + right.columns, column)
        yield _work(_ITEM, guard, loops + product.cells.loops, column)
        yield from self._operand(left, guard, loops)
        outside = ((), ()) if product.is_constant else (guard, loops)
        yield from (work._replace(is_shared=product.is_shared) for work in self._operand(right, *outside))

    def _operand(self, operand: Operand, guard: System, around: tuple[Loop, ...]) -> Iterator[Work]:
        loops, along = around + operand.rows + operand.columns, operand.columns[-1].variable
        yield _work(_OPERAND, guard, loops, along)
        if operand.sum.scan.loops:
            yield self._sum(operand.sum, guard, loops, along)
        else:
            gathers = [self._access(cell, along, ()) for cell in operand.sum.terms.inner]
            yield _work(sum(gathers), guard, loops, along)


def _work(cost: float, guard: System, loops: Sequence[Loop], along: str | None) -> Work:
    ranges = [
        (loop.variable, [form_of(*bound) for bound in loop.lower], [form_of(*bound) for bound in loop.upper])
        for loop in loops
    ]
    return Work(cost, [form_of(form, 1) for form in guard], ranges, along)


def form_of(form: Affine, divisor: int) -> Form:
    return form.terms, form.constant, divisor
