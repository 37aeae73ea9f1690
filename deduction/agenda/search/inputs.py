"""Turns Python values into the facts of a program's inputs."""

from collections.abc import Iterable, Mapping
from math import inf
from numbers import Integral, Real
from typing import Any

from deduction.base.errors import DeductionError, LimitError, suggestion
from deduction.logic.clause_sets import ClauseSet
from deduction.logic.columns import Categories, Column, Columns, transposed
from deduction.logic.terms import MAX_DEPTH, Float, Predicate, String, Term, depth, make_list
from deduction.tables import as_input

InputFact = tuple[Term, Any]
"""A ground atom and its weight, which is None for the semiring's one."""

_CONSTANTS = frozenset({str, int})
_PLAIN_WEIGHTS = frozenset({float, int, type(None)})


def checked_inputs(program: ClauseSet, inputs: Mapping[str, Any] | None) -> Mapping[str, Any]:
    """The inputs, once it is sure that the program declares each. Tables and graphs become `Columns`."""
    if inputs is not None and not isinstance(inputs, Mapping):
        raise DeductionError(f'inputs are a dict such as {{"size": 5}}, not a {type(inputs).__name__}.')
    return {name: as_input(value, declared(program, str(name))) for name, value in (inputs or {}).items()}


def input_facts(program: ClauseSet, inputs: Mapping[str, Any] | None) -> dict[Predicate, list[InputFact]]:
    """The facts for each input that is supplied, one by one."""
    facts: dict[Predicate, list[InputFact]] = {}
    for predicate, columns in input_columns(program, inputs):
        rows = zip(columns.atoms(predicate.name), columns.listed_weights(), strict=True)
        facts.setdefault(predicate, []).extend(rows)
    return facts


def input_columns(program: ClauseSet, inputs: Mapping[str, Any] | None) -> list[tuple[Predicate, Columns]]:
    """The facts for each input that is supplied. An entry that is False or -inf is no fact."""
    found = []
    for name, value in checked_inputs(program, inputs).items():
        if value is not None:
            predicate = declared(program, str(name))
            found.append((predicate, _without_absent(_columns(predicate, value))))
    return found


def declared(program: ClauseSet, name: str) -> Predicate:
    """The input called `arc` or `arc/2`."""
    found = [predicate for predicate in program.inputs if name in (predicate.name, str(predicate))]
    if len(found) > 1:
        raise DeductionError(f"the input {name} could be {' or '.join(map(str, found))}: name it in full.")
    if not found:
        hint = suggestion(name, (predicate.name for predicate in program.inputs))
        raise DeductionError(
            f'{name} is not an input of {program.name}.{hint} Declare an input with ":- dynamic name/arity."'
        )
    return found[0]


def _columns(predicate: Predicate, value: Any) -> Columns:
    if isinstance(value, Columns):
        return _checked(predicate, value)
    if getattr(value, "ndim", 0):
        return _cells(predicate, value)
    if isinstance(value, Mapping):
        weights = list(value.values())
        if not _PLAIN_WEIGHTS.issuperset(map(type, weights)):
            weights = list(map(_plain, weights))
        return Columns(_transposed(predicate, list(value)), weights)
    value = _plain(value)
    if isinstance(value, Iterable) and not isinstance(value, str):
        rows = list(value)
        return Columns(_transposed(predicate, rows), None if predicate.arity else [None] * len(rows))
    return Columns(_transposed(predicate, [value])) if predicate.arity else Columns((), [value])


def _checked(predicate: Predicate, given: Columns) -> Columns:
    if len(given.columns) != predicate.arity:
        raise DeductionError(f"{predicate} needs a column for each argument, not {len(given.columns)}.")
    weights = () if given.weights is None else (given.weights,)
    if len(set(map(len, (*given.columns, *weights)))) > 1:
        raise DeductionError(f"the columns and weights of {predicate} differ in length.")
    columns: list[Column] = []
    for column in given.columns:
        if isinstance(column, Categories):
            if len(column) and not 0 <= column.codes.min() <= column.codes.max() < len(column.terms):
                raise DeductionError(f"a column of {predicate} has a code that stands for no term.")
            columns.append(column)
        elif _holds_numbers(column):
            columns.append(column)
        else:
            columns.append([_term(predicate, value) for value in column])
    return Columns(tuple(columns), given.weights)


def _holds_numbers(column: Any) -> bool:
    """Whether it is an array of integers, or of floats without NaN."""
    return hasattr(column, "dtype") and column.dtype.kind in "iuf" and bool((column == column).all())


def _cells(predicate: Predicate, array: Any) -> Columns:
    """A fact for each cell of an array."""
    import numpy as np

    if array.ndim != predicate.arity:
        raise DeductionError(
            f"an array for {predicate} has one axis for each argument, and this has {array.ndim}. "
            "To give the arguments of each fact instead, pass a list of tuples."
        )
    if type(array) is not np.ndarray or array.dtype.kind not in "biuf":
        positions = np.indices(tuple(array.shape)).reshape(array.ndim, -1)
        return Columns(tuple(positions), array.reshape(-1).tolist())
    cells = np.nonzero(array if array.dtype == bool else array != -inf)
    return Columns(cells, None if array.dtype == bool else array[cells])


def _transposed(predicate: Predicate, rows: list[Any]) -> tuple[Column, ...]:
    """The columns of some rows. No line of Python runs for each if they hold only atoms and integers."""
    kinds = set(map(type, rows))
    if predicate.arity == 1 and kinds <= _CONSTANTS:
        return (rows,)
    if kinds == {tuple} and set(map(len, rows)) == {predicate.arity}:
        columns: tuple[Any, ...] = transposed(rows, range(predicate.arity))
        if all(_CONSTANTS.issuperset(map(type, column)) for column in columns):
            return columns
    return transposed([_fact(predicate, row) for row in rows], range(1, predicate.arity + 1))


def _without_absent(given: Columns) -> Columns:
    """The rows whose weight is not False or -inf, with None for a weight that is True."""
    weights = given.weights
    if weights is None:
        return given
    if getattr(getattr(weights, "dtype", None), "kind", "") in ("i", "u", "f"):
        present = weights != -inf
        if present.all():
            return given
        kept, weights = present.nonzero()[0].tolist(), weights[present]
    else:
        weights = given.listed_weights()
        if _PLAIN_WEIGHTS.issuperset(map(type, weights)) and -inf not in weights:
            return Columns(given.columns, weights)
        kept = [
            row
            for row, weight in enumerate(weights)
            if weight is not False and not (isinstance(weight, float) and weight == -inf)
        ]
        weights = [None if weights[row] is True else weights[row] for row in kept]
    return Columns(tuple(_rows_of(column, kept) for column in given.columns), weights)


def _rows_of(column: Column, rows: list[int]) -> Column:
    if isinstance(column, Categories):
        return Categories(column.codes[rows], column.terms)
    return [column[row] for row in rows] if isinstance(column, list) else column[rows]


def _plain(value: Any) -> Any:
    """A scalar of numpy or torch as one of Python."""
    return value.item() if getattr(value, "ndim", None) == 0 else value


def _fact(predicate: Predicate, row: Any) -> Term:
    is_row = isinstance(row, tuple) or (isinstance(row, list) and predicate.arity != 1)
    args = row if is_row else (row,)
    if len(args) != predicate.arity:
        raise DeductionError(f"a fact of {predicate} is a tuple of {predicate.arity}, not {row!r:.60}.")
    if all(type(argument) in (str, int) for argument in args):
        return (predicate.name, *args) if args else predicate.name
    try:
        fact = (predicate.name, *[_term(predicate, argument) for argument in args])
        if depth(fact) <= MAX_DEPTH:
            return fact
    except RecursionError:
        pass
    raise LimitError(f"a fact of {predicate} may be at most {MAX_DEPTH} levels deep, or list elements long.")


def _term(predicate: Predicate, value: Any) -> Term:
    if type(value) in (str, int, Float, String):
        term: Term = value
        return term
    value = _plain(value)
    if isinstance(value, tuple) and len(value) > 1 and isinstance(value[0], str):
        parts: list[Term] = [str(value[0])]
        for argument in value[1:]:
            parts.append(_term(predicate, argument))
        return tuple(parts)
    if isinstance(value, list):
        return make_list([_term(predicate, element) for element in value])
    if isinstance(value, bool):
        return "true" if value else "false"
    if isinstance(value, str):
        return str(value)
    if isinstance(value, Real) and value == value:
        return int(value) if isinstance(value, Integral) else Float(float(value))
    raise DeductionError(
        f"{value!r:.60} cannot be an argument of {predicate}. Use a string, a number, a list, "
        'or a tuple such as ("f", 1) for f(1).'
    )
