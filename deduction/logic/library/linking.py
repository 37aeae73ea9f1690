"""Joins a program with the library, and keeps it definite wherever that changes no answer."""

from collections.abc import Mapping, Set
from dataclasses import replace
from functools import cache

from deduction.base.files import read_text
from deduction.base.resources import shipped
from deduction.logic.builtins import BUILTINS, ONCE, TYPE_TEST, TYPES, called
from deduction.logic.clause_sets import ClauseSet
from deduction.logic.clauses import Clause
from deduction.logic.control import CALLING, CONDITIONS, CONNECTIVES, MAX_EXTRA, TESTING
from deduction.logic.library.effects import EFFECTS
from deduction.logic.library.primitives import PRIMITIVES
from deduction.logic.library.printing import printing_primitives
from deduction.logic.operators import DEFAULT
from deduction.logic.reader import read_terms
from deduction.logic.terms import Predicate, Term, Var, arguments, predicate_of, variables
from deduction.logic.translation import SYNONYMS, translate

__all__ = [
    "LISTS",
    "SYNONYMS",
    "as_type_test",
    "is_borrowed",
    "is_provided",
    "library_clauses",
    "with_library",
]

LISTS = "library(lists)"
"""The file in the place of a list predicate that a program borrows."""

_MEMBERCHK, _MEMBER = Predicate("memberchk", 2), Predicate("member", 2)
_FURTHER = frozenset(
    {Predicate("true", 0), Predicate("false", 0), Predicate("phrase", 2), Predicate("phrase", 3), _MEMBERCHK}
    | {Predicate(">>", 2 + extra) for extra in range(MAX_EXTRA + 1)}
)
_PROVIDED = (
    frozenset()
    .union(BUILTINS, CONNECTIVES, CONDITIONS, TESTING, CALLING, SYNONYMS, PRIMITIVES, EFFECTS, _FURTHER)
    .union(printing_primitives(DEFAULT))
)


def is_provided(predicate: Predicate) -> bool:
    """Whether a program may call the predicate without defining it."""
    # The names of the library's own helpers end in an underscore.
    return (predicate in _PROVIDED or predicate in library_clauses()) and not predicate.name.endswith("_")


@cache
def library_clauses() -> Mapping[Predicate, tuple[Clause, ...]]:
    """The library for goals that run from left to right, in which each predicate is as in SWI-Prolog."""
    return {**_read("lists").definitions, **_read("standard").definitions}


def is_borrowed(clause: Clause) -> bool:
    """Whether `with_library` has added the clause."""
    return clause.place is not None and clause.place.file == LISTS


def with_library(program: ClauseSet) -> ClauseSet:
    """The program, with the clauses of the list predicates that it calls and lacks."""
    if not (lacking := _lacking(program)):
        return program
    needs_values = not lacking.isdisjoint({*SYNONYMS, _MEMBERCHK, _MEMBER})
    grounding = grounding_predicates(program) if needs_values else frozenset()
    clauses = tuple(_linked(c, program.own, grounding) if c.body else c for c in program.clauses)
    lists = _read("lists")
    needed = lists.reachable(_lacking(replace(program, clauses=clauses))) - program.own
    return replace(program, clauses=(*clauses, *(c for c in lists.clauses if c.predicate in needed)))


def as_type_test(atom: Term) -> Term:
    """`integer(X)` and its like as `is_of_type/2`; any other atom as it is."""
    match atom:
        case ("is_list", term):
            return TYPE_TEST.name, "list", term
        case (name, term) if name in TYPES and name != "list":
            return TYPE_TEST.name, name, term
    return atom


def _lacking(program: ClauseSet) -> set[Predicate]:
    calls = {predicate_of(called(atom)) for clause in program.clauses for atom in clause.body}
    return calls - program.own - BUILTINS


def _linked(clause: Clause, own: Set[Predicate], grounding: Set[Predicate]) -> Clause:
    """SWI-Prolog lets no file define `length/2` and the like, so each gets a name that a file may.

    `==`, `dif/2` and `memberchk/2` are definite goals only where their arguments are sure to be ground.
    """
    body: list[Term] = []
    for at, atom in enumerate(clause.body):
        predicate, args = predicate_of(atom), arguments(atom)
        if predicate in SYNONYMS:
            known = bound_by(clause.body if predicate.name == "dif" else clause.body[:at], grounding)
            atom = (SYNONYMS[predicate], *args) if known.issuperset(variables(atom)) else atom
        elif predicate_of(called(atom)) in own:
            pass
        elif predicate == ("length", 2):
            atom = ("proper_length", *args)
        elif predicate in (_MEMBERCHK, ONCE):
            # As a filter it would have every answer, and not only the first.
            has_value = bound_by(clause.body[:at], grounding).issuperset(variables(atom))
            if predicate == ONCE and not (has_value and predicate_of(args[0]) == _MEMBER):
                atom = ("->", args[0], "true")
            elif predicate == _MEMBERCHK and has_value and _MEMBER not in own:
                atom = (ONCE.name, (_MEMBER.name, *args))
        else:
            atom = as_type_test(atom)
        body.append(atom)
    return replace(clause, body=tuple(body))


def grounding_predicates(program: ClauseSet) -> set[Predicate]:
    """Predicates whose answers are ground however they are called."""
    found = set(program.own - program.optional)
    clauses = [clause for clause in program.clauses if variables(clause.head)]
    while failing := {
        clause.predicate
        for clause in clauses
        if clause.predicate in found and not bound_by(clause.body, found).issuperset(variables(clause.head))
    }:
        found -= failing
    return found


def bound_by(goals: tuple[Term, ...], grounding: Set[Predicate]) -> set[Var]:
    """The variables that are ground once these goals have succeeded."""
    bound: set[Var] = set()
    for goal in goals:
        predicate = predicate_of(called(goal))
        is_copy = predicate == ("=", 2) and any(bound.issuperset(variables(s)) for s in arguments(goal))
        if is_copy or predicate in grounding or predicate in (("is", 2), ("between", 3)):
            bound.update(variables(goal))
    return bound


@cache
def _read(name: str) -> ClauseSet:
    reads = read_terms(read_text(shipped("prolog") / "library" / f"{name}.pl"), f"library({name})")
    return ClauseSet(tuple(clause for read in reads for clause in translate(read)))
