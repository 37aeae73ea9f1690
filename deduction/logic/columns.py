"""Facts and answers in bulk: a column for each argument, with no Python object for each row."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from itertools import repeat
from operator import itemgetter
from typing import TYPE_CHECKING, Any, TypeAlias

from deduction.logic.terms import Float, Term, standard_order

if TYPE_CHECKING:
    from numpy.typing import NDArray


@dataclass(frozen=True, eq=False)
class Categories:
    """A column whose row `i` holds `terms[codes[i]]`. The terms are ground."""

    codes: "NDArray[Any]"
    terms: Sequence[Term]

    def __len__(self) -> int:
        return len(self.codes)


Column: TypeAlias = "NDArray[Any] | Categories | list[Term]"
"""An array of integers or of floats, or else any ground terms."""


@dataclass(frozen=True, eq=False)
class Columns:
    """Ground atoms of one predicate, as a column for each argument.

    `weights` is an array or a list with an entry for each row: the weight of a fact, where None is the
    semiring's one, or the value of an answer. A predicate without arguments needs it to have any rows.
    """

    columns: tuple[Column, ...]
    weights: Any = None

    def __len__(self) -> int:
        if self.columns:
            return len(self.columns[0])
        return 0 if self.weights is None else len(self.weights)

    def rows(self) -> Iterator[tuple[Term, ...]]:
        """The arguments of each atom."""
        return zip(*map(terms_in, self.columns), strict=True) if self.columns else repeat((), len(self))

    def atoms(self, name: str) -> Iterator[Term]:
        """Each row as an atom of the predicate with this name."""
        if not self.columns:
            return repeat(name, len(self))
        return zip(repeat(name), *map(terms_in, self.columns))

    def listed_weights(self) -> list[Any]:
        """The weights as Python objects."""
        if self.weights is None:
            return [None] * len(self)
        return self.weights.tolist() if hasattr(self.weights, "tolist") else list(self.weights)

    def copy(self) -> "Columns":
        """The same rows, in arrays of their own."""
        columns = [
            Categories(column.codes.copy(), list(column.terms))
            if isinstance(column, Categories)
            else column.copy()
            for column in self.columns
        ]
        return Columns(tuple(columns), self.weights.copy() if hasattr(self.weights, "copy") else self.weights)


def terms_in(column: Column) -> list[Term]:
    """The term in each row of a column."""
    if isinstance(column, list):
        return column
    if isinstance(column, Categories):
        return list(map(column.terms.__getitem__, column.codes.tolist()))
    return list(map(Float, column.tolist())) if column.dtype.kind == "f" else column.tolist()


def term_at(column: Column, row: int) -> Term:
    """The term in one row of a column."""
    if isinstance(column, list):
        return column[row]
    if isinstance(column, Categories):
        return column.terms[int(column.codes[row])]
    return terms_in(column[row : row + 1])[0]


def transposed(rows: Sequence[Any], positions: range) -> tuple[Column, ...]:
    """The columns at some positions of a list of tuples."""
    return tuple(list(map(itemgetter(at), rows)) for at in positions)


def categorized(terms: list[Term]) -> Column:
    """A column as an array of 64-bit integers if it holds nothing else, or else in the standard order."""
    import numpy as np

    if all(type(term) is int and -(2**63) <= term < 2**63 for term in terms):
        return np.array(terms, np.int64)
    distinct = sorted(set(terms), key=standard_order)
    numbers = {term: number for number, term in enumerate(distinct)}
    return Categories(np.fromiter(map(numbers.__getitem__, terms), np.int64, len(terms)), distinct)


def packed(values: list[Any]) -> Any:
    """Values as an array if they are all truth values, all floats or all 64-bit integers."""
    import numpy as np

    kinds = set(map(type, values))
    if kinds in ({bool}, {float}, set()) or (kinds == {int} and max(map(abs, values)) < 2**63):
        return np.array(values)
    return values
