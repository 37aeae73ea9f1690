"""How much of each input, and of each table, the proofs of the goal can use."""

from contextlib import suppress

from deduction.logic.clause_sets import ClauseSet
from deduction.logic.terms import Predicate
from deduction.native.lowering import demanded, flatten, most
from deduction.native.nests.costs import form_of
from deduction.native.polyhedra import OverBudgetError, limited, project
from deduction.native.signature import Signature
from deduction.native.workload import Form

_BUDGET = 200_000
"""Half a second or so. Without bounds a kernel only computes more cells than it needs."""


def input_reach(
    program: ClauseSet, signature: Signature, root: Predicate
) -> list[tuple[str, int, list[Form]]]:
    """Each input and axis whose useful length the scalars bound, with those bounds."""
    flat, found = flatten(program, root, signature.predicates), []
    scalars = {most(name): name for name in signature.scalars}
    with suppress(OverBudgetError), limited(_BUDGET):
        domains = demanded(flat.clauses, signature, flat.of(root))
        for array in signature.arrays:
            for axis in range(len(array.axes) if array.predicate in domains else 0):
                name, bounds = f"#{axis}", list[Form]()
                for bound in project(domains[array.predicate], [name, *scalars]):
                    if bound[name] < 0 and len(bound.terms) > 1:
                        terms, constant, divisor = form_of(bound.without(name) - bound[name], -bound[name])
                        bounds.append(([(scalars[symbol], by) for symbol, by in terms], constant, divisor))
                if bounds:
                    found.append((array.name, axis, bounds))
    return found
