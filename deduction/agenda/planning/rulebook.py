"""Clauses as the engine wants them: facts apart, equations solved, and look-alike clauses merged."""

from collections import Counter, defaultdict
from collections.abc import Iterable, Iterator
from contextlib import suppress
from dataclasses import replace
from itertools import count

from deduction.agenda.planning.lowering import Lowering
from deduction.agenda.planning.rules import Fact, Literal, Origin, Relation, Role, Rule, Unplanned
from deduction.logic.builtins import FAIL, ONCE, called, is_builtin
from deduction.logic.clause_sets import ClauseSet
from deduction.logic.clauses import Clause
from deduction.logic.constructs import constructs_in
from deduction.logic.terms import (
    Predicate,
    Term,
    Var,
    arguments,
    compound,
    is_ground,
    predicate_of,
    subterms,
    variables,
)

MERGE_FROM = 8
"""So many clauses that differ only in their constants become one rule and a table of those constants."""

_CONSTANTS = frozenset({str, int})


class Rulebook:
    """The ground facts and the rules of each relation of a program."""

    def __init__(self, program: ClauseSet) -> None:
        self.facts: dict[Relation, list[Fact]] = {}
        self.rules: dict[Relation, list[Rule]] = {}
        self._helpers = count(1)
        self._program, self._lowering = program, Lowering(program, self._helper)
        self._with_constructs: set[Predicate] = set(program.modes)
        self._obstacles: dict[Predicate, Unplanned | None] = {}
        # An input has no opening, which would miss the facts that are supplied later.
        self._openings: dict[Relation, tuple[Relation, list[int]] | None] = dict.fromkeys(
            map(Relation, program.inputs)
        )
        for predicate, clauses in program.definitions.items():
            self._define(Relation(predicate), clauses)
        self.rules.update(self._lowering.helpers)

    @property
    def has_constructs(self) -> bool:
        return bool(self._with_constructs)

    def obstacle(self, goal: Predicate) -> Unplanned | None:
        """Why the rules may not answer a goal, if they may not.

        The goals of definite clauses run in any order. Once a construct is reached, order matters, and the
        rules are used only if every variable has its value by the time that Prolog would test it.
        """
        if not self._with_constructs:
            return None
        if goal not in self._obstacles:
            reached = self._program.reachable([goal])
            checked = () if reached.isdisjoint(self._with_constructs) else sorted(reached & self._program.own)
            self._obstacles[goal] = next(filter(None, map(self._lowering.obstacle, checked)), None)
        return self._obstacles[goal]

    def opening(self, call: Literal) -> Literal | None:
        """A filter that the call implies, without the arguments that some clause leaves open.

        In `np --> det(Number), n(Number)` with `det(_) --> [the]`, `det` needs the number from `n`,
        which needs its position from `det`. This gives the position first.
        """
        if call.relation not in self._openings:
            self._openings[call.relation] = self._open(call.relation)
        if (found := self._openings[call.relation]) is None:
            return None
        return Literal(_projected(call.atom, found[1]), found[0], Role.FILTER, call.place)

    def _open(self, relation: Relation) -> tuple[Relation, list[int]] | None:
        rules, kept = self.rules.get(relation, []), list(range(relation.predicate.arity))
        for rule in rules:
            uses = Counter(subterms(rule.head, *(goal.atom for goal in rule.body)))
            args = arguments(rule.head)
            kept = [at for at in kept if not (isinstance(args[at], Var) and uses[args[at]] == 1)]
        if len(kept) in (0, relation.predicate.arity):
            return None
        helper = self._helper(Predicate(relation.predicate.name, len(kept)))
        self.facts[helper] = [
            (_projected(term, kept), origin) for term, origin in self.facts.get(relation, ())
        ]
        self.rules[helper] = [
            Rule(
                helper,
                _projected(rule.head, kept),
                tuple(goal.as_filter() for goal in rule.body),
                None,
                rule.place,
            )
            for rule in rules
        ]
        return helper, kept

    def _define(self, relation: Relation, clauses: Iterable[Clause]) -> None:
        facts: list[Fact] = []
        rules: list[Rule] = []
        for clause in clauses:
            origin = Origin(clause.head, clause.weight, clause)
            if not clause.body and _is_ground_atom(clause.head):
                facts.append((clause.head, origin))
            elif self._has_constructs(clause):
                self._with_constructs.add(relation.predicate)
                with suppress(Unplanned):
                    rules += map(self._with_projections, self._lowering.rules(clause, origin))
            elif rule := _solved(relation, clause, origin):
                rules.append(self._with_projections(rule))
        if facts:
            self.facts[relation] = facts
        if rules:
            self.rules[relation] = list(self._merged(rules)) if len(rules) >= MERGE_FROM else rules

    def _has_constructs(self, clause: Clause) -> bool:
        """On ground items, `dif/2` is no more than `\\=`."""
        program = self._program
        return not program.is_definite and any(c.name != "dif/2" for c in constructs_in(program, clause))

    def _helper(self, predicate: Predicate) -> Relation:
        return Relation(predicate, helper=next(self._helpers))

    def _with_projections(self, rule: Rule) -> Rule:
        """A filter holds once, however many values its own variables can take: project them away."""
        if not any(literal.role is Role.FILTER for literal in rule.body):
            return rule
        uses = Counter(variables(rule.head)) + Counter(v for goal in rule.body for v in goal.variables)
        body = []
        for literal in rule.body:
            shared = [variable for variable in variables(literal.atom) if uses[variable] > 1]
            if literal.role is Role.FILTER and len(shared) < len(literal.variables):
                head = compound(literal.relation.predicate.name, shared)
                projection = self._helper(predicate_of(head))
                self.rules[projection] = [Rule(projection, head, (literal,), None, literal.place)]
                literal = replace(literal, atom=head, relation=projection)
            body.append(literal)
        return replace(rule, body=tuple(body))

    def _merged(self, rules: list[Rule]) -> Iterator[Rule]:
        """Make a lexicon such as `n([dog|S], S). n([cat|S], S). ...` cost one lookup, not one test a word."""
        groups: dict[object, list[tuple[Rule, Rule, list[Term]]]] = defaultdict(list)
        for rule in rules:
            template, constants = _abstracted(rule)
            shape = (template.head, *((goal.atom, goal.relation, goal.role) for goal in template.body))
            groups[shape].append((rule, template, constants))
        for group in groups.values():
            if len(group) < MERGE_FROM:
                yield from (rule for rule, _, _ in group)
            else:
                yield self._merge(group[0][1], [(rule, constants) for rule, _, constants in group])

    def _merge(self, template: Rule, members: list[tuple[Rule, list[Term]]]) -> Rule:
        columns = list(zip(*(constants for _, constants in members), strict=True))
        varying = [at for at, column in enumerate(columns) if len(set(column)) > 1]
        template = template.substitute(
            {_hole(at): column[0] for at, column in enumerate(columns) if at not in varying}
        )
        # The number of a row keeps apart two clauses that are the same.
        atom = ("row", *map(_hole, varying), Var("row number"))
        rows = self._helper(predicate_of(atom))
        self.facts[rows] = [
            (("row", *[constants[at] for at in varying], number), rule.origin)
            for number, (rule, constants) in enumerate(members)
            if rule.origin
        ]
        return replace(template, body=(Literal(atom, rows, Role.ROW), *template.body), origin=None)


def _projected(atom: Term, kept: list[int]) -> Term:
    return compound(predicate_of(atom).name, [arguments(atom)[at] for at in kept])


def _is_ground_atom(atom: Term) -> bool:
    return _CONSTANTS.issuperset(map(type, arguments(atom))) or is_ground(atom)


def _solved(relation: Relation, clause: Clause, origin: Origin) -> Rule | None:
    """The rule for a clause, with its equations applied; None if the body can never hold."""
    solved = clause.without_equations()
    if solved is None or FAIL.name in solved.body:
        return None
    body = []
    for at, written in enumerate(solved.body):
        atom = ("\\=", *arguments(written)) if predicate_of(written) == ("dif", 2) else written
        role = (
            Role.FILTER if predicate_of(atom) == ONCE else Role.BUILTIN if is_builtin(atom) else Role.PREMISE
        )
        body.append(Literal(called(atom), Relation(predicate_of(called(atom))), role, solved.place_of(at)))
    return Rule(relation, solved.head, tuple(body), origin, clause.place)


def _hole(number: int) -> Var:
    return Var(f"constant {number}")


def _abstracted(rule: Rule) -> tuple[Rule, list[Term]]:
    """The rule with a variable for each ground argument outside the built-ins, and those arguments."""
    constants: list[Term] = []

    def inside(term: Term) -> Term:
        if not isinstance(term, tuple):
            return term
        abstracted = [term[0]]
        for argument in term[1:]:
            if is_ground(argument):
                abstracted.append(_hole(len(constants)))
                constants.append(argument)
            else:
                abstracted.append(inside(argument))
        return tuple(abstracted)

    head = inside(rule.head)
    body = [
        goal if goal.role is Role.BUILTIN else replace(goal, atom=inside(goal.atom)) for goal in rule.body
    ]
    return replace(rule, head=head, body=tuple(body)), constants
