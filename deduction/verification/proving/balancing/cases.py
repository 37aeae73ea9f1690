"""Pairing the atoms of two clauses, and the tests on which to split one so that it can meet the other."""

from collections.abc import Iterator, Mapping, Sequence
from functools import reduce
from itertools import islice
from math import isfinite

from deduction.analysis.sorts import is_arithmetic
from deduction.logic.builtins import is_builtin
from deduction.logic.clauses import Clause
from deduction.logic.inequalities import equation, implies, is_feasible, minimum
from deduction.logic.linear import Affine, linear
from deduction.logic.terms import Predicate, Term, Var, arguments, is_ground, predicate_of, variables
from deduction.logic.unification import match, substitute
from deduction.transform.kernel import Instances, listed, mirrored, possible
from deduction.transform.matching import embeddings
from deduction.verification.proving.effort import Effort

_FEW_VALUES = 8
"""A variable with at most so many values is taken case by case, where that makes its arithmetic linear."""

_FEW_ATOMS = 7
"""In a longer body, looking for one clause in another can take exponential time."""

_Pairs = tuple[tuple[Term, Term], ...]


def orders(ours: Instances, theirs: Instances, effort: Effort) -> Iterator[list[int]]:
    """Orders of our atoms in which they may be theirs. Those that equate the fewest integers come first."""
    wanted = list(theirs.atoms.values())
    offered = [*ours.atoms.items(), *((-n, m) for n, a in ours.atoms.items() if (m := mirrored(a)) != a)]

    def extended(chosen: list[int], pairs: _Pairs) -> Iterator[list[int]]:
        if len(chosen) == len(wanted):
            yield chosen
            return
        effort.spend()
        options = [
            (number, more)
            for number, atom in offered
            if number not in chosen and -number not in chosen
            if (more := _paired(atom, wanted[len(chosen)], pairs, ours, theirs)) is not None
        ]
        for number, more in sorted(options, key=lambda option: len(option[1])):
            yield from extended([*chosen, number], more)

    start = _paired(ours.head, theirs.head, (), ours, theirs)
    if start is not None and len(ours.atoms) == len(wanted):
        yield from extended([], start)


def _paired(a: Term, b: Term, pairs: _Pairs | None, ours: Instances, theirs: Instances) -> _Pairs | None:
    """The variables and integers that stand in the same places, if two terms can still be the same."""
    if pairs is None or (a, b) in pairs:
        return pairs
    if isinstance(a, tuple) and isinstance(b, tuple):
        if predicate_of(a) != predicate_of(b):
            return None
        for left, right in zip(a[1:], b[1:], strict=True):
            pairs = _paired(left, right, pairs, ours, theirs)
        return pairs
    numbers = (isinstance(a, int) or a in ours.integers, isinstance(b, int) or b in theirs.integers)
    if all(numbers):
        may = (_may_equal(y, b, theirs) if x == a else y != b or _may_equal(x, a, ours) for x, y in pairs)
        return (*pairs, (a, b)) if all(may) else None
    if isinstance(a, Var) and isinstance(b, Var) and not any(numbers):
        return None if any(x == a or y == b for x, y in pairs) else (*pairs, (a, b))
    return pairs if a == b and not isinstance(a, Var) else None


def _may_equal(a: Term, b: Term, clause: Instances) -> bool:
    form = linear(("-", a, b))
    return form is not None and is_feasible(clause.system + equation(form, Affine()))


def integer_test(form: Affine, terms: Mapping[str, Term], operator: str = "=<") -> Term:
    """That a form is at least 0, or with `=:=` that it is 0, as a test with no negative number in it."""
    sides = [
        Affine(tuple((n, c * sign) for n, c in form.terms if c * sign > 0), max(0, form.constant * sign))
        for sign in (-1, 1)
    ]
    if operator == "=<" and sides[0].constant == 1 and sides[0].terms:
        operator, sides[0] = "<", sides[0] - 1
    return (operator, *(expression(side, terms) for side in sides))


def expression(form: Affine, terms: Mapping[str, Term]) -> Term:
    """A form as arithmetic, with these terms for its names."""
    parts: list[tuple[bool, Term]] = [
        (c < 0, terms[name] if abs(c) == 1 else ("*", abs(c), terms[name])) for name, c in form.terms
    ]
    parts += [(form.constant < 0, abs(form.constant))] * bool(form.constant)
    parts.sort(key=lambda part: part[0])
    first = parts.pop(0)[1] if parts and not parts[0][0] else 0
    return reduce(lambda total, part: ("-" if part[0] else "+", total, part[1]), parts, first)


def opening_test(clause: Instances) -> Term | None:
    """A case that helps to make a test on integers linear: one value of `X mod 2`, or one side of `\\=`."""
    for atom in clause.atoms.values():
        if not is_builtin(atom) or not clause.integers.issuperset(names := variables(atom)):
            continue
        name, args = predicate_of(atom).name, arguments(atom)
        is_plain = all(isinstance(arg, Var | int) for arg in args)
        if (name == "=\\=" or (name == "\\=" and is_plain)) and (form := linear(("-", *args))) is not None:
            return (">" if implies(clause.system, form) else "<", *args)
        for variable in reversed(names) if is_arithmetic(atom) else ():
            value = Affine.of(variable.name)
            low, high = minimum(value, clause.system), -minimum(-value, clause.system)
            if isfinite(high - low) and high - low < _FEW_VALUES:
                return ("=" if low == high else "=<", variable, int(low))
    return None


def tag_test(clause: Instances, invariants: Mapping[Predicate, Sequence[Clause]]) -> Term | None:
    """That a variable has the next of the values that an invariant lists for it."""
    for atom in clause.atoms.values():
        for invariant in invariants.get(predicate_of(atom), ()):
            for term, values in filter(None, map(listed, invariant.body)):
                tag = substitute(term, match(invariant.head, atom) or {})
                if isinstance(tag, Var):
                    return ("=", tag, possible(tag, values, clause.atoms.values())[0])
    return None


def copied_tests(general: Instances, special: Instances) -> Iterator[Term]:
    """What a special case of a clause asks beyond linear constraints, in the general one's variables."""
    ours, theirs = ([a for a in each.atoms.values() if not is_builtin(a)] for each in (general, special))
    head = match(general.head, special.head)
    for _, theta in (
        islice(embeddings(ours, theirs, head), 2) if head is not None and len(ours) <= _FEW_ATOMS else ()
    ):
        back: dict[Var, Term] = {}
        for variable, term in theta.items():
            if isinstance(term, Var) and term not in back:
                back[term] = variable
            elif variable not in general.integers and (is_ground(term) or term in back):
                yield ("=", variable, substitute(term, back))
        own = [each for atom in general.atoms.values() for each in (atom, mirrored(atom))]
        for atom in filter(is_builtin, special.atoms.values()):
            if back.keys() >= set(variables(atom)) and (test := substitute(atom, back)) not in own:
                yield ("=:=", *arguments(test)) if predicate_of(test).name == "is" else test
