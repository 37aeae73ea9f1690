"""Outside values: the sum over the proofs of a goal, with one use of an item or a clause taken out.

The goal's value is a polynomial in the others, and an outside value is its partial derivative.
"""

from collections import Counter
from collections.abc import Iterable
from itertools import chain
from math import exp, inf
from typing import TYPE_CHECKING, Any

from deduction.agenda.flat import FlatForest, FlatItem
from deduction.agenda.forest import Edge, Item, Node
from deduction.agenda.limits import room_to_work
from deduction.agenda.planning import Origin
from deduction.agenda.values.cycles import Equations, NoSum, solve
from deduction.agenda.values.inside import Inside
from deduction.agenda.values.proofs import Proof
from deduction.base.components import ordered_components
from deduction.base.errors import DeductionError
from deduction.logic.writer import write_term
from deduction.semirings import Algebra

if TYPE_CHECKING:
    from deduction.agenda.values.arrays import FlatOutside


def outside(inside: Inside, goals: Iterable[Item]) -> dict[Node, Any]:
    """The outside value of each item and origin that a proof of one of the goals uses."""
    goals = list(goals)
    if found := _compiled(inside, goals):
        flat, values = found
        items = zip(flat.items(values.nodes.tolist()), values.of_nodes.tolist(), strict=True)
        return dict(chain(items, _by_origin(flat, values, inside.algebra).items()))
    return _in_python(inside, goals)


def outside_of_origins(inside: Inside, goals: list[Item]) -> dict[Origin, Any]:
    """The same for the origins alone, which makes no item of a flat forest."""
    if found := _compiled(inside, goals):
        return _by_origin(*found, inside.algebra)
    return {node: value for node, value in _in_python(inside, goals).items() if isinstance(node, Origin)}


def _compiled(inside: Inside, goals: list[Item]) -> "tuple[FlatForest, FlatOutside] | None":
    flats = {goal.flat if isinstance(goal, FlatItem) else None for goal in goals}
    flat = flats.pop() if len(flats) == 1 else None
    if flat is None or not (values := inside.compiled(flat)) or values.counts:
        return None
    from deduction.agenda.values.arrays import flat_outside

    nodes = [goal.node for goal in goals if isinstance(goal, FlatItem)]
    found = flat_outside(flat, inside.algebra, values, nodes)
    return found and (flat, found)


def _by_origin(flat: FlatForest, values: "FlatOutside", algebra: Algebra) -> dict[Origin, Any]:
    """A fact or a clause has several numbers if its predicate was demanded in several ways."""
    found: dict[Origin, Any] = {}
    for number, value in zip(values.origins.tolist(), values.of_origins.tolist(), strict=True):
        origin = flat.origins[number]
        found[origin] = algebra.plus(found[origin], value) if origin in found else value
    return found


def _in_python(inside: Inside, goals: list[Item]) -> dict[Node, Any]:
    inside.compute(goals)
    algebra, values = inside.algebra, inside.values
    plus = algebra.plus
    result: dict[Node, Any] = dict.fromkeys(goals, algebra.one)
    solved: set[Node] = set()
    with room_to_work():
        for node in reversed(values):
            if node not in result or node in solved or isinstance(node, Origin):
                continue
            members: set[Node] = set()
            if node in inside.cycles:
                members.update(inside.cycles[node])
                result |= _around_cycle(inside, inside.cycles[node], result)
                solved |= members
                if algebra is inside.algebra and algebra.infinity in map(result.get, members):
                    algebra = algebra.with_infinity()
                    plus = algebra.plus
            for item in inside.cycles.get(node, (node,)):
                above = result[item]
                for edge in item.edges:
                    for part, share in zip(edge, _shares(above, edge, values, algebra), strict=True):
                        if part not in members:
                            result[part] = plus(result[part], share) if part in result else share
    return result


def _shares(above: Any, edge: Edge, values: dict[Node, Any], algebra: Algebra) -> list[Any]:
    """For each part of an inference, the product of `above` and all the other parts."""
    times = algebra.times
    shares = [above]
    for part in edge[:-1]:
        shares.append(times(shares[-1], values[part]))
    after = values[edge[-1]]
    for at in range(len(edge) - 2, -1, -1):
        shares[at] = times(shares[at], after)
        after = times(after, values[edge[at]])
    return shares


def _around_cycle(inside: Inside, cycle: list[Item], entering: dict[Node, Any]) -> dict[Node, Any]:
    algebra = inside.algebra
    equations: Equations[Node] = {item: [(entering.get(item, algebra.zero), ())] for item in cycle}
    for item in cycle:
        for edge in item.edges:
            for part, share in zip(edge, _shares(algebra.one, edge, inside.values, algebra), strict=True):
                if part in equations:
                    equations[part].append((share, (item,)))
    try:
        return solve(equations, algebra)
    except NoSum as error:
        raise DeductionError(f"{write_term(cycle[0].term)} is used in its own proofs, and {error}") from None


def expected_uses(inside: Inside, goals: list[Item]) -> dict[Origin, float]:
    """How often a proof of the goals uses each clause and fact, on average. `inside` is in `log`."""
    total = inside.total(goals)
    if total == inf:
        raise DeductionError(
            f"the sum over the proofs of {write_term(goals[0].term)} diverges, so they have no average."
        )
    if total == -inf:
        return {}
    return {
        node: exp(value + inside[node] - total)
        for node, value in outside_of_origins(inside, goals).items()
        if -inf not in (value, inside[node])
    }


def uses_in(proof: Proof) -> Counter[Origin]:
    """How often one proof uses each clause and fact. A shared part is visited once."""
    repeats = Counter({proof: 1})
    uses: Counter[Origin] = Counter()
    for (step,), _ in reversed(list(ordered_components([proof], lambda step: step.children))):
        uses[step.origin] += repeats[step]
        for child in step.children:
            repeats[child] += repeats[step]
    return uses
