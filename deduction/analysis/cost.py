"""The time and space that a program needs, as polynomials in the size n of its input."""

from collections import Counter
from collections.abc import Iterable
from dataclasses import dataclass, replace
from typing import Any

from deduction.analysis.bounds import ZERO, Bounds
from deduction.analysis.counting import Growth, Instances, Polynomial, total
from deduction.analysis.equations import infer_ties
from deduction.analysis.invariants import Invariants, infer_invariants
from deduction.analysis.modes import tables
from deduction.analysis.symbols import uncounted_variables
from deduction.base.files import PathLike
from deduction.logic.builtins import called
from deduction.logic.clause_sets import ClauseSet
from deduction.logic.clauses import Clause
from deduction.logic.loading import load_clauses
from deduction.logic.terms import Predicate, arguments, is_ground, predicate_of, variables

_MEMBER = Predicate("member", 2)


@dataclass(frozen=True)
class ClauseCost:
    """How the instances of a clause grow with n, and the items that it derives."""

    clause: Clause
    instances: Growth
    items: Growth

    @property
    def time_degree(self) -> int:
        return self.instances.degree

    @property
    def space_degree(self) -> int:
        return self.items.degree

    @property
    def time(self) -> Any:
        """The leading term of the number of instances, as a sympy expression in n."""
        return expression([self.instances])


@dataclass(frozen=True)
class Cost:
    """The cost of each clause that is not data, and of the whole program."""

    clauses: tuple[ClauseCost, ...]

    @property
    def time_degree(self) -> int:
        return max((each.time_degree for each in self.clauses), default=0)

    @property
    def space_degree(self) -> int:
        """The degree of the number of derived items. Inputs are not counted."""
        return max((each.space_degree for each in self.clauses), default=0)

    @property
    def costliest(self) -> Clause | None:
        """The first of the clauses with the most instances; None for a program that is only data."""
        return max(self.clauses, key=lambda each: each.instances).clause if self.clauses else None

    @property
    def time_terms(self) -> Polynomial:
        """The sum of the leading terms of the clauses."""
        return total(each.instances for each in self.clauses)

    @property
    def space_terms(self) -> Polynomial:
        """The sum over the predicates of the items of their most productive clause."""
        largest: dict[Predicate, Growth] = {}
        for each in self.clauses:
            largest[each.clause.predicate] = max(each.items, largest.get(each.clause.predicate, each.items))
        return total(largest.values())

    @property
    def time(self) -> Any:
        """`time_terms` as a sympy expression in n."""
        return expression(self.time_terms)

    @property
    def space(self) -> Any:
        """`space_terms` as a sympy expression in n."""
        return expression(self.space_terms)

    def __repr__(self) -> str:
        return f"<Cost: {self}>"

    def __str__(self) -> str:
        return f"time {order(self.time_degree)}, space {order(self.space_degree)}"


def analyze(program: ClauseSet | PathLike) -> Cost:
    """The cost of evaluating a program bottom-up, when each variable has at most about n values."""
    rules = as_rules(load_clauses(program))
    return cost_given(rules, cost_invariants(rules))


def as_rules(program: ClauseSet) -> ClauseSet:
    """The program with the data written into it made an input, so that the data counts as of size n."""
    facts = Counter(clause.predicate for clause in program.clauses if _is_datum(clause))
    data = tables(program) | {predicate for predicate, number in facts.items() if number > 1}
    inputs = tuple(dict.fromkeys([*program.inputs, *(predicate for predicate in facts if predicate in data)]))
    clauses = tuple(c for c in program.clauses if not (_is_datum(c) and c.predicate in inputs))
    if _only_chooses(program):
        clauses, inputs = tuple(c for c in clauses if c.predicate != _MEMBER), (*inputs, _MEMBER)
    return replace(program, clauses=clauses, inputs=inputs)


def _only_chooses(program: ClauseSet) -> bool:
    """Whether member/2 is called, and only on lists that are written out, which makes those data too."""
    bodies = (clause.body for clause in program.clauses if clause.predicate != _MEMBER)
    calls = [atom for body in bodies for atom in map(called, body) if predicate_of(atom) == _MEMBER]
    return bool(calls) and _MEMBER not in program.inputs and all(is_ground(arguments(a)[1]) for a in calls)


def cost_invariants(rules: ClauseSet) -> Invariants:
    """The invariants when inputs hold integers: they must, wherever arithmetic is done on them."""
    whole = {p: Bounds(integers=frozenset([ZERO, *range(p.arity)])) for p in rules.inputs}
    return replace(infer_invariants(rules, inputs=whole), ties=infer_ties(rules))


def cost_given(rules: ClauseSet, invariants: Invariants) -> Cost:
    costs = []
    for clause, uncounted in zip(rules.clauses, uncounted_variables(rules), strict=True):
        instances = Instances(clause.body, invariants, clause.head)
        time, items = (
            instances.growth([variable for variable in counted if variable not in uncounted])
            for counted in (clause.variables(), variables(clause.head))
        )
        costs.append(ClauseCost(clause, time, min(time, items)))
    return Cost(tuple(costs))


def order(degree: int) -> str:
    """A degree in big-O notation."""
    return {0: "O(1)", 1: "O(n)"}.get(degree, f"O(n^{degree})")


def _is_datum(clause: Clause) -> bool:
    return not clause.body and clause.predicate.arity > 0 and is_ground(clause.head)


def expression(terms: Iterable[Growth]) -> Any:
    """The sum of some terms as a sympy expression in n."""
    import sympy

    return sympy.Add(*(sympy.Rational(c.numerator, c.denominator) * sympy.Symbol("n") ** d for d, c in terms))
