"""What all compiled runs of one plan share: the layout of each table, and the code of each join."""

from collections import defaultdict
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass, field
from functools import lru_cache
from typing import Any, NamedTuple, Protocol

from deduction.agenda.compiled.codegen import join_kernel
from deduction.agenda.compiled.orders import ranked_orders
from deduction.agenda.compiled.records import Layout
from deduction.agenda.compiled.spans import find_spans
from deduction.agenda.compiled.steps import Lowered, Parameter, lower_index, lower_join
from deduction.agenda.compiled.storage import Rows, Unsettled
from deduction.agenda.facts import Facts
from deduction.agenda.forest import Edges, Keep
from deduction.agenda.joins import Shape
from deduction.agenda.planning import Fact, Literal, Relation, Role, Rule
from deduction.agenda.values import Weigher
from deduction.llvm.words import Kernel
from deduction.logic.terms import variables

_LARGE = 1 << 12
"""An order that was chosen for a table with so many rows serves no other table."""
_REMEMBERED = 4096
"""The choices that are kept."""
_FIRST_TRIAL = 1 << 20
"""The work after which the rivals of a wasteful order are tried."""


class Stratum(Protocol):
    """Relations that grow together, and their rules."""

    relations: list[Relation]
    rules: list[Rule]


class Compiled(NamedTuple):
    """A kernel, and what its parameters stand for."""

    kernel: Kernel
    parameters: list[Parameter]


@dataclass(eq=False)
class Choice:
    """The orders for one join, of which the first is in use, and the work that it has done in all runs."""

    rule: Rule
    trigger: Literal | None
    orders: list[tuple[Literal, ...]]
    compiled: dict[tuple[Literal, ...], Compiled]
    work: int = 0
    inferences: int = 0
    next_trial: int = field(default_factory=lambda: _FIRST_TRIAL)


class Group:
    """A stratum, with its rules sorted by what sets them off."""

    def __init__(self, relations: list[Relation], rules: list[Rule]) -> None:
        self.relations, self.rules = relations, rules
        self.starters: list[Rule] = []
        """The rules that call no relation of the stratum."""
        self.triggers: dict[Relation, list[tuple[Rule, Literal]]] = {}
        """For each live relation, the calls that a new item can match."""
        self.is_open_ended = False
        """Whether its rules make new numbers or terms, so that it may be infinite."""
        members = set(self.relations)
        for rule in self.rules:
            calls = [call for call in rule.calls if call.relation in members]
            for call in calls:
                self.triggers.setdefault(call.relation, []).append((rule, call))
            if not calls:
                self.starters.append(rule)
            found = set().union(*(call.variables for call in rule.calls))
            invents = rule.builds_terms or not found.issuperset(variables(rule.head))
            self.is_open_ended |= bool(calls) and (invents or enumerates(rule))


def enumerates(rule: Rule) -> bool:
    """Whether it has a range, whose length no table bounds."""
    return any(goal.relation.predicate == ("between", 3) for goal in rule.body)


class Schedule:
    """The strata of a plan, to be run so that the roots have what is to be kept."""

    def __init__(
        self, strata: Iterable[Stratum], roots: Sequence[Relation], keep: Keep, *, staged: bool
    ) -> None:
        """If `staged`, best scores are settled span by span where the clauses have spans."""
        self.keep = keep
        self.groups = {stratum: Group(stratum.relations, stratum.rules) for stratum in strata}
        logarithms = keep.edges is Edges.BEST
        self.weigher = Weigher(keep.algebra, logarithms=logarithms) if keep.algebra else None
        self.recorded: dict[Relation, list[Rule]] = defaultdict(list)
        """The rules of each relation that make edges. The number of a rule is its position, from 1."""
        self.numbers: dict[Rule, int] = {}
        self.origins: dict[Rule, int] = {}
        stated: list[Fact] = []
        for rule in (rule for stratum in self.groups for rule in stratum.rules):
            if rule.origin or any(goal.role is Role.ROW for goal in rule.body):
                self.recorded[rule.relation].append(rule)
                self.numbers[rule] = len(self.recorded[rule.relation])
            if rule.origin:
                self.origins[rule] = len(stated)
                stated.append((rule.head, rule.origin))
        self.clauses = Facts(stated)
        """The first origins of every run."""
        self.layouts = self._layouts(roots)
        for group in self.groups.values() if staged else ():
            scored = {relation for relation in group.triggers if self.layouts[relation].score}
            for relation, span in find_spans(group.rules, scored).items():
                self.layouts[relation] = self.layouts[relation]._replace(span=span)
        self.is_staged = any(layout.span for layout in self.layouts.values())
        self.unsettled = 0
        """How often its order has failed to settle the scores."""
        self.sizes: dict[object, tuple[int, int]] = {}
        """The `hint` that each table and index left in the last run."""
        self._choices: dict[object, Choice] = {}

    def choice(
        self, rule: Rule, trigger: Literal | None, tables: Mapping[Relation, Rows], group: Group
    ) -> Choice:
        """The orders for a join, as they were ranked for tables of about these sizes."""
        complete = [tables[call.relation] for call in rule.calls if call.relation not in group.triggers]
        sizes = [
            -table.serial if len(table) >= _LARGE else len(table).bit_length() // 3 for table in complete
        ]
        key = (rule, trigger, *sizes)
        choice = self._choices.get(key)
        if choice is None:
            if len(self._choices) > _REMEMBERED + 8 * len(self.numbers):
                self._choices.clear()
            orders = ranked_orders(rule, trigger, tables, group.triggers)
            choice = self._choices[key] = Choice(rule, trigger, orders, {})
        return choice

    def scores(self, facts: Facts) -> Any:
        """The weights of some facts, as scores. Only a forest shows whether a bad one is used."""
        scores = self.weigher and self.weigher.scores(facts)
        if scores is None:
            raise Unsettled
        return scores

    def _layouts(self, roots: Sequence[Relation]) -> dict[Relation, Layout]:
        """Only what proofs of the roots use needs scores and edges. A whole forest has every predicate."""
        keep, relations = self.keep, [r for stratum in self.groups for r in stratum.relations]
        weighed = [r for r in relations if not r.internal] if keep.edges is Edges.ALL else list(roots)
        layouts = {relation: Layout(_arity(relation)) for relation in relations}
        score = "" if self.weigher is None else self.weigher.operator
        seen = set(weighed)
        for relation in weighed:
            rules = self.recorded.get(relation, ())
            goals = [goal for rule in rules for goal in rule.body]
            for goal in goals:
                if goal.role is Role.ROW:
                    layouts[goal.relation] = Layout(_arity(goal.relation), score)
                elif goal.role is Role.PREMISE and goal.relation not in seen:
                    seen.add(goal.relation)
                    weighed.append(goal.relation)
            most = (
                max([len(premises(rule)) for rule in rules], default=0) if keep.edges is not Edges.NONE else 0
            )
            layouts[relation] = Layout(_arity(relation), score, "", keep.edges, most)
        return layouts


def premises(rule: Rule) -> list[Relation]:
    """The relations of the premises of a rule's edges."""
    return [goal.relation for goal in rule.body if goal.role is Role.PREMISE]


def _arity(relation: Relation) -> int:
    return relation.mode.count("b") if relation.demand else relation.predicate.arity


def compiled_join(
    choice: Choice,
    order: tuple[Literal, ...],
    layouts: Mapping[Relation, Layout],
    group: Group,
    own: Mapping[Relation, Rows],
) -> Compiled:
    """The code for one order. An index on a table that is this run's `own` does not pay for one lookup."""
    if order not in choice.compiled:
        scans = choice.trigger is None and bool(order) and order[0].relation in own
        lowered = lower_join(choice.rule, choice.trigger, order, layouts, group.triggers, scans=scans)
        choice.compiled[order] = _compiled(lowered)
    return choice.compiled[order]


@lru_cache(maxsize=4096)
def compiled_index(relation: Relation, shape: Shape, layout: Layout) -> Compiled:
    """The code that enters a row in an index."""
    return _compiled(lower_index(relation, shape, layout))


def _compiled(lowered: Lowered) -> Compiled:
    return Compiled(join_kernel(lowered.steps), lowered.parameters)
