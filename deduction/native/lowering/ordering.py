"""An order in which every item comes after those that it needs (after Feautrier 1992).

Predicates that call one another share a loop. Each is given a time, an affine form of its arguments, so
that no item needs a later one. Items of the same time are ordered by scheduling again, inside the loop.
"""

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass, field
from itertools import combinations, permutations
from math import inf

import networkx

from deduction.logic.terms import Predicate
from deduction.native.lowering.rules import Rule
from deduction.native.lowering.tables import Cell, Table, coordinates
from deduction.native.polyhedra import Affine, System, equation, is_feasible, minimum
from deduction.native.refusal import NoOrderError

MAX_TRIALS = 5_000
"""The times that are tried for the predicates of one loop."""

Times = Mapping[Predicate, Affine]


@dataclass(frozen=True)
class Stage:
    """A loop over time. At each time its `body` runs in order, on the items of that time."""

    times: Times
    body: tuple["Stage | Predicate", ...]


@dataclass(frozen=True)
class _Need:
    """The head of a rule needs one of its factors, wherever the constraints hold."""

    rule: Rule
    factor: Cell
    constraints: System
    known: dict[Affine, float] = field(default_factory=dict)

    @property
    def ends(self) -> tuple[Predicate, Predicate]:
        return self.factor.predicate, self.rule.head.predicate

    def delay(self, times: Times) -> Affine:
        return time_of(self.rule.head, times) - time_of(self.factor, times)

    def least_delay(self, times: Times) -> float:
        delay = self.delay(times)
        if (varying := Affine(delay.terms)) not in self.known:
            self.known[varying] = minimum(varying, self.constraints) if delay.terms else 0
        return self.known[varying] + delay.constant


def time_of(cell: Cell, times: Times) -> Affine:
    return times[cell.predicate].substitute(
        dict(zip(coordinates(len(cell.indices)), cell.indices, strict=True))
    )


def schedule(
    tables: Sequence[Table], rules: Sequence[Rule], context: System, *, wavefronts: bool = False
) -> tuple[Stage | Predicate, ...]:
    """The order of evaluation for the predicates that `rules` define.

    With `wavefronts`, one loop orders all the items if it can, as the width does for spans. That leaves the
    most items independent of one another.
    """
    needs = [_Need(rule, factor, rule.constraints + context) for rule in rules for factor in rule.factors]
    return _order({table.predicate: table for table in tables}, needs, wavefronts)


def _order(
    tables: Mapping[Predicate, Table], needs: Sequence[_Need], wavefronts: bool
) -> tuple[Stage | Predicate, ...]:
    graph = networkx.DiGraph()
    graph.add_nodes_from(tables)
    graph.add_edges_from(need.ends for need in needs if need.factor.predicate in tables)
    components = networkx.condensation(graph)
    steps: list[Stage | Predicate] = []
    for component in networkx.topological_sort(components):
        members = {p: table for p, table in tables.items() if p in components.nodes[component]["members"]}
        inner = [need for need in needs if all(end in members for end in need.ends)]
        if not inner:
            steps += members
            continue
        times = _wavefront(members, inner) if wavefronts else None
        times = times or next(_all_times(members, inner), None)
        if times is None:
            reason = (
                "an item that this clause derives may depend on itself, so no order of loops computes it."
            )
            raise NoOrderError(reason, inner[0].rule.clause.place)
        steps.append(Stage(times, _order(members, _tied(inner, times), wavefronts)))
    return tuple(steps)


def _tied(needs: Sequence[_Need], times: Times) -> list[_Need]:
    """The needs between items of the same time."""
    tied = [_Need(n.rule, n.factor, n.constraints + equation(n.delay(times), Affine())) for n in needs]
    return [need for need in tied if is_feasible(need.constraints)]


def _wavefront(tables: Mapping[Predicate, Table], needs: Sequence[_Need]) -> Times | None:
    """Times that leave no cycle among the predicates of one time."""
    for times in _all_times(tables, needs):
        tied = networkx.DiGraph([need.ends for need in needs if need.least_delay(times) <= 0])
        if networkx.is_directed_acyclic_graph(tied):
            return times
    return None


def _all_times(tables: Mapping[Predicate, Table], needs: Sequence[_Need]) -> Iterator[Times]:
    """Times by which nothing is needed too early, and something is needed strictly later."""
    trials = iter(range(MAX_TRIALS))

    def extend(times: Times, *, pairs: bool) -> Iterator[Times]:
        shifted = _shift(times, [need for need in needs if all(end in times for end in need.ends)])
        if shifted is None or next(trials, None) is None:
            return
        # Neighbours first, so that a wrong choice fails at once.
        near = [end for need in needs if any(e in times for e in need.ends) for end in need.ends]
        waiting = next((predicate for predicate in [*near, *tables] if predicate not in times), None)
        if waiting is None:
            yield shifted
            return
        for time in _candidates(tables[waiting], pairs=pairs):
            yield from extend({**times, waiting: time}, pairs=pairs)

    for pairs in (False, True):
        for times in extend({}, pairs=pairs):
            if any(is_feasible((*need.constraints, need.delay(times) - 1)) for need in needs):
                yield times


def _candidates(table: Table, *, pairs: bool) -> list[Affine]:
    """Single arguments come first: a chart filled by end and then start keeps one column in the cache."""
    free = [Affine.of(name) for name in coordinates(table.predicate.arity) if name not in table.redundant]
    sums = [a + b for a, b in combinations(free, 2)]
    double = [*(a - b for a, b in permutations(free, 2)), *sums, *(-form for form in sums)] if pairs else []
    # In J = 2 U, it may be J that keeps step with the other predicates.
    free += [
        Affine.of(name) for name, form in table.redundant.items() if any(abs(c) > 1 for _, c in form.terms)
    ]
    return [*free, *(-form for form in free), *double, Affine()]


def _shift(times: Times, needs: Sequence[_Need]) -> Times | None:
    """The times plus the least constants that leave no delay negative (Bellman-Ford), if there are any."""
    delays = []
    for need in needs:
        if (delay := need.least_delay(times)) == -inf:
            return None
        delays.append((*need.ends, delay))
    offsets = dict.fromkeys(times, 0)
    for _ in range(len(times) + 1):
        early = [
            (head, offsets[factor] - d) for factor, head, d in delays if offsets[head] + d < offsets[factor]
        ]
        if not early:
            return {predicate: time + offsets[predicate] for predicate, time in times.items()}
        for head, offset in early:
            offsets[head] = max(offsets[head], int(offset))
    return None
