"""What a program uses beyond definite clauses: negation, conditions, aggregates, tables with modes and more.

The agenda knows them all. Any other part asks `first_construct`, or declines them with `require_definite`.
"""

from collections import deque
from collections.abc import Iterable, Iterator, Mapping
from typing import NamedTuple

from deduction.base.components import ordered_components
from deduction.base.errors import DeductionError, Place
from deduction.logic.builtins import BUILTINS, ONCE, called
from deduction.logic.clause_sets import ClauseSet
from deduction.logic.clauses import Clause
from deduction.logic.control import goals_in
from deduction.logic.terms import Predicate, predicate_of

_NAMES = {
    **dict.fromkeys([Predicate("\\+", 1), Predicate("not", 1)], "negation (\\+)"),
    **dict.fromkeys([Predicate("->", 2), Predicate("*->", 2), Predicate(";", 2)], "if-then-else (->)"),
}


class Construct(NamedTuple):
    """Something that is no definite clause, by the name that a message gives it, and where it is used."""

    name: str
    place: Place | None


def constructs_in(program: ClauseSet, clause: Clause) -> Iterator[Construct]:
    """Those in the body of one clause of a program."""
    for at, atom in enumerate(clause.body):
        predicate = predicate_of(called(atom))
        if predicate not in program.own and (predicate not in BUILTINS or predicate == ONCE):
            yield Construct(_NAMES.get(predicate, str(predicate)), clause.place_of(at))


def first_construct(program: ClauseSet, roots: Iterable[Predicate] | None = None) -> Construct | None:
    """The first construct of a program, or of the part that `roots` reach. None if all is definite."""
    if program.is_definite:
        return None
    reached = program.own if roots is None else program.reachable(roots)
    for clause in program.clauses:
        if clause.predicate in reached:
            if clause.predicate in program.modes:
                return Construct(f"a table with modes ({clause.predicate})", clause.place)
            for construct in constructs_in(program, clause):
                return construct
    return None


def require_definite(program: ClauseSet, user: str, roots: Iterable[Predicate] | None = None) -> None:
    """Decline a construct by name, for a `user` such as "verify" that knows only definite clauses."""
    if construct := first_construct(program, roots):
        raise DeductionError(
            f"{user} takes definite clauses only, and does not handle {construct.name}. "
            "The agenda can run this program.",
            construct.place,
        )


def refuse_modes(program: ClauseSet, goal: Predicate, semiring: str) -> None:
    """Decline a table with modes, for a semiring other than boolean, unless only tests look at it."""
    pending = [goal] if program.moded else []
    seen = set(pending)
    while pending:
        predicate = pending.pop()
        for clause in program.definitions.get(predicate, ()):
            if predicate in program.modes:
                raise DeductionError(
                    f"the table of {predicate} has modes, which drop proofs, so it has no value in "
                    f"{semiring}. Use boolean, or make that argument a weight.",
                    clause.place,
                )
            weighed = {
                predicate_of(g) for atom in clause.body for g, test in goals_in(atom, program.own) if not test
            }
            pending += weighed - seen
            seen |= weighed


def recursive_groups(program: ClauseSet) -> dict[Predicate, frozenset[Predicate]]:
    """For each recursive predicate, those that it calls and that call it."""
    calls = program.calls
    found = ordered_components(list(calls), lambda caller: calls.get(caller, ()))
    groups = [frozenset(group) for group, cyclic in found if cyclic]
    return {predicate: group for group in groups for predicate in group}


def check_stratified(program: ClauseSet) -> None:
    """Refuse recursion through a negation, a condition or an aggregate, and show the cycle."""
    if program.is_definite:
        return
    groups = recursive_groups(program)
    for clause in program.clauses:
        group = groups.get(clause.predicate, frozenset())
        for at, atom in enumerate(clause.body if group else ()):
            for goal, test in goals_in(atom, program.own):
                if test is not None and predicate_of(goal) in group:
                    cycle = [clause.predicate, *_path(program.calls, predicate_of(goal), clause.predicate)]
                    raise DeductionError(
                        f"{clause.predicate} is recursive through {_NAMES.get(test, test)}: "
                        f"{' -> '.join(map(str, cycle))}. What a negation, a condition or an aggregate "
                        "looks at must not depend on its result.",
                        clause.place_of(at),
                    )


def _path(
    calls: Mapping[Predicate, Iterable[Predicate]], start: Predicate, end: Predicate
) -> list[Predicate]:
    """A shortest chain of calls."""
    paths, pending = {start: [start]}, deque([start])
    while end not in paths:
        caller = pending.popleft()
        for callee in calls.get(caller, ()):
            if callee not in paths:
                paths[callee] = [*paths[caller], callee]
                pending.append(callee)
    return paths[end]
