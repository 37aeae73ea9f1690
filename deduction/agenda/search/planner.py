"""The plans for the goals of one program. They do not depend on its facts, so its evaluators share them."""

from collections.abc import Set
from functools import cached_property
from threading import RLock
from typing import Any

from deduction.agenda.facts import Facts
from deduction.agenda.planning import Demand, Relation, Rulebook
from deduction.agenda.search.strata import Plan, stratify
from deduction.logic.clause_sets import ClauseSet
from deduction.logic.terms import Predicate, Term

_SHARED = 16
"""The programs whose planners are remembered."""
_SHARED_CLAUSES = 1000
"""A larger program is mostly facts, which would be kept alive for little gain."""


class Planner:
    """The rules of a program, and the two ways to run them."""

    def __init__(self, program: ClauseSet) -> None:
        self.program = program
        self.book = Rulebook(program)
        self.demand = Demand(self.book)
        self.lock = RLock()
        """Planning fills caches, in several steps."""
        self.work = 0
        """What its larger runs would have cost in Python so far, in inferences."""
        self.typical = 0.0
        """The same for one of its recent runs."""
        self.schedules: dict[object, Any] = {}
        """For the compiled back end."""
        self._plans: dict[object, Plan] = {}
        self._facts: dict[Relation, Facts] = {}

    @cached_property
    def top_down(self) -> Demand:
        return Demand(self.book, everywhere=True)

    def differ_on(self, goal: Term) -> bool:
        """Whether `demand` and `top_down` derive different relations for a goal."""
        with self.lock:
            first, second = (
                {rule.relation for rule in demand.rules_for([demand.relation_for(goal)])}
                for demand in (self.demand, self.top_down)
            )
        return first != second

    def plan(self, demand: Demand, roots: list[Relation], supplied: Set[Relation], *, ranked: bool) -> Plan:
        """For runs that differ in the `supplied` relations. In a search without any, everything varies."""
        key = (demand, frozenset(supplied), *roots, ranked)
        with self.lock:
            if key not in self._plans:
                rules = demand.rules_for(roots)
                given = any(not relation.demand for relation in supplied)
                derived = {rule.relation for rule in rules}
                changing = {*supplied, *(r for r in derived if (ranked and not given) or r.whole in supplied)}
                self._plans[key] = stratify(rules, roots, changing, ranked=ranked)
            return self._plans[key]

    def facts(self, relation: Relation) -> list[Facts]:
        """Those among the clauses."""
        if relation not in self.book.facts:
            return []
        if relation not in self._facts:
            self._facts[relation] = Facts(self.book.facts[relation])
        return [self._facts[relation]]


_planners: dict[tuple[int, frozenset[Predicate]], tuple[ClauseSet, Planner]] = {}
"""By the identity of a program, which is kept alive: equal clauses at other places must not be confused."""
_lock = RLock()


def planner_for(program: ClauseSet, missing: frozenset[Predicate]) -> Planner:
    """That of the program without the factors that are `missing`."""
    if len(program.clauses) > _SHARED_CLAUSES:
        return Planner(program.without_factors(missing))
    key = id(program), missing
    with _lock:
        known = _planners.pop(key, None) or (program, Planner(program.without_factors(missing)))
        _planners[key] = known
        if len(_planners) > _SHARED:
            del _planners[next(iter(_planners))]
    return known[1]
