"""Negation, conditions and aggregates as ground rules.

    leaf(X) :- node(X), \\+ edge(X, _).
    degree(X, N) :- node(X), aggregate_all(count, edge(X, _), N).        become

    leaf(X) :- node(X), not some(X).           some(X) :- edge(X, _).
    degree(X, N) :- node(X), total(X, N).      total(X, sum of 1) :- edge(X, _).
    degree(X, 0) :- node(X), not any(X).       any(X) :- total(X, _).

A body is read from left to right, to learn which variables have values where. If a test would see a variable
whose value depends on the call, or a condition would have to choose an answer, the clause is `Unplanned`.
"""

from collections import Counter
from collections.abc import Callable, Iterable
from contextlib import suppress
from dataclasses import dataclass, replace
from functools import cached_property, reduce
from itertools import count
from typing import NamedTuple

from deduction.agenda.planning.rules import Literal, Origin, Relation, Role, Rule, Unplanned
from deduction.base.errors import Place
from deduction.logic.builtins import BUILTINS, ONCE, called
from deduction.logic.clause_sets import ClauseSet
from deduction.logic.clauses import Clause
from deduction.logic.constructs import recursive_groups
from deduction.logic.library import SYNONYMS, as_type_test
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
from deduction.logic.unification import is_equation, solve_equations
from deduction.logic.writer import write_term

MAX_WAYS = 256
"""The rules that one clause may become."""

_OPPOSITES = {"=": "\\=", "<": ">=", ">": "=<", "=:=": "=\\=", "@<": "@>=", "@>": "@=<"}
_OPPOSITES |= {second: first for first, second in _OPPOSITES.items()}


class _Way(NamedTuple):
    """One way through a body, as far as it has been read."""

    literals: tuple[Literal, ...] = ()
    bound: frozenset[Var] = frozenset()

    def then(self, literal: Literal) -> "_Way":
        return _Way((*self.literals, literal), self.bound | literal.variables)


@dataclass(frozen=True)
class _Scope:
    """Where a goal stands. The variables in `outer` may have been given values from outside."""

    clause: Clause
    place: Place | None
    outer: frozenset[Var]
    role: Role = Role.PREMISE
    counts: bool = False
    """Whether each of Prolog's solutions must be one inference, or have its share in a multiplier."""

    def refuse(self, goal: Term) -> Unplanned:
        return Unplanned(f"{write_term(goal)[:60]} has no form as ground rules here.", self.place)


class Lowering:
    """Makes the rules of clauses, and gathers those of the `helpers` that they need."""

    def __init__(self, program: ClauseSet, helper: Callable[[Predicate], Relation]) -> None:
        self.helpers: dict[Relation, list[Rule]] = {}
        self._program, self._helper = program, helper
        self._obstacles: dict[Predicate, Unplanned | None] = {}
        self._proofs: dict[Predicate, Relation] = {}
        """For a predicate, the relation that also has the number of proofs of each item."""
        self._numbers = count()

    def rules(self, clause: Clause, origin: Origin | None) -> list[Rule]:
        """One for each way through the conditions of a clause."""
        scope = _Scope(clause, clause.place, frozenset(variables(clause.head)))
        return _rules(Relation(clause.predicate), clause.head, self._body(scope), clause.place, origin)

    def obstacle(self, predicate: Predicate) -> Unplanned | None:
        """Why the rules of a predicate might not agree with Prolog; None if they are sure to."""
        if predicate not in self._obstacles:
            try:
                if predicate in self._program.modes:
                    raise Unplanned(f"the table of {predicate} has modes.")
                for clause in self._program.definitions.get(predicate, ()):
                    if clause.body or not is_ground(clause.head):
                        self.rules(clause, None)
                self._obstacles[predicate] = None
            except Unplanned as obstacle:
                self._obstacles[predicate] = obstacle.with_traceback(None)
        return self._obstacles[predicate]

    @cached_property
    def _groups(self) -> dict[Predicate, frozenset[Predicate]]:
        return recursive_groups(self._program)

    def _body(self, scope: _Scope) -> list[_Way]:
        ways = [_Way()]
        for at, atom in enumerate(scope.clause.body):
            here = replace(scope, place=scope.clause.place_of(at))
            if (
                predicate_of(atom) == ONCE
                and predicate_of(called(atom)) in self._program.own
                and not scope.counts
            ):
                atom, here = called(atom), replace(here, role=Role.FILTER)
            ways = self._after(ways, atom, here)
        return ways

    def _after(self, ways: Iterable[_Way], goal: Term, scope: _Scope) -> list[_Way]:
        found = [longer for way in ways for longer in self._ways(goal, way, scope)]
        if len(found) > MAX_WAYS:
            raise scope.refuse(goal)
        return found

    def _ways(self, goal: Term, way: _Way, scope: _Scope) -> list[_Way]:
        if predicate_of(goal) in self._program.own and not isinstance(goal, Var):
            return [way.then(self._call(goal, scope))]
        match goal:
            case "true":
                return [way]
            case "fail" | "false":
                return []
            case (",", first, rest):
                return self._after(self._ways(first, way, scope), rest, scope)
            case (";", ("->", condition, then), otherwise):
                inside = Counter(subterms(condition))
                everywhere = Counter(subterms(scope.clause.head, *scope.clause.body))
                if any(everywhere[v] > inside[v] for v in variables(condition) if v not in way.bound):
                    raise scope.refuse(goal)
                return [
                    *self._after(self._test(condition, True, way, scope), then, scope),
                    *self._after(self._test(condition, False, way, scope), otherwise, scope),
                ]
            case ("->", _, _):
                return self._ways((";", goal, "fail"), way, scope)
            case (";", left, right):
                return [*self._ways(left, way, scope), *self._ways(right, way, scope)]
            case ("\\+" | "not" | "tnot", inner):
                return self._test(inner, False, way, scope)
            case ("forall", condition, action):
                return self._test((",", condition, ("\\+", action)), False, way, scope)
            case ("\\=", left, right) if not way.bound.issuperset(variables(goal)):
                return self._test(("=", left, right), False, way, scope)
            case ("aggregate_all", "count", inner, result):
                return self._aggregate("sum", 1, inner, result, way, scope)
            case ("aggregate_all", (("sum" | "min" | "max") as fold, value), inner, result):
                return self._aggregate(fold, value, inner, result, way, scope)
        return [way.then(self._builtin(goal, way, scope))]

    def _call(self, atom: Term, scope: _Scope) -> Literal:
        program, predicate = self._program, predicate_of(atom)
        if not scope.counts or predicate in program.tabled:
            return Literal(atom, Relation(predicate), scope.role, scope.place)
        clauses = program.definitions.get(predicate, ())
        if not any(clause.body for clause in clauses):
            return Literal(atom, Relation(predicate), Role.PREMISE, scope.place)
        if predicate in self._groups or predicate in program.inputs or len(clauses) > MAX_WAYS:
            raise scope.refuse(atom)
        if predicate not in self._proofs:
            relation, rules = self._helper(Predicate(predicate.name, predicate.arity + 1)), []
            for clause in clauses:
                inner = _Scope(
                    clause, clause.place, frozenset(variables(clause.head)), Role.FILTER, counts=True
                )
                rules += self._folding(relation, arguments(clause.head), "sum", 1, self._body(inner), inner)
            self.helpers[relation], self._proofs[predicate] = rules, relation
        counted = (predicate.name, *arguments(atom), self._fresh())
        return Literal(counted, self._proofs[predicate], Role.FILTER, scope.place)

    def _builtin(self, goal: Term, way: _Way, scope: _Scope) -> Literal:
        atom, args = as_type_test(goal), arguments(goal)
        predicate = predicate_of(atom)
        if predicate == ("=", 2):
            needed = min(args, key=lambda side: not way.bound.issuperset(variables(side)))
        else:
            needed = {"is": ("", *args[1:]), "between": ("", *args[:2])}.get(predicate.name, atom)
        if predicate in SYNONYMS:
            atom = (SYNONYMS[predicate], *args)
        if predicate_of(atom) not in BUILTINS - {ONCE} or not way.bound.issuperset(variables(needed)):
            raise scope.refuse(goal)
        return Literal(atom, Relation(predicate_of(atom)), Role.BUILTIN, scope.place)

    def _test(self, goal: Term, holds: bool, way: _Way, scope: _Scope) -> list[_Way]:
        """Ways that exclude one another, in which a goal has a proof or, unless `holds`, has none."""
        predicate, is_bound = predicate_of(goal), way.bound.issuperset(variables(goal))
        role = Role.FILTER if holds else Role.NEGATION
        if predicate in self._program.own and is_bound:
            return [way.then(Literal(goal, Relation(predicate), role, scope.place))]
        match goal:
            case ("\\+", inner):
                return self._test(inner, not holds, way, scope)
            case (",", first, rest) if way.bound.issuperset(variables(first)):
                passed = self._test(first, True, way, scope)
                ways = [later for each in passed for later in self._test(rest, holds, each, scope)]
                return ways if holds else [*self._test(first, False, way, scope), *ways]
            case (";", left, right) if predicate_of(left) not in (("->", 2), ("*->", 2)):
                return (
                    self._test((",", ("\\+", left), ("\\+", right)), not holds, way, scope)
                    if is_bound
                    else self._by_helper(goal, role, way, scope)
                )
            case (name, left, right) if is_bound and SYNONYMS.get(predicate, name) in _OPPOSITES:
                test = SYNONYMS.get(predicate, predicate.name)
                return self._ways((test if holds else _OPPOSITES[test], left, right), way, scope)
        return self._by_helper(goal, role, way, scope)

    def _by_helper(self, goal: Term, role: Role, way: _Way, scope: _Scope) -> list[_Way]:
        keys, ways = self._inside(goal, goal, way, replace(scope, role=Role.FILTER, counts=False))
        return [way.then(replace(self._projection(keys, ways, scope), role=role))]

    def _inside(self, goal: Term, whole: Term, way: _Way, scope: _Scope) -> tuple[list[Var], list[_Way]]:
        """The variables that a construct takes from outside, and ways of its goal that bind them all."""
        if not scope.outer.isdisjoint(set(variables(whole)) - way.bound):
            raise scope.refuse(goal)
        keys = [variable for variable in variables(whole) if variable in way.bound]
        inner = replace(scope, outer=frozenset(keys))

        def alone() -> list[_Way]:
            return self._ways(goal, _Way(), inner)

        def in_context() -> list[_Way]:
            return self._ways(
                goal, _Way().then(self._projection(keys, [self._context(way, scope)], scope)), inner
            )

        # Alone, a conjunction could join far more than the goals before it ever ask for.
        for attempt in (
            (alone, in_context)
            if predicate_of(goal) in self._program.own or not keys
            else (in_context, alone)
        ):
            with suppress(Unplanned):
                ways = attempt()
                if all(each.bound.issuperset(keys) for each in ways):
                    return keys, ways
        raise scope.refuse(goal)

    def _context(self, way: _Way, scope: _Scope) -> _Way:
        """The goals so far, as far as they are in lower strata than the clause."""
        group = self._groups.get(scope.clause.predicate, frozenset())
        lower = [g for g in way.literals if g.relation.helper or g.relation.predicate not in group]
        if len(lower) < len(way.literals):
            lower = [literal for literal in lower if not literal.is_test]
        return reduce(_Way.then, [literal.as_filter() for literal in lower], _Way())

    def _projection(self, keys: list[Var], ways: list[_Way], scope: _Scope) -> Literal:
        """A filter on a new relation, which has the values of the keys that some way allows."""
        head = compound(scope.clause.predicate.name, keys)
        relation = self._helper(predicate_of(head))
        self.helpers[relation] = _rules(relation, head, ways, scope.place)
        return Literal(head, relation, Role.FILTER, scope.place)

    def _aggregate(
        self, fold: str, value: Term, goal: Term, result: Term, way: _Way, scope: _Scope
    ) -> list[_Way]:
        inner = replace(scope, role=Role.FILTER, counts=fold == "sum")
        keys, ways = self._inside(goal, ("", value, goal), way, inner)
        name = scope.clause.predicate.name
        relation = self._helper(Predicate(name, len(keys) + 1))
        self.helpers[relation] = self._folding(relation, keys, fold, value, ways, scope)
        found = [way.then(Literal((name, *keys, result), relation, Role.FILTER, scope.place))]
        if fold == "sum":
            total = Literal((name, *keys, self._fresh()), relation, Role.FILTER, scope.place)
            none = replace(self._projection(keys, [_Way().then(total)], scope), role=Role.NEGATION)
            found += self._ways(("=", result, 0), way.then(none), scope)
        return found

    def _folding(
        self,
        relation: Relation,
        keys: Iterable[Term],
        fold: str,
        value: Term,
        ways: list[_Way],
        scope: _Scope,
    ) -> list[Rule]:
        rules = []
        for way in ways:
            amount, share = value, self._fresh()
            for literal in way.literals:
                if literal.relation in self._proofs.values():
                    amount = ("*", amount, arguments(literal.atom)[-1])
            [whole] = self._ways(("=" if isinstance(amount, int) else "is", share, amount), way, scope)
            head = (relation.predicate.name, *keys, share)
            rules += [replace(rule, fold=fold) for rule in _rules(relation, head, [whole], scope.place)]
        return rules

    def _fresh(self) -> Var:
        return Var(f"amount {next(self._numbers)}")


def _rules(
    relation: Relation, head: Term, ways: list[_Way], place: Place | None, origin: Origin | None = None
) -> list[Rule]:
    rules = []
    for way in ways:
        if not way.bound.issuperset(variables(head)):
            raise Unplanned(f"an item of {relation.predicate} need not be ground.", place)
        equations = [g.atom for g in way.literals if g.role is Role.BUILTIN and is_equation(g.atom)]
        if (bindings := solve_equations(equations)) is not None:
            body = tuple(literal for literal in way.literals if literal.atom not in equations)
            rules.append(Rule(relation, head, body, origin, place).substitute(bindings))
    return rules
