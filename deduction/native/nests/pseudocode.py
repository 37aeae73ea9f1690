"""A loop nest as text for people."""

from collections.abc import Iterable, Iterator

import networkx

from deduction.analysis import size_parameters
from deduction.base.errors import DeductionError
from deduction.logic.builtins import is_builtin
from deduction.logic.clause_sets import GOAL, ClauseSet
from deduction.logic.terms import Predicate, Var, arguments, predicate_of, variables
from deduction.logic.writer import write_term
from deduction.native.lowering import Cell, Table, size_context
from deduction.native.nests.nest import Nest
from deduction.native.nests.steps import Step, Sweep, Update
from deduction.native.nests.sums import Sum
from deduction.native.polyhedra import Affine, Loop, Scan, System, implies
from deduction.native.signature import Array, Extent, Signature

_INDENT = "    "


def pseudocode(program: ClauseSet, root: Predicate = GOAL) -> str:
    """The tables and the inside pass. `+=` and `*` are the semiring's, and ranges include both ends."""
    if root not in program.definitions:
        defined = ", ".join(map(str, list(program.definitions)[:8]))
        raise DeductionError(f"{program.name} has no clauses for {root}. Name one of {defined} with --goal.")
    nest = Nest(program, _assumed_signature(program), root)
    inputs = [_declaration("input", table) for table in nest.tables.values() if table.array]
    tables = [_declaration("table", table) for table in nest.derived]
    return (
        "\n".join([*inputs, *tables, "", *_steps(nest.arrangement.body, size_context(nest.signature))]) + "\n"
    )


def _assumed_signature(program: ClauseSet) -> Signature:
    """Shapes for inputs that nobody has supplied.

    An axis runs from 0 to the size that the clauses connect it with. If there is none, it gets a size
    of its own, named after a variable that indexes it.
    """
    inputs = [p for p in program.inputs if p.arity and p not in program.definitions]
    scalars = [
        p for p in inputs if p in size_parameters(program) or (p.arity == 1 and p.name.endswith("size"))
    ]
    groups, names = networkx.utils.UnionFind(), dict[tuple[Predicate, int], str]()
    for number, clause in enumerate(program.clauses):
        for atom in (clause.head, *clause.body):
            if is_builtin(atom):
                groups.union(*[(number, variable) for variable in variables(atom)])
                continue
            for axis, term in enumerate(arguments(atom)):
                if isinstance(term, Var):
                    groups.union((number, term), (predicate_of(atom), axis))
                    names.setdefault((predicate_of(atom), axis), term.name)
    extents = {groups[scalar, 0]: Extent(scalar.name, 1) for scalar in reversed(scalars)}

    def extent(axis: tuple[Predicate, int]) -> Extent:
        return extents.setdefault(groups[axis], Extent(f"size_{names.get(axis, axis[1])}"))

    arrays = [
        Array(p.name, tuple(extent((p, axis)) for axis in range(p.arity))) for p in inputs if p not in scalars
    ]
    return Signature(tuple(scalar.name for scalar in scalars), tuple(arrays), ragged=False)


def _declaration(kind: str, table: Table) -> str:
    """An argument that follows from the others takes no room, and is shown as `_`."""
    ranges = {axis.position: _range(axis.lower, axis.upper) for axis in table.axes}
    shape = ", ".join(ranges.get(position, "_") for position in range(table.predicate.arity))
    return f"{kind} {write_term(table.predicate.name)}" + (f"[{shape}]" if shape else "")


def _steps(steps: Iterable[Step], context: System) -> Iterator[str]:
    for step in steps:
        if isinstance(step, Sweep):
            body = _steps(step.body, context + step.loop.constraints)
            yield from _nested(Scan(loops=(step.loop,)), body, context)
        else:
            yield from _nested(step.scan, _update(step, context + step.scan.constraints), context)


def _update(update: Update, context: System) -> Iterator[str]:
    item = _cell(update.item)
    if len(update.sums) == 1 and update.sums[0].scan == Scan():
        yield f"{item} = {_product(update.sums[0])}"
        return
    yield f"{item} = zero"
    for total in update.sums:
        yield from _nested(total.scan, [f"{item} += {_product(total)}"], context)


def _nested(scan: Scan, body: Iterable[str], context: System) -> Iterator[str]:
    headers = [f"if {_condition(scan.guard, context)}:"] if scan.guard else []
    headers += map(_loop, scan.loops)
    yield from (_INDENT * depth + header for depth, header in enumerate(headers))
    yield from (_INDENT * len(headers) + line for line in body)


def _loop(loop: Loop) -> str:
    first = _extreme("max", [str(form) if by == 1 else f"ceil(({form}) / {by})" for form, by in loop.lower])
    last = _extreme("min", [str(form) if by == 1 else f"floor(({form}) / {by})" for form, by in loop.upper])
    span = f"{last} down to {first}" if loop.descending else f"{first} to {last}"
    return f"for {loop.variable} from {span}:"


def _range(lower: Iterable[Affine], upper: Iterable[Affine]) -> str:
    return f"{_extreme('max', [*map(str, lower)])} .. {_extreme('min', [*map(str, upper)])}"


def _extreme(function: str, bounds: list[str]) -> str:
    return bounds[0] if len(bounds) == 1 else f"{function}({', '.join(bounds)})"


def _condition(guard: System, context: System) -> str:
    tests = []
    for index, form in enumerate(guard):
        if -form in guard[:index]:
            continue
        smaller = Affine(tuple((name, -c) for name, c in form.terms if c < 0))
        larger, equal = form + smaller, implies(context + guard, -form)
        if not smaller.terms:
            tests.append(f"{Affine(larger.terms)} {'==' if equal else '>='} {-larger.constant}")
        elif larger.constant == -1 and not equal:
            tests.append(f"{smaller} < {larger + 1}")
        else:
            tests.append(f"{smaller} {'==' if equal else '<='} {larger}")
    return " and ".join(tests)


def _product(total: Sum) -> str:
    weight = [] if total.terms.weight is None else [f"weight({total.terms.weight})"]
    return " * ".join([*weight, *map(_cell, total.terms.factors)]) or "one"


def _cell(cell: Cell) -> str:
    name = write_term(cell.predicate.name)
    return f"{name}[{', '.join(map(str, cell.indices))}]" if cell.indices else name
