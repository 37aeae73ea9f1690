"""Arithmetic while a program runs.

A calculation that goes wrong only fails at first. It becomes an error if the rest of its body holds,
so `Y is 1 / X, nonzero(X)` means the same in either order.
"""

from collections.abc import Iterator
from dataclasses import replace

from deduction.agenda.limits import Monitor, exceeded
from deduction.agenda.planning import Literal, Rule
from deduction.base.errors import DeductionError, LimitError
from deduction.logic.builtins import Number, calculate
from deduction.logic.terms import Term, Var, arguments, variables
from deduction.logic.unification import match, substitute
from deduction.logic.writer import write_term

_UNBOUNDED = ("inf", "infinite")


class Arithmetic:
    """The built-ins of one run that the generated code does not inline."""

    def __init__(self, monitor: Monitor) -> None:
        self._monitor = monitor
        self._failures: dict[tuple[Rule, Literal, tuple[tuple[Var, Term], ...]], str] = {}

    def calculate(self, expression: Term, values: list[Term], rule: Rule, goal: Literal) -> Number | None:
        """The value of an expression, given those of its variables; None if it has none."""
        bindings = dict(zip(variables(expression), values, strict=True))
        try:
            return calculate(substitute(expression, bindings))
        except LimitError as error:
            raise LimitError(f"{rule.relation.predicate} keeps growing: {error}", goal.place) from None
        except DeductionError as error:
            self._failures[rule, goal, tuple(bindings.items())] = error.message
            return None

    def between(self, low: Term, high: Term, only: int | None, rule: Rule, goal: Literal) -> range:
        """The integers that `between/3` enumerates; `only` that one, if the body allows no other."""
        if only is not None:
            return range(only, only + self.within(low, high, only, rule, goal))
        if isinstance(low, int) and isinstance(high, int):
            self._monitor.spend(rule, max(0, high - low))
            return range(low, high + 1)
        if high in _UNBOUNDED:
            raise exceeded(rule, "between/3 has no upper bound", "max_inferences")
        self._refuse((low, high), rule, goal)
        return range(0)

    def within(self, low: Term, high: Term, value: Term, rule: Rule, goal: Literal) -> bool:
        """Whether `between/3` holds. It does not for a value that it would never enumerate."""
        if isinstance(low, int) and (isinstance(high, int) or high in _UNBOUNDED):
            return isinstance(value, int) and low <= value and (not isinstance(high, int) or value <= high)
        self._refuse((low, high), rule, goal)
        return False

    def _refuse(self, bounds: tuple[Term, Term], rule: Rule, goal: Literal) -> None:
        bindings = match(("", *arguments(goal.atom)[:2]), ("", *bounds)) or {}
        message = f"the bounds of between/3 are integers, not {' and '.join(map(write_term, bounds))}."
        self._failures[rule, goal, tuple(bindings.items())] = message

    def failures(self) -> Iterator[tuple[Rule, DeductionError]]:
        """For each calculation that went wrong, the rest of its rule, and the error if that holds."""
        failures, self._failures = self._failures, {}
        for (rule, goal, bindings), message in failures.items():
            rest = tuple(other for other in rule.body if other is not goal)
            yield replace(rule, body=rest).substitute(dict(bindings)), DeductionError(message, goal.place)
