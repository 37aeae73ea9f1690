"""Which variables of a clause get their values when it runs from body to head."""

from collections.abc import Collection, Iterable

from deduction.base.components import components
from deduction.logic.builtins import called, is_builtin
from deduction.logic.clause_sets import ClauseSet
from deduction.logic.clauses import Clause
from deduction.logic.terms import Predicate, Term, Var, is_ground, predicate_of, variables


def unbound(head: Term, body: Iterable[Term], filters: Collection[Predicate] = ()) -> set[Var]:
    """The variables to which the body gives no value. The `filters` only test their arguments."""
    body = tuple(body)
    bound = set(variables(*(a for a in body if not is_builtin(a) and predicate_of(a) not in filters)))
    flows: list[tuple[Term, Term]] = []
    for atom in body:
        match atom:
            case ("=", left, right):
                flows += [(left, right), (right, left)]
            case ("is", result, expression):
                flows.append((expression, result))
            case ("between", low, high, value):
                flows.append((("-", low, high), value))
    for _ in flows:
        for given, computed in flows:
            if bound.issuperset(variables(given)):
                bound.update(variables(computed))
    return set(variables(head, *body)) - bound


def on_demand(program: ClauseSet) -> set[Predicate]:
    """The predicates that need arguments from their callers, as the nonterminals of a DCG do."""
    filters, pending = set(program.optional), list(program.clauses)
    callers = clauses_by_call(program.clauses)
    while pending:
        clause = pending.pop()
        body = [atom for atom in clause.body if called(atom) == atom]
        if clause.predicate not in filters and unbound(clause.head, body, filters):
            filters.add(clause.predicate)
            pending += callers.get(clause.predicate, ())
    return filters - program.optional


def clauses_by_call(clauses: Iterable[Clause]) -> dict[Predicate, list[Clause]]:
    """The clauses that have each predicate in their body: those to visit again when it changes."""
    callers: dict[Predicate, list[Clause]] = {}
    for clause in clauses:
        for predicate in dict.fromkeys(map(predicate_of, clause.body)):
            callers.setdefault(predicate, []).append(clause)
    return callers


def tables(program: ClauseSet) -> set[Predicate]:
    """The predicates that are data written into the program: they have arguments, and only ground facts."""
    return {
        predicate
        for predicate, clauses in program.definitions.items()
        if predicate.arity and all(not clause.body and is_ground(clause.head) for clause in clauses)
    }


def recursions(program: ClauseSet) -> list[list[Predicate]]:
    """Each largest set of predicates that call one another, or one that calls itself."""

    def callees(predicate: Predicate) -> list[Predicate]:
        return [
            predicate_of(atom) for clause in program.definitions.get(predicate, ()) for atom in clause.body
        ]

    found, finished = [], set[Predicate]()
    for members, is_cyclic in components(program.definitions, callees, finished):
        finished.update(members)
        if is_cyclic:
            found.append([predicate for predicate in program.definitions if predicate in members])
    return found
