"""Compiles a rule to nested loops over indexes, once for each body atom that a new item can match.

For `path(X, Z) :- path(X, Y), edge(Y, Z)` and a new `path` item the result is, with better names:

    def step(item):
        _, x, y = item.term
        for z, edge in edges_from(y, ()):
            head = ("path", x, z)
            known = paths(head) or add(table, head)
            known.parts.extend((origin, item, edge))

The order of the loops is chosen without knowing the size of any table. So where the outermost loop turns
out to be long, the item is offered to `Detours`: the same join, begun at another atom.
"""

from collections.abc import Callable, Container, Iterator
from contextlib import contextmanager
from dataclasses import dataclass
from functools import cached_property, partial
from itertools import islice
from typing import NamedTuple

from deduction.agenda.forest import Item
from deduction.agenda.joins.indexes import Shape, shape_of
from deduction.agenda.joins.source import Source, Step, key_text
from deduction.agenda.limits import FUEL
from deduction.agenda.planning import Literal, Relation, Role, Rule, computed_keys, join_order, offsets
from deduction.logic.builtins import COMPARISONS, TESTS, number_term
from deduction.logic.terms import Term, Var, arguments, variables
from deduction.logic.unification import unify

_PYTHON_COMPARISONS = {"<": "<", "=<": "<=", ">": ">", ">=": ">=", "=:=": "==", "=\\=": "!="}
_LONG = 64
"""A loop with more turns than this is worth a look for a shorter one."""
_GAIN = 4
"""How many times shorter that must be."""


class Lookup(NamedTuple):
    """A parameter that each run supplies: the `get` of an index, or of the items if there is no shape."""

    relation: Relation
    shape: Shape | None = None


class Service(NamedTuple):
    """A parameter that each run supplies: one of its functions."""

    name: str


@dataclass(frozen=True, slots=True)
class Join:
    """A compiled rule, which `link` closes over the parameters."""

    link: Callable[..., Step]
    parameters: list[object]


@dataclass(frozen=True)
class Detours:
    """A parameter that each run supplies: a function of an item and the length of its outermost loop.

    If one of the `rivals` has far fewer matches, it makes the inferences and returns True.
    """

    rivals: list[Literal]
    compile: Callable[..., Join]

    @cached_property
    def joins(self) -> list[Join]:
        return [self.compile(outermost=rival) for rival in self.rivals]

    def link(self, link: Callable[[Join], Step]) -> Callable[[Item, int], bool]:
        steps: list[Step] = []

        def detour(item: Item, length: int) -> bool:
            if not steps:
                steps.extend(map(link, self.joins))
            return not all(step(item, length // _GAIN) for step in steps)

        return detour


def compile_join(
    rule: Rule,
    trigger: Literal | None,
    live: Container[Relation],
    *,
    ranked: bool,
    outermost: Literal | None = None,
) -> Join:
    """The inferences of a rule that use a new item as `trigger`; all of them if that is None.

    The `live` relations are still growing. If `ranked`, the agenda is told of every inference.
    With `outermost` it is a detour, which returns True to decline if that call has over `most` matches.
    """
    writer = _JoinWriter(rule, trigger, live, ranked, outermost)
    goals = list(join_order(rule, trigger, outermost))
    for at, goal in enumerate(goals):
        if goal.role is Role.BUILTIN:
            writer.builtin(goal, goals[at:])
        elif goal.role is Role.NEGATION:
            writer.negation(goal)
        else:
            writer.call(goal, goals[at:])
    if rule.fold:
        writer.contribute()
    else:
        writer.conclude()
    return Join(writer.source.compiled(FUEL), writer.source.parameters)


class _JoinWriter:
    def __init__(
        self,
        rule: Rule,
        trigger: Literal | None,
        live: Container[Relation],
        ranked: bool,
        outermost: Literal | None,
    ) -> None:
        self.rule, self.trigger, self.live = rule, trigger, live
        self.ranked, self.outermost = ranked, outermost
        self.source = Source()
        self.items: dict[Literal, str] = {}
        self.revisits = False
        """Whether the innermost loop joins two derived items, and so meets the same atoms many times."""
        if trigger is not None:
            self.items[trigger] = "item"
            self.source.match_item(trigger.atom)

    def service(self, name: str) -> str:
        return self.source.parameter(Service(name))

    @contextmanager
    def remembered(self, atom: Term, item: str) -> Iterator[None]:
        """Around the lines that find the item of an atom: skip them if they have found it before.

        The key is only what the innermost loop binds, which spares building and hashing the atom.
        """
        source = self.source
        if not self.revisits or (keys := source.split(atom)) is None:
            yield
            return
        row = source.before_loop(f"{self.service('memory')}[{keys[0]}]")
        source.line(f"{item} = {row}.get({keys[1]})")
        with source.block(f"if {item} is None:"):
            yield
            source.line(f"{row}[{keys[1]}] = {item}")

    def call(self, goal: Literal, later: list[Literal]) -> None:
        source = self.source
        if source.is_bound(goal.atom):
            found = source.local()
            with self.remembered(goal.atom, found):
                source.line(f"{found} = {source.parameter(Lookup(goal.relation))}({source.build(goal.atom)})")
                source.give_up_if(f"{found} is None" + f" or not {found}.done" * (goal.relation in self.live))
        else:
            computed = computed_keys(goal, later, source.names.keys())
            shape, known, outputs = shape_of(goal.atom, source.names, computed)
            key = key_text([source.build(term) for term in known])
            matches = f"{source.parameter(Lookup(goal.relation, shape))}({key}, ())"
            if self.trigger is not None and not source.has_looped:
                matches = self.unless_too_long(matches, later[1:])
            found = source.loop(outputs, matches)
            self.revisits = (
                goal.relation in self.live and self.trigger is not None and goal.role is self.trigger.role
            )
        self.items[goal] = found
        # An inference that uses the new item twice belongs to the first atom that it matches.
        trigger, body = self.trigger, self.rule.body
        if trigger and goal.relation == trigger.relation and body.index(goal) < body.index(trigger):
            source.give_up_if(f"{found} is item")

    def negation(self, goal: Literal) -> None:
        source = self.source
        source.give_up_if(f"{source.parameter(Lookup(goal.relation))}({source.build(goal.atom)}) is not None")

    def unless_too_long(self, matches: str, later: list[Literal]) -> str:
        """The matches for the outermost loop, after the lines that leave a long one to another join."""
        source = self.source
        rivals = [g for g in later if not g.is_test and not g.variables.isdisjoint(source.names)]
        if self.outermost is not None:
            matches = source.assign(matches)
            source.line(f"if len({matches}) > most: return True")
        elif rivals:
            matches = source.assign(matches)
            again = partial(compile_join, self.rule, self.trigger, self.live, ranked=self.ranked)
            detour = source.parameter(Detours(rivals, again))
            source.give_up_if(f"len({matches}) > {_LONG} and {detour}(item, len({matches}))")
        return matches

    def builtin(self, goal: Literal, later: list[Literal]) -> None:
        source, name, args = self.source, goal.relation.predicate.name, arguments(goal.atom)
        if name == "is":
            value = self.number(args[1], goal)
            source.line(f"if type({value}) is not int: {value} = {source.parameter(number_term)}({value})")
            source.match(args[0], value)
        elif name == "between":
            low, high = source.build(args[0]), source.build(args[1])
            where = f"{source.parameter(self.rule)}, {source.parameter(goal)}"
            if source.is_bound(args[2]):
                source.give_up_if(
                    f"not {self.service('within')}({low}, {high}, {source.build(args[2])}, {where})"
                )
            else:
                only = "None"
                for result, sign, step in islice(offsets(args[2], later, source.names.keys()), 1):
                    a, b = source.build(result), source.build(step)
                    only = f"{a} {'-' if sign == '+' else '+'} {b} if type({a}) is type({b}) is int else None"
                value = source.loop([], f"{self.service('between')}({low}, {high}, {only}, {where})")
                self.revisits = False
                source.match(args[2], value)
        elif name == "\\=":
            left, right = source.build(args[0]), source.build(args[1])
            unifies = f"{source.parameter(unify)}({left}, {right}) is not None"
            source.give_up_if(f"{left} == {right}" if source.is_bound(goal.atom) else unifies)
        elif name in TESTS:
            left, right = source.build(args[0]), source.build(args[1])
            source.give_up_if(f"not {source.parameter(TESTS[name])}({left}, {right})")
        else:
            left, right = self.number(args[0], goal), self.number(args[1], goal)
            inlined, mixed = (
                f"{left} {_PYTHON_COMPARISONS[name]} {right}",
                source.parameter(COMPARISONS[name]),
            )
            source.give_up_if(
                f"not ({inlined} if type({left}) is type({right}) else {mixed}({left}, {right}))"
            )

    def number(self, expression: Term, goal: Literal) -> str:
        """A new local for the value of an expression. Sums of integers are inlined."""
        source = self.source
        if isinstance(expression, int):
            return source.assign(source.parameter(expression))
        names = [source.names[variable] for variable in variables(expression)]
        values = f"[{', '.join(names)}]"
        where = f"{source.parameter(self.rule)}, {source.parameter(goal)}"
        general = f"{self.service('calculate')}({source.parameter(expression)}, {values}, {where})"
        inlined = self.inlined(expression)
        if inlined is not None:
            tests = [f"type({name}) is int" for name in names]
            general = f"{inlined} if {' and '.join(tests) or 'True'} else {general}"
        value = source.assign(general)
        source.give_up_if(f"{value} is None")
        return value

    def inlined(self, expression: Term, levels: int = 8) -> str | None:
        match expression:
            case int() | Var():
                return self.source.build(expression)
            case ("+" | "-" as sign, left, right) if levels:
                a, b = self.inlined(left, levels - 1), self.inlined(right, levels - 1)
                return a and b and f"({a} {'+' if sign == '+' else '-'} {b})"
        return None

    def conclude(self) -> None:
        source, rule = self.source, self.rule
        known, this, table = source.local(), source.parameter(rule), source.parameter(rule.relation)
        with self.remembered(rule.head, known):
            head = source.build(rule.head)
            source.line(f"{known} = {source.parameter(Lookup(rule.relation))}({head})")
            with source.block(f"if {known} is None:"):
                if self.live and rule.builds_terms:
                    source.line(f"{self.service('measure')}({this}, {head})")
                source.line(f"{known} = {table}.items[{head}] = {source.parameter(Item)}({head})")
                if not self.ranked:
                    source.line(f"{self.service('push')}(({table}, {known}))")
        if edge := self.edge():
            source.line(f"{known}.parts.extend({edge})")
        if self.ranked:
            source.line(f"{self.service('offer')}({table}, {known}, {edge or ()})")
        source.line("fuel -= 1")
        source.line(f"if not fuel: fuel = {self.service('refuel')}({this}, {known}.term)")

    def contribute(self) -> None:
        """In place of `conclude`, for a rule with a `fold`."""
        source, rule = self.source, self.rule
        this, head = source.parameter(rule), source.build(rule.head)
        times = [f"len({self.items[goal]}.edges)" for goal in rule.body if goal.role is Role.PREMISE]
        source.line(f"{self.service('fold')}({this}, {head}, {' * '.join(times) or 1})")
        source.line("fuel -= 1")
        source.line(f"if not fuel: fuel = {self.service('refuel')}({this}, {head})")

    def edge(self) -> str:
        """The source of the edge; empty if the rule records none."""
        body = self.rule.body
        origins = [f"next(iter({self.items[goal]}.parts))" for goal in body if goal.role is Role.ROW]
        if self.rule.origin is not None:
            origins = [self.source.parameter(self.rule.origin)]
        premises = [self.items[goal] for goal in body if goal.role is Role.PREMISE]
        return f"({', '.join(origins + premises)},)" if origins else ""
