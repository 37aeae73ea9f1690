"""The facts of a relation, for either back end."""

from bisect import bisect_right
from functools import cached_property
from typing import Any

from deduction.agenda.planning import Fact, Origin
from deduction.logic.columns import Column, Columns, term_at, transposed
from deduction.logic.terms import compound, predicate_of


class Facts:
    """Facts of one predicate from one source, in the form that each back end reads.

    The Python joins want a term and an `Origin` for each, and the compiled ones columns. Whichever was not
    given is made when it is first needed.
    """

    def __init__(self, given: Columns | list[Fact], name: str = "") -> None:
        """Columns need the `name` of their predicate."""
        self._name, self._given = name, given
        self._origins: dict[int, Origin] = {}
        self.readings: dict[object, Any] = {}
        """The weights as an array of floats, for each way in which they have been read."""

    def __len__(self) -> int:
        return len(self._given)

    @cached_property
    def listed(self) -> list[Fact]:
        given = self._given
        if isinstance(given, list):
            return given
        atoms = list(given.atoms(self._name))
        origins = list(map(Origin, atoms, given.listed_weights()))
        for row, origin in self._origins.items():
            origins[row] = origin
        return list(zip(atoms, origins, strict=True))

    @cached_property
    def columns(self) -> tuple[Column, ...]:
        given = self._given
        if isinstance(given, Columns):
            return given.columns
        arity = predicate_of(given[0][0]).arity if given else 0
        return transposed([term for term, _ in given], range(1, arity + 1))

    @cached_property
    def weights(self) -> Any:
        """As in `Columns`."""
        given = self._given
        return given.weights if isinstance(given, Columns) else [origin.weight for _, origin in given]

    def origin(self, row: int) -> Origin:
        """That of one fact, which is the same object each time."""
        if isinstance(self._given, list) or "listed" in vars(self):
            return self.listed[row][1]
        if row not in self._origins:
            weight = None if self.weights is None else self.weights[row]
            weight = weight.item() if getattr(weight, "ndim", None) == 0 else weight  # type: ignore[union-attr]
            head = compound(self._name, [term_at(column, row) for column in self.columns])
            self._origins[row] = Origin(head, weight)
        return self._origins[row]


class Origins:
    """The origins of a compiled run, numbered through one block of facts after another."""

    def __init__(self, earlier: "Origins | None" = None) -> None:
        self.blocks: list[Facts] = list(earlier.blocks) if earlier else []
        self._starts: list[int] = list(earlier._starts) if earlier else [0]

    @property
    def count(self) -> int:
        return self._starts[-1]

    def add(self, block: Facts) -> int:
        """The number of the block's first origin."""
        self.blocks.append(block)
        self._starts.append(self.count + len(block))
        return self._starts[-2]

    def __getitem__(self, number: int) -> Origin:
        block = bisect_right(self._starts, number) - 1
        return self.blocks[block].origin(number - self._starts[block])
