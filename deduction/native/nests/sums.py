"""What one rule adds to one item, as loops, lookups and tests.

A function is not looped over. Its value is looked up, and the constraints on that value become tests.
So do the constraints on a variable that differs between the lanes of a vector.
"""

from collections.abc import Collection, Iterable, Mapping, Sequence
from dataclasses import dataclass, replace
from itertools import product
from typing import NamedTuple

from deduction.logic.terms import Predicate
from deduction.native.lowering import Cell, Rule, Table, apart, generic, same
from deduction.native.polyhedra import (
    Affine,
    Scan,
    System,
    eliminate,
    equation,
    is_feasible,
    prune,
    scan,
    simplify,
    solve,
    substitute,
)

_MAX_SHIFTED = 4
"""Each variable that may be shifted triples the shifts to try."""


@dataclass(frozen=True)
class Terms:
    """A product for each value of the `variables` that satisfies the constraints.

    The product is that of the `inner` factors, times that of the `outer` ones, which the item determines,
    and the weight. Every pass multiplies in this order, so that all get the same bits. Each of the `lookups`
    is a cell of a function whose last index is a variable of its own, which later ones may use.
    """

    constraints: System
    variables: tuple[str, ...] = ()
    inner: tuple[Cell, ...] = ()
    outer: tuple[Cell, ...] = ()
    lookups: tuple[Cell, ...] = ()
    weight: float | None = None

    @property
    def factors(self) -> tuple[Cell, ...]:
        return self.inner + self.outer

    def substitute(self, values: Mapping[str, Affine]) -> "Terms":
        inner, outer, lookups = (
            tuple(cell.substitute(values) for cell in cells)
            for cells in (self.inner, self.outer, self.lookups)
        )
        constraints = simplify(substitute(self.constraints, values))
        return Terms(constraints, self.variables, inner, outer, lookups, self.weight)


class Filter(NamedTuple):
    """Perhaps a lookup, and then tests."""

    lookup: Cell | None
    tests: System


@dataclass(frozen=True)
class Sum:
    """Terms as code: the guard of the scan, the filters `before` its loops, the loops, those `within`.

    If the sum `is_factored`, the outer factors multiply the result of the loops, and not each term.
    """

    terms: Terms
    before: tuple[Filter, ...]
    scan: Scan
    within: tuple[Filter, ...]
    is_factored: bool


def looked_up(lookup: Cell) -> str:
    """The variable that a lookup gives a value."""
    return lookup.indices[-1].names[0]


def last_lane(variable: str) -> str:
    """The symbol for the value in the last lane that is in use. The variable itself is that of the first."""
    return f"last({variable})"


def rule_terms(rule: Rule, tables: Mapping[Predicate, Table]) -> Terms:
    """A rule's terms, with the factors that its head determines set apart."""
    head = generic(rule.head.predicate)
    solved, rest = solve(rule.constraints + same(rule.head, head), reversed(rule.variables))
    functions = tuple(cell for cell in rule.factors if tables[cell.predicate].is_function)
    factors = tuple(cell for cell in rule.factors if not tables[cell.predicate].is_function)
    free = tuple(name for name in rule.variables if name not in solved)
    found = _with_lookups(Terms(rest, free, factors, lookups=functions).substitute(solved))
    varying = _varying(found)
    is_inner = [bool(cell.names & varying) for cell in found.inner]
    inner = tuple(cell for cell, varies in zip(factors, is_inner, strict=True) if varies)
    outer = tuple(cell for cell, varies in zip(factors, is_inner, strict=True) if not varies)
    return Terms(rule.constraints, rule.variables, inner, outer, functions, rule.clause.weight)


def item_terms(head: Cell, terms: Terms, item: Cell, context: System, taken: Iterable[str]) -> Terms | None:
    """Those of a rule's terms whose head is `item`, if there can be any."""
    names = apart(terms.variables, taken)
    renaming = dict(zip(terms.variables, map(Affine.of, names), strict=True))
    terms = terms.substitute(renaming)
    solved, rest = solve(terms.constraints + same(head.substitute(renaming), item), reversed(names))
    if not is_feasible(rest + context):
        return None
    free = tuple(name for name in names if name not in solved)
    return _with_lookups(replace(terms, constraints=rest, variables=free).substitute(solved))


def sum_of(terms: Terms, context: System, along: str | None = None) -> Sum:
    """Loops over the terms. With `along`, they serve a vector of items that differ in that variable."""
    if along:
        terms = _shifted(terms, context, along)
    varying = _varying(terms)
    is_factored = (
        bool(terms.variables and (terms.outer or terms.weight is not None))
        and not any(cell.names & varying for cell in terms.outer)
        and has_unit_coefficients(terms.constraints)
    )
    system = terms.constraints
    if is_factored:
        # An outer factor is read only where some term has it: no other cell of an input is packed.
        system = simplify(system + without(system, varying))
    hidden = [*map(looked_up, terms.lookups), *([along] if along else [])]
    plain = tuple(form for form in system if not mentions(form, hidden))
    tests = prune(tuple(form for form in system if mentions(form, hidden)), context + plain)
    shadow, known = without(plain + tests, map(looked_up, terms.lookups)), context
    if along and any(form[along] for form in shadow):
        first, last, lane = Affine.of(along), Affine.of(last_lane(along)), Affine.of("lane'")
        shadow = eliminate((*substitute(shadow, {along: lane}), lane - first, last - lane), "lane'")
        known = (*context, *substitute(context, {along: last}), last - first)
    loops = scan(shadow, terms.variables, known)
    if is_factored or terms.lookups:
        guard = prune(tuple(form for form in shadow if not mentions(form, terms.variables)), known)
        loops = Scan(guard, loops.loops)
    early = [cell for cell in terms.lookups if looked_up(cell) not in varying]
    late = [cell for cell in terms.lookups if looked_up(cell) in varying]
    before = _filters(early, [form for form in tests if not mentions(form, varying)])
    within = _filters(late, [form for form in tests if mentions(form, varying)])
    return Sum(terms, before, loops, within, is_factored)


def mentions(form: Affine, names: Collection[str]) -> bool:
    return any(name in names for name in form.names)


def without(system: System, names: Iterable[str]) -> System:
    """What a system implies for its other variables."""
    for name in sorted(names):
        system = eliminate(system, name)
    return system


def has_unit_coefficients(system: System) -> bool:
    """If so, eliminating a variable adds no integer points."""
    return all(abs(coefficient) == 1 for form in system for _, coefficient in form.terms)


def _with_lookups(terms: Terms) -> Terms:
    """A variable for the value of each function. It replaces a loop, unless a key needs that loop."""
    pending = len(terms.lookups)
    while pending:
        done, waiting = terms.lookups[:-pending], list(terms.lookups[-pending:])
        values = {name for cell in waiting for name in cell.indices[-1].names if name in terms.variables}
        cell = min(waiting, key=lambda cell: len(_key_names(cell) & values))
        waiting.remove(cell)
        result, value = Affine.of(f"{cell.predicate.name} {len(done)}"), cell.indices[-1]
        done = (*done, Cell(cell.predicate, (*cell.indices[:-1], result)))
        keys = {name for lookup in done for name in _key_names(lookup)}
        solved, _ = solve(equation(result, value), [name for name in terms.variables if name not in keys])
        terms = replace(
            terms,
            constraints=terms.constraints + equation(result, value),
            variables=tuple(name for name in terms.variables if name not in solved),
            lookups=(*done, *waiting),
        ).substitute(solved)
        pending -= 1
    return terms


def _key_names(lookup: Cell) -> set[str]:
    return {name for index in lookup.indices[:-1] for name in index.names}


def _varying(terms: Terms) -> set[str]:
    """The variables that differ between the terms of one item."""
    varying = set(terms.variables)
    for lookup in terms.lookups:
        if lookup.names & varying:
            varying.add(looked_up(lookup))
    return varying


def _shifted(terms: Terms, context: System, along: str) -> Terms:
    """Count each variable from `along`, or against it, if its loop is then the same in all the lanes.

    J from I to I + W   becomes   J from 0 to W,   with I + J in its place
    """
    bounds = prune(tuple(form for form in terms.constraints if mentions(form, terms.variables)), context)
    if not any(form[along] for form in bounds):
        return terms
    names = terms.variables[:_MAX_SHIFTED]

    def tests(shifts: Sequence[int]) -> tuple[int, int]:
        slopes = [
            form[along] + sum(form[n] * by for n, by in zip(names, shifts, strict=True)) for form in bounds
        ]
        return sum(map(bool, slopes)), sum(map(bool, shifts))

    best = min(product((0, 1, -1), repeat=len(names)), key=tests)
    return terms.substitute(
        {name: Affine.of(name) + Affine.of(along) * by for name, by in zip(names, best, strict=True)}
    )


def _filters(lookups: Sequence[Cell], tests: Sequence[Affine]) -> tuple[Filter, ...]:
    """Each test as soon as its variables have values, so that it guards the lookups after it."""
    names = [*map(looked_up, lookups)]
    turns = [max((at + 1 for at, name in enumerate(names) if form[name]), default=0) for form in tests]
    filters = [
        Filter(lookup, tuple(form for form, turn in zip(tests, turns, strict=True) if turn == at))
        for at, lookup in enumerate([None, *lookups])
    ]
    return tuple(step for step in filters if step.lookup or step.tests)
