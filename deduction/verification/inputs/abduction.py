"""Inputs made to order: run a program backwards from its goal, and assume each input fact that it asks for.

This reaches what patterns of facts do not, such as the sentences of a DCG or a clause that needs ten
different values.
"""

from collections import Counter
from collections.abc import Iterator
from contextlib import suppress
from math import inf
from random import Random

from deduction.analysis import Sort
from deduction.base.errors import DeductionError
from deduction.logic.builtins import COMPARISONS, calculate, called, is_builtin, number_term
from deduction.logic.clause_sets import SIZE
from deduction.logic.clauses import Clause
from deduction.logic.terms import (
    CONS,
    MAX_DEPTH,
    NIL,
    Predicate,
    Term,
    Var,
    arguments,
    compound,
    depth,
    most_general,
    predicate_of,
    subterms,
    variables,
)
from deduction.logic.unification import Substitution, is_equation, solve_equations, substitute
from deduction.verification.inputs.sorts import Sorts, fresh_values, some_values
from deduction.verification.pair import Case, Pair

_MOST_PARTS = 3_000
_ARITHMETIC = ("is", "between", *COMPARISONS)


class Abducer:
    """Makes inputs on which one program of a pair is likely to have a proof."""

    def __init__(self, pair: Pair, side: int, sorts: Sorts, rng: Random) -> None:
        self._pair, self._program, self._sorts, self._rng = pair, pair.programs[side], sorts, rng
        self._uses = Counter[Clause]()
        self._heights: dict[Predicate, float] = dict.fromkeys(self._program.inputs, 0)
        changed = True
        while changed:
            changed = False
            for clause in self._program.clauses:
                if (height := self._height(clause)) < self._heights.get(clause.predicate, inf):
                    self._heights[clause.predicate], changed = height, True
        near = {sign * n + step for n in sorts.numbers for step in (-1, 0, 1) for sign in (1, -1)}
        self._numbers = sorted(near.union(range(40)), key=abs)

    def cases(self, steps: int) -> Iterator[Case]:
        """The input of one random proof that grows for about `steps` clauses, with its queries."""
        goal = self._rng.choice(self._pair.goals)
        if (atoms := self._resolve(most_general(goal), steps)) is None:
            return
        answer, *facts = self._grounded(self._calculated(atoms))
        sizes = [arguments(fact)[0] for fact in facts if predicate_of(fact) == SIZE]
        size = (sizes[0] if sizes else 1) if self._pair.is_sized else None
        if (size is not None and not (isinstance(size, int) and size >= 0)) or depth(
            ("", answer, *facts)
        ) > MAX_DEPTH:
            return
        given = tuple(dict.fromkeys(fact for fact in facts if predicate_of(fact) != SIZE))
        if self._pair.has_trees and any(
            isinstance(part, int) and not 0 <= part <= (size or 0)
            for fact in given
            for part, sort in zip(arguments(fact), self._sorts.of(predicate_of(fact)), strict=True)
            if sort is self._sorts.position
        ):
            return
        if goal in self._pair.listed:
            yield Case(given, size)
            return
        yield Case(given, size, query=answer)
        args = list(arguments(answer))
        args[self._rng.randrange(len(args))] = Var("X")
        args = [self._rng.choice(self._numbers[: 4 + 2 * steps]) if isinstance(a, int) else a for a in args]
        yield Case(given, size, query=compound(goal.name, args))

    def _height(self, clause: Clause) -> float:
        calls = [predicate_of(atom) for atom in map(called, clause.body) if not is_builtin(atom)]
        return 1 + max((self._heights.get(predicate, inf) for predicate in calls), default=0)

    def _is_derived(self, atom: Term) -> bool:
        return not is_builtin(atom) and predicate_of(atom) not in self._program.inputs

    def _resolve(self, goal: Term, steps: int) -> list[Term] | None:
        """The instance of the goal, and then the input facts and built-ins that a proof of it needs."""
        atoms = [goal, goal]
        for step in range(4 * steps + 60):
            open_ = [at for at in range(1, len(atoms)) if self._is_derived(atoms[at])]
            if not open_:
                return atoms
            at = self._rng.choice(open_)
            for clause in self._in_order(predicate_of(atoms[at]), growing=step < steps):
                copy = clause.substitute({v: Var(f"{v.name} {step}") for v in clause.variables()})
                sizes = [
                    ("=", atom, (SIZE.name, Var("size"))) for atom in copy.body if predicate_of(atom) == SIZE
                ]
                if (
                    unifier := solve_equations([("=", copy.head, atoms[at]), *copy.body, *sizes])
                ) is not None:
                    self._uses[clause] += 1
                    atoms[at : at + 1] = [called(a) for a in copy.body if not is_equation(a)]
                    atoms = [substitute(atom, unifier) for atom in atoms]
                    break
            else:
                return None
            if next((True for n, _ in enumerate(subterms(*atoms)) if n > _MOST_PARTS), False):
                return None
        return None

    def _in_order(self, predicate: Predicate, *, growing: bool) -> list[Clause]:
        """At first clauses with more calls, later those that end soonest; and the less used before others."""

        def rank(clause: Clause) -> tuple[float, float]:
            luck = self._rng.expovariate(1) * (1 if self._uses[clause] else 0.1)
            if growing:
                return 0, luck / (1 + 4 * min(2, sum(map(self._is_derived, clause.body))))
            return self._height(clause), luck

        return sorted(self._program.definitions.get(predicate, ()), key=rank)

    def _calculated(self, atoms: list[Term]) -> list[Term]:
        """Give numbers to the variables of the arithmetic, one goal at a time, so that most goals hold."""
        tests = [atom for atom in atoms[1:] if is_builtin(atom) and predicate_of(atom).name in _ARITHMETIC]
        bindings: dict[Var, Term] = {}
        while tests := [test for test in tests if variables(test)]:
            test = min(tests, key=lambda atom: len(variables(atom)))
            related = [other for other in tests if set(variables(other)) <= set(variables(test))]
            for attempt in range(40):
                guess = self._guess(test, self._numbers[: 4 << attempt // 3])
                if all(_holds(substitute(other, guess)) for other in related):
                    break
            bindings |= guess
            tests = [substitute(other, guess) for other in tests]
        return [substitute(atom, bindings) for at, atom in enumerate(atoms) if not (at and is_builtin(atom))]

    def _guess(self, test: Term, numbers: list[int]) -> Substitution:
        guess: dict[Var, Term] = {variable: self._rng.choice(numbers) for variable in variables(test)}
        result, expression = arguments(test)[:2]
        if predicate_of(test).name == "is" and isinstance(result, Var):
            with suppress(DeductionError):
                guess[result] = number_term(calculate(substitute(expression, guess)))
        return guess

    def _grounded(self, atoms: list[Term]) -> list[Term]:
        """Fill in the other variables: all with different values, or from so few that the data has cycles."""
        placed = [p for a in atoms for p in zip(arguments(a), self._sorts.of(predicate_of(a)), strict=True)]
        sorts: dict[Var, Sort] = {}
        for term, sort in placed:
            if isinstance(term, Var):
                sorts.setdefault(term, sort.root)
            elif isinstance(term, tuple):
                inner = sort.root.shapes.get(predicate_of(term)) or [Sort() for _ in term[1:]]
                placed += zip(term[1:], inner, strict=True)
        few = self._rng.choice([0, 0, 2, 1 + len(sorts) // 2])
        bindings: dict[Var, Term] = {}
        values: list[Term]
        for sort in dict.fromkeys(sorts.values()):
            own = [variable for variable in sorts if sorts[variable] is sort]
            if (CONS, 2) in sort.shapes and not few:
                # The open end of a list, such as what is left after a sentence.
                values = [NIL for _ in own]
            elif few:
                values = self._rng.choices(some_values(sort, few, self._rng, 1), k=len(own))
            else:
                values = fresh_values(sort, len(own))
            bindings |= zip(own, values, strict=True)
        return [substitute(atom, bindings) for atom in atoms]


def _holds(test: Term) -> bool:
    name = predicate_of(test).name
    try:
        values = [calculate(argument) for argument in arguments(test)]
    except DeductionError:
        return False
    if name == "between":
        return values[0] <= values[2] <= values[1]
    return COMPARISONS.get(name, COMPARISONS["=:="])(*values)
