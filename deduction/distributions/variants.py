"""The program that runs for a choice of inputs."""

from collections.abc import Collection, Mapping
from dataclasses import replace

from deduction.analysis import ProgramSorts
from deduction.distributions.results import counter_of
from deduction.logic.clause_sets import GOAL
from deduction.logic.clauses import Clause
from deduction.logic.terms import Predicate, arguments, compound, predicate_of
from deduction.program import Program


def derived_predicates(program: Program) -> dict[str, Predicate]:
    """Those that the goal uses and that have only integers as arguments.

    They go by name, or as `item/3` where that is needed to tell them apart.
    """
    sorts, used = ProgramSorts(program), program.reachable() - {GOAL}
    names = [predicate.name for predicate in {*program.inputs, *program.definitions}]
    return {
        predicate.name if names.count(predicate.name) == 1 else str(predicate): predicate
        for predicate in program.definitions
        if predicate in used
        and predicate not in program.inputs
        and all(not s.shapes and all(isinstance(c, int) for c in s.constants) for s in sorts.of(predicate))
    }


def variant(program: Program, given: Collection[str], derived: Mapping[str, Predicate]) -> Program:
    """Without the optional inputs that are left out, and with each counter that is given.

    item(I, K) :- Body.          becomes   item(I, K) :- Body, 'item uses'(I, K).
    Head :- letter(J, L), Rest.  becomes   Head :- letter(J, L), Rest, 'letter uses'(J).
    """
    program = program.without_factors([factor for factor in program.optional if factor.name not in given])
    items = {p: counter_of(name) for name, p in derived.items() if counter_of(name) in given}
    functions = {p: counter_of(p.name) for p in program.inputs if counter_of(p.name) in given}
    if not items and not functions:
        return program

    def counting(clause: Clause) -> Clause:
        more = [
            compound(functions[predicate_of(atom)], arguments(atom)[:-1])
            for atom in clause.body
            if predicate_of(atom) in functions
        ]
        if clause.predicate in items:
            more.append(compound(items[clause.predicate], arguments(clause.head)))
        return replace(clause, body=(*clause.body, *more))

    counters = [Predicate(name, p.arity) for p, name in items.items()]
    counters += [Predicate(name, p.arity - 1) for p, name in functions.items()]
    return replace(
        program, clauses=tuple(map(counting, program.clauses)), inputs=(*program.inputs, *counters)
    )
