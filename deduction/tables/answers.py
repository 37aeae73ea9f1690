"""Answers as a table: a column for each variable of the query, and one for the values."""

from collections.abc import Iterator
from importlib.util import find_spec
from itertools import chain
from typing import Any

from deduction.base.errors import DeductionError, MissingDependencyError
from deduction.logic.columns import Categories, Column, Columns, terms_in
from deduction.logic.terms import Float, Term, Var, arguments, is_ground
from deduction.semirings import value_text
from deduction.tables.cells import cell_of, text_of
from deduction.tables.frames import LIBRARIES

_CHUNK = 1 << 16


def answers_frame(query: Term, answers: Columns, library: str | None, *, valued: bool) -> Any:
    """A data frame of pandas, polars or pyarrow; by default, of the first of them that is installed."""
    import narwhals

    if library not in (None, *LIBRARIES):
        raise DeductionError(f"{library!r} is not a library of tables. Choose {', '.join(LIBRARIES)}.")
    wanted = [library] if library else LIBRARIES
    installed: Any = next(filter(find_spec, wanted), None)
    if installed is None:
        raise MissingDependencyError(f"A table needs {' or '.join(wanted)}. Run: pip install {wanted[0]}")
    columns = {name: _typed(column) for name, column in _variables(query, answers).items()}
    if valued or not columns:
        values = answers.weights
        columns["value"] = values if hasattr(values, "dtype") else _typed(list(map(_as_term, values)))
    return narwhals.from_dict(columns, backend=installed).to_native()


def answers_text(query: Term, answers: Columns, delimiter: str, *, valued: bool) -> Iterator[str]:
    """The lines of a CSV or TSV file, the header first."""
    columns = _variables(query, answers)
    cells = {name: _cells(column) for name, column in columns.items()}
    if valued or not columns:
        cells["value"] = map(cell_of, map(_as_term, _elements(answers.weights)))
    yield delimiter.join(cells) + "\n"
    for row in zip(*cells.values(), strict=True):
        yield delimiter.join(row) + "\n"


def _variables(query: Term, answers: Columns) -> dict[str, Column]:
    """An argument that is open but has no name, such as `_` or `f(X)`, is called by its position."""
    columns = {}
    for number, (argument, column) in enumerate(zip(arguments(query), answers.columns, strict=True), 1):
        if isinstance(argument, Var) and not argument.name.startswith("_"):
            columns[argument.name] = column
        elif not is_ground(argument):
            columns[f"arg{number}"] = column
    return columns


def _as_term(value: Any) -> Term:
    if type(value) is float:
        return Float(value)
    return value if type(value) is int else value_text(value)


def _cells(column: Column) -> Iterator[str]:
    if isinstance(column, Categories):
        return map(list(map(cell_of, column.terms)).__getitem__, _elements(column.codes))
    return map(cell_of, column if isinstance(column, list) else map(_as_term, _elements(column)))


def _elements(values: Any) -> Iterator[Any]:
    """Those of a list or an array. Only a few of an array's are Python objects at a time."""
    if isinstance(values, list):
        return iter(values)
    return chain.from_iterable(values[at : at + _CHUNK].tolist() for at in range(0, len(values), _CHUNK))


def _typed(column: Column) -> Any:
    """A column of a frame has one type. Terms of several kinds, and integers past 64 bits, become text."""
    if not isinstance(column, Categories | list):
        return column
    terms = terms_in(column)
    if all(isinstance(term, Float) for term in terms):
        return [term.value for term in terms if isinstance(term, Float)]
    texts = {term: text_of(term) for term in set(terms)}
    return list(map(texts.__getitem__, terms))
