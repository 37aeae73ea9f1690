"""From the program as written to one whose items have only integers as arguments.

    span(I, J, left)   becomes   span_left(I, J),   a predicate for each shape that occurs

That does not change the number of proofs.
"""

from collections.abc import Collection, Iterator, Mapping
from dataclasses import replace
from itertools import count
from typing import NamedTuple

from deduction.logic.builtins import ONCE, TESTS, TYPE_TEST, is_builtin
from deduction.logic.clause_sets import ClauseSet
from deduction.logic.clauses import Clause
from deduction.logic.conditions import without_conditions
from deduction.logic.constructs import first_construct
from deduction.logic.terms import (
    Predicate,
    Term,
    Var,
    arguments,
    compound,
    depth,
    is_ground,
    predicate_of,
    subterms,
    variables,
)
from deduction.logic.unification import substitute, unify
from deduction.logic.writer import write_term
from deduction.native.lowering.unfolding import bottom_up, needed, within_limit
from deduction.native.refusal import NotDenseError

_MAX_DEPTH = 4
_HOLE = Var("_")


class Flat(NamedTuple):
    """`shapes` gives each predicate's items as the author would write them, with `_` for each integer."""

    clauses: tuple[Clause, ...]
    shapes: Mapping[Predicate, Term]

    def of(self, original: Predicate) -> list[Predicate]:
        """The predicates that hold the items of one as it was written."""
        return [predicate for predicate, shape in self.shapes.items() if predicate_of(shape) == original]


def flatten(program: ClauseSet, root: Predicate, supplied: Collection[Predicate]) -> Flat:
    """The clauses that `root` needs. An input that is left out has no facts, or weighs one if optional."""
    program = without_conditions(program, root)
    if construct := first_construct(program, [root]):
        raise NotDenseError(f"{construct.name} has no dense form.", construct.place)
    program = program.without_factors(program.optional - {*supplied})
    clauses = needed(program.clauses, [root])
    for clause in clauses:
        if clause.predicate in supplied:
            raise NotDenseError(f"{clause.predicate} is supplied and also has clauses.")
        if ONCE in map(predicate_of, clause.body):
            raise NotDenseError("once/1 has no dense form.", clause.place)
    flat = _Shapes(supplied).specialise(bottom_up(clauses, root))
    return flat._replace(clauses=tuple(needed(flat.clauses, flat.of(root))))


def filled(shape: Term, integers: Iterator[Term]) -> Term:
    """A shape with the next of these in each of its holes."""
    if isinstance(shape, tuple):
        return (shape[0], *[filled(part, integers) for part in shape[1:]])
    return next(integers) if shape is _HOLE else shape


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
        return [decided for case, _ in cases if (decided := _decided(case))]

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


def _decided(clause: Clause) -> Clause | None:
    """Decide each test of terms that does not depend on the integers, and make arithmetic of `@<`."""
    body: list[Term] = []
    for atom in clause.body:
        match atom:
            case ("\\=", left, right) if left == right:
                return None
            case ("\\=", left, right) if _shape(left) != _shape(right) or not variables(left, right):
                pass
            case (name, left, right) if name == TYPE_TEST.name or (name in TESTS and is_ground(atom)):
                if not TESTS[name](left, substitute(right, dict.fromkeys(variables(right), 0))):
                    return None
            case (name, Var() | int() as left, Var() | int() as right) if name in TESTS:
                body.append((name.removeprefix("@"), left, right))
            case _:
                body.append(atom)
    return replace(clause, body=tuple(body))
