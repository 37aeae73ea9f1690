"""The demand (magic-set) transformation: derive only the items that some call asks for.

    s(S0, S) :- np(S0, S1), vp(S1, S).        called with S0 bound, becomes

    s(S0, S)      :- once(demand_s(S0)), np(S0, S1), vp(S1, S).
    demand_np(S0) :- once(demand_s(S0)).
    demand_vp(S1) :- once(demand_s(S0)), once(np(S0, S1)).

Demand is a filter, so an item that is derived at all has the proofs that it has in the program as
written. A predicate is transformed if it cannot run bottom-up. So is a linear one, such as a closure,
that is called with constants: `path(a, X)` then costs the paths from `a` alone. So is one that only
joins calls of transformed predicates, such as `queens(N, Qs) :- range(1, N, Ns), place(Ns, Qs)`.
"""

from collections.abc import Iterator, Set
from dataclasses import replace
from functools import cached_property

from deduction.agenda.planning.modes import Modes, bound_arguments, given, in_mode
from deduction.agenda.planning.ordering import most_bound, ready_builtin
from deduction.agenda.planning.rulebook import Rulebook
from deduction.agenda.planning.rules import Literal, Relation, Role, Rule, Unplanned
from deduction.base.components import ordered_components
from deduction.logic.terms import Term, Var, arguments, compound, is_ground, predicate_of, variables


def demand_for(relation: Relation, atom: Term) -> Literal:
    """The filter that holds if the atom has been called in the mode of the relation."""
    call = compound(relation.predicate.name, given(relation, atom))
    return Literal(call, relation._replace(demand=True), Role.FILTER)


class Demand:
    """Gives the rules that answer a goal. If `everywhere`, each call passes all it knows, as in Prolog."""

    def __init__(self, book: Rulebook, *, everywhere: bool = False) -> None:
        self._book, self._everywhere = book, everywhere
        self._modes = Modes(book)
        self._linear: dict[Relation, bool] = {}

    def runs_bottom_up(self, relation: Relation) -> bool:
        return self._book.obstacle(relation.predicate) is None and self._modes.allow(relation)

    def _is_table(self, relation: Relation) -> bool:
        """Whether it is derived whatever its callers know, other than constants."""
        if relation not in self._book.rules or any(rule.fold for rule in self._book.rules[relation][:1]):
            return True
        return not self._everywhere and relation not in self._wrappers and self._modes.allow(relation)

    @cached_property
    def _wrappers(self) -> set[Relation]:
        """The relations that are not recursive, and call one that needs its arguments."""
        found: set[Relation] = set()
        for (relation, *_), cyclic in self._components:
            if not cyclic and any(c in found or not self._modes.allow(c) for c in self._callees(relation)):
                found.add(relation)
        return found

    def relation_for(self, goal: Term) -> Relation:
        """The relation in which the answers to a goal will be. If there is none, `Unplanned` is raised."""
        whole = Relation(predicate_of(goal))
        if obstacle := self._book.obstacle(whole.predicate):
            raise Unplanned(obstacle.message, obstacle.place)
        if self._has_partial_argument(goal):
            raise Unplanned("ground rules cannot use an argument that is only partly known.")
        if self._is_table(whole) and not self._is_linear(whole):
            return whole
        relation = in_mode(whole, bound_arguments(goal, set()))
        if not self._modes.allow(relation):
            raise self._modes.fault(relation)
        return relation

    def _has_partial_argument(self, goal: Term) -> bool:
        """As in `phrase(s, [A, B, C])`, where to ignore the list would be to generate the whole language."""
        if not any(isinstance(argument, tuple) and not is_ground(argument) for argument in arguments(goal)):
            return False
        return any(
            cyclic and any(rule.builds_terms for member in group for rule in self._book.rules[member])
            for group, cyclic in ordered_components([Relation(predicate_of(goal))], self._callees)
        )

    def _below_tests(self, roots: list[Relation]) -> set[Relation]:
        """What negations and aggregates depend on. It is derived whole: demand would make a cycle."""
        rules = self._book.rules
        tested = [
            call.relation
            for group, _ in ordered_components(roots, self._callees)
            for relation in group
            for rule in rules.get(relation, ())
            for call in rule.calls
            if rule.fold or call.role is Role.NEGATION
        ]
        return {relation for group, _ in ordered_components(tested, self._callees) for relation in group}

    def rules_for(self, roots: list[Relation]) -> list[Rule]:
        """The rules of the roots and of all that they need."""
        rules: list[Rule] = []
        relations, seen = list(roots), set(roots)
        whole = self._below_tests(roots) if self._book.has_constructs else set()
        for relation in relations:
            for rule in self._book.rules.get(relation.whole, ()):
                transformed = (
                    [rule] if rule.fold or relation in whole else list(self._transform(relation, rule))
                )
                rules += transformed
                for call in transformed[-1].calls:
                    if call.relation not in seen and not call.relation.demand:
                        seen.add(call.relation)
                        relations.append(call.relation)
        return rules

    def _transform(self, relation: Relation, rule: Rule) -> Iterator[Rule]:
        """A rule for the demand of each call that needs one, and last the rule itself."""
        if not relation.mode and not any(self._may_need_demand(call) for call in rule.calls):
            yield rule
            return
        guard = [demand_for(relation, rule.head)] if relation.mode else []
        before = list(guard)
        moded = {goal: goal for goal in rule.body}
        for goal, callee in self._calls_in_order(relation, rule):
            moded[goal] = replace(goal, relation=callee)
            if callee.mode:
                wanted = demand_for(callee, goal.atom)
                if not (guard and (wanted.relation, wanted.atom) == (guard[0].relation, guard[0].atom)):
                    yield Rule(wanted.relation, wanted.atom, tuple(before), None, rule.place)
            before.append(moded[goal].as_filter())
        yield replace(rule, relation=relation, body=(*guard, *moded.values()))

    def _may_need_demand(self, call: Literal) -> bool:
        if call.role is Role.NEGATION:
            return False
        if not self._is_table(call.relation):
            return True
        return any(map(is_ground, arguments(call.atom))) and self._is_linear(call.relation)

    def _calls_in_order(self, relation: Relation, rule: Rule) -> Iterator[tuple[Literal, Relation]]:
        """Each goal with the relation that answers it. What needs demand comes as late as it can."""
        bound = set(variables(*given(relation, rule.head)))
        # Only values that are already in some item are passed to a predicate that does not need them:
        # calculated ones could make the demand infinite where the items are not.
        passed = set(bound) if relation.mode and self._modes.allow(relation.whole) else None
        goals = list(rule.body)
        while goals:
            tables = [g for g in goals if not g.is_test and self._is_table(g.relation)]
            if goal := ready_builtin(rule, goals, bound, ranges=not tables):
                callee = goal.relation
            elif tables:
                tables.sort(key=lambda call: call.relation in self._book.rules)
                goal, _ = most_bound(tables, goals, bound)
                callee = self._narrowed(goal, passed or set())
                if passed is not None:
                    passed |= goal.variables
            else:
                goal, callee = self._next_call(relation, goals, bound)
            yield goal, callee
            goals = [other for other in goals if other is not goal]
            bound |= goal.variables

    def _narrowed(self, call: Literal, passed: Set[Var]) -> Relation:
        if not self._is_linear(call.relation):
            return call.relation
        return in_mode(call.relation, [arg in passed or is_ground(arg) for arg in arguments(call.atom)])

    def _next_call(self, caller: Relation, goals: list[Literal], bound: Set[Var]) -> tuple[Literal, Relation]:
        options = []
        for call in goals:
            if not call.is_test and (option := self._call_or_opening(call, bound)):
                options.append(option)
        # A nonterminal of which only the end is known would generate its whole language: parse instead.
        goal, callee = min(options, key=lambda option: (not option[1].mode, option[1].mode.endswith("fb")))
        if goal.relation in self._recursion.get(caller.whole, ()):
            callee = self._without_growth(goal, callee)
        return goal, callee

    def _call_or_opening(self, call: Literal, bound: Set[Var]) -> tuple[Literal, Relation] | None:
        if self._modes.allow(callee := in_mode(call.relation, bound_arguments(call.atom, bound))):
            return call, callee
        if (opening := self._book.opening(call)) and not opening.variables <= bound:
            callee = in_mode(opening.relation, bound_arguments(opening.atom, bound))
            if self._modes.allow(callee):
                return opening, callee
        return None

    def _without_growth(self, call: Literal, callee: Relation) -> Relation:
        """Do not pass a term that a recursive call builds, if the callee can do without it.

        `s(S0, S) :- s(S0, [a|S])` would otherwise demand ever longer lists.
        """
        for at, argument in enumerate(arguments(call.atom)):
            if isinstance(argument, tuple) and not is_ground(argument):
                weaker = in_mode(callee, [mode == "b" and i != at for i, mode in enumerate(callee.mode)])
                if self._modes.allow(weaker):
                    callee = weaker
        return callee

    @cached_property
    def _components(self) -> list[tuple[list[Relation], bool]]:
        return list(ordered_components(list(self._book.rules), self._callees))

    @cached_property
    def _recursion(self) -> dict[Relation, set[Relation]]:
        """For each relation, those with which it is mutually recursive."""
        groups = [set(group) for group, _ in self._components]
        return {relation: group for group in groups for relation in group}

    def _callees(self, relation: Relation) -> Iterator[Relation]:
        return (call.relation for rule in self._book.rules.get(relation, ()) for call in rule.calls)

    def _is_linear(self, relation: Relation) -> bool:
        """Whether it has rules, none of which joins two derived atoms."""
        if relation not in self._linear:
            rules = self._book.rules.get(relation, ())
            self._linear[relation] = bool(rules) and all(
                sum(call.relation in self._book.rules for call in rule.calls if not call.is_test) <= 1
                and not rule.fold
                for rule in rules
            )
        return self._linear[relation]
