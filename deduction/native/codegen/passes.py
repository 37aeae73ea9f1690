"""The inside pass, and the outside pass, which is the same nest run backwards."""

from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from functools import partial

from deduction.llvm.builder import Variable
from deduction.native.codegen.blocks import sweep_in_blocks
from deduction.native.codegen.chart import GOAL_CELL, Chart
from deduction.native.codegen.group import Group
from deduction.native.codegen.machine import Reversible
from deduction.native.codegen.products import Product
from deduction.native.codegen.rows import NextRows
from deduction.native.codegen.sums import Total, add_up, hand_down
from deduction.native.nests import Contraction, Step, Sum, Sweep, Update, updates
from deduction.native.protocol import Slot


def inside(chart: Chart, group: Group) -> None:
    for product in _all_products(chart, group):
        product.before_inside()
    _forwards(chart, group, chart.arrangement.body, NextRows(chart, group))


def outside(chart: Chart, group: Group) -> None:
    _start(chart, group)
    for product in _all_products(chart, group):
        product.before_outside()
    _backwards(chart, group, chart.arrangement.body)
    for product in _all_products(chart, group):
        product.after_outside()


def _forwards(chart: Chart, group: Group, steps: Sequence[Step], rows: NextRows | None = None) -> None:
    for step in steps:
        if isinstance(step, Sweep) and step.triangles and chart.arithmetic.is_idempotent and chart.across:
            sweep_in_blocks(chart, step, partial(_forwards, chart, group, step.body))
            continue
        if isinstance(step, Sweep):
            with chart.code.loop(step.loop):
                chart.obey_stop()
                if rows:
                    rows.fetch()
                _forwards(chart, group, step.body)
            continue
        sums, contractions = _divided(chart, step)
        if not any(contraction.is_alone for contraction in contractions):
            with _items(chart, group, step) as here:
                total = Total(here)
                for part in sums:
                    add_up(here, part, total)
                here.store(step.item, here.arithmetic.finish(total.get()))
        for contraction in contractions:
            Product(chart, group, contraction, step.item).inside()


def _backwards(chart: Chart, group: Group, steps: Sequence[Step]) -> None:
    """The items that were not kept are computed again first."""
    transient = chart.arrangement.transient
    _forwards(chart, group, [s for s in steps if isinstance(s, Update) and s.item.predicate in transient])
    for step in reversed(steps):
        if isinstance(step, Sweep):
            with chart.code.loop(step.loop, backwards=True):
                chart.obey_stop()
                _backwards(chart, group, step.body)
            continue
        sums, contractions = _divided(chart, step)
        if sums := [part for part in sums if any(map(chart.has_share, part.terms.factors))]:
            with _items(chart, group, step) as here:
                assert isinstance(here.arithmetic, Reversible)
                item = here.load(step.item)
                prepared = here.arithmetic.prepare(here.share(step.item), item)
                for part in sums:
                    hand_down(here, part, prepared, item)
        for contraction in contractions:
            Product(chart, group, contraction, step.item).outside()


def _start(chart: Chart, group: Group) -> None:
    """The goal's share is its instance's weight. In a spare lane it stays nothing."""
    if not chart.has_goal:
        return
    code = chart.code
    with group.members(chart) as (own, _, instance):
        assert isinstance(own.arithmetic, Reversible)
        weight, kind = Variable(code, own.lanes.constant(own.arithmetic.whole)), own.lanes.element
        with code.when(code.compare(code.read(chart.job, Slot.WEIGHTS), "!=", 0)):
            weight.set(code.ir.load(code.element(group.data(Slot.WEIGHTS), instance, kind), typ=kind))
        code.ir.store(weight.get(), own.address(GOAL_CELL, chart.task.parts))


def _divided(chart: Chart, update: Update) -> tuple[list[Sum], list[Contraction]]:
    """The sums that are computed term by term, and those that are matrix products."""
    contractions = [found for found in update.contractions if id(found) in chart.storage.scratch]
    return [s for s in update.sums if not any(s is found.whole for found in contractions)], contractions


def _all_products(chart: Chart, group: Group) -> Iterator[Product]:
    for _, update in updates(chart.arrangement.body):
        for contraction in _divided(chart, update)[1]:
            yield Product(chart, group, contraction, update.item)


@contextmanager
def _items(chart: Chart, group: Group, update: Update) -> Iterator[Chart]:
    with group.charts(chart) as own, own.points(update.scan, vectors=chart.arrangement.over_cells) as here:
        if update.scan.loops and any(total.scan.loops for total in update.sums):
            chart.obey_stop()
        yield here
