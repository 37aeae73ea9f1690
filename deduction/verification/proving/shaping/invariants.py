"""What holds of the items of a program: which arguments are integers, and linear bounds on them.

This is abstract interpretation over a fixed set of directions, such as K - I or N - I - W (Sankaranarayanan,
Sipma and Manna 2005). It runs on the kernel's own reading of a clause, so the kernel can check the result.
"""

from collections import Counter, defaultdict
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass
from functools import lru_cache
from itertools import combinations, count, product
from math import inf, isfinite

from deduction.analysis.sorts import is_arithmetic
from deduction.logic.builtins import called
from deduction.logic.clause_sets import SIZE, ClauseSet
from deduction.logic.clauses import Clause
from deduction.logic.inequalities import equation, minimum, project, prune, simplify
from deduction.logic.linear import Affine, linear
from deduction.logic.terms import (
    CONS,
    NIL,
    Predicate,
    Term,
    Var,
    arguments,
    compound,
    most_general,
    predicate_of,
    variables,
)
from deduction.logic.unification import match, unify
from deduction.transform.kernel import Instances, State, assumptions, instances, is_integer
from deduction.verification.proving.balancing.cases import integer_test
from deduction.verification.proving.effort import Effort

SIZE_VARIABLE = Var("N")
_LETTERS = "IJKLUVWXYZ"
_EXACT_ROUNDS = 3
"""How often a region may grow before the bounds that still move are given up. A parity takes two."""
_MOST_PATTERNS = 12
"""Of one predicate. Past that its constants are data, not tags."""


@dataclass(frozen=True)
class Region:
    """What holds of the variables of a pattern: some are integers, and each direction has a least value."""

    integers: frozenset[Var]
    least: dict[Affine, int]

    def joined(self, other: "Region", widen: bool = False) -> "Region":
        both = ((d, bound, other.least[d]) for d, bound in self.least.items() if d in other.least)
        least = {d: min(ours, theirs) for d, ours, theirs in both if not widen or ours <= theirs}
        return Region(self.integers & other.integers, least)

    def tests(self, pattern: Term) -> tuple[Term, ...]:
        """As atoms, without those that follow from the others."""
        size = Affine.of(SIZE_VARIABLE.name)
        forms = simplify(direction - bound for direction, bound in self.least.items())
        forms = prune(tuple(sorted(forms, key=lambda form: (-form not in forms, len(form.terms)))), (size,))
        names: dict[str, Term] = {name: Var(name) for form in forms for name in form.names}
        tests = [is_integer(variable) for variable in variables(pattern) if variable in self.integers]
        tests += [(SIZE.name, SIZE_VARIABLE)] * (SIZE_VARIABLE.name in names)
        for at, form in enumerate(forms):
            if -form not in forms[:at]:
                tests.append(integer_test(form, names, "=:=" if -form in forms else "=<"))
        return tuple(tests)


class Patterns:
    """The shapes in which a program writes its items: their structure, and the constants that act as tags."""

    def __init__(self, program: ClauseSet) -> None:
        heads = [clause.head for clause in program.clauses]
        calls = [called(atom) for clause in program.clauses for atom in clause.body]
        seen: dict[tuple[Predicate, int], list[list[Term]]] = defaultdict(lambda: [[], []])
        for role, atoms in enumerate((heads, calls)):
            for atom in atoms:
                for at, term in enumerate(arguments(atom)):
                    seen[predicate_of(atom), at][role].append(term)
        self._numbered = {
            place
            for place, roles in seen.items()
            if any(len(set(terms)) > 1 and all(isinstance(term, int) for term in terms) for terms in roles)
        }
        found: dict[Predicate, dict[Term, None]] = defaultdict(dict)
        self._plain: set[Predicate] = set()
        for atom in heads + calls:
            found[predicate_of(atom)][self.of(atom)] = None
        self._plain = {predicate for predicate, shapes in found.items() if len(shapes) > _MOST_PATTERNS}
        self.all = {
            predicate: list(dict.fromkeys(map(self.of, [most_general(predicate), *found[predicate]])))
            for predicate in program.definitions
        }

    def of(self, atom: Term) -> Term:
        """An atom with a variable of its own in place of each variable, list and integer that is no tag."""
        names, predicate = _names(), predicate_of(atom)

        def shape(term: Term, levels: int) -> Term:
            if isinstance(term, Var | int) or term == NIL or predicate in self._plain:
                return next(names)
            if not isinstance(term, tuple):
                return term
            return (
                (term[0], *(shape(t, levels - 1) for t in term[1:]))
                if levels and term[0] != CONS
                else next(names)
            )

        def is_tag(at: int, term: Term) -> bool:
            return (
                isinstance(term, int) and (predicate, at) in self._numbered and predicate not in self._plain
            )

        args = [term if is_tag(at, term) else shape(term, 2) for at, term in enumerate(arguments(atom))]
        return compound(predicate.name, args)


class Invariants:
    """The invariants of a program, as `clauses` for the kernel. With `wide`, directions have three terms."""

    def __init__(self, state: State, wide: Sequence[int], effort: Effort) -> None:
        self._program, self._wide, self._effort = state.program, wide, effort
        self.patterns = Patterns(state.program)
        self._assumed = assumptions(state)
        self.known = dict(self._assumed)
        self.clauses: list[Clause] = []
        if has_arithmetic(state.program) or wide:
            self._infer()

    def solved(self, clause: Clause) -> Instances | None:
        self._effort.spend(len(clause.body))
        if SIZE in self.known:
            size = Clause((SIZE.name, SIZE_VARIABLE)).renamed_apart(clause.variables()).head
            clause = Clause(clause.head, (*clause.body, size))
        return instances(clause, self.known)

    def region(self, clause: Instances, pattern: Term, atom: Term, within: Region | None = None) -> Region:
        """What a clause says of one of its atoms. Only the directions `within` a region are asked."""
        theta = match(pattern, atom) or {}
        if SIZE in self.known:
            theta[SIZE_VARIABLE] = clause.size
        numbers = {v: t for v, t in theta.items() if isinstance(t, int) or t in clause.integers}
        hidden = {name: Affine.of(f"{name}'") for form in clause.system for name in form.names}
        system = [form.substitute(hidden) for form in clause.system]
        for variable, term in numbers.items():
            value = (
                Affine(constant=term) if isinstance(term, int) else Affine.of(f"{variables(term)[0].name}'")
            )
            system += equation(Affine.of(variable.name), value)
        names = [variable.name for variable in numbers]
        shadow = project(system, names)
        asked = list(_directions(names, self._wide) if within is None else within.least)
        self._effort.spend(len(asked) // 3)
        least = {d: _least(d, shadow) if set(d.names) <= set(names) else -inf for d in asked}
        return Region(frozenset(numbers), {d: int(bound) for d, bound in least.items() if isfinite(bound)})

    def _infer(self) -> None:
        program = self._program
        own = [p for p in program.definitions if p not in program.inputs and p != SIZE]
        regions: dict[Term, Region | None] = {each: None for p in own for each in self.patterns.all[p]}
        claims = {pattern: Clause(pattern, ("fail",)) for pattern in regions}
        self.known |= {p: [claims[each] for each in self.patterns.all[p]] for p in own}
        rounds, pending = Counter[Term](), dict.fromkeys(reversed(own))
        while pending:
            del pending[predicate := next(iter(pending))]
            for pattern in self.patterns.all[predicate]:
                old = regions[pattern]
                if (new := self._derived(pattern, old)) is None:
                    continue
                new = old.joined(new, rounds[pattern] >= _EXACT_ROUNDS) if old else new
                if new != old:
                    rounds[pattern] += 1
                    regions[pattern], claims[pattern] = new, Clause(pattern, new.tests(pattern))
                    self.known[predicate] = [claims[each] for each in self.patterns.all[predicate]]
                    pending |= {
                        c.predicate: None
                        for c in program.clauses
                        if c.predicate in own and predicate in map(predicate_of, c.body)
                    }
        self.clauses = [claim for claim in claims.values() if claim.body]

    def _derived(self, pattern: Term, within: Region | None) -> Region | None:
        total = None
        for clause in self._program.definitions[predicate_of(pattern)]:
            unifier = unify(Clause(pattern).renamed_apart(clause.variables()).head, clause.head)
            if unifier is not None and (solved := self.solved(clause.substitute(unifier))):
                region = self.region(solved, pattern, solved.head, total or within)
                total = total.joined(region) if total else region
        return total


_least = lru_cache(maxsize=4096)(minimum)
"""A fixpoint asks the same of the same clause in round after round."""


def has_arithmetic(program: ClauseSet) -> bool:
    return any(is_arithmetic(atom) for clause in program.clauses for atom in clause.body)


def coefficients(programs: Iterable[ClauseSet]) -> list[int]:
    """The coefficients that directions need, if the arithmetic goes beyond differences such as K - I."""
    found = set()
    for atom in (atom for program in programs for clause in program.clauses for atom in clause.body):
        if is_arithmetic(atom) and len(arguments(atom)) == 2 and (form := linear(("-", *arguments(atom)))):
            own = sorted(coefficient for _, coefficient in form.terms)
            if own not in ([], [1], [-1], [-1, 1]):
                found |= {1, *map(abs, own)}
    return sorted(found)[:2]


def _directions(names: Sequence[str], wide: Sequence[int]) -> Iterator[Affine]:
    units = [Affine.of(name) for name in names]
    yield from (unit * sign for unit in units for sign in (1, -1))
    for a, b in combinations(units, 2):
        yield from (a - b, b - a)
        yield from (each * sign for each in [a + b] * bool(wide) for sign in (1, -1))
        yield from (each * sign for c in wide[1:] for each in (a * c - b, b * c - a) for sign in (1, -1))
    for three in combinations(units, 3) if wide else ():
        for signs in product((1, -1), repeat=3):
            if len(set(signs)) > 1:
                yield sum((unit * sign for unit, sign in zip(three, signs, strict=True)), Affine())


def _names() -> Iterator[Var]:
    yield from map(Var, _LETTERS)
    yield from (Var(f"X{number}") for number in count(1))
