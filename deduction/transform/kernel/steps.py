"""The checked steps. All trust sits here: recipes and searches only propose steps.

A step keeps the proofs of every goal item in one-to-one correspondence, with the same weights, so it
keeps their values in every commutative semiring. docs/reference/certificates.md gives the side conditions
and the argument. Clauses and body atoms are numbered from 1.
"""

from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass, replace
from typing import NamedTuple, TypeAlias

from deduction.base.errors import DeductionError
from deduction.logic.builtins import called, is_builtin
from deduction.logic.clause_sets import ClauseSet
from deduction.logic.clauses import Clause
from deduction.logic.terms import Predicate, Term, Var, arguments, predicate_of, variables
from deduction.logic.unification import match, substitute, unify
from deduction.logic.writer import write_term
from deduction.transform.kernel.filters import filtered, keeps_private
from deduction.transform.kernel.renaming import is_reserved, tidied


class StepError(DeductionError):
    """A side condition of a step does not hold."""


class Measured(NamedTuple):
    """A clause, and how many steps of a source proof one use of it stands for."""

    clause: Clause
    measure: int


_EQUALITY = Measured(Clause(("=", Var("X"), Var("X"))), 0)

_PRIVATE = (
    "a variable would be private to once/1 or \\= on one side only, so the number of proofs would change."
)


@dataclass(frozen=True)
class State:
    """A program in the middle of a derivation, with the definitions that a fold may use."""

    program: ClauseSet
    goals: tuple[Predicate, ...]
    measures: tuple[int, ...]
    definitions: Mapping[Predicate, Measured]
    attached: frozenset[Predicate] = frozenset()

    @classmethod
    def start(cls, program: ClauseSet, goals: Iterable[Predicate]) -> "State":
        goals = tuple(goals)
        _require(bool(goals), "a derivation needs at least one goal.")
        for goal in goals:
            _require(goal in program.definitions, f"the goal {goal} has no clause.")
            _require(goal not in program.inputs, f"the goal {goal} is an input.")
        definitions = {
            predicate: Measured(clauses[0], 1)
            for predicate, clauses in program.definitions.items()
            if len(clauses) == 1 and predicate not in program.inputs
        }
        return cls(program, goals, (1,) * len(program.clauses), definitions)

    @property
    def clauses(self) -> list[Measured]:
        return list(map(Measured, self.program.clauses, self.measures))

    def clause(self, number: int) -> Measured:
        last = len(self.measures)
        _require(1 <= number <= last, f"there is no clause {number}: the clauses are 1 to {last}.")
        return Measured(self.program.clauses[number - 1], self.measures[number - 1])

    def knows(self, predicate: Predicate) -> bool:
        return predicate in self.program.definitions or predicate in self.program.inputs

    def unknown(self, atoms: Iterable[Term]) -> list[Predicate]:
        calls = [predicate_of(atom) for atom in map(called, atoms) if not is_builtin(atom)]
        return [predicate for predicate in calls if not self.knows(predicate)]

    def with_clauses(self, clauses: Sequence[Measured]) -> "State":
        program = replace(self.program, clauses=tuple(clause for clause, _ in clauses))
        state = replace(self, program=program, measures=tuple(measure for _, measure in clauses))
        missing = [goal for goal in self.goals if not state.knows(goal)]
        missing += state.unknown(atom for clause in program.clauses for atom in clause.body)
        if missing:
            raise StepError(f"{missing[0]} would be needed and have no clause.")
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


@dataclass(frozen=True)
class Define:
    """Add a new predicate with one clause, which later steps can fold with.

    after:  m(X, Y) :- r(X, J), l(J, Y).
    """

    clause: Clause

    def apply(self, state: State) -> State:
        predicate, calls = self.clause.predicate, {predicate_of(called(atom)) for atom in self.clause.body}
        _require_new(predicate, state)
        _require(predicate not in calls, f"the definition of {predicate} calls itself.")
        _require_bound(self.clause.head, self.clause.body)
        clauses, new = state.clauses, Measured(self.clause, 0)
        callees = [n for n, (clause, _) in enumerate(clauses, 1) if clause.predicate in calls]
        clauses.insert(max(callees, default=len(clauses)), new)
        return replace(state, definitions={**state.definitions, predicate: new}).with_clauses(clauses)


@dataclass(frozen=True)
class Unfold:
    """Replace a body atom with the body of each clause that can prove it.

    before: a :- b, c.    b :- d.    b :- e.
    after:  a :- d, c.    a :- e, c.    b :- d.    b :- e.
    """

    clause: int
    atom: int

    def apply(self, state: State) -> State:
        clause, measure = state.clause(self.clause)
        atom = _atom(clause, self.atom)
        predicate = predicate_of(atom)
        _require(predicate not in state.program.inputs, f"{predicate} is an input: its facts are not known.")
        if predicate == _EQUALITY.clause.predicate:
            callees = [_EQUALITY]
        else:
            _require(not is_builtin(atom), f"{predicate} is built in: it has no clauses.")
            callees = [each for each in state.clauses if each.clause.predicate == predicate]
        results = []
        for callee, extra in callees:
            callee = callee.renamed_apart(clause.variables())
            if (unifier := unify(callee.head, atom)) is None:
                continue
            _require(
                clause.weight is None or callee.weight is None,
                "both clauses have a weight, and their product depends on the semiring. "
                'Fold one weight into a fact first, such as "0.5 :: half".',
            )
            body = (*clause.body[: self.atom - 1], *callee.body, *clause.body[self.atom :])
            weight = callee.weight if clause.weight is None else clause.weight
            result = Clause(clause.head, body, weight).substitute(_keeping_names(unifier, clause.head, atom))
            _require(keeps_private(result, clause, callee), _PRIVATE)
            results.append(Measured(tidied(result, clause.variables()), measure + extra))
        return state.replacing(self.clause, results)


@dataclass(frozen=True)
class Fold:
    """Replace an instance of the body of a definition with its head.

    before: l(I, U) :- l(I, V), r(V, J), l(J, U), arc(U, V).
    after:  l(I, U) :- l(I, V), m(V, U), arc(U, V).
    """

    clause: int
    atoms: tuple[int, ...]
    definition: Predicate

    def apply(self, state: State) -> State:
        clause, measure = state.clause(self.clause)
        _require(self.definition in state.definitions, f"{self.definition} has no definition of one clause.")
        definition, used = state.definitions[self.definition]
        _require(len(set(self.atoms)) == len(self.atoms), "one atom cannot be folded twice.")
        _require_bound(definition.head, definition.body)
        theta = match(("body", *definition.body), ("body", *(_atom(clause, n) for n in self.atoms)))
        if theta is None:
            raise StepError(f"the atoms are not an instance of the body of {self.definition}.")

        body = [atom for n, atom in enumerate(clause.body, 1) if n not in self.atoms]
        body.insert(min(self.atoms, default=len(body) + 1) - 1, substitute(definition.head, theta))
        shown, visible = variables(definition.head), variables(clause.head, *body)
        hidden = [theta[variable] for variable in definition.variables() if variable not in shown]
        for term in hidden:
            if not isinstance(term, Var) or hidden.count(term) > 1:
                raise StepError(
                    f"{self.definition} sums over all values where the clause has {write_term(term)}, "
                    "so the number of proofs would change."
                )
            _require(term not in visible, f"it would hide {term.name}, which the clause uses elsewhere.")

        _require(definition.weight in (None, clause.weight), f"the weight is not that of {self.definition}.")
        _require(measure >= used, f"the clause stands for less work than {self.definition}. Unfold it first.")
        _require(
            measure > used or clause.predicate not in _reached_for_free(state, self.definition),
            f"it is a self-fold: {clause.predicate} would be defined by itself and lose its proofs. "
            "Unfold the clause first.",
        )
        result = Clause(clause.head, tuple(body), clause.weight if definition.weight is None else None)
        _require(keeps_private(clause, result, definition), _PRIVATE)
        return state.replacing(self.clause, [Measured(result, measure - used)])


@dataclass(frozen=True)
class Reshape:
    """Write the items of some predicates in another form: drop a redundant argument, or rename.

    With the pair l(U, I, U) and l(I, U), which claims that the first and last arguments are equal:

    before: l(U, I, K) :- x(V, I, J), l(U, J, K), arc(U, V).
    after:  l(I, U) :- x(V, I, J), l(J, U), arc(U, V).
    """

    pairs: tuple[tuple[Term, Term], ...]

    def apply(self, state: State) -> State:
        olds, news = ({predicate_of(pair[side]) for pair in self.pairs} for side in (0, 1))
        _require(len(olds) == len(news) == len(self.pairs) > 0, "each predicate needs a form of its own.")
        filters = filtered(state.program.clauses)
        for old, new in self.pairs:
            predicate = predicate_of(old)
            _require(predicate not in state.program.inputs, f"{predicate} is an input, so its form is fixed.")
            _require(predicate not in state.goals, f"{predicate} is a goal, so its form is fixed.")
            _require(predicate not in filters, f"{predicate} is called by once/1, so its form is fixed.")
            _require(state.knows(predicate), f"{predicate} is not defined.")
            if predicate_of(new) not in olds:
                _require_new(predicate_of(new), state)
            _require(
                len(arguments(new)) == len(variables(old)) and set(arguments(new)) == set(variables(old)),
                f"{write_term(new)} must have each variable of {write_term(old)} as an argument, once.",
            )
        clauses = []
        for clause, measure in state.clauses:
            if (assumed := self._assume(clause)) is None:
                continue
            if (rewritten := self._rewrite(assumed)) is None:
                raise StepError(f"the items of this clause need not have the form claimed: {clause}")
            clauses.append(Measured(rewritten, measure))
        definitions = {
            rewritten.predicate: Measured(rewritten, measure)
            for clause, measure in state.definitions.values()
            if not olds & filtered([clause])
            and (assumed := self._assume(clause))
            and (rewritten := self._rewrite(assumed))
        }
        return replace(state, definitions=definitions).with_clauses(clauses)

    def _assume(self, clause: Clause) -> Clause | None:
        """The clause under the induction hypothesis; None if that leaves it without proofs."""
        for index in range(len(clause.body)):
            for old, _ in self.pairs:
                if predicate_of(old) == predicate_of(clause.body[index]):
                    form = Clause(old).renamed_apart(clause.variables()).head
                    if (unifier := unify(form, clause.body[index])) is None:
                        return None
                    clause = clause.substitute(_keeping_names(unifier, clause.body[index]))
        return clause

    def _rewrite(self, clause: Clause) -> Clause | None:
        """The clause in the new forms; None if an atom is not an instance of its old form."""
        atoms = [clause.head, *clause.body]
        for index, atom in enumerate(atoms):
            for old, new in self.pairs:
                if predicate_of(old) == predicate_of(atom):
                    if (theta := match(old, atom)) is None:
                        return None
                    atoms[index] = substitute(new, theta)
        return Clause(atoms[0], tuple(atoms[1:]), clause.weight)


@dataclass(frozen=True)
class Prune:
    """Remove the clauses that no goal needs.

    before: goal :- a.    a.    b :- a.
    after:  goal :- a.    a.
    """

    def apply(self, state: State) -> State:
        needed = state.program.reachable(state.goals)
        kept = [each for each in state.clauses if each.clause.predicate in needed]
        _require(len(kept) < len(state.measures), "the goals need every clause.")
        return state.with_clauses(kept)


@dataclass(frozen=True)
class Attach:
    """Multiply a clause by a new optional input. This alone changes the model, unless it weighs one.

    before: ml(V, U) :- m(V, W), ml(W, U), arc(U, V).
    after:  ml(V, U) :- m(V, W), ml(W, U), arc(U, V), sibling(U, W, V).
    """

    clause: int
    result: Clause

    def apply(self, state: State) -> State:
        clause, measure = state.clause(self.clause)
        rest = replace(self.result, body=self.result.body[:-1])
        _require(bool(self.result.body) and are_variants(clause, rest), "it must add one atom to the clause.")
        factor = predicate_of(self.result.body[-1])
        _require_bound(self.result.body[-1], rest.body)
        _require(keeps_private(self.result, clause), _PRIVATE)
        program = state.program
        if factor not in state.attached:
            _require_new(factor, state)
            program = replace(program, inputs=(*program.inputs, factor), optional=program.optional | {factor})
        state = replace(state, program=program).replacing(self.clause, [Measured(self.result, measure)])
        # The old definitions say nothing of the factor, so folding with them would lose it.
        return replace(State.start(state.program, state.goals), attached=state.attached | {factor})


Rule: TypeAlias = Define | Unfold | Fold | Reshape | Prune | Attach


def are_variants(first: Clause, second: Clause) -> bool:
    """Whether two clauses differ only in the names of their variables."""
    a, b = (("clause", clause.head, *clause.body) for clause in (first, second))
    return first.weight == second.weight and match(a, b) is not None and match(b, a) is not None


def _require(condition: bool, reason: str) -> None:
    if not condition:
        raise StepError(reason)


def _require_new(predicate: Predicate, state: State) -> None:
    _require(not state.knows(predicate), f"{predicate} already exists. Choose another name.")
    _require(not is_reserved(predicate), f"{predicate} belongs to Prolog. Choose another name.")


def _require_bound(atom: Term, body: Sequence[Term]) -> None:
    if free := [variable for variable in variables(atom) if variable not in variables(*body)]:
        raise StepError(f"{free[0].name} is in {write_term(atom)} but not in the body of the clause.")


def _atom(clause: Clause, number: int) -> Term:
    if not 1 <= number <= len(clause.body):
        raise StepError(f"there is no atom {number} in the body of {clause}")
    return clause.body[number - 1]


def _keeping_names(unifier: Mapping[Var, Term], *atoms: Term) -> dict[Var, Term]:
    """The same unifier up to renaming, in which merged variables take their first name in `atoms`."""
    names: dict[Var, Term] = {}
    for variable in variables(*atoms):
        if isinstance(image := unifier.get(variable, variable), Var):
            names.setdefault(image, variable)
    return {**names, **{variable: substitute(term, names) for variable, term in unifier.items()}}


def _reached_for_free(state: State, start: Predicate) -> set[Predicate]:
    """What a predicate calls through clauses of measure 0. A cycle of these would admit false values."""
    return ClauseSet(tuple(clause for clause, measure in state.clauses if measure == 0)).reachable([start])
