"""Which columns of a table are the arguments of its facts, and which is their weight."""

import logging
from abc import ABC, abstractmethod
from collections.abc import Hashable, Sequence
from dataclasses import dataclass
from typing import Any, TypeVar

from deduction.base.errors import DeductionError, Place, suggestion
from deduction.logic.columns import Column, Columns
from deduction.logic.terms import Predicate

Value = TypeVar("Value", bound=Hashable)

WEIGHTS = ("weight", "value")
"""Names that say that a column besides the arguments is the weight. Our own tables have the second."""
_INDEXES = ("", "unnamed: 0", "__index_level_0__")
"""What pandas calls the row numbers that it saves."""


@dataclass(frozen=True)
class Selection:
    """Columns by their names or their numbers from 1. Those in `text` hold no numbers."""

    arguments: tuple[str, ...]
    weight: str | None = None
    text: frozenset[str] = frozenset()

    @property
    def names(self) -> list[str]:
        """The columns that are not given by number."""
        return [name for name in (*self.arguments, self.weight) if name and not name.isdecimal()]


class Table(ABC):
    """Columns of equal length. `names` is None if there is no header."""

    place: Place
    names: list[str] | None
    width: int

    @abstractmethod
    def terms(self, at: int, *, as_text: bool) -> Column:
        """A column as the arguments of facts."""

    @abstractmethod
    def weights(self, at: int) -> Any:
        """A column as an array or a list of numbers."""

    def title(self, at: int) -> str:
        """A column's name in messages."""
        return f"the column {self.names[at]}" if self.names and self.names[at] else f"column {at + 1}"

    def facts(self, predicate: Predicate, selection: Selection | None = None) -> Columns:
        """A fact for each row. Unless they are selected, the columns are the arguments, and then a weight."""
        if selection is None:
            arguments, weight = self._by_default(predicate)
            text = set()
        else:
            arguments = list(map(self._position, selection.arguments))
            weight = None if selection.weight is None else self._position(selection.weight)
            text = set(map(self._position, selection.text))
        columns = tuple(self.terms(at, as_text=at in text) for at in arguments)
        return Columns(columns, None if weight is None else self.weights(weight))

    def _by_default(self, predicate: Predicate) -> tuple[list[int], int | None]:
        positions = list(range(self.width))
        names = [name.casefold() for name in self.names or ()]
        if self.width > predicate.arity:
            positions = [at for at in positions if not names or names[at] not in _INDEXES]
        if len(positions) == predicate.arity:
            return positions, None
        if len(positions) != predicate.arity + 1:
            listed = f" ({', '.join(self.names[:12])})" if self.names else ""
            raise DeductionError(
                f"{predicate} needs {predicate.arity} columns, or one more for weights, and this table has "
                f"{len(positions)}{listed}. Leave out the others, or select columns by name or by number, "
                f"as in --facts '{predicate.name}(COLUMN, ...)=FILE'.",
                self.place,
            )
        weight = next((at for name in WEIGHTS for at in positions if names and names[at] == name), None)
        if weight is None:
            weight = positions[-1]
            remark(
                self.place, f"{predicate} has no argument for {self.title(weight)}, so that is the weight."
            )
        positions.remove(weight)
        return positions, weight

    def _position(self, column: str) -> int:
        if column.isdecimal():
            if not 1 <= int(column[:9]) <= self.width:
                raise DeductionError(f"there is no column {column}: the table has {self.width}.", self.place)
            return int(column) - 1
        names = self.names or []
        found = [at for at, name in enumerate(names) if name == column]
        found = found or [at for at, name in enumerate(names) if name.casefold() == column.casefold()]
        if len(found) != 1:
            hint = suggestion(column, names) or f" The columns are {', '.join(names[:12])}."
            cause = f"two columns are called {column}." if found else f"there is no column {column}.{hint}"
            raise DeductionError(cause, self.place)
        return found[0]


def remark(place: Place, message: str) -> None:
    """Say how something that could be read in two ways was read."""
    logging.getLogger("deduction").warning(f"{place}: {message}")


def encoded(values: Sequence[Value]) -> tuple[Any, list[Value]]:
    """An array of codes, and the distinct values for which they stand."""
    import numpy as np

    numbers = {value: number for number, value in enumerate(dict.fromkeys(values))}
    return np.fromiter(map(numbers.__getitem__, values), np.int64, len(values)), list(numbers)
