"""Turns Python values into the facts of a program's inputs."""

from collections.abc import Iterable, Iterator, Mapping
from itertools import chain, product
from math import inf
from numbers import Integral, Real
from typing import Any

from deduction.base.errors import DeductionError, LimitError, suggestion
from deduction.logic.clause_sets import ClauseSet
from deduction.logic.terms import MAX_DEPTH, Float, Predicate, String, Term, depth, make_list

InputFact = tuple[Term, Any]
"""A ground atom and its weight, which is None for the semiring's one."""


def checked_inputs(program: ClauseSet, inputs: Mapping[str, Any] | None) -> Mapping[str, Any]:
    """The inputs, once it is sure that the program declares each."""
    if inputs is not None and not isinstance(inputs, Mapping):
        raise DeductionError(f'inputs are a dict such as {{"size": 5}}, not a {type(inputs).__name__}.')
    for name in inputs or ():
        declared(program, str(name))
    return inputs or {}


def input_facts(program: ClauseSet, inputs: Mapping[str, Any] | None) -> dict[Predicate, list[InputFact]]:
    """The facts for each input that is supplied. An entry that is False or -inf is no fact."""
    facts: dict[Predicate, list[InputFact]] = {}
    for name, value in checked_inputs(program, inputs).items():
        predicate = declared(program, str(name))
        if value is not None:
            facts.setdefault(predicate, []).extend(
                (term, None if weight is True else weight)
                for term, weight in _entries(predicate, value)
                if weight is not False and not (isinstance(weight, float) and weight == -inf)
            )
    return facts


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


def _entries(predicate: Predicate, value: Any) -> Iterator[InputFact]:
    name, arity = predicate
    if getattr(value, "ndim", 0):
        if value.ndim != arity:
            raise DeductionError(
                f"an array for {predicate} has one axis for each argument, and this has {value.ndim}. "
                "To give the arguments of each fact instead, pass a list of tuples."
            )
        cells = product([name], *map(range, value.shape))
        return zip(cells, value.reshape(-1).tolist(), strict=True)
    if isinstance(value, Mapping):
        return ((_fact(predicate, key), _plain(weight)) for key, weight in value.items())
    value = _plain(value)
    if arity and type(value) is list and _are_plain_rows(value, arity):
        return (((name, *row), None) for row in value)
    if isinstance(value, Iterable) and not isinstance(value, str):
        return ((_fact(predicate, row), None) for row in value)
    return iter([(_fact(predicate, value), None) if arity else (name, value)])


def _are_plain_rows(rows: list[Any], arity: int) -> bool:
    """Whether all are tuples of atoms and integers. No line of Python runs for each."""
    return (
        set(map(type, rows)) == {tuple}
        and set(map(len, rows)) == {arity}
        and set(map(type, chain.from_iterable(rows))) <= {str, int}
    )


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
