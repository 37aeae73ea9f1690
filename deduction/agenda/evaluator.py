"""A program made ready to run many times."""

from collections.abc import Iterable, Mapping
from dataclasses import dataclass
from itertools import chain
from typing import Any

from deduction.agenda.chaining import Run
from deduction.agenda.demand import Demand, demand_for
from deduction.agenda.forest import Forest, Item, Table
from deduction.agenda.inputs import input_facts
from deduction.agenda.inside import log_scorer
from deduction.agenda.limits import Limits, room_to_work
from deduction.agenda.policies import Policy, Search
from deduction.agenda.rules import Fact, Origin, Relation, Role, Rulebook
from deduction.agenda.strata import Plan, Stratum, stratify
from deduction.logic.loading import undefined
from deduction.logic.program import Program
from deduction.logic.terms import Predicate, Term, predicate_of
from deduction.logic.unification import match
from deduction.semirings import Algebra, semiring_of

_Facts = dict[Relation, list[Fact]]


@dataclass(frozen=True)
class _Prepared:
    """A plan, with the tables that all its runs share."""

    plan: Plan
    tables: dict[Relation, Table]


class Evaluator:
    """Runs a program on changing inputs.

    What depends only on the program and on `inputs` is derived and indexed once, in the first run.
    """

    def __init__(
        self, program: Program, inputs: Mapping[str, Any] | None = None, *, limits: Limits | None = None
    ) -> None:
        self.program = program
        self.limits = limits or Limits()
        with room_to_work():
            self._inputs = self._facts_of(inputs)
        self._books: dict[frozenset[Predicate], tuple[Rulebook, Demand]] = {}
        self._prepared: dict[object, _Prepared] = {}
        self._rewarding: dict[object, bool] = {}

    def run(
        self,
        inputs: Mapping[str, Any] | None = None,
        *,
        goal: Term | None = "goal",
        policy: Policy | None = None,
    ) -> Forest:
        """Derive what a goal needs; for None, every predicate that can run bottom-up."""
        with room_to_work(self.limits.max_depth):
            facts = self._facts_of(inputs)
            book, demand = self._book(facts)
            if goal is None:
                roots = [Relation(predicate) for predicate in self.bottom_up(facts)]
            else:
                self.check(goal)
                roots = [demand.relation_for(goal)]
            if policy and not self._can_search(policy, book, facts):
                policy = None
            everything_varies = policy is not None and not facts
            if goal is not None and roots[0].mode:
                call = demand_for(roots[0], goal)
                facts[call.relation] = [(call.atom, Origin(call.atom))]
            prepared = self._prepare(facts, roots, ranked=policy is not None, fresh=everything_varies)
            run = self._start(book, dict(prepared.tables), facts)
            for stratum in prepared.plan.varying:
                run.close(
                    stratum, _search(policy, stratum, roots, goal) if policy and stratum.ranked else None
                )
            return Forest([] if goal is None else run.tables[roots[0]].find(goal), run.tables)

    @property
    def predicates(self) -> list[Predicate]:
        """Those that the program defines or declares."""
        return list(dict.fromkeys([*self.program.definitions, *self.program.inputs]))

    def bottom_up(self, facts: _Facts | None = None) -> list[Predicate]:
        """The predicates whose items are ground without any argument being given."""
        _, demand = self._book(facts or {})
        return [predicate for predicate in self.predicates if demand.runs_bottom_up(Relation(predicate))]

    def check(self, goal: Term) -> None:
        """Refuse a goal whose predicate the program does not know."""
        predicate = predicate_of(goal)
        if predicate not in self.program.definitions and predicate not in self.program.inputs:
            raise undefined(predicate, self.predicates)

    def _facts_of(self, inputs: Mapping[str, Any] | None) -> _Facts:
        return {
            Relation(predicate): [(term, Origin(term, weight)) for term, weight in facts]
            for predicate, facts in input_facts(self.program, inputs).items()
        }

    def _book(self, facts: _Facts) -> tuple[Rulebook, Demand]:
        """The rules of the program without the factors that are not supplied."""
        missing = self.program.optional - {relation.predicate for relation in (*self._inputs, *facts)}
        if missing not in self._books:
            book = Rulebook(self.program.without_factors(missing))
            self._books[missing] = book, Demand(book)
        return self._books[missing]

    def _start(self, book: Rulebook, tables: dict[Relation, Table], facts: _Facts) -> Run:
        def facts_of(relation: Relation) -> Iterable[Fact]:
            key = relation if relation.demand else relation.whole
            return chain(book.facts.get(key, ()), self._inputs.get(key, ()), facts.get(key, ()))

        return Run(tables, facts_of, self.limits)

    def _prepare(self, facts: _Facts, roots: list[Relation], *, ranked: bool, fresh: bool) -> _Prepared:
        key = (frozenset(facts), *roots, ranked)
        if key not in self._prepared:
            book, demand = self._book(facts)
            rules = demand.rules_for(roots)
            derived = {rule.relation for rule in rules}
            changing = {*facts, *(relation for relation in derived if fresh or relation.whole in facts)}
            plan = stratify(rules, roots, changing, ranked=ranked)
            run = self._start(book, {}, {})
            for stratum in plan.static:
                run.close(stratum)
            self._prepared[key] = _Prepared(plan, run.tables)
        return self._prepared[key]

    def _can_search(self, policy: Policy, book: Rulebook, facts: _Facts) -> bool:
        """Whether to follow a policy. A plain best-first search is wrong if a weight is better than one."""
        if policy.prunes or policy.priority is not None:
            return True
        algebra = semiring_of(policy.semiring)
        if (book, algebra.scale) not in self._rewarding:
            origins = [rule.origin for rules in book.rules.values() for rule in rules if rule.origin]
            self._rewarding[book, algebra.scale] = _rewards(
                algebra, chain(origins, _origins(book.facts), _origins(self._inputs))
            )
        return not (self._rewarding[book, algebra.scale] or _rewards(algebra, _origins(facts)))


def _origins(facts: _Facts) -> Iterable[Origin]:
    return (origin for listed in facts.values() for _, origin in listed)


def _rewards(algebra: Algebra, origins: Iterable[Origin]) -> bool:
    score = log_scorer(algebra)
    return any(score(origin) > 0 for origin in origins)


def _search(policy: Policy, stratum: Stratum, roots: list[Relation], goal: Term | None) -> Search:
    weighed = {call.relation for rule in stratum.rules for call in rule.body if call.role is Role.PREMISE}

    def is_goal(table: Table, item: Item) -> bool:
        return goal is not None and table.relation == roots[0] and match(goal, item.term) is not None

    return Search(policy, set(stratum.relations) - weighed - set(roots), is_goal)
