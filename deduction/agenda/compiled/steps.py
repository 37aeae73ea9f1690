"""A join in a given order, as plain data from which its machine code is written.

Variables are numbers. Constants and tables are only numbered parameters, so no text of a program reaches
the code, and rules of one shape share it.
"""

from collections.abc import Container, Mapping, Sequence
from dataclasses import dataclass
from itertools import islice
from typing import NamedTuple, TypeAlias

from deduction.agenda.compiled.records import Layout
from deduction.agenda.joins import Shape, shape_of
from deduction.agenda.planning import Literal, Relation, Role, Rule, computed_keys, offsets
from deduction.logic.builtins import COMPARISONS
from deduction.logic.terms import Predicate, Term, Var, arguments, is_ground, predicate_of, variables

_LEVELS = 12
"""Arithmetic that is nested more deeply is left to Python."""


@dataclass(frozen=True)
class Constant:
    parameter: int


@dataclass(frozen=True)
class Compound:
    functor: int
    parts: tuple["Pattern", ...]


@dataclass(frozen=True)
class Operation:
    name: str
    operands: tuple["Expression", ...]


Pattern: TypeAlias = int | Constant | Compound
Expression: TypeAlias = int | Constant | Operation


@dataclass(frozen=True)
class Call:
    """An atom of a body. `goal` is its position there."""

    goal: int
    source: int
    """The parameter that holds its table, or its index."""
    layout: Layout
    patterns: tuple[Pattern, ...]
    avoids_trigger: bool = False
    """An inference that uses the new item twice belongs to the first atom that it matches."""


@dataclass(frozen=True)
class Trigger(Call):
    """Match the row that the function is given."""


@dataclass(frozen=True)
class EachRow(Call):
    """Match every row of a complete table."""


@dataclass(frozen=True)
class Probe(Call):
    """Find the row of a ground atom. In a `live` table it must be done."""

    live: bool = False
    negated: bool = False


@dataclass(frozen=True)
class EachEntry(Call):
    """Loop over the entries of an index whose key is `patterns`."""

    outputs: tuple[int, ...] = ()


@dataclass(frozen=True)
class Ask:
    """Have Python decide a built-in from some variables. It replies with a cell, or `NOTHING`."""

    question: int
    inputs: tuple[int, ...]


@dataclass(frozen=True)
class Calculate:
    result: Pattern
    expression: Expression
    otherwise: Ask


@dataclass(frozen=True)
class Compare:
    """Arithmetic comparisons, all of which must hold. With `integers`, Python decides on any other term."""

    tests: tuple[tuple[str, Expression, Expression], ...]
    otherwise: Ask
    integers: bool = False


@dataclass(frozen=True)
class Differ:
    left: Pattern
    right: Pattern


@dataclass(frozen=True)
class Between:
    """Loop over integers; over `only` alone, if that is an integer."""

    low: Expression
    high: Expression
    value: Pattern
    only: Expression | None
    otherwise: Ask


@dataclass(frozen=True)
class Conclude:
    """Make the inference. Its parameters are the number of its rule, its origin and its weight."""

    layout: Layout
    head: tuple[Pattern, ...]
    parameters: int
    row: int | None
    """The goal that gives the origin and the weight of a merged clause."""
    premises: tuple[int, ...]
    measured: bool


@dataclass(frozen=True)
class File:
    """Enter the trigger in an index."""

    index: int
    keys: tuple[Pattern, ...]
    outputs: tuple[int, ...]
    scored: bool


Step: TypeAlias = Call | Ask | Calculate | Compare | Differ | Between | Conclude | File


class Ground(NamedTuple):
    """A parameter: the cell of a term."""

    term: Term


class Indexed(NamedTuple):
    """A parameter: an index."""

    relation: Relation
    shape: Shape


class Question(NamedTuple):
    """A parameter: what an `Ask` is about. A key of an index has no goal, and fails in silence."""

    atom: Term
    inputs: tuple[Var, ...]
    goal: Literal | None


class Attribute(NamedTuple):
    """A parameter: the "number", the "origin" or the "weight" of the rule."""

    name: str


Parameter: TypeAlias = Ground | Indexed | Question | Attribute | Relation | Predicate
"""A `Relation` stands for its table, and a `Predicate` for a functor."""


class Lowered(NamedTuple):
    steps: tuple[Step, ...]
    parameters: list[Parameter]


def lower_join(
    rule: Rule,
    trigger: Literal | None,
    order: Sequence[Literal],
    layouts: Mapping[Relation, Layout],
    live: Container[Relation],
    *,
    scans: bool,
) -> Lowered:
    """The steps for the goals in this order. If it `scans`, the first call reads its table, not an index."""
    lowering, body = _Lowering(), rule.body
    steps = lowering.steps

    def matched(kind: type[Call], goal: Literal) -> Call:
        table, patterns = lowering.parameter(goal.relation), lowering.patterns(arguments(goal.atom))
        return kind(body.index(goal), table, layouts[goal.relation], patterns)

    if trigger:
        steps.append(matched(Trigger, trigger))
    for at, goal in enumerate(order):
        if goal.role is Role.BUILTIN:
            lowering.builtin(goal, order[at:])
            continue
        position, layout, bound = body.index(goal), layouts[goal.relation], set(lowering.numbers)
        avoids = trigger is not None and goal.relation == trigger.relation and position < body.index(trigger)
        if goal.variables <= bound:
            table, patterns = lowering.parameter(goal.relation), lowering.patterns(arguments(goal.atom))
            negated = goal.role is Role.NEGATION
            steps.append(Probe(position, table, layout, patterns, avoids, goal.relation in live, negated))
        elif scans and not steps:
            steps.append(matched(EachRow, goal))
        else:
            shape, known, outputs = shape_of(goal.atom, bound, computed_keys(goal, order[at:], bound))
            index, keys = lowering.parameter(Indexed(goal.relation, shape)), lowering.patterns(known)
            steps.append(EachEntry(position, index, layout, keys, avoids, lowering.variables(outputs)))
    first = len(lowering.parameters)
    lowering.parameters += map(Attribute, ("number", "origin", "weight"))
    layout = layouts[rule.relation]
    recorded = layout.has_edges or bool(layout.score)
    row = next((at for at, goal in enumerate(body) if goal.role is Role.ROW and recorded), None)
    premises = tuple(at for at, goal in enumerate(body) if goal.role is Role.PREMISE and recorded)
    head = lowering.patterns(arguments(rule.head))
    steps.append(Conclude(layout, head, first, row, premises, rule.builds_terms and trigger is not None))
    return Lowered(tuple(steps), lowering.parameters)


def lower_index(relation: Relation, shape: Shape, layout: Layout) -> Lowered:
    """The steps that enter a row in an index."""
    lowering = _Lowering()
    table, patterns = lowering.parameter(relation), lowering.patterns(arguments(shape.pattern))
    lowering.steps.append(Trigger(0, table, layout, patterns))
    keys = list(shape.keys)
    for at, key in enumerate(keys):
        if not isinstance(key, Var):
            keys[at] = Var(f"computed {at}")
            lowering.calculate(keys[at], key, lowering.ask(("is", keys[at], key), None))
    index = lowering.parameter(Indexed(relation, shape))
    file = File(index, lowering.patterns(keys), lowering.variables(shape.outputs), bool(layout.score))
    return Lowered((*lowering.steps, file), lowering.parameters)


class _Lowering:
    def __init__(self) -> None:
        self.steps: list[Step] = []
        self.parameters: list[Parameter] = []
        self.numbers: dict[Var, int] = {}
        """The variables that are bound so far."""

    def parameter(self, value: Parameter) -> int:
        self.parameters.append(value)
        return len(self.parameters) - 1

    def variables(self, named: Sequence[Var]) -> tuple[int, ...]:
        return tuple([self.numbers.setdefault(variable, len(self.numbers)) for variable in named])

    def patterns(self, terms: Sequence[Term]) -> tuple[Pattern, ...]:
        return tuple([self.pattern(term) for term in terms])

    def pattern(self, term: Term) -> Pattern:
        if isinstance(term, Var):
            return self.variables([term])[0]
        if is_ground(term):
            return Constant(self.parameter(Ground(term)))
        return Compound(self.parameter(predicate_of(term)), self.patterns(arguments(term)))

    def expression(self, term: Term, levels: int = _LEVELS) -> Expression:
        if isinstance(term, Var):
            return self.numbers[term]
        if not isinstance(term, tuple):
            return Constant(self.parameter(Ground(term)))
        if not levels:
            return Operation("", ())
        return Operation(term[0], tuple([self.expression(part, levels - 1) for part in term[1:]]))

    def ask(self, atom: Term, goal: Literal | None) -> Ask:
        inputs = tuple(variable for variable in variables(atom) if variable in self.numbers)
        return Ask(self.parameter(Question(atom, inputs, goal)), self.variables(inputs))

    def calculate(self, result: Term, expression: Term, otherwise: Ask) -> None:
        lowered = self.expression(expression)
        self.steps.append(Calculate(self.pattern(result), lowered, otherwise))

    def builtin(self, goal: Literal, later: Sequence[Literal]) -> None:
        name, args, ask = goal.relation.predicate.name, arguments(goal.atom), self.ask(goal.atom, goal)
        is_test = goal.variables <= self.numbers.keys()
        if name == "is":
            self.calculate(args[0], args[1], ask)
        elif name in COMPARISONS:
            self.steps.append(Compare(((name, self.expression(args[0]), self.expression(args[1])),), ask))
        elif name == "between" and is_test:
            low, high, value = map(self._integer, args)
            self.steps.append(Compare((("=<", low, value), ("=<", value, high)), ask, integers=True))
        elif name == "between":
            only = None
            for result, sign, step in islice(offsets(args[2], later, self.numbers.keys()), 1):
                only = self.expression(("-" if sign == "+" else "+", result, step))
            low, high = self._integer(args[0]), self._integer(args[1])
            self.steps.append(Between(low, high, self.pattern(args[2]), only, ask))
        elif name == "\\=" and is_test:
            self.steps.append(Differ(self.pattern(args[0]), self.pattern(args[1])))
        elif name[0] == "@":
            test = name[1:], self._integer(args[0]), self._integer(args[1])
            self.steps.append(Compare((test,), ask, integers=True))
        else:
            self.steps.append(ask)

    def _integer(self, term: Term) -> Expression:
        """A term that is not evaluated: `1 + 1` is no integer."""
        return self.expression(term, 0)
