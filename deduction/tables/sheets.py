"""A table whose cells are text, and the terms that they stand for."""

import math
import re
from collections.abc import Callable, Sequence
from dataclasses import dataclass
from typing import Any

from deduction.base.errors import DeductionError, Place
from deduction.logic.columns import Categories, Column, packed
from deduction.logic.terms import Float, Term
from deduction.tables.cells import number_in, text_in
from deduction.tables.selection import Table, encoded, remark

_WITH_COMMA = re.compile(r"-?[0-9]+,[0-9]+(?:[eE][-+]?[0-9]+)?")
_THOUSANDS = re.compile(r"-?[1-9][0-9]{0,2}[,.][0-9]{3}")
_FORMATTED = re.compile(
    r"(?![0-9]+$)[-+−(]?\s?[$€£¥]?\s?-?[.,]?[0-9][0-9.,'’\s]*(?:[eE][-+]?[0-9]+)?\s?[%€$)-]?"
)
"""A number as a spreadsheet may show it. Digits alone are a number already, or else a code such as 007."""


@dataclass
class Sheet(Table):
    """`line_of` gives the line of the file on which a row starts. A `verbatim` file is no spreadsheet's."""

    place: Place
    names: list[str] | None
    cells: Sequence[Sequence[str]]
    """Column by column."""
    line_of: Callable[[int], int]
    delimiter: str
    verbatim: bool = False

    def __post_init__(self) -> None:
        self.width = len(self.cells)

    def terms(self, at: int, *, as_text: bool) -> Column:
        codes, cells = encoded(self.cells[at])
        texts = cells if self.verbatim else list(map(text_in, cells))
        if as_text:
            return Categories(codes, texts)
        spellings = self._with_points(at, cells)
        numbers = list(map(number_in, spellings))
        if all(type(number) is int for number in numbers) and hasattr(integers := packed(numbers), "dtype"):
            return integers.astype("int64")[codes]  # type: ignore[no-any-return]
        self._check_floats(at, cells, spellings, numbers)
        if not self.verbatim:
            self._check_texts(
                at, [cell for cell, n in zip(cells, numbers, strict=True) if n is None], len(cells)
            )
        terms: list[Term] = [text if n is None else n for text, n in zip(texts, numbers, strict=True)]
        return Categories(codes, terms)

    def weights(self, at: int) -> Any:
        import numpy as np

        codes, cells = encoded(self.cells[at])
        values = [self._weight(at, *pair) for pair in zip(cells, self._with_points(at, cells), strict=True)]
        return np.array(values)[codes]

    def _weight(self, at: int, cell: str, spelling: str) -> float:
        if isinstance(number := number_in(spelling), int):
            return number
        try:
            if "_" not in spelling and not math.isnan(value := float(text_in(spelling))):
                return value
        except ValueError:
            pass
        raise DeductionError(
            f"{self.title(at)} holds the weights, and {cell[:40]!r} is not a number. "
            "Correct it, or select the columns.",
            self._place_of(at, cell),
        )

    def _with_points(self, at: int, cells: list[str]) -> list[str]:
        """The cells as numbers are spelt: with a point, if this is a column with decimal commas."""
        if self.verbatim:
            return [cell.strip(" ") for cell in cells]
        if self.delimiter == ",":
            return cells
        fractions = [cell for cell in cells if not isinstance(number_in(cell), int)]
        if not fractions:
            return cells
        has_commas = all(map(_WITH_COMMA.fullmatch, fractions))
        if all(map(_THOUSANDS.fullmatch, fractions)):
            place, cell = self._place_of(at, fractions[0]), fractions[0]
            if any("," in own for own in fractions):
                raise DeductionError(
                    f"{cell} could be {cell.replace(',', '.')} or {re.sub('[,.]', '', cell)}. Save the "
                    "numbers with a decimal point and no thousands separator.",
                    place,
                )
            if self.delimiter == ";":
                remark(
                    place, f"the point in {cell} is read as a decimal point, not as a thousands separator."
                )
        return [cell.replace(",", ".") for cell in cells] if has_commas else cells

    def _check_floats(
        self, at: int, cells: list[str], spellings: list[str], numbers: list[int | Float | None]
    ) -> None:
        """Version 1.10 is not version 1.1, though a price of 1.10 is 1.1."""
        first: dict[Float, str] = {}
        changed = None
        for cell, spelling, number in zip(cells, spellings, numbers, strict=True):
            if not isinstance(number, Float):
                continue
            if first.setdefault(number, cell) != cell:
                raise DeductionError(
                    f"{first[number]} and {cell} in {self.title(at)} are one number. Write them alike, or "
                    f"select the column as {self._as_text(at)}.",
                    self._place_of(at, cell),
                )
            if changed is None and repr(number.value) != spelling:
                changed = cell, number.value
        if changed:
            remark(
                self._place_of(at, changed[0]),
                f"{changed[0]} is read as the number {changed[1]!r}. To keep the spelling, select the column "
                f"as {self._as_text(at)}.",
            )

    def _check_texts(self, at: int, texts: list[str], distinct: int) -> None:
        if "" in texts:
            remark(
                self._place_of(at, ""), f"{self.title(at)} has an empty cell, which is read as the atom ''."
            )
        texts = [text for text in texts if text and text_in(text) == text]
        odd = next(filter(_FORMATTED.fullmatch, texts), None)
        if odd is None and 0 < 2 * len(texts) <= distinct and len(texts) < distinct:
            odd = texts[0]
        if odd is not None:
            remark(
                self._place_of(at, odd), f"{odd[:40]!r} in {self.title(at)} stays text, and is not a number."
            )

    def _as_text(self, at: int) -> str:
        return f"{self.names[at] if self.names else at + 1}:text"

    def _place_of(self, at: int, cell: str) -> Place:
        return Place(self.place.file, self.line_of(self.cells[at].index(cell)))
