"""Factoring: define a predicate for some atoms of a clause, and fold them. This is the hook trick.

before: x(U, I, K) :- x(V, I, J), x(U, J, K), arc(U, V).
after:  x(U, I, K) :- x_arc(I, J, U), x(U, J, K).    x_arc(I, J, U) :- x(V, I, J), arc(U, V).
"""

from collections.abc import Callable, Hashable, Sequence
from contextlib import suppress
from math import inf

from deduction.analysis.cost import as_rules, cost_given, cost_invariants
from deduction.analysis.estimates import Estimate, Sizes
from deduction.analysis.invariants import Invariants
from deduction.analysis.modes import on_demand
from deduction.analysis.symbols import uncounted_variables
from deduction.logic.clause_sets import ClauseSet
from deduction.logic.clauses import Clause
from deduction.logic.terms import Predicate, Term, compound, variables
from deduction.logic.unification import substitute
from deduction.transform.kernel import Define, Fold, StepError
from deduction.transform.matching import embeddings
from deduction.transform.names import name_for
from deduction.transform.sequences import Steps
from deduction.transform.tactics.elimination import Eliminations, Group, Plan
from deduction.transform.tactics.guards import Guards


class Factorer:
    """Splits clauses in their cheapest way. It remembers the ways, since a search meets a clause often."""

    def __init__(self, check_time: Callable[[], None], sizes: Sizes | None = None) -> None:
        self._check_time, self._sizes = check_time, sizes
        self._known: dict[Hashable, Plan] = {}

    def factored(self, derivation: Steps, effort: int) -> Steps:
        """Split every clause, pricing about `effort` eliminations for each. Equal hooks are shared."""
        program, result = derivation.program, derivation
        plans = self._plans(program, effort)
        for index, clause in enumerate(program.clauses):
            body = [Group([number]) for number in range(1, len(clause.body) + 1)]
            for group in plans.get(clause, Plan()).groups:
                self._check_time()
                numbers = [
                    n for n, c in enumerate(result.program.clauses, 1) if c.predicate in program.definitions
                ]
                atoms = tuple(n for n, part in enumerate(body, 1) if part <= group)
                result = hooked(result, numbers[index], atoms, [clause.body[n - 1] for n in sorted(group)])
                body = [part for part in body if not part <= group]
                body.insert(atoms[0] - 1, group)
        return result

    def _plans(self, program: ClauseSet, effort: int) -> dict[Clause, Plan]:
        """The plans for the lowest time degree, and of those the plans for the lowest space degree.

        At given sizes, the plans with the fewest inferences.
        """
        rules = as_rules(program)
        invariants = cost_invariants(rules)
        cost = cost_given(rules, invariants)
        ways = eliminations(rules, invariants, Estimate(cost, self._sizes) if self._sizes else None)
        costly = [each.clause for each in cost.clauses if each.time_degree > 1 and len(each.clause.body) > 1]
        if self._sizes:
            return {clause: self._cheapest(ways[clause], inf, effort) for clause in costly}

        def within(max_space: float) -> tuple[int, dict[Clause, Plan]]:
            plans = {clause: self._cheapest(ways[clause], max_space, effort) for clause in costly}
            others = [each.time_degree for each in cost.clauses if each.clause not in plans]
            return max([0, *others, *(term.degree for plan in plans.values() for term in plan.time)]), plans

        degree, fastest = within(inf)
        space = max((term.degree for plan in fastest.values() for term in plan.space), default=0)
        for max_space in range(space - 1, cost.space_degree - 1, -1):
            slower, smaller = within(max_space)
            if slower > degree:
                break
            fastest = smaller
        return fastest

    def _cheapest(self, ways: Eliminations, max_space: float, effort: int) -> Plan:
        if (key := (ways.key, max_space, effort)) not in self._known:
            free = self._known.get((ways.key, inf, effort))
            fits = free is not None and all(term.degree <= max_space for term in free.space)
            self._known[key] = free if free and fits else ways.cheapest(max_space, effort, self._check_time)
        return self._known[key]


def eliminations(
    rules: ClauseSet, invariants: Invariants, estimate: Estimate | None = None
) -> dict[Clause, Eliminations]:
    """The ways to split each clause."""
    called, guards = on_demand(rules), Guards(rules)
    return {
        clause: Eliminations(
            clause, invariants, rules.optional, called, uncounted, guards.of(clause), estimate
        )
        for clause, uncounted in zip(rules.clauses, uncounted_variables(rules), strict=True)
    }


def hooked(derivation: Steps, number: int, atoms: tuple[int, ...], named_after: Sequence[Term]) -> Steps:
    """Fold these atoms of a clause, summing out all that they alone use, with a new definition if need be."""
    clause = derivation.program.clauses[number - 1]
    body = [clause.body[n - 1] for n in atoms]
    outside = variables(clause.head, *(atom for n, atom in enumerate(clause.body, 1) if n not in atoms))
    shown = [variable for variable in variables(*body) if variable in outside]
    for predicate, (definition, _) in derivation.state.definitions.items():
        if len(definition.body) == len(body) and definition.weight is None:
            for found, bindings in embeddings(definition.body, body, {}):
                if set(variables(substitute(definition.head, bindings))) == set(shown):
                    with suppress(StepError):
                        return derivation.apply(Fold(number, tuple(atoms[n - 1] for n in found), predicate))
    head = compound(name_for(named_after, derivation.program), shown)
    return defined_and_folded(derivation, Clause(head, tuple(body)), number, atoms)


def defined_and_folded(derivation: Steps, definition: Clause, number: int, atoms: tuple[int, ...]) -> Steps:
    """Add a definition, and fold with it the clause that had this number."""
    result = derivation.apply(Define(definition))
    moved = first_clause(result.program, definition.predicate) <= number
    return result.apply(Fold(number + moved, atoms, definition.predicate))


def first_clause(program: ClauseSet, predicate: Predicate) -> int:
    """The number of the first clause of a predicate."""
    return next(n for n, clause in enumerate(program.clauses, 1) if clause.predicate == predicate)
