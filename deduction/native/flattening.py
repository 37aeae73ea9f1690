"""From the program as written to one whose items have only integers as arguments.

    next(I, J) :- J is I + 1.     cannot be tabled, so it is unfolded into its callers
    span(I, J, left)              becomes   span_left(I, J),   a predicate for each shape that occurs

Neither step changes the number of proofs.
"""

from collections.abc import Collection, Iterator, Mapping
from dataclasses import replace
from itertools import count
from typing import NamedTuple

import networkx

from deduction.analysis.modes import unbound
from deduction.logic.builtins import ONCE, is_builtin
from deduction.logic.clauses import Clause
from deduction.logic.program import Program
from deduction.logic.terms import (
    Predicate,
    Term,
    Var,
    arguments,
    compound,
    depth,
    predicate_of,
    subterms,
    variables,
)
from deduction.logic.unification import unify
from deduction.logic.writer import write_term
from deduction.native.refusal import NotDenseError

MAX_CLAUSES = 400
"""Every clause becomes code, so a large grammar belongs in an array or on the agenda."""

_MAX_DEPTH = 4
_HOLE = Var("_")


class Flat(NamedTuple):
    """`shapes` gives each predicate's items as the author would write them, with `_` for each integer."""

    clauses: tuple[Clause, ...]
    shapes: Mapping[Predicate, Term]

    def of(self, original: Predicate) -> list[Predicate]:
        """The predicates that hold the items of one as it was written."""
        return [predicate for predicate, shape in self.shapes.items() if predicate_of(shape) == original]


def flatten(program: Program, root: Predicate, supplied: Collection[Predicate]) -> Flat:
    """The clauses that `root` needs. An input that is left out has no facts, or weighs one if optional."""
    program = program.without_factors(program.optional - {*supplied})
    needed = program.reachable([root])
    if both := [predicate for predicate in supplied if predicate in needed & program.definitions.keys()]:
        raise NotDenseError(f"{both[0]} is supplied and also has clauses.")
    clauses = within_limit([clause for clause in program.clauses if clause.predicate in needed])
    for clause in clauses:
        if ONCE in map(predicate_of, clause.body):
            raise NotDenseError("once/1 has no dense form.", clause.place)
    clauses = [solved for clause in _without_tests(clauses, root) if (solved := _without_equations(clause))]
    flat = _Shapes(supplied).specialise(_with_atoms(clauses))
    needed = Program(flat.clauses).reachable(flat.of(root))
    return flat._replace(clauses=tuple(clause for clause in flat.clauses if clause.predicate in needed))


def filled(shape: Term, integers: Iterator[Term]) -> Term:
    """A shape with the next of these in each of its holes."""
    if isinstance(shape, tuple):
        return (shape[0], *[filled(part, integers) for part in shape[1:]])
    return next(integers) if shape is _HOLE else shape


def within_limit(clauses: list[Clause]) -> list[Clause]:
    if len(clauses) > MAX_CLAUSES:
        raise NotDenseError(f"it has, or expands to, more than {MAX_CLAUSES} clauses.")
    return clauses


def _without_tests(clauses: list[Clause], root: Predicate) -> list[Clause]:
    """Unfold each predicate that needs values from its callers, unless it is recursive or weighted."""
    kept = {root, *(clause.predicate for clause in clauses if clause.weight is not None)}
    while needy := next((c for c in clauses if c.predicate not in kept and unbound(c.head, c.body)), None):
        definition = [clause for clause in clauses if clause.predicate == needy.predicate]
        if any(predicate_of(atom) == needy.predicate for clause in definition for atom in clause.body):
            kept.add(needy.predicate)
            continue
        pending, clauses = [clause for clause in clauses if clause.predicate != needy.predicate], []
        while pending:
            clause = pending.pop(0)
            if needy.predicate in map(predicate_of, clause.body):
                pending[:0] = _unfolded(clause, definition)
            else:
                clauses.append(clause)
            within_limit(clauses + pending)
    return clauses


def _with_atoms(clauses: list[Clause]) -> list[Clause]:
    """A variable that only a caller binds stands for an integer, or for any atom that can flow to it."""
    if not any(unbound(clause.head, clause.body) for clause in clauses):
        return clauses
    flows, others = networkx.utils.UnionFind(), []
    for number, clause in enumerate(clauses):
        for term in subterms(clause.head, *(atom for atom in clause.body if not is_builtin(atom))):
            for at, part in enumerate(arguments(term)):
                if isinstance(part, Var):
                    flows.union((number, part), (predicate_of(term), at))
                elif not isinstance(part, int):
                    others.append(((predicate_of(term), at), part))
    cases = []
    for number, clause in enumerate(clauses):
        own, stuck = [clause], unbound(clause.head, (clause.head, *clause.body))
        for variable in sorted(unbound(clause.head, clause.body), key=lambda variable: variable.name):
            values = dict.fromkeys(part for at, part in others if flows[at] == flows[number, variable])
            if variable in stuck or any(isinstance(value, tuple) for value in values):
                reason = f"nothing in the body of this clause gives {variable.name} a value."
                raise NotDenseError(reason, clause.place)
            own += [case.substitute({variable: value}) for case in within_limit(own) for value in values]
        cases += own
    return within_limit(cases)


def _unfolded(clause: Clause, definition: list[Clause]) -> Iterator[Clause]:
    at = list(map(predicate_of, clause.body)).index(definition[0].predicate)
    for other in definition:
        other = other.renamed_apart(clause.variables())
        if (bindings := unify(other.head, clause.body[at])) is not None:
            yield replace(clause, body=(*clause.body[:at], *other.body, *clause.body[at + 1 :])).substitute(
                bindings
            )


def _shape(term: Term) -> Term:
    if isinstance(term, tuple):
        return (term[0], *map(_shape, term[1:]))
    return _HOLE if isinstance(term, Var | int) else term


def _integers(term: Term) -> list[Term]:
    return [part for part in subterms(term) if isinstance(part, Var | int)]


class _Shapes:
    """Finds the shapes that items can have, bottom-up."""

    def __init__(self, supplied: Collection[Predicate]) -> None:
        self._flat = {compound(name, [_HOLE] * arity): Predicate(name, arity) for name, arity in supplied}
        self._shapes = {predicate_of(shape): [shape] for shape in self._flat}

    def specialise(self, clauses: list[Clause]) -> Flat:
        taken = {predicate_of(atom).name for clause in clauses for atom in (clause.head, *clause.body)}
        known = -1
        while known < len(self._flat):
            known, cases = len(self._flat), []
            for clause in clauses:
                cases += self._cases(clause)
                for case in within_limit(cases):
                    self._add(case, taken)
        flat = [replace(c, head=self._rename(c.head), body=tuple(map(self._rename, c.body))) for c in cases]
        return Flat(tuple(flat), {predicate: shape for shape, predicate in self._flat.items()})

    def _cases(self, clause: Clause) -> list[Clause]:
        """The instances in which every atom has a known shape, and so every variable is an integer."""
        cases: list[tuple[Clause, list[Term]]] = [(clause, [])]
        taken = clause.variables()
        fresh = (variable for variable in map(Var, map("I{}".format, count(1))) if variable not in taken)
        for at, atom in enumerate(clause.body):
            if not is_builtin(atom):
                cases = [
                    (case.substitute(bindings), [*shapes, shape])
                    for case, shapes in cases
                    for shape in self._shapes.get(predicate_of(atom), ())
                    if (bindings := unify(filled(shape, fresh), case.body[at])) is not None
                ]
                # A later atom may have bound an earlier one's integer to something else.
                cases = [(case, shapes) for case, shapes in cases if _fits(case, shapes)]
                within_limit([case for case, _ in cases])
        return [decided for case, _ in cases if (decided := _without_disequations(case))]

    def _add(self, clause: Clause, taken: set[str]) -> None:
        if (shape := _shape(clause.head)) in self._flat:
            return
        if depth(shape) > _MAX_DEPTH or len(list(subterms(shape))) > 64:
            raise NotDenseError(f"the items of {clause.predicate} are nested terms or lists.", clause.place)
        name = clause.predicate.name
        if words := [_word(part) for part in subterms(*arguments(shape)) if part is not _HOLE]:
            name = "_".join([name, *words])
            while name in taken:
                name += "_"
            taken.add(name)
        self._flat[shape] = Predicate(name, len(_integers(shape)))
        self._shapes.setdefault(clause.predicate, []).append(shape)

    def _rename(self, atom: Term) -> Term:
        return atom if is_builtin(atom) else compound(self._flat[_shape(atom)].name, _integers(atom))


def _word(term: Term) -> str:
    return term[0] if isinstance(term, tuple) else term if isinstance(term, str) else write_term(term)


def _fits(clause: Clause, shapes: list[Term]) -> bool:
    atoms = [atom for atom in clause.body if not is_builtin(atom)]
    return all(_shape(atom) == shape for atom, shape in zip(atoms, shapes, strict=False))


def _without_equations(clause: Clause) -> Clause | None:
    bindings: dict[Var, Term] | None = {}
    for atom in clause.body:
        if bindings is not None and predicate_of(atom) == ("=", 2):
            left, right = arguments(atom)
            bindings = unify(left, right, bindings)
    body = tuple(atom for atom in clause.body if predicate_of(atom) != ("=", 2))
    return None if bindings is None else replace(clause, body=body).substitute(bindings)


def _without_disequations(clause: Clause) -> Clause | None:
    """Decide each `\\=` that does not depend on the integers."""
    body = []
    for atom in clause.body:
        if predicate_of(atom) == ("\\=", 2):
            left, right = arguments(atom)
            if left == right:
                return None
            if _shape(left) != _shape(right) or not variables(left, right):
                continue
        body.append(atom)
    return replace(clause, body=tuple(body))
