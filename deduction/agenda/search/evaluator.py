"""Runs one program for many goals and inputs."""

from collections.abc import Iterable, Mapping
from contextlib import suppress
from dataclasses import replace
from functools import partial
from itertools import chain
from typing import TYPE_CHECKING, Any

from deduction.agenda.facts import Facts
from deduction.agenda.forest import EVERYTHING, Forest, Item, Keep, Table
from deduction.agenda.limits import Limits, TooMuchWork, room_to_work
from deduction.agenda.planning import Demand, Origin, Relation, Role, Rulebook, demand_for
from deduction.agenda.search.backends import Backends, Job, Outgrown, Supplied
from deduction.agenda.search.fallback import Fallback
from deduction.agenda.search.inputs import input_columns
from deduction.agenda.search.planner import Planner, planner_for
from deduction.agenda.search.policies import Policy, Search
from deduction.agenda.search.strata import Stratum
from deduction.agenda.values import log_scorer
from deduction.base.errors import LimitError
from deduction.base.progress import Report, silent
from deduction.logic.clause_sets import ClauseSet
from deduction.logic.loading import undefined
from deduction.logic.terms import Predicate, Term, predicate_of
from deduction.logic.unification import match
from deduction.semirings import Algebra, semiring_of

if TYPE_CHECKING:
    from deduction.agenda.compiled import Stored


class Evaluator:
    """Runs a program on changing inputs, in Python until the job proves large and then in machine code.

    What depends only on the program and on `inputs` is derived and indexed once, in the first run.
    `report` hears how a long run is going.
    """

    def __init__(
        self,
        program: ClauseSet,
        inputs: Mapping[str, Any] | None = None,
        *,
        limits: Limits | None = None,
        report: Report = silent,
    ) -> None:
        self.program = program
        self.limits = limits or Limits()
        self._given = inputs
        with room_to_work():
            self._inputs = self._facts_of(inputs)
        self._backends = Backends(self._inputs, report)
        self._planners: dict[frozenset[Predicate], Planner] = {}
        self._fallbacks: dict[Planner, Fallback] = {}
        self._rewarding: dict[object, bool] = {}

    def __reduce__(self) -> tuple[Any, ...]:
        return partial(Evaluator, limits=self.limits), (self.program, self._given)

    def run(
        self,
        inputs: Mapping[str, Any] | None = None,
        *,
        goal: Term | None = "goal",
        policy: Policy | None = None,
        limits: Limits | None = None,
        keep: Keep = EVERYTHING,
    ) -> Forest:
        """Derive what a goal needs; for None, every predicate that can run bottom-up. `keep` has edges."""
        derived = self.derive(inputs, goal=goal, policy=policy, limits=limits, keep=keep)
        return derived if isinstance(derived, Forest) else derived.forest

    def derive(
        self,
        inputs: Mapping[str, Any] | None = None,
        *,
        goal: Term | None = "goal",
        policy: Policy | None = None,
        limits: Limits | None = None,
        keep: Keep = EVERYTHING,
    ) -> "Forest | Stored":
        """As `run`, but compiled code gives its own tables, which need hold no more than is to be kept."""
        limits = limits or self.limits
        with room_to_work(limits.max_depth):
            facts = self._facts_of(inputs)
            planner = self._planner_for(facts)
            by_rules = partial(self._by_rules, planner, facts, goal, policy, limits, keep)
            if goal is None:
                return by_rules()
            self.check(goal)
            if planner not in self._fallbacks:
                self._fallbacks[planner] = Fallback(planner.program, self._inputs)
            return self._fallbacks[planner].after(by_rules, goal, facts, limits, policy)

    def _by_rules(
        self,
        planner: Planner,
        facts: Supplied,
        goal: Term | None,
        policy: Policy | None,
        limits: Limits,
        keep: Keep,
    ) -> "Forest | Stored":
        try:
            return self._derive(planner, planner.demand, facts, goal, policy, limits, keep)
        except LimitError as error:
            if goal is None or isinstance(error, TooMuchWork) or not planner.differ_on(goal):
                raise
            overflow = error.with_traceback(None)
        # A predicate such as a derivative has infinitely many items, and few that are called.
        with suppress(LimitError):
            return self._derive(planner, planner.top_down, facts, goal, policy, limits, keep)
        raise overflow

    @property
    def predicates(self) -> list[Predicate]:
        """Those that the program defines or declares."""
        return list(dict.fromkeys([*self.program.definitions, *self.program.inputs]))

    def bottom_up(self) -> list[Predicate]:
        """The predicates whose items are ground without any argument being given."""
        planner = self._planner_for({})
        with planner.lock:
            return [p for p in self.predicates if planner.demand.runs_bottom_up(Relation(p))]

    def check(self, goal: Term) -> None:
        """Refuse a goal whose predicate the program does not know."""
        predicate = predicate_of(goal)
        if predicate not in self.program.definitions and predicate not in self.program.inputs:
            raise undefined(predicate, self.predicates)

    def _derive(
        self,
        planner: Planner,
        demand: Demand,
        facts: Supplied,
        goal: Term | None,
        policy: Policy | None,
        limits: Limits,
        keep: Keep,
    ) -> "Forest | Stored":
        rewards = policy is not None and self._has_rewards(policy, planner.book, facts)
        if policy and rewards and not policy.prunes and policy.priority is None:
            # The first goal to leave the agenda need not be the best.
            policy = None
        with planner.lock:
            if goal is None:
                roots = list(filter(demand.runs_bottom_up, map(Relation, self.predicates)))
            else:
                roots = [demand.relation_for(goal)]
        if goal is not None and roots[0].mode:
            call = demand_for(roots[0], goal)
            facts = {**facts, call.relation: [Facts([(call.atom, Origin(call.atom))])]}
        job = Job(
            planner, planner.plan(demand, roots, facts.keys(), ranked=bool(policy)), roots, facts, limits
        )

        def in_python(patience: int | None) -> Forest:
            def search(stratum: Stratum) -> Search | None:
                return _search(policy, stratum, roots, goal, rewards) if policy and stratum.ranked else None

            tables = self._backends.in_python(job, patience, search)
            return Forest([] if goal is None else tables[roots[0]].find(goal), tables)

        patience = None if policy else self._backends.patience(job, keep)
        if patience != 0:
            with suppress(Outgrown):
                return in_python(patience)
        from deduction.agenda.compiled import Stored

        run = self._backends.compiled(job, keep)
        return in_python(None) if run is None else Stored(run, None if goal is None else roots[0], goal)

    def _facts_of(self, inputs: Mapping[str, Any] | None) -> Supplied:
        facts: dict[Relation, list[Facts]] = {}
        for predicate, columns in input_columns(self.program, inputs):
            facts.setdefault(Relation(predicate), []).append(Facts(columns, predicate.name))
        return facts

    def _planner_for(self, facts: Supplied) -> Planner:
        """That of the program without the factors that are not supplied."""
        missing = self.program.optional - {relation.predicate for relation in (*self._inputs, *facts)}
        if missing not in self._planners:
            self._planners[missing] = planner_for(self.program, missing)
        return self._planners[missing]

    def _has_rewards(self, policy: Policy, book: Rulebook, facts: Supplied) -> bool:
        """Whether any weight is better than one."""
        algebra = semiring_of(policy.semiring)
        if (book, algebra.scale) not in self._rewarding:
            origins = [rule.origin for rules in book.rules.values() for rule in rules if rule.origin]
            origins += [origin for listed in book.facts.values() for _, origin in listed]
            self._rewarding[book, algebra.scale] = _rewards(algebra, chain(origins, _origins(self._inputs)))
        return self._rewarding[book, algebra.scale] or _rewards(algebra, _origins(facts))


def _origins(facts: Supplied) -> Iterable[Origin]:
    return (origin for blocks in facts.values() for block in blocks for _, origin in block.listed)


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
