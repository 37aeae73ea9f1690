"""The recursions of a program: which predicates cut them, and which can be reversed."""

from collections.abc import Collection, Iterable, Iterator

from deduction.base.components import ordered_components
from deduction.logic.builtins import called
from deduction.logic.clause_sets import ClauseSet
from deduction.logic.terms import Predicate, predicate_of


def cycles(program: ClauseSet, cut: Collection[Predicate] = ()) -> list[list[Predicate]]:
    """The groups of predicates that call one another, once those in `cut` are taken out."""
    own = [predicate for predicate in program.definitions if predicate not in cut]

    def callees(caller: Predicate) -> list[Predicate]:
        calls = (predicate_of(called(atom)) for clause in program.definitions[caller] for atom in clause.body)
        return [callee for callee in calls if callee in program.definitions and callee not in cut]

    return [group for group, cyclic in ordered_components(own, callees) if cyclic]


def recursive(program: ClauseSet, cut: Collection[Predicate] = ()) -> set[Predicate]:
    return {predicate for group in cycles(program, cut) for predicate in group}


def fewest(program: ClauseSet, optional: Iterable[Predicate], fixed: Collection[Predicate]) -> set[Predicate]:
    """A cut of every cycle, with the `fixed` predicates. The others go in order, where they can."""
    optional = [predicate for predicate in optional if predicate not in fixed]
    cut = {*optional, *fixed}
    for predicate in optional:
        if not cycles(program, cut - {predicate}):
            cut.remove(predicate)
    return cut


def linear_groups(program: ClauseSet, excluded: Collection[Predicate]) -> Iterator[frozenset[Predicate]]:
    """The recursions where no clause has two recursive calls: a whole group, or else one of its members."""
    for group in cycles(program, {*program.inputs, *excluded}):
        parts = [frozenset(group)] if _is_linear(program, group) else [frozenset([p]) for p in group]
        yield from (
            part for part in parts if _is_linear(program, part) and spine(program, part, callers=False)
        )


def spine(program: ClauseSet, group: Collection[Predicate], *, callers: bool) -> list[tuple[int, int]]:
    """The recursive calls of a group. With `callers`, also the calls that lead down to it from outside."""
    below, marks = set(group), dict[int, int]()
    looping = recursive(program)
    while True:
        before = len(marks)
        for number, clause in enumerate(program.clauses, 1):
            calls = [n for n, atom in enumerate(clause.body, 1) if predicate_of(atom) in below]
            is_caller = callers and clause.predicate not in {*looping, *program.inputs}
            if len(calls) == 1 and (clause.predicate in group or is_caller):
                marks.setdefault(number, calls[0])
                below.add(clause.predicate)
        if len(marks) == before:
            return sorted(marks.items())


def _is_linear(program: ClauseSet, group: Collection[Predicate]) -> bool:
    clauses = (clause for predicate in group for clause in program.definitions[predicate])
    return all(sum(predicate_of(atom) in group for atom in clause.body) <= 1 for clause in clauses)
