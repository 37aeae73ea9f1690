"""What `findall/3`, `bagof/3`, `setof/3` and the aggregates make of the solutions of a goal."""

from collections.abc import Callable, Iterator
from typing import Any

from deduction.agenda.resolution.bindings import Bindings
from deduction.base.errors import DeductionError
from deduction.logic.builtins import COMPARISONS, calculate, number_term
from deduction.logic.library import sorted_set
from deduction.logic.terms import Term, arguments, make_list, predicate_of, standard_order, variables
from deduction.logic.writer import write_term

Solutions = Callable[[Term], list[Any]]
"""A copy of a template for each solution of the goal, in Prolog's order."""

_OPERATIONS = {
    ("count", 0),
    ("sum", 1),
    ("bag", 1),
    ("set", 1),
    ("max", 1),
    ("min", 1),
    ("max", 2),
    ("min", 2),
}


def collect(call: Any, solutions: Solutions, bindings: Bindings) -> Iterator[None]:
    """Unify the result of a call with each value that it has, in turn. The caller undoes the bindings."""
    name, template = call[0], bindings.resolved(call[1])
    if name == "findall":
        if bindings.unify(call[3], make_list(solutions(template), *call[4:])):
            yield
        return
    if name.startswith("aggregate"):
        _check(template)
    if name != "aggregate_all":
        groups = _groups(template, bindings.resolved(call[2]), solutions, bindings)
    elif len(call) == 5:
        groups = iter([[arguments(p)[1] for p in sorted_set(solutions(("-", call[2], template)))]])
    else:
        groups = iter([solutions(template)])
    mark = len(bindings.trail)
    for found in groups:
        if name in ("bagof", "setof"):
            result: Term | None = make_list(sorted_set(found) if name == "setof" else found)
        else:
            result = _aggregate(template, found)
        if result is not None and bindings.unify(call[-1], result):
            yield
        bindings.undo(mark)


def _groups(template: Term, goal: Term, solutions: Solutions, bindings: Bindings) -> Iterator[list[Any]]:
    """The solutions for each value of the free variables, which are bound to it meanwhile."""
    hidden = variables(template)
    while predicate_of(goal) == ("^", 2):
        hidden += variables(arguments(goal)[0])
        goal = arguments(goal)[1]
    witness = ("free", "", *(variable for variable in variables(goal) if variable not in hidden))
    groups: dict[Term, list[Any]] = {}
    for pair in solutions(("-", witness, template)):
        groups.setdefault(bindings.frozen(pair[1])[0], []).append(pair)
    for key in sorted(groups, key=standard_order):
        for pair in groups[key]:
            bindings.unify(pair[1], witness)
        yield [bindings.resolved(pair[2]) for pair in groups[key]]


def _folded(function: str, result: Term, values: list[Term]) -> Term:
    for value in values:
        result = number_term(calculate((function, result, value)))
    return result


def _check(template: Term) -> None:
    parts = [template] if predicate_of(template) in _OPERATIONS else arguments(template)
    if not parts or not all(predicate_of(part) in _OPERATIONS for part in parts):
        raise DeductionError(
            f"{write_term(template)[:40]} is no aggregate. They are count, sum(X), max(X), min(X), "
            "max(X, Witness), min(X, Witness), bag(X) and set(X)."
        )


def _aggregate(template: Any, found: list[Any]) -> Term | None:
    """The aggregate of the copies of a template; None for the maximum or minimum of nothing."""
    name, arity = operation = predicate_of(template)
    if operation not in _OPERATIONS:
        parts = [_aggregate(template[at], [copy[at] for copy in found]) for at in range(1, arity + 1)]
        return None if None in parts else (name, *parts)
    if name == "count":
        return len(found)
    values = [copy[1] for copy in found]
    if name in ("bag", "set"):
        return make_list(sorted_set(values) if name == "set" else values)
    if name == "sum":
        return _folded("+", 0, values)
    if not found:
        return None
    if arity == 1:
        return _folded(name, values[0], values)
    is_better, best = COMPARISONS[">" if name == "max" else "<"], found[0]
    for copy in found:
        if is_better(calculate(copy[1]), calculate(best[1])):
            best = copy
    return name, number_term(calculate(best[1])), best[2]
