"""The value of every item of a program on a few small inputs, under random weights.

Two items with the same value almost surely have the same proofs. That only suggests what to prove.
"""

from collections.abc import Collection, Iterable, Sequence
from contextlib import suppress
from dataclasses import replace
from functools import cache
from random import Random

from deduction.agenda import Limits
from deduction.agenda.limits import TooMuchWork
from deduction.analysis.modes import on_demand, unbound
from deduction.analysis.sorts import is_arithmetic
from deduction.base.errors import DeductionError, LimitError
from deduction.logic.builtins import called, is_builtin
from deduction.logic.clause_sets import ClauseSet
from deduction.logic.clauses import Clause
from deduction.logic.terms import (
    CONS,
    Predicate,
    Term,
    arguments,
    most_general,
    predicate_of,
    subterms,
    variables,
)
from deduction.transform.kernel import is_integer
from deduction.verification.inputs import Cases, Sorts
from deduction.verification.pair import Case, Pair
from deduction.verification.proving.effort import Effort
from deduction.verification.proving.recursion import recursive
from deduction.verification.series import PRIME

_SIZES = (3, 4)
"""Two lengths, so that the size is not taken for a constant. Four words give every kind of span."""
_DEGREE = 12
"""Proofs of more facts than this are left out, so that cycles converge. CKY on four words has eleven."""
_LOWEST, _HIGHEST = -7, _DEGREE + 1
"""The integers that an item may hold: any difference of two positions, or a count of the facts in a proof."""
_LIMITS = Limits(20_000, 100_000)
_MODEST = Limits(max_inferences=3_000)
_INFERENCES_PER_WORK = 25
_CYCLIC_COST = 4
"""How many times more an inference costs if it is iterated."""
_ITEM, _VALUE = Predicate("an item", 1), Predicate("a value", 1)

Table = dict[tuple[int | None, int], list[Term]]
"""The items of one predicate, by the size of the input and their value on it."""


class Sampler:
    """Evaluates programs on the same inputs, with the same weights."""

    def __init__(self, pair: Pair, sorts: Sorts, effort: Effort) -> None:
        rng, self._effort = Random(0), effort
        cases = Cases(pair, sorts, rng)
        self._cases = [cases.full(2, size) for size in _SIZES] if pair.is_sized else [cases.full(3)]
        if not pair.is_sized and _is_costly(pair, self._cases[0]):
            self._cases = [cases.full(2)]
        with suppress(DeductionError):
            if pair.is_sized and pair.listed and pair.proofs(0, cases.full(1, 2), _LIMITS).is_cyclic:
                # A word from one position back to an earlier one makes cycles that tell nothing more.
                self._cases = [cases.ascending(case) for case in self._cases]
        self._element = cache(lambda variable: rng.randrange(1, PRIME))

    def tables(
        self, program: ClauseSet, wanted: Collection[Predicate], extra: Sequence[Clause] = ()
    ) -> dict[Predicate, Table] | None:
        """Those of the `wanted` predicates and of the `extra` clauses. None if the items cannot be listed."""
        looping = recursive(program) & set(wanted)
        heads = [clause.head for predicate in looping for clause in program.definitions[predicate]]
        if any(predicate_of(term) == (CONS, 2) for term in subterms(*heads)):
            return None
        listed = {*looping, *(clause.predicate for clause in extra)}
        whole = replace(program, clauses=(*program.clauses, *extra))
        lazy = on_demand(
            replace(
                whole,
                clauses=tuple(c for c in whole.clauses if c.predicate not in listed),
                optional=frozenset(),
            )
        )
        lazy = {p for p in lazy if listed.isdisjoint(whole.reachable([p]))}
        listed = {*wanted, *listed} - lazy
        clauses = [_finite(c, lazy) if c.predicate in listed else c for c in whole.clauses]
        clauses += [Clause((_ITEM.name, atom), (atom,)) for atom in map(most_general, sorted(listed))]
        constants = [
            t
            for c in program.clauses
            for atom in (c.head, *c.body)
            for t in arguments(atom)
            if isinstance(t, str)
        ]
        values = dict.fromkeys(
            [*constants, *(t for case in self._cases for f in case.facts for t in arguments(f)), "a"]
        )
        clauses += [Clause((_VALUE.name, value)) for value in values]
        order = sorted(listed, key=lambda predicate: (predicate not in looping, predicate))
        finite = replace(program, clauses=tuple(clauses))
        found: dict[Predicate, Table] | None = None
        with suppress(DeductionError):
            pair = Pair(finite, finite, [_ITEM])
            for case in self._cases:
                found = self._filled(pair, case, found or {predicate: {} for predicate in order})
        return found

    def _filled(self, pair: Pair, case: Case, tables: dict[Predicate, Table]) -> dict[Predicate, Table]:
        self._effort.spend(10 * len(tables))
        try:
            proofs = pair.proofs(0, case, _LIMITS)
        except LimitError:
            self._effort.spend(_LIMITS.max_inferences // _INFERENCES_PER_WORK)
            raise
        self._effort.spend(
            proofs.inferences * (_CYCLIC_COST if proofs.is_cyclic else 1) // _INFERENCES_PER_WORK
        )
        if proofs.endless:
            raise DeductionError("a cycle uses no fact, so the values are infinite.")
        for goal, value in proofs.residues(self._element, _DEGREE).items():
            (item,) = arguments(goal)
            tables[predicate_of(item)].setdefault((case.size, value), []).append(item)
        return tables


def _is_costly(pair: Pair, case: Case) -> bool:
    """Whether an input has many inferences for its size, as the spans of a parser do if they form cycles."""
    try:
        pair.proofs(0, case, _MODEST)
    except DeductionError as error:
        return isinstance(error, TooMuchWork)
    return False


def _finite(clause: Clause, lazy: Collection[Predicate]) -> Clause:
    """The clause with a few values for each variable that it leaves open, and with small integers only."""
    numeric = variables(
        *(a for a in clause.body if is_arithmetic(a) or a == is_integer((*arguments(a), 0, 0)[1]))
    )
    plain = [atom for atom in clause.body if called(atom) == atom]
    counted = variables(clause.head, *(atom for atom in plain if predicate_of(atom) != ("\\=", 2)))
    body: list[Term] = []
    while free := [v for v in _inputs_first(plain, counted) if v in unbound(clause.head, plain + body, lazy)]:
        body.append(("between", _LOWEST, _HIGHEST, free[0]) if free[0] in numeric else (_VALUE.name, free[0]))
    given = variables(*(atom for atom in plain if not is_builtin(atom)))
    for variable in variables(clause.head):
        if variable in numeric and variable not in given:
            body += [(">=", variable, _LOWEST), ("=<", variable, _HIGHEST)]
    return replace(clause, body=(*clause.body, *body), body_places=())


def _inputs_first(body: Iterable[Term], names: Sequence[Term]) -> list[Term]:
    """A variable that is calculated comes after those that it is calculated from."""
    results = [arguments(atom)[0] for atom in body if predicate_of(atom) == ("is", 2)]
    return sorted(names, key=results.__contains__)
