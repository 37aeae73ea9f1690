"""The ground instances of a clause, with its integer arithmetic solved, and when two clauses agree.

Only variables that are known to be integers are calculated with. Any other test is kept as it is written:
floats round, and 1 is not 1.0.
"""

from collections.abc import Collection, Iterable, Mapping, Sequence
from contextlib import suppress
from dataclasses import dataclass, replace
from functools import lru_cache

from deduction.base.errors import DeductionError
from deduction.logic.builtins import TYPE_TEST, calculate, is_builtin
from deduction.logic.clause_sets import SIZE
from deduction.logic.clauses import Clause
from deduction.logic.inequalities import FALSE, System, equation, implies, is_feasible, simplify, solve
from deduction.logic.linear import Affine, linear
from deduction.logic.terms import (
    NIL,
    Predicate,
    Term,
    Var,
    arguments,
    is_ground,
    predicate_of,
    split_list,
    variables,
)
from deduction.logic.unification import is_equation, match, solve_equations, substitute, unify
from deduction.transform.kernel.filters import private_variables
from deduction.transform.kernel.state import require

_INTEGER_FUNCTIONS = {(name, 2) for name in ("+", "-", "*", "//", "div", "mod", "rem", "min", "max")} | {
    (name, 1) for name in ("+", "-", "abs")
}
_MIRRORS = {"<": ">", "=<": ">=", "@<": "@>", "@=<": "@>=", "\\=": "\\=", "=:=": "=:=", "=\\=": "=\\="}
_MIRRORS |= {right: left for left, right in _MIRRORS.items()}


def is_integer(term: Term) -> Term:
    """The test that a term is an integer."""
    return (TYPE_TEST.name, "integer", term)


@dataclass(frozen=True)
class Instances:
    """A clause as some atoms, and linear constraints on those of their variables that are integers."""

    size: Term
    head: Term
    atoms: Mapping[int, Term]
    """What is left of the body, by number."""
    system: System
    integers: frozenset[Var]
    hidden: tuple[Var, ...]
    """The integers that occur in no atom, and that no equation gives."""
    private: frozenset[Var]

    def ordered(self, numbers: Sequence[int]) -> "Instances":
        """With the atoms in this order. A negative number turns a test round, as from X < Y to Y > X."""
        require(sorted(map(abs, numbers)) == sorted(self.atoms), "it must list each atom that is left once.")
        return replace(self, atoms={n: self.atoms[n] if n > 0 else mirrored(self.atoms[-n]) for n in numbers})


def mirrored(atom: Term) -> Term:
    """The same test with its two operands exchanged. Any other atom stays as it is."""
    match atom:
        case ("is", result, ("+" | "*" as operator, left, right)):
            return ("is", result, (operator, right, left))
        case (name, left, right) if name in _MIRRORS:
            return (_MIRRORS[name], right, left)
    return atom


def instances(clause: Clause, invariants: Mapping[Predicate, Sequence[Clause]]) -> Instances | None:
    """Solve a clause, given what holds of the items in its body. None if it has no instance.

    An invariant of size/1 stands for the assumption that it has one fact, which weighs one.
    """
    if (bindings := solve_equations(clause.body)) is None:
        return None
    clause = clause.substitute(bindings)
    private = private_variables(Clause(clause.head, tuple(a for a in clause.body if not is_equation(a))))
    known = list(dict.fromkeys(test for atom in clause.body for test in _implied(atom, invariants)))
    sizes = [
        arguments(a)[0] for a in (*clause.body, *known) if SIZE in invariants and predicate_of(a) == SIZE
    ]
    if (bindings := unify(("all", *sizes[1:]), ("all", *sizes[:-1]))) is None:
        return None
    clause, known = clause.substitute(bindings), [substitute(test, bindings) for test in known]
    size = substitute(sizes[0], bindings) if sizes else 0
    atoms = {
        number: atom
        for number, atom in enumerate(clause.body, 1)
        if not is_equation(atom) and not (sizes and predicate_of(atom) == SIZE)
        if not (is_builtin(atom) and atom in clause.body[: number - 1])
    }
    choices = [each for test in known if (each := listed(test))]
    if any(not possible(term, values, clause.body) for term, values in choices):
        return None
    atoms = {number: atom for number, atom in atoms.items() if not _is_chosen(atom, choices)}
    counted = clause.variables()
    while (number := _unused_calculation(atoms, ("both", size, clause.head))) is not None:
        counted.remove(variables(atoms.pop(number))[0])

    integers = _integers([*atoms.values(), *known])
    system = simplify(form for atom in (*atoms.values(), *known) for form in _consequences(atom, integers))
    atoms = {number: atom for number, atom in atoms.items() if _constraints(atom, integers) is None}
    outcomes = {number: _decided(atom, integers, system) for number, atom in atoms.items()}
    if False in outcomes.values() or not is_feasible(system):
        return None
    atoms = {number: _parity(atom, integers) for number, atom in atoms.items() if not outcomes[number]}
    visible = set(variables(size, clause.head, *atoms.values()))
    unseen = [variable for variable in counted if variable not in visible]
    require(integers.issuperset(unseen), f"a variable of this clause has no value: {clause}")
    given, system = solve(system, [variable.name for variable in unseen]) if unseen else ({}, system)
    hidden = tuple(variable for variable in unseen if variable.name not in given)
    return Instances(size, clause.head, atoms, system, frozenset(integers), hidden, frozenset(private))


def aligned(first: Instances, second: Instances) -> tuple[list[tuple[Term, Term]], System, System] | None:
    """The pairs of integers that stand in the same places, and both systems over the numbers of those pairs.

    None if the clauses differ in anything but integers and the names of variables.
    """
    sides = (first, second)
    pending = [(("", s.size, s.head, ("", *s.atoms.values()), ("", *s.hidden))) for s in sides]
    pairs: list[tuple[Term, Term]] = [(pending[0], pending[1])]
    numbers: dict[tuple[Term, Term], None] = {}
    others: set[tuple[Var, Var]] = set()
    for a, b in pairs:
        if isinstance(a, tuple) and isinstance(b, tuple) and predicate_of(a) == predicate_of(b):
            pairs += zip(a[1:], b[1:], strict=True)
        elif _is_integral(a, first.integers) and _is_integral(b, second.integers):
            if isinstance(a, tuple) or isinstance(b, tuple):
                return None
            numbers[a, b] = None
        elif (
            isinstance(a, Var) and isinstance(b, Var) and a not in first.integers and b not in second.integers
        ):
            others.add((a, b))
        elif isinstance(a, Var | tuple) or a != b:
            return None
    if any(len({pair[side] for pair in others}) < len(others) for side in (0, 1)):
        return None
    if any((a in first.private) != (b in second.private) for a, b in others):
        return None
    left, right = (_by_place([pair[at] for pair in numbers], sides[at].system) for at in (0, 1))
    return list(numbers), left, right


def are_same(first: Instances, second: Instances) -> bool:
    """Whether the instances of two clauses correspond one to one, with the same heads and atoms."""
    if (found := aligned(first, second)) is None:
        return False
    _, left, right = found
    return all(implies(left, form) for form in right) and all(implies(right, form) for form in left)


def _by_place(terms: Sequence[Term], system: System) -> System:
    places: dict[str, Affine] = {}
    ties: System = ()
    for number, term in enumerate(terms):
        place = Affine.of(str(number))
        if isinstance(term, Var):
            ties += equation(place, places.setdefault(term.name, place))
        elif isinstance(term, int):
            ties += equation(place, Affine(constant=term))
    return simplify([*ties, *(form.substitute(places) for form in system)])


def _implied(atom: Term, invariants: Mapping[Predicate, Sequence[Clause]]) -> list[Term]:
    """What the invariants say of an item. The only variable outside their heads is the size."""
    tests = []
    for invariant in invariants.get(predicate_of(atom), ()):
        if (theta := match(invariant.head, atom)) is not None:
            whole = dict.fromkeys(invariant.variables(), Var("the size")) | theta
            tests += [substitute(test, whole) for test in invariant.body]
    return tests


def listed(test: Term) -> tuple[Term, list[Term]] | None:
    """The term and the values of `is_of_type(oneof(Values), Term)`, by which an invariant lists the tags."""
    match test:
        case ("is_of_type", ("oneof", values), term) if split_list(values)[1] == NIL and is_ground(values):
            return term, split_list(values)[0]
    return None


def possible(term: Term, values: Iterable[Term], body: Collection[Term]) -> list[Term]:
    """The values that a body leaves a term."""
    return [value for value in values if unify(term, value) is not None and ("\\=", term, value) not in body]


def _is_chosen(atom: Term, choices: Iterable[tuple[Term, list[Term]]]) -> bool:
    """Whether an atom lists all the values that its term may have."""
    if (found := listed(atom)) is None:
        return False
    term, values = found
    return term in values or any(other == term and set(fewer) <= set(values) for other, fewer in choices)


def _unused_calculation(atoms: Mapping[int, Term], rest: Term) -> int | None:
    """An `X is E` whose X occurs nowhere else. It holds in exactly one way."""
    for number, atom in atoms.items():
        match atom:
            case ("is", Var() as result, expression):
                if result not in variables(expression, rest, *(a for n, a in atoms.items() if n != number)):
                    return number
    return None


def _integers(atoms: Sequence[Term]) -> set[Var]:
    found: set[Var] = set()
    while True:
        before = len(found)
        for atom in atoms:
            match atom:
                case ("is_of_type", "integer", Var() as variable) | ("between", _, _, Var() as variable):
                    found.add(variable)
                case ("is", Var() as variable, expression) if _is_integral(expression, found):
                    found.add(variable)
        if len(found) == before:
            return found


def _is_integral(expression: Term, integers: Collection[Var]) -> bool:
    if isinstance(expression, tuple):
        return predicate_of(expression) in _INTEGER_FUNCTIONS and all(
            _is_integral(operand, integers) for operand in expression[1:]
        )
    return isinstance(expression, int) or expression in integers


def _difference(left: Term, right: Term, integers: Collection[Var]) -> Affine | None:
    return _form(("-", left, right)) if _is_integral(("-", left, right), integers) else None


@lru_cache(maxsize=4096)
def _form(expression: Term) -> Affine | None:
    return linear(_folded(expression))


def _folded(expression: Term) -> Term:
    if not isinstance(expression, tuple):
        return expression
    if is_ground(expression):
        with suppress(DeductionError):
            return int(calculate(expression))
    return (expression[0], *map(_folded, expression[1:]))


def _constraints(atom: Term, integers: Collection[Var]) -> System | None:
    """A test as linear constraints on integers, if it says no more than they do."""
    at_least: list[tuple[Term, Term]]
    match atom:
        case "fail":
            return FALSE
        case ("is_of_type", "integer", term):
            return () if isinstance(term, Var | int) else FALSE
        case ("between", Var() | int() as low, Var() | int() as high, Var() | int() as value):
            at_least = [(value, low), (high, value)]
        case ("is", Var() | int() as left, right) | ("=:=", left, right):
            at_least = [(left, right), (right, left)]
        case (">=", left, right) | ("=<", right, left):
            at_least = [(left, right)]
        case (">", left, right) | ("<", right, left):
            at_least = [(left, ("+", right, 1))]
        case _:
            return None
    forms = [_difference(larger, smaller, integers) for larger, smaller in at_least]
    return None if None in forms else tuple(form for form in forms if form is not None)


def _consequences(atom: Term, integers: Collection[Var]) -> Iterable[Affine]:
    match atom:
        case ("is", Var() as result, ("mod", _, int(divisor)) as remainder) if divisor > 0:
            if _is_integral(remainder, integers) and not is_ground(remainder):
                return Affine.of(result.name), -Affine.of(result.name) + (divisor - 1)
    return _constraints(atom, integers) or ()


def _parity(atom: Term, integers: Collection[Var]) -> Term:
    """One way to write that an integer is even, or odd."""
    for written in (atom, mirrored(atom)):
        match written:
            case ("=:=" | "=\\=" as name, ("mod", value, 2), 0 | 1 as rest) if _is_integral(value, integers):
                return ("is", rest if name == "=:=" else 1 - rest, ("mod", value, 2))
    return atom


def _decided(atom: Term, integers: Collection[Var], system: System) -> bool | None:
    """Whether two things that must differ always do, or never do. None if that depends on the instance."""
    match atom:
        case ("\\=", left, right) if left == right or unify(left, right) is None:
            return bool(left != right)
        case ("\\=", Var() | int() as left, Var() | int() as right) | ("=\\=", left, right):
            if (form := _difference(left, right, integers)) is not None:
                if implies(system, form - 1) or implies(system, -form - 1):
                    return True
                return False if implies(system, form) and implies(system, -form) else None
    return None
