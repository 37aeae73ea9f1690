"""Systems of affine constraints over the integers, solved by Fourier-Motzkin elimination.

A constraint is a form that must be at least 0. An equation is a constraint together with its negation.
"""

from collections.abc import Collection, Iterable, Iterator, Mapping
from contextlib import contextmanager
from contextvars import ContextVar
from dataclasses import dataclass
from math import gcd, inf
from typing import TypeAlias

from deduction.base.errors import DeductionError
from deduction.logic.linear import Affine

MAX_CONSTRAINTS = 1_000
"""In one system. Elimination can square their number, though not with difference bounds."""


System: TypeAlias = tuple[Affine, ...]

FALSE: System = (Affine(constant=-1),)


class OverBudgetError(Exception):
    """The work inside `limited` is used up."""


class TooTangledError(OverBudgetError, DeductionError):
    """An elimination would give more than `MAX_CONSTRAINTS`."""


@dataclass
class _Budget:
    left: int

    def spend(self, work: int) -> None:
        self.left -= work
        if self.left < 0:
            raise OverBudgetError


_budget: ContextVar[_Budget | None] = ContextVar("budget", default=None)


@contextmanager
def limited(constraints: int) -> Iterator[None]:
    """Let elimination go through only so many constraints. Unlike a time limit, that is repeatable."""
    token = _budget.set(_Budget(constraints))
    try:
        yield
    finally:
        _budget.reset(token)


def equation(left: Affine, right: Affine) -> System:
    return (left - right, right - left)


def substitute(forms: Iterable[Affine], values: Mapping[str, Affine]) -> tuple[Affine, ...]:
    return tuple([form.substitute(values) for form in forms])


def simplify(system: Iterable[Affine]) -> System:
    """The same integer points, with only the tightest of parallel constraints."""
    tightest: dict[tuple[tuple[str, int], ...], int] = {}
    for form in system:
        terms, constant = form.terms, form.constant
        if not terms:
            if constant < 0:
                return FALSE
            continue
        if abs(terms[0][1]) > 1 and (divisor := gcd(*(c for _, c in terms))) > 1:
            terms, constant = tuple([(name, c // divisor) for name, c in terms]), constant // divisor
        if constant < tightest.get(terms, inf):
            tightest[terms] = constant
    return tuple([Affine(terms, constant) for terms, constant in tightest.items()])


def eliminate(system: System, name: str) -> System:
    """What the system implies for the other names. Exact when the coefficients of `name` are 1 or -1."""
    if budget := _budget.get():
        budget.spend(len(system))
    lower, upper, rest = [], [], []
    for form in system:
        if (coefficient := form[name]) > 0:
            lower.append((form, coefficient))
        elif coefficient < 0:
            upper.append((form, -coefficient))
        else:
            rest.append(form)
    for low, coefficient in lower:
        if coefficient == 1 and (-low, 1) in upper:
            return simplify(form - low * form[name] if form[name] else form for form in system)
    if len(rest) + len(lower) * len(upper) > MAX_CONSTRAINTS:
        raise TooTangledError("its arithmetic is too tangled to solve.")
    return simplify(rest + [low * b + high * a for low, a in lower for high, b in upper])


def project(system: Iterable[Affine], kept: Collection[str] = ()) -> System:
    """What the system implies for the names in `kept`."""
    current = simplify(system)
    while True:
        signs: dict[str, list[int]] = {}
        for form in current:
            for name, coefficient in form.terms:
                if name not in kept:
                    signs.setdefault(name, [0, 0])[coefficient > 0] += 1
        if not signs:
            return current
        current = eliminate(current, min(signs, key=lambda name: signs[name][0] * signs[name][1]))


def is_feasible(system: Iterable[Affine]) -> bool:
    """False only if no integer point satisfies the system."""
    return project(system) != FALSE


def implies(system: System, constraint: Affine) -> bool:
    """True only if the constraint holds at every integer point of the system."""
    if any(form.terms == constraint.terms and form.constant <= constraint.constant for form in system):
        return True
    try:
        return not is_feasible((*system, -constraint - 1))
    except TooTangledError:
        return False


def prune(constraints: System, context: System = ()) -> System:
    """The constraints without those that follow from the context and the others."""
    kept = list(constraints)
    for constraint in reversed(constraints):
        others = [form for form in kept if form is not constraint]
        if implies((*context, *others), constraint):
            kept = others
    return tuple(kept)


def minimum(form: Affine, system: System) -> float:
    """A lower bound of a form over a system: an int, minus infinity, or infinity if there is no point."""
    bounds = project((*system, Affine.of("?") - form), ["?"])
    return inf if bounds == FALSE else max((-b.constant for b in bounds if b["?"] > 0), default=-inf)


def solve(system: Iterable[Affine], unknowns: Iterable[str]) -> tuple[dict[str, Affine], System]:
    """Use equations to express unknowns by other names, the first ones by preference.

    Returns the expressions, and the constraints that are left on the other names.
    """
    current, pending = simplify(system), list(unknowns)
    solved: dict[str, Affine] = {}
    while True:
        present = set(current)
        equations = [form for form in current if -form in present]
        found = next(((name, form) for name in pending for form in equations if form[name] == -1), None)
        if found is None:
            return solved, current
        name, form = found
        value = {name: form.without(name)}
        solved = {other: old.substitute(value) for other, old in solved.items()} | value
        current = simplify(substitute(current, value))
        pending.remove(name)
