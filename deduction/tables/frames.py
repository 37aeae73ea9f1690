"""The data frames of pandas, Polars and Arrow, through narwhals, and Parquet files."""

import datetime
import sys
from decimal import Decimal
from typing import Any

from deduction.base.errors import DeductionError, Place, missing_extra
from deduction.base.files import PathLike, display_name, open_input
from deduction.logic.columns import Categories, Column
from deduction.tables.selection import Table, encoded

LIBRARIES = ("pandas", "polars", "pyarrow")
_KINDS = ("DataFrame", "LazyFrame", "Table", "RecordBatch", "Series", "ChunkedArray")


def is_frame(value: object) -> bool:
    """Whether this is a data frame, or one column of one. No library is imported to tell."""
    return any(
        kind.__name__ in _KINDS and kind.__module__.partition(".")[0] in (*LIBRARIES, "narwhals")
        for kind in type(value).__mro__
    )


class Frame(Table):
    """The types of the columns decide what they hold: a string is an atom, even if it is "12"."""

    def __init__(self, native: Any, place: Place) -> None:
        import narwhals

        if type(native).__name__ == "RecordBatch":
            native = sys.modules["pyarrow"].table(native)
        try:
            frame = narwhals.from_native(native, allow_series=True)
        except narwhals.exceptions.NarwhalsError as error:
            raise DeductionError(f"this table cannot be read: {error}", place) from None
        if isinstance(frame, narwhals.Series):
            frame = frame.alias(str(frame.name or "values")).to_frame()
        self._frame = frame.collect() if isinstance(frame, narwhals.LazyFrame) else frame
        self.place, self.names = place, list(map(str, self._frame.columns))
        self.width = len(self.names)

    def terms(self, at: int, *, as_text: bool) -> Column:
        import narwhals

        series = self._complete(at)
        if not as_text and series.dtype.is_signed_integer() and series.dtype != narwhals.Int128:
            return series.to_numpy().astype("int64")  # type: ignore[no-any-return]
        values = series.to_list()
        if as_text or set(map(type, values)) == {str}:
            codes, distinct = encoded(list(map(str, values)))
            return Categories(codes, distinct)
        return list(map(_plain, values))

    def weights(self, at: int) -> Any:
        series = self._complete(at)
        if series.dtype.is_float() or series.dtype.is_integer():
            return series.to_numpy().copy()
        values = list(map(_plain, series.to_list()))
        for value in values:
            if not isinstance(value, int | float):
                raise DeductionError(
                    f"{self.title(at)} holds the weights, and {value!r:.40} is not a number. "
                    "Convert it, or leave the column out.",
                    self.place,
                )
        return values

    def _complete(self, at: int) -> Any:
        series = self._frame.get_column(self._frame.columns[at])
        missing = series.is_null()
        if not missing.any() and series.dtype.is_float():
            missing = series.is_nan()
        if missing.any():
            raise DeductionError(
                f"{self.title(at)} has no value in row {missing.to_list().index(True)}, counting from 0. "
                "Fill in the missing values, or drop their rows.",
                self.place,
            )
        return series


def read_parquet(path: PathLike) -> Frame:
    """The table in a Parquet file."""
    try:
        import pyarrow
        import pyarrow.parquet
    except ImportError:
        raise missing_extra("parquet", "Reading Parquet") from None
    place = Place(display_name(path))
    with open_input(path) as stream:
        content = stream.read()
    try:
        return Frame(pyarrow.parquet.ParquetFile(pyarrow.BufferReader(content)).read(), place)
    except (pyarrow.ArrowException, OSError) as error:
        raise DeductionError(f"this is not a whole Parquet file: {error}", place) from None


def _plain(value: Any) -> Any:
    """A value as `inputs` takes it: a date or a time as its ISO text."""
    if isinstance(value, datetime.date | datetime.time):
        return value.isoformat()
    if isinstance(value, Decimal):
        return int(value) if value.as_tuple().exponent == 0 else float(value)
    return value.tolist() if hasattr(value, "tolist") else value
