"""Clauses together with the inputs that they read: the plain data that every engine takes."""

from collections.abc import Iterable, Iterator, Mapping
from dataclasses import dataclass, field, replace
from functools import cached_property
from typing import Self

from deduction.logic.builtins import BUILTINS, ONCE, called
from deduction.logic.clauses import Clause
from deduction.logic.control import goals_in
from deduction.logic.operators import DEFAULT, Operators
from deduction.logic.terms import Predicate, Term, Var, arguments, compound, predicate_of
from deduction.logic.writer import write_program

GOAL = Predicate("goal", 0)
SIZE, ARC = Predicate("size", 1), Predicate("arc", 2)
"""The inputs of a dependency schema: the number of words, and the score of a head for a dependent."""


@dataclass(frozen=True, repr=False)
class ClauseSet:
    """The immutable clauses and declarations of a weighted logic program, in the order written.

    `inputs` are the predicates declared `dynamic`. Those also in `optional` are factors: in the text
    each has the catch-all fact `sibling(_, _, _).`, which is not among `clauses`, and each weighs one
    everywhere unless facts are supplied for it.
    """

    clauses: tuple[Clause, ...]
    inputs: tuple[Predicate, ...] = ()
    optional: frozenset[Predicate] = frozenset()
    name: str = field(default="program", compare=False)
    operators: Operators = field(default_factory=lambda: DEFAULT, compare=False)
    """Those that its text declared, with which queries are read."""
    tabled: frozenset[Predicate] = field(default=frozenset(), compare=False)
    """Those declared with `table`. An aggregate counts each of their answers once."""
    moded: tuple[Term, ...] = ()
    """The tables that have modes, each as a term such as `path(index, index, min)`."""

    @cached_property
    def definitions(self) -> Mapping[Predicate, tuple[Clause, ...]]:
        """The clauses of each defined predicate, in the order written."""
        grouped: dict[Predicate, list[Clause]] = {}
        for clause in self.clauses:
            grouped.setdefault(clause.predicate, []).append(clause)
        return {predicate: tuple(clauses) for predicate, clauses in grouped.items()}

    @cached_property
    def own(self) -> frozenset[Predicate]:
        """The predicates that the program defines or declares as inputs."""
        return frozenset((*self.definitions, *self.inputs))

    @cached_property
    def modes(self) -> Mapping[Predicate, tuple[Term, ...]]:
        """The mode of each argument, for the tables that have modes."""
        return {predicate_of(table): arguments(table) for table in self.moded}

    @cached_property
    def is_definite(self) -> bool:
        """Whether it has none of what `deduction.logic.constructs` names."""
        calls = {predicate_of(called(atom)) for clause in self.clauses for atom in clause.body}
        return not self.moded and ONCE not in calls and calls - self.own <= BUILTINS

    @cached_property
    def calls(self) -> Mapping[Predicate, Mapping[Predicate, None]]:
        """What the clauses of each predicate call, in order. Goals inside a negation and its like count."""
        return {predicate: dict.fromkeys(self._callees(predicate)) for predicate in self.definitions}

    def _callees(self, predicate: Predicate) -> Iterator[Predicate]:
        for clause in self.definitions.get(predicate, ()):
            for atom in map(called, clause.body):
                callee = predicate_of(atom)
                if callee in self.own:
                    yield callee
                else:
                    yield from (predicate_of(goal) for goal, _ in goals_in(atom, self.own))
        for mode in self.modes.get(predicate, ()):
            if isinstance(mode, tuple):
                yield Predicate(*mode[1][1:])

    def reachable(self, roots: Iterable[Predicate] = (GOAL,)) -> set[Predicate]:
        """The roots and every predicate that they call, directly or not: inputs and built-ins too."""
        found = set(roots)
        pending = list(found)
        while pending:
            new = set(self._callees(pending.pop())) - found
            found |= new
            pending += new
        return found

    def without_factors(self, factors: Iterable[Predicate]) -> Self:
        """The program in which these inputs weigh one: their atoms and declarations are removed."""
        gone = frozenset(factors)
        if not gone:
            return self
        clauses = tuple(
            replace(
                clause, body=tuple(atom for atom in clause.body if predicate_of(called(atom)) not in gone)
            )
            for clause in self.clauses
        )
        inputs = tuple(predicate for predicate in self.inputs if predicate not in gone)
        reduced = replace(self, clauses=clauses, inputs=inputs, optional=self.optional - gone)
        if self.is_definite:
            return reduced
        # A factor that a construct calls cannot be struck from it, so it gets its catch-all fact back.
        kept = sorted(gone.intersection(callee for calls in reduced.calls.values() for callee in calls))
        facts = [Clause(compound(name, (Var(f"_{at}") for at in range(arity)))) for name, arity in kept]
        return replace(reduced, clauses=(*clauses, *facts))

    def __str__(self) -> str:
        return write_program(self)

    def __repr__(self) -> str:
        return f"<Program {self.name}: {len(self.clauses)} clauses>"
