"""Clauses together with the inputs that they read: the plain data that every engine takes."""

from collections.abc import Iterable, Mapping
from dataclasses import dataclass, field, replace
from functools import cached_property
from typing import Self

from deduction.logic.builtins import called
from deduction.logic.clauses import Clause
from deduction.logic.operators import DEFAULT, Operators
from deduction.logic.terms import Predicate, predicate_of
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

    @cached_property
    def definitions(self) -> Mapping[Predicate, tuple[Clause, ...]]:
        """The clauses of each defined predicate, in the order written."""
        grouped: dict[Predicate, list[Clause]] = {}
        for clause in self.clauses:
            grouped.setdefault(clause.predicate, []).append(clause)
        return {predicate: tuple(clauses) for predicate, clauses in grouped.items()}

    def reachable(self, roots: Iterable[Predicate] = (GOAL,)) -> set[Predicate]:
        """The roots and every predicate that they call, directly or not: inputs and built-ins too."""
        found = set(roots)
        pending = list(found)
        while pending:
            for clause in self.definitions.get(pending.pop(), ()):
                new = {predicate_of(called(atom)) for atom in clause.body} - found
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
        return replace(self, clauses=clauses, inputs=inputs, optional=self.optional - gone)

    def __str__(self) -> str:
        return write_program(self)

    def __repr__(self) -> str:
        return f"<Program {self.name}: {len(self.clauses)} clauses>"
