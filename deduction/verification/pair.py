"""The two programs under comparison, and their proofs on one input."""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from functools import reduce

from deduction.agenda import Evaluator, Item, Limits
from deduction.base.errors import DeductionError
from deduction.logic.builtins import ONCE, called
from deduction.logic.clause_sets import ARC, SIZE, ClauseSet
from deduction.logic.clauses import Clause
from deduction.logic.constructs import recursive_groups
from deduction.logic.terms import Predicate, Term, Var, arguments, compound, most_general, predicate_of
from deduction.verification.series import Proofs

_TREE_DEPTH = 8
"""On cyclic data a tree doubles with each level. Past this depth, only short proofs are compared."""


@dataclass(frozen=True)
class Case:
    """One input. Without a `query`, every item of the goals is compared."""

    facts: tuple[Term, ...] = ()
    size: int | None = None
    omitted: frozenset[Predicate] = frozenset()
    query: Term | None = None

    @property
    def all_facts(self) -> tuple[Term, ...]:
        return self.facts if self.size is None else ((SIZE.name, self.size), *self.facts)


class Pair:
    """Two programs, without the optional factors that only one of them declares."""

    def __init__(self, first: ClauseSet, second: ClauseSet, goals: Sequence[Predicate]) -> None:
        self.goals = tuple(goals)
        self.lone_factors = (first.optional - set(second.inputs), second.optional - set(first.inputs))
        self.programs = (
            first.without_factors(self.lone_factors[0]),
            second.without_factors(self.lone_factors[1]),
        )
        read = [p for each in self.programs for p in each.inputs if p in each.reachable(goals)]
        self.inputs = tuple(dict.fromkeys(read))
        self.factors = frozenset(p for each in self.programs for p in each.optional if p in self.inputs)
        self.is_sized = SIZE in self.inputs
        self.has_trees = self.is_sized and ARC in self.inputs
        self.listed = list(self.goals)
        """The goals whose items can all be derived. The others need a query with arguments."""
        self._grows_trees = [_grows_trees(each) for each in self.programs]
        self._evaluators: dict[tuple[int, int | None], Evaluator] = {}

    def proofs(self, side: int, case: Case, limits: Limits, degree: int | None = None) -> Proofs:
        """The proofs of one program; with `degree`, those that use at most so many input facts."""
        program = self.programs[side]
        if (side, degree) not in self._evaluators:
            bounded = program if degree is None else _bounded(program, self.goals, degree)
            self._evaluators[side, degree] = Evaluator(bounded)
        supplied: dict[Predicate, list[tuple[Term, ...]]] = {
            predicate: [] for predicate in program.inputs if predicate not in case.omitted
        }
        for fact in case.all_facts:
            if (rows := supplied.get(predicate_of(fact))) is not None:
                rows.append(arguments(fact))
        inputs = {str(predicate): rows for predicate, rows in supplied.items()}
        if self._grows_trees[side] and self.inputs and case.query is None and degree is None:
            limits = replace(limits, max_depth=_TREE_DEPTH)
        goals: list[tuple[Term, Item]] = []
        for query in map(most_general, self.listed) if case.query is None else [case.query]:
            asked = query if degree is None else _counting(query, Var("degree"))
            for item in self._evaluators[side, degree].run(inputs, goal=asked, limits=limits).goals:
                goals.append((compound(predicate_of(query).name, _own_arguments(item, query)), item))
        return Proofs(goals)

    def find_listed_goals(self, limits: Limits) -> None:
        """Sort the goals by a trial run. A goal without arguments must run, or its program is ill-formed."""
        for goal in self.goals:
            try:
                for side in (0, 1):
                    self.proofs(side, Case(query=most_general(goal)), limits)
            except DeductionError as error:
                if goal.arity:
                    self.listed.remove(goal)
                elif type(error) is DeductionError:
                    raise


def _grows_trees(program: ClauseSet) -> bool:
    """Whether a recursion puts the terms of two of its calls into one."""
    groups = recursive_groups(program)
    for clause in program.clauses:
        calls = [atom for atom in clause.body if predicate_of(atom) in groups.get(clause.predicate, ())]
        for term in arguments(clause.head):
            parts = {part for part in arguments(term) if isinstance(part, Var)}
            if sum(not parts.isdisjoint(arguments(call)) for call in calls) > 1:
                return True
    return False


def _own_arguments(item: Item, query: Term) -> tuple[Term, ...]:
    return arguments(item.term)[: len(arguments(query))]


def _counting(atom: Term, degree: Term) -> Term:
    return (f"{predicate_of(atom).name} by degree", *arguments(atom), degree)


def _bounded(program: ClauseSet, goals: Sequence[Predicate], most: int) -> ClauseSet:
    """The program with one more argument, the number of input facts in a proof, which is at most `most`.

    A program that builds ever larger terms or numbers on cyclic data then has finitely many items.
    """
    derived = {*program.definitions, *goals} - set(program.inputs)
    counted = []
    for clause in program.clauses:
        if clause.predicate in derived:
            body: list[Term] = []
            parts: list[Term] = [0]
            for at, atom in enumerate(clause.body):
                predicate = predicate_of(atom)
                if predicate in derived:
                    parts.append(Var(f"degree {at}"))
                elif predicate in program.inputs and predicate != SIZE:
                    parts.append(1)
                body.append(_counting(atom, parts[-1]) if predicate in derived else atom)
            total = Var("degree")
            body += [("is", total, reduce(lambda a, b: ("+", a, b), parts)), ("=<", total, most)]
            counted.append(Clause(_counting(clause.head, total), tuple(body), clause.weight, clause.place))
    filters = program.reachable(
        predicate_of(called(atom)) for c in program.clauses for atom in c.body if predicate_of(atom) == ONCE
    )
    kept = [c for c in program.clauses if c.predicate in filters or c.predicate in program.inputs]
    return replace(program, clauses=(*counted, *kept))
