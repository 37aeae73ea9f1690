"""One array for each predicate, with bounds from the invariants that the analysis infers.

The instances in the lanes of a vector may differ in size. Loops therefore run between two symbols, the
`least` and the `most` of a size over the lanes, and a scalar input becomes a table that is one at the
lane's own value and zero elsewhere. Every lane then computes exactly what it would alone.
"""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from functools import cached_property
from typing import NamedTuple

from deduction.analysis import ZERO, Bounds, infer_invariants
from deduction.analysis.bounds import Node
from deduction.logic.clause_sets import ClauseSet
from deduction.logic.clauses import Clause
from deduction.logic.terms import Predicate
from deduction.logic.writer import write_term
from deduction.native.polyhedra import (
    Affine,
    System,
    equation,
    project,
    prune,
    simplify,
    solve,
    substitute,
)
from deduction.native.refusal import NotDenseError
from deduction.native.signature import Array, Signature

MAX_ARITY = 12


def most(size: str) -> str:
    """The symbol for the greatest value of a size. It is written as an atom, so is no variable's name."""
    return write_term(size)


def least(size: str) -> str:
    return f"least({most(size)})"


def size_symbols(signature: Signature) -> list[str]:
    return [symbol(size) for size in signature.sizes for symbol in (least, most)]


def size_context(signature: Signature) -> System:
    """What is known of the sizes."""
    pairs = [(Affine.of(least(size)), Affine.of(most(size))) for size in signature.sizes]
    return tuple(form for low, high in pairs for form in (low, high - low))


def coordinates(arity: int) -> list[str]:
    """The symbols for the arguments of a predicate."""
    return [f"#{position}" for position in range(arity)]


class Cell(NamedTuple):
    predicate: Predicate
    indices: tuple[Affine, ...]

    @property
    def names(self) -> set[str]:
        """The variables in its indices."""
        return {name for index in self.indices for name in index.names}

    def substitute(self, values: Mapping[str, Affine]) -> "Cell":
        return Cell(self.predicate, substitute(self.indices, values))

    def within(self, domain: System) -> System:
        """That the cell lies in a system over the `coordinates`."""
        return substitute(domain, dict(zip(coordinates(len(self.indices)), self.indices, strict=True)))


def same(one: Cell, other: Cell) -> System:
    return tuple(form for a, b in zip(one.indices, other.indices, strict=True) for form in equation(a, b))


def generic(predicate: Predicate) -> Cell:
    """Any one cell of a predicate: its indices are the coordinates."""
    return Cell(predicate, tuple(map(Affine.of, coordinates(predicate.arity))))


class Axis(NamedTuple):
    """A form in the coordinates, which runs from the greatest of `lower` to the least of `upper`.

    It is the argument at `position`, unless the table is stored by diagonals.
    """

    position: int
    form: Affine
    lower: tuple[Affine, ...]
    upper: tuple[Affine, ...]

    def range(self, sizes: Mapping[str, int]) -> range:
        return range(max(f.value(sizes) for f in self.lower), min(f.value(sizes) for f in self.upper) + 1)


def index_on(axis: Axis, cell: Cell) -> Affine:
    return cell.within((axis.form,))[0]


def slopes(cell: Cell, axes: Sequence[Axis], variable: str) -> list[int]:
    """How far a cell moves on each axis when a variable grows by one."""
    return [index_on(axis, cell)[variable] for axis in axes]


def axis_of(position: int, form: Affine, system: System, signature: Signature) -> Axis:
    """The bounds of a form over the points of a system, in terms of the sizes alone."""
    name = form.names[0]
    if form != Affine.of(name):
        name = "?"
        system += equation(Affine.of(name), form)
    shadow = project(system, [name, *size_symbols(signature)])
    bounds = prune(simplify(_unit(bound, name) for bound in shadow if bound[name]), size_context(signature))
    lower = tuple(-bound.without(name) for bound in bounds if bound[name] > 0)
    return Axis(position, form, lower, tuple(bound.without(name) for bound in bounds if bound[name] < 0))


@dataclass(frozen=True)
class Table:
    """The items of one predicate. All lie in `domain`, a system over `coordinates` and sizes."""

    predicate: Predicate
    domain: System
    signature: Signature

    @property
    def is_scalar(self) -> bool:
        return self.predicate.arity == 1 and self.predicate.name in self.signature.scalars

    @property
    def array(self) -> Array | None:
        """The array that is supplied for this predicate, if it is one."""
        return next((a for a in self.signature.arrays if a.predicate == self.predicate), None)

    @property
    def is_function(self) -> bool:
        return self.array is not None and self.array.function

    @property
    def is_shared(self) -> bool:
        return self.array is not None and self.array.shared

    @cached_property
    def redundant(self) -> dict[str, Affine]:
        """The coordinates that follow from others, and so take no room."""
        return solve(self.domain, reversed(coordinates(self.predicate.arity)))[0]

    @cached_property
    def axes(self) -> tuple[Axis, ...]:
        """The arguments that are stored. The last argument of a function is the content of its cell."""
        stored = coordinates(self.predicate.arity - self.is_function)
        return tuple(
            axis_of(position, Affine.of(name), self.domain, self.signature)
            for position, name in enumerate(stored)
            if name not in self.redundant
        )

    @property
    def is_bounded(self) -> bool:
        return all(axis.lower and axis.upper for axis in self.axes)

    def box(self, sizes: Mapping[str, int]) -> list[range]:
        """The indices on each axis, given the value of each symbol for a size."""
        return [axis.range(sizes) for axis in self.axes]


def infer_tables(clauses: tuple[Clause, ...], signature: Signature) -> dict[Predicate, Table]:
    """A table, perhaps endless, for each input that is supplied and each predicate that can have items."""
    program = ClauseSet(clauses, signature.predicates)
    if wide := [p for p in (*program.inputs, *program.definitions) if p.arity > MAX_ARITY]:
        raise NotDenseError(f"{wide[0]} has more than {MAX_ARITY} integer arguments.")
    sizes = {size: Predicate(size, 1) for size in signature.sizes}
    inputs = {array.predicate: _array_bounds(array, sizes) for array in signature.arrays}
    items = infer_invariants(program, parameters=sizes.values(), inputs=inputs).items
    present = [predicate for predicate in (*program.inputs, *program.definitions) if predicate in items]
    return {p: Table(p, _domain(items[p], signature), signature) for p in present}


def sum_of_sizes(signature: Signature) -> Affine:
    return sum((Affine.of(most(size)) for size in signature.sizes), Affine())


def _unit(bound: Affine, name: str) -> Affine:
    """A bound with the coefficient 1 or -1, which is no tighter, since no size is negative."""
    divisor = abs(bound[name])
    terms = [(symbol, -(-coefficient // divisor)) for symbol, coefficient in bound.terms]
    return Affine(tuple(term for term in terms if term[1]), bound.constant // divisor)


def _array_bounds(array: Array, sizes: Mapping[str, Predicate]) -> Bounds:
    limits: dict[tuple[Node, Node], int] = {}
    for position, extent in enumerate(array.extents):
        limits |= {(ZERO, position): 0, (position, sizes[extent.size]): extent.plus - 1}
    return Bounds(limits, frozenset([ZERO, *range(len(array.extents))]))


def _domain(bounds: Bounds, signature: Signature) -> System:
    """Difference bounds on one instance, relaxed to hold in every lane."""

    def form(node: Node, *, larger: bool) -> Affine:
        if isinstance(node, Predicate):
            return Affine.of(most(node.name) if larger or not signature.ragged else least(node.name))
        return Affine() if node == ZERO else Affine.of(f"#{node}")

    differences = [(x, y, c) for x, y, c in bounds.differences() if isinstance(x, int) or isinstance(y, int)]
    return simplify(form(y, larger=True) + c - form(x, larger=False) for x, y, c in differences)
