"""Several steps of a sweep at once, for sums that gain a term at each step.

The terms that the step before the block had run in one loop, with a total for each step in a register. That
loads the factors in common once, and has one exit to foresee in place of several. The few newer terms follow
in straight code. It changes the order of a sum, so it serves only maxima, whose bits stay the same.
"""

from collections.abc import Callable
from functools import reduce

from deduction.llvm.builder import INT, Value, Variable
from deduction.native.codegen.chart import Chart
from deduction.native.codegen.sums import Total, add_up, term
from deduction.native.nests import Sweep, Triangle, Update

_STEPS = 4


def sweep_in_blocks(chart: Chart, sweep: Sweep, single_step: Callable[[], None]) -> None:
    """The first steps, which have the fewest terms, run singly. The last block ends with the sweep."""
    code, name, sign = chart.code, sweep.loop.variable, -1 if sweep.loop.descending else 1
    first, last = code.limits(sweep.loop)
    start, length = last if sweep.loop.descending else first, code.length(first, last)
    done = Variable(code, INT(0))
    with code.forever() as finished:
        left = code.ir.sub(length, done.get())
        with code.when(code.compare(left, "<=", 0)):
            code.ir.branch(finished)
        chart.obey_stop()
        before, *steps = [
            code.add(start, code.multiply(code.add(done.get(), at), sign)) for at in range(-1, _STEPS)
        ]
        tests = [code.compare(done.get(), ">", 0), code.compare(code.ir.and_(left, INT(_STEPS - 1)), "==", 0)]
        for step in (before, steps[0]):
            code.bind([name], [step])
            tests += [code.holds(triangle.guard) for triangle in sweep.triangles]
        for triangle in sweep.triangles:
            low, high = code.limits(triangle.sum.scan.loops[0])
            tests.append(code.compare(low, "<=", high))
        with code.ir.if_else(reduce(code.ir.and_, tests)) as (whole, single):
            with whole:
                _block(chart, sweep, before, steps)
                done.set(code.add(done.get(), _STEPS))
            with single:
                code.bind([name], [steps[0]])
                single_step()
                done.set(code.add(done.get(), 1))


def _block(chart: Chart, sweep: Sweep, before: Value, steps: list[Value]) -> None:
    code, name = chart.code, sweep.loop.variable
    older = {id(t.sum): (t, _older_terms(chart, t, name, before, steps)) for t in sweep.triangles}
    for at, step in enumerate(steps):
        for update in sweep.body:
            assert isinstance(update, Update)
            code.bind([name], [step])
            with code.scan(update.scan):
                total = Total(chart)
                for part in update.sums:
                    if id(part) not in older:
                        add_up(chart, part, total)
                        continue
                    triangle, totals = older[id(part)]
                    with code.provided(part.scan.guard):
                        total.add(totals[at].get(), None)
                        _newer_terms(chart, triangle, name, steps[: at + 1], total)
                chart.store(update.item, chart.arithmetic.finish(total.get()))


def _older_terms(
    chart: Chart, triangle: Triangle, name: str, before: Value, steps: list[Value]
) -> list[Total]:
    """A step that does not have the sum repeats the first, which keeps it inside the tables."""
    code, totals, safe = chart.code, [Total(chart) for _ in steps], []
    for step in steps:
        code.bind([name], [step])
        safe.append(code.ir.select(code.holds(triangle.guard), step, steps[0]))
    code.bind([name], [before])
    with code.loop(triangle.sum.scan.loops[0]):
        for step, total in zip(safe, totals, strict=True):
            code.bind([name], [step])
            total.add(term(chart, triangle.sum.terms), None)
    return totals


def _newer_terms(chart: Chart, triangle: Triangle, name: str, steps: list[Value], total: Total) -> None:
    """For the last of the steps, the term that each of them has added."""
    code = chart.code
    for step in steps:
        code.bind([name], [step])
        code.bind([triangle.sum.scan.loops[0].variable, name], [code.affine(triangle.end), steps[-1]])
        total.add(term(chart, triangle.sum.terms), None)
