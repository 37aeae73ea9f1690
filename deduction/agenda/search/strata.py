"""Divides the rules for a goal into groups that are derived one after another."""

from collections import defaultdict
from collections.abc import Iterable, Set
from dataclasses import dataclass

from deduction.agenda.joins import Join, compile_join
from deduction.agenda.planning import Literal, Relation, Role, Rule
from deduction.base.components import ordered_components


class Stratum:
    """Relations that grow together. Each join is compiled when an item first needs it."""

    def __init__(self, relations: list[Relation], rules: list[Rule], *, ranked: bool = False) -> None:
        self.relations, self.rules, self.ranked = relations, rules, ranked
        self._joins: dict[Relation | None, list[Join]] = {}
        self._triggers: dict[Relation | None, list[tuple[Rule, Literal | None]]] = defaultdict(list)
        members = set(relations)
        for rule in rules:
            triggers = [call for call in rule.calls if call.relation in members]
            for call in triggers:
                self._triggers[call.relation].append((rule, call))
            if not triggers:
                self._triggers[None].append((rule, None))
        self.may_deepen = any(
            rule.builds_terms for triggers in self._triggers.values() for rule, call in triggers if call
        )
        self._live = {relation for relation in self._triggers if relation is not None}

    def joins(self, relation: Relation | None) -> list[Join]:
        """What a new item of a relation sets off; for None, the joins that need no item of this stratum."""
        if relation not in self._joins:
            self._joins[relation] = [
                compile_join(rule, trigger, self._live, ranked=self.ranked)
                for rule, trigger in self._triggers.get(relation, ())
            ]
        return self._joins[relation]


@dataclass(frozen=True, eq=False)
class Plan:
    """The strata in order: those that are the same in every run, and then the others."""

    static: list[Stratum]
    varying: list[Stratum]


def stratify(rules: list[Rule], roots: list[Relation], changing: Set[Relation], *, ranked: bool) -> Plan:
    """Plan the runs whose facts differ only in `changing`.

    If `ranked`, all that varies is one stratum, so that a search can stop before any relation is complete.
    """
    defining: dict[Relation, list[Rule]] = defaultdict(list)
    for rule in rules:
        defining[rule.relation].append(rule)

    def callees(relation: Relation) -> Iterable[Relation]:
        return [call.relation for rule in defining[relation] for call in rule.calls]

    def stratum(relations: list[Relation], *, ranked: bool = False) -> Stratum:
        return Stratum(relations, [rule for member in relations for rule in defining[member]], ranked=ranked)

    static, varying = [], []
    varies = set(changing)
    for group, _ in ordered_components(roots, callees):
        if any(member in varies or not varies.isdisjoint(callees(member)) for member in group):
            varies.update(group)
            varying.append(group)
        else:
            static.append(stratum(group))
    if not ranked:
        return Plan(static, [stratum(group) for group in varying])

    # A filter costs nothing however dear its proof is, so the search must not wait for one.
    filters = [
        call.relation
        for group in varying
        for members in [set(group)]
        for member in group
        for rule in defining[member]
        for call in rule.calls
        if call.role in (Role.FILTER, Role.NEGATION) and call.relation not in members and not member.demand
    ]
    complete = {relation for group, _ in ordered_components(filters, callees) for relation in group}
    first = [group for group in varying if group[0] in complete or not defining[group[0]]]
    searched = [
        member for group in varying if group[0] not in complete and defining[group[0]] for member in group
    ]
    return Plan(static, [*map(stratum, first), stratum(searched, ranked=True)])
