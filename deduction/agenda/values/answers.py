"""The instances of a query with their values, in the forms in which a chart gives them out."""

from abc import ABC, abstractmethod
from collections.abc import Iterable, Mapping
from typing import Any

from deduction.logic.columns import Columns, categorized, packed, transposed
from deduction.logic.terms import Term, standard_order
from deduction.logic.writer import write_term


class Answers(ABC):
    """Those whose value is not zero. They come out in the standard order of terms."""

    @abstractmethod
    def __len__(self) -> int: ...

    @abstractmethod
    def summands(self) -> Iterable[Any]:
        """Values whose sum is that of all the answers."""

    @abstractmethod
    def columns(self) -> Columns:
        """A column for each argument, and the values as the weights."""

    @abstractmethod
    def written(self) -> Iterable[tuple[str, Any]]:
        """The text of each answer, and its value."""


class ListedAnswers(Answers):
    """Answers that are Python's terms already."""

    def __init__(self, values: Mapping[Term, Any], arity: int) -> None:
        self._values, self._arity = values, arity

    def __len__(self) -> int:
        return len(self._values)

    def summands(self) -> Iterable[Any]:
        return self._values.values()

    def columns(self) -> Columns:
        atoms = sorted(self._values, key=standard_order)
        columns: tuple[Any, ...] = transposed(atoms, range(1, self._arity + 1))
        return Columns(tuple(map(categorized, columns)), packed([self._values[atom] for atom in atoms]))

    def written(self) -> Iterable[tuple[str, Any]]:
        return ((write_term(atom), self._values[atom]) for atom in sorted(self._values, key=standard_order))
