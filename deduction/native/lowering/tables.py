"""One array for each predicate, with bounds from the invariants that the analysis infers.

The instances in the lanes of a vector may differ in size. Loops therefore run between two symbols, the
`least` and the `most` of a size over the lanes, and a scalar input becomes a table that is one at the
lane's own value and zero elsewhere. Every lane then computes exactly what it would alone.
"""

from collections.abc import Mapping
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

    def within(self, domain: System) -> System:
        """That the cell lies in a system over the `coordinates`."""
        return substitute(domain, dict(zip(coordinates(len(self.indices)), self.indices, strict=True)))


def same(one: Cell, other: Cell) -> System:
    return tuple(form for a, b in zip(one.indices, other.indices, strict=True) for form in equation(a, b))


def generic(predicate: Predicate) -> Cell:
    """Any one cell of a predicate: its indices are the coordinates."""
    return Cell(predicate, tuple(map(Affine.of, coordinates(predicate.arity))))


class Axis(NamedTuple):
    """A stored argument, which runs from the greatest of `lower` to the least of `upper`."""

    position: int
    lower: tuple[Affine, ...]
    upper: tuple[Affine, ...]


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

    @cached_property
    def redundant(self) -> dict[str, Affine]:
        """The coordinates that follow from others, and so take no room."""
        return solve(self.domain, reversed(coordinates(self.predicate.arity)))[0]

    @cached_property
    def axes(self) -> tuple[Axis, ...]:
        axes, context = [], size_context(self.signature)
        for position, name in enumerate(coordinates(self.predicate.arity)):
            if name not in self.redundant:
                shadow = project(self.domain, [name, *size_symbols(self.signature)])
                bounds = prune(simplify(_unit(form, name) for form in shadow if form[name]), context)
                lower = tuple(-form.without(name) for form in bounds if form[name] > 0)
                upper = tuple(form.without(name) for form in bounds if form[name] < 0)
                axes.append(Axis(position, lower, upper))
        return tuple(axes)

    @property
    def is_bounded(self) -> bool:
        return all(axis.lower and axis.upper for axis in self.axes)

    def box(self, sizes: Mapping[str, int]) -> list[range]:
        """The indices on each axis, given the value of each symbol for a size."""
        return [
            range(max(f.value(sizes) for f in axis.lower), min(f.value(sizes) for f in axis.upper) + 1)
            for axis in self.axes
        ]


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
