"""The cheapest order in which to sum out the variables of one clause.

This is variable elimination, priced by the analysis. A beam holds the best ways to have summed out the
same number of variables. With an effort of 5,000, it is exact up to about eight variables.
"""

from collections.abc import Callable, Collection, Hashable, Iterable, Iterator, Mapping
from fractions import Fraction
from functools import cached_property
from math import prod
from typing import NamedTuple

from deduction.analysis.counting import Growth, Instances, Polynomial, total
from deduction.analysis.estimates import Estimate
from deduction.analysis.invariants import Invariants
from deduction.analysis.modes import unbound
from deduction.logic.builtins import is_builtin
from deduction.logic.clauses import Clause
from deduction.logic.terms import Predicate, Term, Var, predicate_of, variables

Group = frozenset[int]
"""Some atoms of the body, by their numbers from 1."""


class Plan(NamedTuple):
    """Groups of atoms that each become a predicate, inner ones first, and what the clauses then cost."""

    time: Polynomial = ()
    space: Polynomial = ()
    groups: tuple[Group, ...] = ()


class _Part(NamedTuple):
    """An atom of the body, or a group that has become one, with the variables that it shows."""

    atoms: Group
    variables: frozenset[Var]


_Body = frozenset[_Part]


class Eliminations:
    """The ways to split a clause.

    The `optional` and `on_demand` predicates cannot give values to their arguments. The `uncounted`
    variables add nothing to a degree. An atom leaves the clause only with its `guards`. With an `estimate`,
    a price is a number and no power of n: a term of degree 0.
    """

    def __init__(
        self,
        clause: Clause,
        invariants: Invariants,
        optional: Collection[Predicate],
        on_demand: Collection[Predicate],
        uncounted: Collection[Var],
        guards: Mapping[int, Group],
        estimate: Estimate | None = None,
    ) -> None:
        self._guards, self._estimate = guards, estimate
        self._sizes = estimate.of_variables(clause) if estimate else {}
        self._clause, self._invariants = clause, invariants
        self._filters = {*optional, *on_demand}
        self._called_in_order = any(predicate_of(atom) in on_demand for atom in (clause.head, *clause.body))
        self._variables = clause.variables()
        self._counted = tuple(variable for variable in self._variables if variable not in uncounted)
        self._head = frozenset(variables(clause.head))
        self._atoms = [_Part(Group([n]), frozenset(variables(atom))) for n, atom in enumerate(clause.body, 1)]
        self._tests = [part for part, atom in zip(self._atoms, clause.body, strict=True) if is_builtin(atom)]
        self._instances: dict[Group, Instances] = {}
        self._growths: dict[_Part, Growth] = {}

    @cached_property
    def key(self) -> Hashable:
        """All that the ways depend on, so that they can be used again in another program."""
        predicates = [predicate_of(atom) for atom in self._clause.body]
        bounds = [self._invariants.items.get(predicate) for predicate in predicates]
        known = tuple(each and (frozenset(each.limits.items()), each.integers) for each in bounds)
        filters = frozenset(self._filters.intersection(predicates))
        ties = tuple(map(self._invariants.ties.get, predicates))
        return (
            self._clause,
            known,
            ties,
            filters,
            self._counted,
            self._called_in_order,
            self._invariants.parameters,
            tuple(self._guards.items()),
            tuple(self._sizes.values()),
            self._estimate and tuple(self._estimate.density([atom]) for atom in self._clause.body),
        )

    def first_groups(self) -> list[Group]:
        """The groups that sum out a variable of the clause as it stands."""
        return [_merged(parts).atoms for parts in self._choices(frozenset(self._atoms))]

    def cheapest(self, max_space: float, effort: int, check_time: Callable[[], None]) -> Plan:
        """The plan with the least time, of those whose new predicates have at most this space degree."""
        start = frozenset(self._atoms)
        best = self._finished(start, Plan())
        width = max(1, effort // (1 + len(self._variables) ** 2))
        by_variables_left: dict[int, dict[_Body, Plan]] = {len(self._variables): {start: Plan()}}
        while by_variables_left:
            beam = by_variables_left.pop(max(by_variables_left))
            for body, plan in sorted(beam.items(), key=lambda entry: entry[1][:2])[:width]:
                check_time()
                best = min(best, self._finished(body, plan), key=lambda each: each[:2])
                uses = _uses(body)
                for parts in self._choices(body):
                    whole = _merged(parts)
                    summed = {v for v in whole.variables - self._head if uses[v] <= parts}
                    hook = _Part(whole.atoms, whole.variables - summed)
                    time = self._time(whole, parts)
                    space = min(time, self._growth(hook))
                    longer = Plan(
                        total([*plan.time, time]), total([*plan.space, space]), (*plan.groups, hook.atoms)
                    )
                    if space.degree <= max_space and longer.time < best.time:
                        after = body - parts | {hook}
                        rivals = by_variables_left.setdefault(len(uses) - len(summed), {})
                        rivals[after] = min(rivals.get(after, longer), longer, key=lambda each: each[:2])
        return best

    def _finished(self, body: _Body, plan: Plan) -> Plan:
        whole = _merged(body)
        last = self._time(whole._replace(variables=whole.variables | self._head), body)
        return plan._replace(time=total([*plan.time, last]))

    def _choices(self, body: _Body) -> Iterator[_Body]:
        """For each variable that the head lacks, parts that hold all its uses and can run by themselves."""
        uses = {variable: parts for variable, parts in _uses(body).items() if variable not in self._head}
        seen: set[_Body | None] = {None, body}
        for parts in (frozenset(uses[variable]) for variable in self._variables if variable in uses):
            for choice in (self._self_sufficient(parts, body), self._unbroken_run(parts, body)):
                if choice not in seen and choice is not None and not self._unguarded(_merged(choice).atoms):
                    seen.add(choice)
                    yield choice

    def _self_sufficient(self, parts: _Body, body: _Body) -> _Body | None:
        """The parts, with their guards, what binds their variables, and the built-ins that they decide."""
        if not self._tests and not self._filters:
            return parts
        while lacking := self._unguarded(_merged(parts).atoms):
            parts |= {part for part in body if part.atoms & lacking}
        while missing := unbound("head", self._terms(_merged(parts).atoms), self._filters):
            terms, have = self._terms(_merged(parts).atoms), _merged(parts).variables
            binders = [
                part
                for part in body - parts
                if part.variables & missing
                and missing - unbound("head", [*terms, *self._terms(part.atoms)], self._filters)
            ]
            if not binders:
                return None
            parts |= {min(binders, key=lambda part: (len(part.variables - have), min(part.atoms)))}
        whole = _merged(parts)
        decided = [test for test in self._tests if test in body and test.variables <= whole.variables]
        for test in decided:
            if not self._unguarded(_merged(parts).atoms | test.atoms):
                parts |= {test}
        return parts

    def _unguarded(self, atoms: Group) -> Group:
        """The guards that these atoms would leave behind."""
        return Group().union(*(guards for n, guards in self._guards.items() if n in atoms)) - atoms

    def _unbroken_run(self, parts: _Body, body: _Body) -> _Body | None:
        """The parts and all that is written between them, which keeps the order of calls in a DCG."""
        if not self._called_in_order:
            return None
        atoms = _merged(parts).atoms
        return frozenset(part for part in body if min(atoms) <= min(part.atoms) <= max(atoms))

    def _time(self, whole: _Part, parts: _Body) -> Growth:
        """The instances of a clause whose body is these parts."""
        growth = self._growth(whole)
        if self._estimate is None:
            return growth
        return Growth(0, growth.coefficient * Fraction(prod(map(self._density, parts))))

    def _density(self, part: _Part) -> float:
        """The share of a part's cells that hold an item. Each value that it sums over is another chance."""
        assert self._estimate is not None
        density = self._estimate.density(self._terms(part.atoms))
        if density == 1 or len(part.atoms) == 1:
            return density
        everything = _Part(part.atoms, frozenset(variables(*self._terms(part.atoms))))
        cells = self._growth(part).coefficient
        return min(1.0, density * float(self._growth(everything).coefficient / cells)) if cells else 0.0

    def _growth(self, part: _Part) -> Growth:
        """The values of a part's variables."""
        if part not in self._growths:
            if part.atoms not in self._instances:
                self._instances[part.atoms] = Instances(self._terms(part.atoms), self._invariants)
            count = self._instances[part.atoms].count([v for v in self._counted if v in part.variables])
            self._growths[part] = (
                Growth(0, Fraction(count.at(self._sizes))) if self._estimate else count.growth
            )
        return self._growths[part]

    def _terms(self, atoms: Group) -> list[Term]:
        return [self._clause.body[number - 1] for number in sorted(atoms)]


def _merged(parts: Iterable[_Part]) -> _Part:
    parts = tuple(parts)
    return _Part(
        Group().union(*(part.atoms for part in parts)),
        frozenset[Var]().union(*(part.variables for part in parts)),
    )


def _uses(body: _Body) -> dict[Var, set[_Part]]:
    uses: dict[Var, set[_Part]] = {}
    for part in body:
        for variable in part.variables:
            uses.setdefault(variable, set()).add(part)
    return uses
