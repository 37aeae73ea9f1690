"""Sums that gain one term at each step of a sweep, so that several steps can share a loop.

    for I from U - 1 down to 0:
        for J from I to U - 1:
            m[I, U] += r[I, J] * l[J, U]

The terms that one step has are there for the next steps too, and read nothing that those steps write.
"""

from collections.abc import Sequence

from deduction.native.lowering import same
from deduction.native.nests.steps import Step, Triangle, Update
from deduction.native.nests.sums import Sum
from deduction.native.polyhedra import Affine, Loop, is_feasible


def triangles(sweep: Loop, body: Sequence[Step]) -> tuple[Triangle, ...]:
    """There are none unless each step computes single items."""
    updates = [step for step in body if isinstance(step, Update) and not step.scan.loops]
    if len(updates) < len(body):
        return ()
    return tuple(
        Triangle(total, update.scan.guard + total.scan.guard, end)
        for update in updates
        for total in update.sums
        if (end := _moving_end(total, sweep)) is not None and _is_ready(total, sweep, updates)
    )


def _moving_end(total: Sum, sweep: Loop) -> Affine | None:
    """The new term of each step, if one bound of the loop moves outwards by one and no other moves."""
    if len(total.scan.loops) != 1 or total.before or total.within or total.is_factored:
        return None
    (loop,), step = total.scan.loops, -1 if sweep.descending else 1
    for moving, fixed, outwards in ((loop.lower, loop.upper, -1), (loop.upper, loop.lower, 1)):
        (form, divisor), *others = moving
        is_steady = not others and divisor == 1 and form[sweep.variable] * step == outwards
        if is_steady and not any(bound[sweep.variable] for bound, _ in fixed):
            return form
    return None


def _is_ready(total: Sum, sweep: Loop, updates: Sequence[Update]) -> bool:
    """Whether each factor is the same at every step, or else is never written in the sweep."""
    any_step = {sweep.variable: Affine.of("step'")}
    return not any(
        is_feasible(total.terms.constraints + same(cell, update.item.substitute(any_step)))
        for cell in total.terms.factors
        for update in updates
        if sweep.variable in cell.names and cell.predicate == update.item.predicate
    )
