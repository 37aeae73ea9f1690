"""What a program may call without defining it. Its own definition always comes first."""

from collections.abc import Set
from dataclasses import replace
from functools import cache

from deduction.base.files import read_text
from deduction.base.resources import shipped
from deduction.logic.builtins import BUILTINS, ONCE, TYPE_TEST, TYPES, called
from deduction.logic.clause_sets import ClauseSet
from deduction.logic.reader import read_terms
from deduction.logic.terms import Predicate, Term, arguments, predicate_of
from deduction.logic.translation import translate


def with_library(program: ClauseSet) -> ClauseSet:
    """The program, with the clauses of the list predicates that it calls and lacks."""
    known = {*program.definitions, *program.inputs, *BUILTINS}
    if not _lacking(program, known):
        return program
    clauses = tuple(
        replace(clause, body=tuple(_standing_for(atom, known) for atom in clause.body))
        if clause.body
        else clause
        for clause in program.clauses
    )
    needed = _lists().reachable(_lacking(replace(program, clauses=clauses), known)) - known
    return replace(program, clauses=(*clauses, *(c for c in _lists().clauses if c.predicate in needed)))


def _lacking(program: ClauseSet, known: Set[Predicate]) -> set[Predicate]:
    return {predicate_of(called(atom)) for clause in program.clauses for atom in clause.body} - known


def _standing_for(atom: Term, known: Set[Predicate]) -> Term:
    """SWI-Prolog lets no file define these, so each is renamed to what a printed program may hold."""
    predicate, args = predicate_of(atom), arguments(atom)
    if predicate in known:
        return atom
    match predicate:
        case ("length", 2):
            return ("proper_length", *args)
        case ("memberchk", 2):
            return (ONCE.name, ("member", *args))
        case ("is_list", 1):
            return (TYPE_TEST.name, "list", *args)
        case (name, 1) if name in TYPES and name != "list":
            return (TYPE_TEST.name, name, *args)
    return atom


@cache
def _lists() -> ClauseSet:
    path = shipped("prolog") / "library" / "lists.pl"
    reads = read_terms(read_text(path), "library(lists)")
    return ClauseSet(tuple(clause for read in reads for clause in translate(read)))
