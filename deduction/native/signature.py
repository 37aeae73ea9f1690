"""The shapes of a program's inputs, in terms of sizes that are known only when a kernel runs."""

from dataclasses import dataclass
from functools import cached_property
from typing import NamedTuple

from deduction.logic.terms import Predicate


class Extent(NamedTuple):
    """The length of one axis of an array: a size plus a constant."""

    size: str
    plus: int = 0


class Array(NamedTuple):
    """An input with a weighted fact for each cell, and an extent for each argument.

    One that is `shared` is the same for all instances. A `function` is an array of integers with one axis
    fewer: a cell holds the last argument of the only fact at its indices, or -1 if there is none.
    """

    name: str
    extents: tuple[Extent, ...]
    shared: bool = False
    function: bool = False

    @property
    def axes(self) -> tuple[Extent, ...]:
        """The extents of the array that is supplied for one instance."""
        return self.extents[:-1] if self.function else self.extents

    @property
    def predicate(self) -> Predicate:
        return Predicate(self.name, len(self.extents))


@dataclass(frozen=True)
class Signature:
    """What is supplied to a program. A scalar is an input with one fact, and a size of the same name."""

    scalars: tuple[str, ...]
    arrays: tuple[Array, ...]
    ragged: bool = True
    """Whether instances of different sizes may share a vector. Loops are simpler if not."""

    @cached_property
    def sizes(self) -> tuple[str, ...]:
        """The scalars, then the sizes that only the arrays have."""
        axes = [extent.size for array in self.arrays for extent in array.extents]
        return tuple(dict.fromkeys([*self.scalars, *axes]))

    @cached_property
    def predicates(self) -> tuple[Predicate, ...]:
        scalars = [Predicate(name, 1) for name in self.scalars]
        return (*scalars, *(array.predicate for array in self.arrays))

    @cached_property
    def shared_sizes(self) -> frozenset[str]:
        """The sizes that all instances have in common."""
        return frozenset(extent.size for array in self.arrays if array.shared for extent in array.extents)

    @cached_property
    def shared_positions(self) -> frozenset[int]:
        return frozenset(position for position, array in enumerate(self.arrays) if array.shared)

    @cached_property
    def use_words(self) -> int:
        """The integers that a trace takes for one use of any array: its position, and the cell."""
        return 1 + max((len(array.extents) for array in self.arrays), default=0)

    def array(self, name: str) -> Array:
        return self.arrays[self.position(name)]

    def position(self, name: str) -> int:
        """Where an input is among the arrays."""
        return [array.name for array in self.arrays].index(name)
