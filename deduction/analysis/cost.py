"""The time and space that a program needs, as polynomials in one size n, or in a size for each sort."""

from collections import Counter
from collections.abc import Iterable
from dataclasses import dataclass, field, replace
from functools import cached_property
from typing import Any

from deduction.analysis.bounds import ZERO, Bounds
from deduction.analysis.counting import Count, Growth, Instances, Polynomial, total
from deduction.analysis.equations import infer_ties
from deduction.analysis.invariants import Invariants, infer_invariants
from deduction.analysis.modes import tables
from deduction.analysis.polynomials import SizePolynomial
from deduction.analysis.sorts import ProgramSorts, Sort
from deduction.analysis.symbols import uncounted_variables
from deduction.base.files import PathLike
from deduction.logic.builtins import called
from deduction.logic.clause_sets import ClauseSet
from deduction.logic.clauses import Clause
from deduction.logic.constructs import require_definite
from deduction.logic.loading import load_clauses
from deduction.logic.terms import Predicate, arguments, is_ground, predicate_of, variables

_MEMBER = Predicate("member", 2)


@dataclass(frozen=True)
class ClauseCost:
    """How many instances a clause has, and how many items it derives."""

    clause: Clause
    instance_count: Count
    item_count: Count

    @property
    def instances(self) -> Growth:
        return self.instance_count.growth

    @property
    def items(self) -> Growth:
        return self.item_count.growth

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
    """The cost of each clause that is not data, and of the whole program.

    `time`, `space` and the degrees take every variable to have n values. `time_by_sort` and `space_by_sort`
    have a size for each of the `sorts`.
    """

    clauses: tuple[ClauseCost, ...]
    rules: ClauseSet = field(compare=False)

    @cached_property
    def program_sorts(self) -> ProgramSorts:
        return ProgramSorts(self.rules)

    @cached_property
    def letters(self) -> dict[Sort, str]:
        """The letter for the size of each sort that the cost grows with."""
        counted = [
            self.program_sorts.of_variables(each.clause)[variable]
            for each in self.clauses
            for variable in (*each.instance_count.free, *each.item_count.free)
        ]
        return self.program_sorts.names(counted)

    @property
    def sorts(self) -> dict[str, list[str]]:
        """For each letter, the arguments that have its sort, such as "word(_, n, n)": of inputs, if any."""
        described, arguments_of = {}, self.program_sorts.arguments()
        for sort, letter in self.letters.items():
            predicates = list(dict.fromkeys(predicate for predicate, _ in arguments_of.get(sort, ())))
            described[letter] = [
                f"{p.name}({', '.join(letter if each is sort else '_' for each in self.program_sorts.of(p))})"
                for p in [p for p in predicates if p in self.rules.inputs] or predicates
            ]
        return described

    def by_sort(self, counts: Iterable[tuple[Clause, Count]]) -> SizePolynomial:
        """The sum of some counts of this program's clauses, in the size of each sort."""
        terms = []
        for clause, (free, coefficient) in counts:
            sorts = self.program_sorts.of_variables(clause)
            terms.append(([self.letters[sorts[variable]] for variable in free], coefficient))
        return SizePolynomial.of(self.letters.values(), terms)

    @property
    def time_by_sort(self) -> SizePolynomial:
        """The sum of the leading terms of the clauses. It has an `order`, and a sympy `expression`."""
        return self.by_sort((each.clause, each.instance_count) for each in self.clauses)

    @property
    def space_by_sort(self) -> SizePolynomial:
        """The same for the items of the most productive clause of each predicate."""
        return self.by_sort((each.clause, each.item_count) for each in self._most_productive())

    def _most_productive(self) -> Iterable[ClauseCost]:
        by_items = sorted(self.clauses, key=lambda each: each.items)
        return {each.clause.predicate: each for each in by_items}.values()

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
        return total(each.items for each in self._most_productive())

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
        return f"time {self.time_by_sort.order}, space {self.space_by_sort.order}"


def analyze(program: ClauseSet | PathLike) -> Cost:
    """The cost of evaluating a program bottom-up, from its clauses alone.

    The result prints its time and space in big-O notation. It has them as sympy expressions and as
    degrees too, for each of its `clauses` and in all.
    """
    rules = as_rules(load_clauses(program))
    return cost_given(rules, cost_invariants(rules))


def as_rules(program: ClauseSet) -> ClauseSet:
    """The program with the data written into it made an input, so that the data counts as of size n."""
    require_definite(program, "the analysis")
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
            instances.count([variable for variable in counted if variable not in uncounted])
            for counted in (clause.variables(), variables(clause.head))
        )
        costs.append(ClauseCost(clause, time, min(time, items, key=lambda count: count.growth)))
    return Cost(tuple(costs), rules)


def _is_datum(clause: Clause) -> bool:
    return not clause.body and clause.predicate.arity > 0 and is_ground(clause.head)


def expression(terms: Iterable[Growth]) -> Any:
    """The sum of some terms as a sympy expression in n."""
    import sympy

    return sympy.Add(*(sympy.Rational(c.numerator, c.denominator) * sympy.Symbol("n") ** d for d, c in terms))
