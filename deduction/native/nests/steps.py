"""The parts of a loop nest."""

from collections.abc import Iterable, Iterator, Mapping
from dataclasses import dataclass, field, replace
from typing import NamedTuple, TypeAlias

from deduction.logic.terms import Predicate
from deduction.native.lowering import Axis, Cell
from deduction.native.nests.sums import Sum
from deduction.native.polyhedra import Affine, Loop, Scan, System


@dataclass(frozen=True)
class Operand:
    """A matrix whose rows and columns each run over a box, with the last variable the fastest.

    Each cell is the value of `sum`, which is vectorised along the last column variable.
    """

    rows: tuple[Loop, ...]
    columns: tuple[Loop, ...]
    sum: Sum


@dataclass(frozen=True)
class Contraction:
    """One sum of an update as a matrix product, for each point of `batch`.

    The rows of the product are items and its columns are the update's last variable. The `left` operand is
    stored transposed if `is_transposed`. At each point of `cells`, the `outer` sum, which has no loops,
    multiplies the product. `bounds` gives each variable of a box a range in terms of the sizes alone.
    """

    whole: Sum
    batch: Scan
    left: Operand
    right: Operand
    cells: Scan
    outer: Sum
    bounds: Mapping[str, Axis]
    is_transposed: bool
    is_constant: bool
    """The right operand is the same throughout a pass, so it is prepared only once."""
    is_shared: bool
    """The right operand is the same for all instances, so their rows form one matrix."""
    is_exact: bool
    """The factors are multiplied in the order of `whole`, so that a maximum has the same bits."""
    is_exclusive: bool
    """No item gets terms both from it and from another sum."""
    is_alone: bool
    """It writes every item of the update, which has no other sum."""


@dataclass(frozen=True)
class Update:
    """At each point of a scan, one item is computed in full and stored. No item needs another of them."""

    scan: Scan
    item: Cell
    sums: tuple[Sum, ...]
    contractions: tuple[Contraction, ...] = ()
    """Another way to compute some of the sums."""


class Triangle(NamedTuple):
    """A sum that has terms where `guard` holds, and gains the one at `end` with each step of a sweep."""

    sum: Sum
    guard: System
    end: Affine


@dataclass(frozen=True)
class Sweep:
    """A loop whose order matters."""

    loop: Loop
    body: tuple["Step", ...]
    triangles: tuple[Triangle, ...] = ()


Step: TypeAlias = Sweep | Update


class Region(NamedTuple):
    """Cells of an input that some rule reads."""

    scan: Scan
    cell: Cell


@dataclass(frozen=True)
class Arrangement:
    """The order of the loops and the layout of the tables, for one way of filling vectors.

    If it is `over_cells`, the last loop of each update and region runs across the lanes of a vector.
    """

    body: tuple[Step, ...]
    axes: Mapping[Predicate, tuple[Axis, ...]]
    regions: Mapping[Predicate, tuple[Region, ...]]
    over_cells: bool = False
    transient: Mapping[Predicate, tuple[Axis, ...]] = field(default_factory=dict)
    """Large tables whose items are needed only in their own step of a sweep, with axes for one step."""

    def folded(self) -> "Arrangement":
        """With room for only one step of each transient table. No proof can be traced through those."""
        return replace(self, axes={**self.axes, **self.transient})


def updates(
    steps: Iterable[Step], around: tuple[Loop, ...] = ()
) -> Iterator[tuple[tuple[Loop, ...], Update]]:
    """Each update, after the loops that are around it."""
    for step in steps:
        if isinstance(step, Sweep):
            yield from updates(step.body, (*around, step.loop))
        else:
            yield around, step
