"""One sum, term by term: adding it up, and handing an item's share down to its factors."""

from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from dataclasses import replace
from functools import reduce

from deduction.llvm.builder import INT, Value, Variable
from deduction.native.codegen.chart import Chart
from deduction.native.codegen.machine import Element, Reversible, Share
from deduction.native.lowering import Cell
from deduction.native.nests import Sum, Terms
from deduction.native.polyhedra import Scan


class Total:
    """A running sum in registers, which starts at zero unless it is given."""

    def __init__(self, chart: Chart, start: Element | None = None) -> None:
        self._arithmetic, self._builder = chart.arithmetic, chart.code.ir
        self._parts = [Variable(chart.code, part) for part in start or chart.arithmetic.zero()]
        self._empty_in = None if start else self._builder.block
        """The block of code in which it is known to be zero."""

    def get(self) -> Element:
        return tuple(part.get() for part in self._parts)

    def add(self, term: Element, passed: Value | None, *, is_first: bool = False) -> None:
        """Add a term in the lanes that passed their tests."""
        arithmetic = self._arithmetic
        if passed is not None:
            pairs = zip(term, arithmetic.zero(), strict=True)
            term = tuple(arithmetic.lanes.choose(passed, part, zero) for part, zero in pairs)
        if not (is_first or self._builder.block is self._empty_in):
            term = arithmetic.plus(self.get(), term)
        self._empty_in = None
        for variable, part in zip(self._parts, term, strict=True):
            variable.set(part)


@contextmanager
def entered(chart: Chart, total: Sum) -> Iterator[Chart]:
    """The chart just outside the loops of a sum."""
    with chart.code.provided(total.scan.guard), chart.filtered(total.before) as here:
        yield here


@contextmanager
def looped(chart: Chart, total: Sum) -> Iterator[Chart]:
    """The chart at each term."""
    with chart.code.scan(Scan(loops=total.scan.loops)), chart.filtered(total.within) as here:
        yield here


def product(chart: Chart, cells: Sequence[Cell], weight: float | None = None) -> Element | None:
    """None is the product of no factors."""
    factors = [chart.load(cell) for cell in cells]
    factors += [] if weight is None else [chart.arithmetic.constant(weight)]
    return reduce(chart.arithmetic.times, factors) if factors else None


def outer_product(chart: Chart, terms: Terms) -> Element | None:
    return product(chart, terms.outer, terms.weight)


def times(chart: Chart, inner: Element | None, outer: Element | None) -> Element:
    if inner and outer:
        return chart.arithmetic.times(inner, outer)
    return inner or outer or chart.arithmetic.constant(None)


def term(chart: Chart, terms: Terms) -> Element:
    return times(chart, product(chart, terms.inner), outer_product(chart, terms))


def add_up(chart: Chart, total: Sum, into: Total, *, is_first: bool = False) -> None:
    """`is_first` says that there is at most one term, and nothing to add it to."""
    terms = total.terms
    with entered(chart, total) as outside:
        if not total.is_factored:
            _loop(outside, total, terms, into, is_first=is_first)
            return
        partial = Total(outside)
        _loop(replace(outside, passed=None), total, replace(terms, outer=(), weight=None), partial)
        into.add(times(outside, partial.get(), outer_product(outside, terms)), outside.passed)


def _loop(chart: Chart, total: Sum, terms: Terms, into: Total, *, is_first: bool = False) -> None:
    """If a term may count twice, the last loop takes two at a time, from its middle to both its ends.

    That halves the steps that wait for one another, and leaves no remainder.
    """
    code, loops = chart.code, total.scan.loops
    if not (loops and chart.arithmetic.is_idempotent and not total.within):
        with looped(chart, total) as inside:
            into.add(term(inside, terms), chart.lanes.both(chart.passed, inside.passed), is_first=is_first)
        return
    with code.scan(Scan(loops=loops[:-1])):
        first, last = code.limits(loops[-1])
        with code.count(0, code.ir.ashr(code.ir.sub(last, first), INT(1)), descending=True) as step:
            pair = []
            for end in (code.add(first, step), code.ir.sub(last, step)):
                code.bind([loops[-1].variable], [end])
                pair.append(term(chart, terms))
            into.add(chart.arithmetic.plus(*pair), chart.passed)


def hand_down(chart: Chart, total: Sum, prepared: Share, item: Element) -> None:
    """Give each factor of each term the term's portion of an item's share."""
    terms, arithmetic, lanes = total.terms, chart.arithmetic, chart.lanes
    assert isinstance(arithmetic, Reversible)
    if not any(map(chart.has_share, terms.factors)):
        return
    with entered(chart, total) as outside:
        if not total.is_factored:
            with looped(outside, total) as inside:
                portion = arithmetic.portion(prepared, item, term(inside, terms))
                for cell in terms.factors:
                    inside.collect(cell, portion)
            return
        outer = outer_product(outside, terms)
        portions = [Variable(chart.code, lanes.constant(arithmetic.nothing)) for _ in prepared]
        with looped(outside, total) as inside:
            portion = arithmetic.portion(prepared, item, times(inside, product(inside, terms.inner), outer))
            for cell in terms.inner:
                inside.collect(cell, portion)
            for variable, part in zip(portions, portion, strict=True):
                part = (
                    part if inside.passed is None else lanes.choose(inside.passed, part, arithmetic.nothing)
                )
                variable.set(arithmetic.collect(variable.get(), part))
        for cell in terms.outer:
            outside.collect(cell, tuple(variable.get() for variable in portions))
