"""Rows of cells to columns of terms, in the standard order, with no Python object for each row."""

from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from deduction.agenda.compiled.storage import Terms
from deduction.logic.columns import Categories, Column, categorized

_CHUNK = 1 << 16
"""The rows whose ranks are worked out at a time, so that no temporary array is as long as a table."""


class _Ranking(NamedTuple):
    """The ranks of a column's cells, and the way back from a rank to a term."""

    cells: NDArray[Any]
    lowest: int
    bits: int
    ranks: Any = None
    """None if the cells are small integers, which rank themselves."""
    distinct: Any = None
    """The cells that `ranks` is for. If None, it is for all cells from the `lowest` on."""
    terms: Any = None

    def of_rows(self, rows: slice = slice(None)) -> Any:
        cells = self.cells[rows].astype(np.int64)
        if self.ranks is None:
            return (cells >> 1) - self.lowest
        return self.ranks[
            cells - self.lowest if self.distinct is None else np.searchsorted(self.distinct, cells)
        ]

    def column(self, ranks: NDArray[Any]) -> Column:
        """It may use up the ranks."""
        if self.ranks is None:
            ranks += self.lowest
            return ranks
        return Categories(ranks, self.terms) if isinstance(self.terms, list) else self.terms[ranks]


def sorted_columns(cells: NDArray[Any], terms: Terms, *, with_order: bool) -> tuple[tuple[Column, ...], Any]:
    """The columns, and the number of the row that comes at each position, if that is asked for."""
    if not cells.size:
        return tuple(np.empty(0, np.int64) for _ in cells.T), np.arange(len(cells))
    rankings = [_ranking(column, terms) for column in cells.T]
    if sum(ranking.bits for ranking in rankings) > 63:
        ranks = [ranking.of_rows() for ranking in rankings]
        order = np.lexsort(ranks[::-1])
        return tuple(ranking.column(own[order]) for ranking, own in zip(rankings, ranks, strict=True)), order
    # All the ranks of a row fit in one integer, and integers sort fastest.
    keys = np.zeros(len(cells), np.int64)
    for start in range(0, len(cells), _CHUNK):
        rows = slice(start, start + _CHUNK)
        for ranking in rankings:
            keys[rows] = keys[rows] << ranking.bits | ranking.of_rows(rows)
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
    lowest, bits = int(distinct[0]), (len(distinct) - 1).bit_length()
    if distinct[-1] - lowest > len(cells):
        return _Ranking(cells, lowest, bits, ranks, distinct, listed)
    lookup = np.empty(distinct[-1] - lowest + 1, np.int64)
    lookup[distinct - lowest] = ranks
    return _Ranking(cells, lowest, bits, lookup, None, listed)
