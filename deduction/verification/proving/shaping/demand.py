"""A program in which each predicate has only the items that its callers ask for.

Two programs often differ on items that no proof of a goal uses: one bounds a position where the other does
not. Here each way of calling a predicate gets a version of its own, with the tags and the bounds of the call.
"""

from collections import Counter
from collections.abc import Hashable
from dataclasses import replace

from deduction.logic.clause_sets import ClauseSet
from deduction.logic.clauses import Clause
from deduction.logic.terms import (
    Term,
    arguments,
    compound,
    most_general,
    predicate_of,
    subterms,
    variables,
)
from deduction.logic.unification import match, substitute, unify
from deduction.transform.kernel import State, filtered, tidied
from deduction.transform.names import fresh_name
from deduction.verification.proving.recursion import recursive
from deduction.verification.proving.shaping.invariants import SIZE_VARIABLE, Invariants, Region

_EXACT_ROUNDS = 3

_Version = tuple[Term, Hashable]
"""A pattern, and what else tells its calls apart."""


class Demand:
    """`program` has the versions, and `meanings` says what each is in terms of the old predicates.

    With `by_order`, calls are also told apart by which integer is the smaller, as a head on the left of a
    span is from one on its right.
    """

    def __init__(self, state: State, invariants: Invariants, *, by_order: bool) -> None:
        self._old, self._invariants, self._by_order = state.program, invariants, by_order
        old, cycles = state.program, recursive(state.program)
        fixed = old.reachable([*old.inputs, *filtered(old.clauses)])
        self.versioned = {p for p in old.definitions if p not in fixed and cycles & old.reachable([p])}
        goals: list[_Version] = [
            (most_general(goal), "goal") for goal in state.goals if goal in self.versioned
        ]
        self._regions = {goal: Region(frozenset(), {}) for goal in goals}
        self._names = {goal: predicate_of(goal[0]).name for goal in goals}
        rounds, pending = Counter[_Version](), dict.fromkeys(goals)
        clauses: dict[_Version, list[tuple[Clause, list[_Version]]]] = {}
        while pending:
            del pending[version := next(iter(pending))]
            clauses[version] = []
            for clause, calls in self._specialised(version):
                clauses[version].append((clause, list(calls)))
                for callee, region in calls.items():
                    known = self._regions.get(callee)
                    region = known.joined(region, rounds[callee] >= _EXACT_ROUNDS) if known else region
                    if region != known:
                        self._regions[callee], pending[callee] = region, None
                        rounds[callee] += 1
        used = list(goals)
        for version in used:
            used += dict.fromkeys(each for _, calls in clauses[version] for each in calls if each not in used)
        self.meanings = [
            Clause(self._renamed(v, v[0]), (v[0], *self._regions[v].tests(v[0])))
            for v in used
            if v not in goals
        ]
        own = [clause for version in used for clause, _ in clauses[version]]
        whole = ClauseSet((*own, *(c for c in old.clauses if c.predicate not in self.versioned)))
        self.program = replace(old, clauses=whole.clauses)

    def _specialised(self, version: _Version) -> list[tuple[Clause, dict[_Version, Region]]]:
        """The clauses of a version, each with what it asks of the versions that it calls."""
        found = []
        claim = Clause(version[0], self._regions[version].tests(version[0]))
        for written in self._old.definitions[predicate_of(version[0])]:
            if (clause := written.without_equations()) is None:
                continue
            guard = claim.renamed_apart(clause.variables())
            if (unifier := unify(guard.head, clause.head)) is None:
                continue
            clause, tests = clause.substitute(unifier), dict.fromkeys(guard.substitute(unifier).body)
            clause = replace(clause, body=(*clause.body, *tests))
            if (solved := self._invariants.solved(clause)) is None:
                continue
            body, calls = list(clause.body), dict[_Version, Region]()
            for number, atom in solved.atoms.items():
                if predicate_of(atom) in self.versioned:
                    pattern = self._invariants.patterns.of(body[number - 1])
                    region = self._invariants.region(solved, pattern, atom)
                    callee = (pattern, _order(region) if self._by_order else None)
                    calls[callee] = calls[callee].joined(region) if callee in calls else region
                    body[number - 1] = self._renamed(callee, body[number - 1])
            result = replace(
                clause, head=self._renamed(version, clause.head), body=tuple(body), body_places=()
            )
            found.append((tidied(result, written.variables()), calls))
        return found

    def _renamed(self, version: _Version, atom: Term) -> Term:
        pattern = version[0]
        if version not in self._names:
            tags = [term[0] if isinstance(term, tuple) else term for term in subterms(*arguments(pattern))]
            words = [str(tag) for tag in tags if isinstance(tag, str | int) and str(tag).isalnum()]
            stem = "_".join([predicate_of(pattern).name, *(words or ["used"])])
            self._names[version] = fresh_name(stem, self._old, self._names.values())
        return substitute(compound(self._names[version], variables(pattern)), match(pattern, atom) or {})


def _order(region: Region) -> Hashable:
    """The differences between two arguments that are known not to be negative."""
    return frozenset(
        direction
        for direction, least in region.least.items()
        if least >= 0
        and sorted(c for _, c in direction.terms) == [-1, 1]
        and not direction[SIZE_VARIABLE.name]
    )
