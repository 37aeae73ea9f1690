"""Joining a recursion that was split: by an argument that tags its items, or into several predicates.

These are guesses from the text of the clauses. The step that uses one has to prove it.

before: goal(Y) :- r(Y, _).    r(Y, 0) :- start(Y).    r(Y, Q) :- r(X, P), edge(X, Y), Q is 1 - P.
after:  goal(Y) :- r(Y).       r(Y) :- start(Y).       r(Y) :- r(X), edge(X, Y).
"""

from collections import defaultdict
from collections.abc import Callable, Collection, Iterable, Iterator
from dataclasses import replace
from typing import NamedTuple

from deduction.analysis.modes import tables
from deduction.logic.builtins import TYPE_TEST, is_builtin
from deduction.logic.clause_sets import ClauseSet
from deduction.logic.clauses import Clause
from deduction.logic.terms import (
    Predicate,
    Term,
    Var,
    arguments,
    compound,
    make_list,
    most_general,
    predicate_of,
    variables,
)
from deduction.transform.kernel import State, filtered
from deduction.transform.names import fresh_name
from deduction.verification.proving.recursion import recursive

_Place = tuple[Predicate, int]
"""An argument of a predicate, numbered from 0."""


class Merger(NamedTuple):
    """A program with fewer kinds of item, what its new predicates mean, and the values of the old tags."""

    program: ClauseSet
    meanings: tuple[Clause, ...]
    invariants: tuple[Clause, ...] = ()


def mergers(state: State) -> Iterator[Merger]:
    program = state.program
    looping, data = recursive(program), tables(program) - set(program.inputs)
    fixed = {*state.goals, *program.inputs, *program.reachable(filtered(program.clauses))}
    for group in _alternatives(program, program.definitions.keys() - fixed):
        if looping.intersection(group):
            yield _joined(program, group)
    seen: list[set[_Place]] = []
    for predicate in sorted(looping - fixed):
        for at in range(predicate.arity):
            places = _reached(program, data, (predicate, at))
            if places and places not in seen and fixed.isdisjoint(p for p, _ in places):
                seen.append(places)
                yield _erased(program, data, places)


def _alternatives(program: ClauseSet, free: Collection[Predicate]) -> list[tuple[Predicate, ...]]:
    """The predicates that some clauses call in the same place, and that are all that tells those apart."""
    families: dict[Clause, set[Predicate]] = defaultdict(set)
    for clause in program.clauses:
        for at, atom in enumerate(clause.body):
            if predicate_of(atom) in free:
                body = (*clause.body[:at], ("", *arguments(atom)), *clause.body[at + 1 :])
                families[_canonical(Clause(clause.head, body, clause.weight))].add(predicate_of(atom))
    groups = dict.fromkeys(tuple(sorted(family)) for family in families.values() if len(family) > 1)
    return sorted(groups, key=len, reverse=True)


def _joined(program: ClauseSet, group: tuple[Predicate, ...]) -> Merger:
    name = fresh_name("_or_".join(predicate.name for predicate in group), program)

    def renamed(atom: Term) -> Term:
        return compound(name, arguments(atom)) if predicate_of(atom) in group else atom

    meanings = tuple(Clause(renamed(atom), (atom,)) for atom in map(most_general, group))
    return Merger(_rewritten(program, program.clauses, renamed), meanings)


def _reached(program: ClauseSet, data: Collection[Predicate], start: _Place) -> set[_Place] | None:
    """The arguments into which one flows. None if it also decides which facts a proof uses."""
    places, before = {start}, 0
    while len(places) > before:
        before = len(places)
        for clause in program.clauses:
            tags, rest = _tags(data, clause, places)
            if tags.intersection(variables(*(_without(atom, places) for atom in rest))):
                return None
            heads = enumerate(arguments(clause.head))
            places |= {(clause.predicate, at) for at, term in heads if tags.intersection(variables(term))}
    return places


def _tags(
    data: Collection[Predicate], clause: Clause, places: Collection[_Place]
) -> tuple[set[Var], list[Term]]:
    """The variables whose values come from these places, and the body without the calculations on them."""
    rest = list(clause.body)
    placed = (t for a in rest for at, t in enumerate(arguments(a)) if (predicate_of(a), at) in places)
    tags = set(variables(*placed))
    while calculations := [
        atom
        for atom in rest
        if (is_builtin(atom) or predicate_of(atom) in data) and tags.intersection(variables(atom))
    ]:
        tags.update(variables(*calculations))
        rest = [atom for atom in rest if atom not in calculations]
    return tags, rest


def _without(atom: Term, places: Collection[_Place], name: str | None = None) -> Term:
    predicate = predicate_of(atom)
    kept = [term for at, term in enumerate(arguments(atom)) if (predicate, at) not in places]
    return compound(name or predicate.name, kept)


def _erased(program: ClauseSet, data: Collection[Predicate], places: set[_Place]) -> Merger:
    names: dict[Predicate, str] = {}
    for predicate in sorted({predicate for predicate, _ in places}):
        names[predicate] = fresh_name(f"any_{predicate.name}", program, names.values())

    def renamed(atom: Term) -> Term:
        return _without(atom, places, names.get(predicate_of(atom)))

    clauses = (replace(c, body=tuple(_tags(data, c, places)[1])) for c in program.clauses)
    meanings = tuple(Clause(renamed(atom), (atom,)) for atom in map(most_general, names))
    return Merger(_rewritten(program, clauses, renamed), meanings, _listed(program, data, places))


def _listed(
    program: ClauseSet, data: Collection[Predicate], places: Collection[_Place]
) -> tuple[Clause, ...]:
    """The invariant that a tag is one of the atoms that the clauses write, if it has no other source."""
    values: dict[Term, None] = {}
    sources = set(places)
    pending = sorted(sources)
    for predicate, at in pending:
        for clause in program.definitions[predicate]:
            if isinstance(tag := arguments(clause.head)[at], str):
                values[tag] = None
                continue
            uses = [(predicate_of(a), n) for a in clause.body for n, t in enumerate(arguments(a)) if t == tag]
            uses = [use for use in uses if use in places] or [use for use in uses if use[0] in data]
            if not uses or not isinstance(tag, Var):
                return ()
            pending += [] if uses[0] in sources else uses[:1]
            sources.add(uses[0])
    kind = ("oneof", make_list(values))
    heads = ((most_general(predicate), at) for predicate, at in pending)
    return tuple(Clause(head, ((TYPE_TEST.name, kind, arguments(head)[at]),)) for head, at in heads)


def _rewritten(program: ClauseSet, clauses: Iterable[Clause], renamed: Callable[[Term], Term]) -> ClauseSet:
    """Of the clauses that become the same, one stays."""
    kept: dict[Clause | int, Clause] = {}
    for number, clause in enumerate(clauses):
        new = Clause(renamed(clause.head), tuple(map(renamed, clause.body)), clause.weight, clause.place)
        is_changed = (new.head, new.body) != (clause.head, clause.body)
        kept.setdefault(_canonical(new) if is_changed else number, new)
    return replace(program, clauses=tuple(kept.values()))


def _canonical(clause: Clause) -> Clause:
    ordered = Clause(clause.head, tuple(sorted(clause.body, key=predicate_of)), clause.weight)
    return ordered.substitute({variable: Var(f"X{at}") for at, variable in enumerate(ordered.variables())})
