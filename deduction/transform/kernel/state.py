"""A program in the middle of a derivation, and what several steps ask of it."""

from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass, replace
from typing import NamedTuple, TypeAlias

from deduction.base.errors import DeductionError
from deduction.logic.builtins import called, is_builtin
from deduction.logic.clause_sets import ClauseSet
from deduction.logic.clauses import Clause
from deduction.logic.constructs import require_definite
from deduction.logic.terms import Predicate, Term, Var, predicate_of, variables
from deduction.logic.unification import match, substitute, unify
from deduction.transform.kernel.filters import keeps_private
from deduction.transform.kernel.renaming import is_reserved, tidied

Argument: TypeAlias = tuple[Predicate, int]
"""An argument of a predicate, numbered from 1."""

PRIVATE = (
    "a variable would be private to once/1 or \\= on one side only, so the number of proofs would change."
)


class StepError(DeductionError):
    """A side condition of a step does not hold."""


class Measured(NamedTuple):
    """A clause, and how many steps of a source proof one use of it stands for."""

    clause: Clause
    measure: int


@dataclass(frozen=True)
class State:
    """A program in the middle of a derivation, with the definitions that a fold may use."""

    program: ClauseSet
    goals: tuple[Predicate, ...]
    measures: tuple[int, ...]
    definitions: Mapping[Predicate, Measured]
    attached: frozenset[Predicate] = frozenset()
    assumed: tuple[Argument, ...] = ()
    """The arguments of inputs that are taken to be integers. For size/1 that also means one fact."""

    @classmethod
    def start(
        cls, program: ClauseSet, goals: Iterable[Predicate], assumed: Iterable[Argument] = ()
    ) -> "State":
        require_definite(program, "a derivation")
        goals = tuple(goals)
        require(bool(goals), "a derivation needs at least one goal.")
        for goal in goals:
            require(goal in program.definitions, f"the goal {goal} has no clause.")
            require(goal not in program.inputs, f"the goal {goal} is an input.")
        definitions = {
            predicate: Measured(clauses[0], 1)
            for predicate, clauses in program.definitions.items()
            if len(clauses) == 1 and predicate not in program.inputs
        }
        return cls(program, goals, (1,) * len(program.clauses), definitions, assumed=tuple(assumed))

    def restarted(self, program: ClauseSet) -> "State":
        """The state in which the measures and the definitions start again, from this program."""
        replace(self, program=program)._require_complete()
        return replace(State.start(program, self.goals, self.assumed), attached=self.attached)

    @property
    def clauses(self) -> list[Measured]:
        return list(map(Measured, self.program.clauses, self.measures))

    def clause(self, number: int) -> Measured:
        last = len(self.measures)
        require(1 <= number <= last, f"there is no clause {number}: the clauses are 1 to {last}.")
        return Measured(self.program.clauses[number - 1], self.measures[number - 1])

    def knows(self, predicate: Predicate) -> bool:
        return predicate in self.program.definitions or predicate in self.program.inputs

    def unknown(self, atoms: Iterable[Term]) -> list[Predicate]:
        calls = [predicate_of(atom) for atom in map(called, atoms) if not is_builtin(atom)]
        return [predicate for predicate in calls if not self.knows(predicate)]

    def _require_complete(self) -> None:
        missing = [goal for goal in self.goals if not self.knows(goal)]
        missing += self.unknown(atom for clause in self.program.clauses for atom in clause.body)
        if missing:
            raise StepError(f"{missing[0]} would be needed and have no clause.")

    def with_clauses(self, clauses: Sequence[Measured]) -> "State":
        program = replace(self.program, clauses=tuple(clause for clause, _ in clauses))
        state = replace(self, program=program, measures=tuple(measure for _, measure in clauses))
        state._require_complete()
        # A name without clauses is free to be defined again, so no definition may still rely on it.
        definitions = {
            predicate: each
            for predicate, each in self.definitions.items()
            if not state.unknown([each.clause.head, *each.clause.body])
        }
        return replace(state, definitions=definitions)

    def replacing(self, number: int, clauses: Sequence[Measured]) -> "State":
        old = self.clauses
        return self.with_clauses([*old[: number - 1], *clauses, *old[number:]])


def resolvent(clause: Clause, number: int, callee: Clause) -> Clause | None:
    """The clause with one atom replaced by the body of the callee; None if their atoms do not unify."""
    atom, callee = body_atom(clause, number), callee.renamed_apart(clause.variables())
    if (unifier := unify(callee.head, atom)) is None:
        return None
    require(
        clause.weight is None or callee.weight is None,
        "both clauses have a weight, and their product depends on the semiring. "
        'Fold one weight into a fact first, such as "0.5 :: half".',
    )
    body = (*clause.body[: number - 1], *callee.body, *clause.body[number:])
    weight = callee.weight if clause.weight is None else clause.weight
    unifier = keeping_names(unifier, clause.head, atom)
    result = Clause(clause.head, body, weight).substitute(unifier)
    require(keeps_private(result, clause, callee), PRIVATE)
    require(
        set(result.variables()).issuperset(variables(substitute(atom, unifier))),
        "a variable that nothing binds would vanish, so the number of proofs would change.",
    )
    return tidied(result, clause.variables())


def are_variants(first: Clause, second: Clause) -> bool:
    """Whether two clauses differ only in the names of their variables."""
    a, b = (("clause", clause.head, *clause.body) for clause in (first, second))
    return first.weight == second.weight and match(a, b) is not None and match(b, a) is not None


def require(condition: bool, reason: str) -> None:
    if not condition:
        raise StepError(reason)


def require_new(predicate: Predicate, state: State) -> None:
    require(not state.knows(predicate), f"{predicate} already exists. Choose another name.")
    require(not is_reserved(predicate), f"{predicate} belongs to Prolog. Choose another name.")


def body_atom(clause: Clause, number: int) -> Term:
    if not 1 <= number <= len(clause.body):
        raise StepError(f"there is no atom {number} in the body of {clause}")
    return clause.body[number - 1]


def keeping_names(unifier: Mapping[Var, Term], *atoms: Term) -> dict[Var, Term]:
    """The same unifier up to renaming, in which merged variables take their first name in `atoms`."""
    names: dict[Var, Term] = {}
    for variable in variables(*atoms):
        if isinstance(image := unifier.get(variable, variable), Var):
            names.setdefault(image, variable)
    return {**names, **{variable: substitute(term, names) for variable, term in unifier.items()}}
