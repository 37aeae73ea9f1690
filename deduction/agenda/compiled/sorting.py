"""Rows of cells to columns of terms, in the standard order, with no Python object for each row."""

from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from deduction.agenda.compiled.storage import Terms
from deduction.logic.columns import Categories, Column, categorized


class _Ranking(NamedTuple):
    """The ranks of a column's cells, and the way back from a rank to a term."""

    cells: NDArray[Any]
    lowest: int
    bits: int
    distinct: NDArray[Any] | None = None
    """The cells that occur, in their own order. None if they are small integers, which rank themselves."""
    ranks: Any = None
    terms: Any = None

    def of_rows(self) -> Any:
        if self.distinct is None:
            return (self.cells >> 1) - self.lowest
        span = int(self.distinct[-1]) - int(self.distinct[0])
        if span > 8 * len(self.cells):
            return self.ranks[np.searchsorted(self.distinct, self.cells)]
        lookup = np.empty(span + 1, np.int32)
        lookup[self.distinct - self.distinct[0]] = self.ranks
        return lookup[self.cells - self.distinct[0]]

    def column(self, ranks: NDArray[Any]) -> Column:
        """It may use up the ranks."""
        if self.distinct is None:
            ranks += self.lowest
            return ranks
        return Categories(ranks, self.terms) if isinstance(self.terms, list) else self.terms[ranks]


def sorted_columns(cells: NDArray[Any], terms: Terms, *, with_order: bool) -> tuple[tuple[Column, ...], Any]:
    """The columns, and the number of the row that comes at each position, if that is asked for."""
    if not cells.size:
        return tuple(np.empty(0, np.int64) for _ in cells.T), np.arange(len(cells))
    rankings = [_ranking(column, terms) for column in cells.T]
    if sum(ranking.bits for ranking in rankings) > 63:
        ranks = [ranking.of_rows().astype(np.int64) for ranking in rankings]
        order = np.lexsort(ranks[::-1])
        return tuple(ranking.column(own[order]) for ranking, own in zip(rankings, ranks, strict=True)), order
    # All the ranks of a row fit in one integer, and integers sort fastest.
    keys = rankings[0].of_rows().astype(np.int64)
    for ranking in rankings[1:]:
        keys <<= ranking.bits
        keys |= ranking.of_rows()
    order = np.argsort(keys) if with_order else None  # type: ignore[assignment]
    keys.sort()
    columns = []
    for ranking in rankings[:0:-1]:
        columns.append(ranking.column(keys & ((1 << ranking.bits) - 1)))
        keys >>= ranking.bits
    return (rankings[0].column(keys), *columns[::-1]), order


def _ranking(cells: NDArray[Any], terms: Terms) -> _Ranking:
    if not np.bitwise_or.reduce(cells) & 1:
        lowest, highest = int(cells.min()) >> 1, int(cells.max()) >> 1
        return _Ranking(cells, lowest, (highest - lowest).bit_length())
    ordered = np.sort(cells)
    distinct = ordered[np.append(True, ordered[1:] != ordered[:-1])].astype(np.int64)
    column: Any = categorized(list(map(terms.term, distinct.tolist())))
    if isinstance(column, Categories):
        listed: Any = column.terms
        ranks = column.codes
    else:
        listed, ranks = np.unique(column, return_inverse=True)
    return _Ranking(cells, 0, (len(distinct) - 1).bit_length(), distinct, ranks.astype(np.int32), listed)
