"""The steps of Unfold-Fold, each of which changes a clause or a predicate.

A step keeps the proofs of every goal item in one-to-one correspondence, with the same weights, so it
keeps their values in every commutative semiring. docs/reference/certificates.md gives the side conditions
and the argument. Clauses and body atoms are numbered from 1.
"""

from collections.abc import Sequence
from dataclasses import dataclass, replace

from deduction.logic.builtins import called, is_builtin
from deduction.logic.clause_sets import ClauseSet
from deduction.logic.clauses import Clause
from deduction.logic.terms import Predicate, Term, Var, arguments, predicate_of, variables
from deduction.logic.unification import match, substitute, unify
from deduction.logic.writer import write_term
from deduction.transform.kernel.filters import filtered, keeps_private
from deduction.transform.kernel.state import (
    PRIVATE,
    Measured,
    State,
    StepError,
    are_variants,
    body_atom,
    keeping_names,
    require,
    require_new,
    resolvent,
)

_EQUALITY = Measured(Clause(("=", Var("X"), Var("X"))), 0)


@dataclass(frozen=True)
class Define:
    """Add a new predicate with one clause, which later steps can fold with.

    after:  m(X, Y) :- r(X, J), l(J, Y).
    """

    clause: Clause

    def apply(self, state: State) -> State:
        predicate, calls = self.clause.predicate, {predicate_of(called(atom)) for atom in self.clause.body}
        require_new(predicate, state)
        require(predicate not in calls, f"the definition of {predicate} calls itself.")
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
        atom = body_atom(clause, self.atom)
        predicate = predicate_of(atom)
        require(predicate not in state.program.inputs, f"{predicate} is an input: its facts are not known.")
        if predicate == _EQUALITY.clause.predicate:
            callees = [_EQUALITY]
        else:
            require(not is_builtin(atom), f"{predicate} is built in: it has no clauses.")
            callees = [each for each in state.clauses if each.clause.predicate == predicate]
        results = [
            Measured(result, measure + extra)
            for callee, extra in callees
            if (result := resolvent(clause, self.atom, callee)) is not None
        ]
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
        require(self.definition in state.definitions, f"{self.definition} has no definition of one clause.")
        definition, used = state.definitions[self.definition]
        require(len(set(self.atoms)) == len(self.atoms), "one atom cannot be folded twice.")
        _require_bound(definition.head, definition.body)
        theta = match(("body", *definition.body), ("body", *(body_atom(clause, n) for n in self.atoms)))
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
            require(term not in visible, f"it would hide {term.name}, which the clause uses elsewhere.")

        require(definition.weight in (None, clause.weight), f"the weight is not that of {self.definition}.")
        require(measure >= used, f"the clause stands for less work than {self.definition}. Unfold it first.")
        require(
            measure > used or clause.predicate not in _reached_for_free(state, self.definition),
            f"it is a self-fold: {clause.predicate} would be defined by itself and lose its proofs. "
            "Unfold the clause first.",
        )
        result = Clause(clause.head, tuple(body), clause.weight if definition.weight is None else None)
        require(keeps_private(clause, result, definition), PRIVATE)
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
        require(len(olds) == len(news) == len(self.pairs) > 0, "each predicate needs a form of its own.")
        filters = filtered(state.program.clauses)
        for old, new in self.pairs:
            predicate = predicate_of(old)
            require(predicate not in state.program.inputs, f"{predicate} is an input, so its form is fixed.")
            require(predicate not in state.goals, f"{predicate} is a goal, so its form is fixed.")
            require(predicate not in filters, f"{predicate} is called by once/1, so its form is fixed.")
            require(state.knows(predicate), f"{predicate} is not defined.")
            if predicate_of(new) not in olds:
                require_new(predicate_of(new), state)
            require(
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
                    clause = clause.substitute(keeping_names(unifier, clause.body[index]))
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
        require(len(kept) < len(state.measures), "the goals need every clause.")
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
        require(bool(self.result.body) and are_variants(clause, rest), "it must add one atom to the clause.")
        factor = predicate_of(self.result.body[-1])
        _require_bound(self.result.body[-1], rest.body)
        require(keeps_private(self.result, clause), PRIVATE)
        program = state.program
        if factor not in state.attached:
            require_new(factor, state)
            program = replace(program, inputs=(*program.inputs, factor), optional=program.optional | {factor})
        state = replace(state, program=program).replacing(self.clause, [Measured(self.result, measure)])
        # The old definitions say nothing of the factor, so folding with them would lose it.
        return replace(state.restarted(state.program), attached=state.attached | {factor})


def _require_bound(atom: Term, body: Sequence[Term]) -> None:
    if free := [variable for variable in variables(atom) if variable not in variables(*body)]:
        raise StepError(f"{free[0].name} is in {write_term(atom)} but not in the body of the clause.")


def _reached_for_free(state: State, start: Predicate) -> set[Predicate]:
    """What a predicate calls through clauses of measure 0. A cycle of these would admit false values."""
    return ClauseSet(tuple(clause for clause, measure in state.clauses if measure == 0)).reachable([start])
