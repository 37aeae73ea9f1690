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
    """An input with a weighted fact for each cell."""

    name: str
    extents: tuple[Extent, ...]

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

    def position(self, name: str) -> int:
        """Where an input is among the arrays."""
        return [array.name for array in self.arrays].index(name)
