"""Finds the two arguments of each relation that the clauses treat as the ends of a span.

In `prefix(Q, I, K) :- next(P, X, Q), prefix(P, I, J), constituent(X, J, K)` the premises lie end to end
within the head. Best scores can then be settled span by span, as CKY does: the items of one span are few
and stay in the cache, where Dijkstra's order alone jumps about the whole chart.

This is only a guess at a good order. If it is wrong, a score improves after it was used, and the run is
repeated without it.
"""

from collections.abc import Container, Iterator, Mapping, Sequence
from itertools import combinations, count

from deduction.agenda.planning import Literal, Relation, Role, Rule
from deduction.logic.terms import Term, arguments, variables

Span = tuple[int, int]

_ATTEMPTS = 10_000


def find_spans(rules: Sequence[Rule], scored: Container[Relation]) -> dict[Relation, Span]:
    """A span for each `scored` relation of one stratum, or none at all."""
    chains = {
        rule: [goal for goal in rule.body if goal.role is Role.PREMISE and goal.relation in scored]
        for rule in rules
        if rule.relation in scored
    }
    if all(len(premises) < 2 for premises in chains.values()):
        return {}
    relations = list(dict.fromkeys(rule.relation for rule in chains))
    position = {relation: at for at, relation in enumerate(relations)}
    due: list[list[Rule]] = [[] for _ in relations]
    for rule, premises in chains.items():
        due[max(position[rule.relation], *(position[goal.relation] for goal in premises), 0)].append(rule)

    def candidates(relation: Relation) -> Iterator[Span]:
        """The last arguments first, which is where grammars have their positions."""
        return reversed(list(combinations(range(relation.predicate.arity), 2)))

    spans: dict[Relation, Span] = {}
    untried = [candidates(relations[0])]
    for attempt in count():
        if not untried or attempt > _ATTEMPTS:
            break
        at = len(untried) - 1
        if (span := next(untried[at], None)) is None:
            untried.pop()
            continue
        spans[relations[at]] = span
        if all(_is_chain(rule, chains[rule], spans) for rule in due[at]):
            if at + 1 == len(relations):
                return spans
            untried.append(candidates(relations[at + 1]))
    return {}


def _is_chain(rule: Rule, premises: list[Literal], spans: Mapping[Relation, Span]) -> bool:
    """Whether the premises can be laid end to end, inwards from the two ends of the head."""

    def ends(relation: Relation, atom: Term) -> list[set[object]]:
        args = arguments(atom)
        return [set(variables(args[at])) or {args[at]} for at in spans[relation]]

    reached, left = ends(rule.relation, rule.head), [ends(goal.relation, goal.atom) for goal in premises]
    for side in (0, 1):
        while touching := next((own for own in left if any(end & reached[side] for end in own)), None):
            left.remove(touching)
            reached[side] = touching[1] if touching[0] & reached[side] else touching[0]
    return not left
