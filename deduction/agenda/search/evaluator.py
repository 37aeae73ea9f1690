"""A program made ready to run many times."""

from collections.abc import Iterable, Mapping
from contextlib import suppress
from dataclasses import dataclass, replace
from functools import cached_property
from itertools import chain
from typing import Any

from deduction.agenda.forest import Forest, Item, Table
from deduction.agenda.limits import Limits, TooMuchWork, room_to_work
from deduction.agenda.planning import Demand, Fact, Origin, Relation, Role, Rulebook, demand_for
from deduction.agenda.search.chaining import Run
from deduction.agenda.search.inputs import input_facts
from deduction.agenda.search.policies import Policy, Search
from deduction.agenda.search.strata import Plan, Stratum, stratify
from deduction.agenda.values import log_scorer
from deduction.base.errors import LimitError
from deduction.logic.clause_sets import ClauseSet
from deduction.logic.loading import undefined
from deduction.logic.terms import Predicate, Term, predicate_of
from deduction.logic.unification import match
from deduction.semirings import Algebra, semiring_of

_Facts = dict[Relation, list[Fact]]


@dataclass(frozen=True)
class _Prepared:
    """A plan, with the tables that all its runs share."""

    plan: Plan
    tables: dict[Relation, Table]


class _Rules:
    """The rules of a program, and the two ways to run them."""

    def __init__(self, program: ClauseSet) -> None:
        self.book = Rulebook(program)
        self.demand = Demand(self.book)

    @cached_property
    def top_down(self) -> Demand:
        return Demand(self.book, everywhere=True)

    def differ_on(self, goal: Term) -> bool:
        first, second = (
            {rule.relation for rule in demand.rules_for([demand.relation_for(goal)])}
            for demand in (self.demand, self.top_down)
        )
        return first != second


class Evaluator:
    """Runs a program on changing inputs.

    What depends only on the program and on `inputs` is derived and indexed once, in the first run.
    """

    def __init__(
        self, program: ClauseSet, inputs: Mapping[str, Any] | None = None, *, limits: Limits | None = None
    ) -> None:
        self.program = program
        self.limits = limits or Limits()
        with room_to_work():
            self._inputs = self._facts_of(inputs)
        self._rules: dict[frozenset[Predicate], _Rules] = {}
        self._prepared: dict[object, _Prepared] = {}
        self._rewarding: dict[object, bool] = {}

    def run(
        self,
        inputs: Mapping[str, Any] | None = None,
        *,
        goal: Term | None = "goal",
        policy: Policy | None = None,
        limits: Limits | None = None,
    ) -> Forest:
        """Derive what a goal needs; for None, every predicate that can run bottom-up."""
        limits = limits or self.limits
        with room_to_work(limits.max_depth):
            facts = self._facts_of(inputs)
            rules = self._rules_for(facts)
            if goal is not None:
                self.check(goal)
            try:
                return self._derive(rules.book, rules.demand, facts, goal, policy, limits)
            except LimitError as error:
                if goal is None or isinstance(error, TooMuchWork) or not rules.differ_on(goal):
                    raise
                overflow = error.with_traceback(None)
            # A predicate such as a derivative has infinitely many items, and few that are called.
            with suppress(LimitError):
                return self._derive(rules.book, rules.top_down, facts, goal, policy, limits)
            raise overflow

    @property
    def predicates(self) -> list[Predicate]:
        """Those that the program defines or declares."""
        return list(dict.fromkeys([*self.program.definitions, *self.program.inputs]))

    def bottom_up(self) -> list[Predicate]:
        """The predicates whose items are ground without any argument being given."""
        demand = self._rules_for({}).demand
        return [predicate for predicate in self.predicates if demand.runs_bottom_up(Relation(predicate))]

    def check(self, goal: Term) -> None:
        """Refuse a goal whose predicate the program does not know."""
        predicate = predicate_of(goal)
        if predicate not in self.program.definitions and predicate not in self.program.inputs:
            raise undefined(predicate, self.predicates)

    def _derive(
        self,
        book: Rulebook,
        demand: Demand,
        facts: _Facts,
        goal: Term | None,
        policy: Policy | None,
        limits: Limits,
    ) -> Forest:
        rewards = policy is not None and self._has_rewards(policy, book, facts)
        if policy and rewards and not policy.prunes and policy.priority is None:
            # The first goal to leave the agenda need not be the best.
            policy = None
        everything_varies = policy is not None and not facts
        if goal is None:
            roots = list(filter(demand.runs_bottom_up, map(Relation, self.predicates)))
        else:
            roots = [demand.relation_for(goal)]
            if roots[0].mode:
                call = demand_for(roots[0], goal)
                facts = facts | {call.relation: [(call.atom, Origin(call.atom))]}
        key = (demand, frozenset(facts), *roots, policy is not None)
        if key not in self._prepared:
            rules = demand.rules_for(roots)
            derived = {rule.relation for rule in rules}
            changing = {*facts, *(r for r in derived if everything_varies or r.whole in facts)}
            plan = stratify(rules, roots, changing, ranked=bool(policy))
            run = self._start(book, {}, {}, limits)
            for stratum in plan.static:
                run.close(stratum)
            self._prepared[key] = _Prepared(plan, run.tables)
        prepared = self._prepared[key]
        run = self._start(book, dict(prepared.tables), facts, limits)
        for stratum in prepared.plan.varying:
            search = _search(policy, stratum, roots, goal, rewards) if policy and stratum.ranked else None
            run.close(stratum, search)
        return Forest([] if goal is None else run.tables[roots[0]].find(goal), run.tables)

    def _start(self, book: Rulebook, tables: dict[Relation, Table], facts: _Facts, limits: Limits) -> Run:
        def facts_of(relation: Relation) -> Iterable[Fact]:
            key = relation if relation.demand else relation.whole
            return chain(book.facts.get(key, ()), self._inputs.get(key, ()), facts.get(key, ()))

        return Run(tables, facts_of, limits)

    def _facts_of(self, inputs: Mapping[str, Any] | None) -> _Facts:
        return {
            Relation(predicate): [(term, Origin(term, weight)) for term, weight in facts]
            for predicate, facts in input_facts(self.program, inputs).items()
        }

    def _rules_for(self, facts: _Facts) -> _Rules:
        """Those of the program without the factors that are not supplied."""
        missing = self.program.optional - {relation.predicate for relation in (*self._inputs, *facts)}
        if missing not in self._rules:
            self._rules[missing] = _Rules(self.program.without_factors(missing))
        return self._rules[missing]

    def _has_rewards(self, policy: Policy, book: Rulebook, facts: _Facts) -> bool:
        """Whether any weight is better than one."""
        algebra = semiring_of(policy.semiring)
        if (book, algebra.scale) not in self._rewarding:
            origins = [rule.origin for rules in book.rules.values() for rule in rules if rule.origin]
            self._rewarding[book, algebra.scale] = _rewards(
                algebra, chain(origins, _origins(book.facts), _origins(self._inputs))
            )
        return self._rewarding[book, algebra.scale] or _rewards(algebra, _origins(facts))


def _origins(facts: _Facts) -> Iterable[Origin]:
    return (origin for listed in facts.values() for _, origin in listed)


def _rewards(algebra: Algebra, origins: Iterable[Origin]) -> bool:
    score = log_scorer(algebra)
    return any(score(origin) > 0 for origin in origins)


def _search(
    policy: Policy, stratum: Stratum, roots: list[Relation], goal: Term | None, rewards: bool
) -> Search:
    weighed = {call.relation for rule in stratum.rules for call in rule.body if call.role is Role.PREMISE}

    def is_goal(table: Table, item: Item) -> bool:
        return goal is not None and table.relation == roots[0] and match(goal, item.term) is not None

    searched = weighed.union(roots).intersection(stratum.relations)
    if any(
        call.role is Role.FILTER and call.relation in stratum.relations and not call.relation.demand
        for rule in stratum.rules
        if not rule.relation.demand
        for call in rule.calls
    ):
        # A filter that waits for a dear proof may yet allow a cheap one, so the search cannot stop.
        policy = replace(policy, best_first=False)
    staged = rewards and policy.prunes and not policy.best_first
    return Search(policy, set(stratum.relations) - searched, is_goal, staged=staged)
