"""The step to a program whose predicates, defined over the present ones, satisfy its equations."""

from collections.abc import Iterable, Sequence
from dataclasses import dataclass, replace
from typing import NamedTuple

from deduction.logic.builtins import ONCE, called, is_builtin
from deduction.logic.clause_sets import SIZE, ClauseSet
from deduction.logic.clauses import Clause
from deduction.logic.terms import (
    NIL,
    Float,
    Predicate,
    Term,
    Var,
    arguments,
    most_general,
    predicate_of,
    split_list,
    variables,
)
from deduction.logic.unification import match, substitute, unify
from deduction.logic.writer import write_term
from deduction.transform.kernel.filters import keeps_private
from deduction.transform.kernel.instances import Instances, are_same, instances, is_integer
from deduction.transform.kernel.state import (
    PRIVATE,
    State,
    StepError,
    are_variants,
    body_atom,
    require,
    resolvent,
)

MARK = "::"
"""No program can call this, so `new :: Atom` and `weight :: 0.5` clash with nothing in a body."""

_OPPOSITES = {"=": "\\=", "<": ">=", "=<": ">", "=:=": "=\\=", "@<": "@>=", "@=<": "@>"}
_OPPOSITES |= {right: left for left, right in _OPPOSITES.items()}


class Equation(NamedTuple):
    """The moves that bring the new clauses of a predicate, and its meaning, to the same clauses."""

    predicate: Predicate
    new: tuple[Term, ...]
    old: tuple[Term, ...]


class Branch(NamedTuple):
    """A clause on one side of an equation."""

    clause: Clause
    steps: int = 0
    """How many old clauses were unfolded into it."""
    is_recursive: bool = False
    """Whether it has replaced a new predicate that calls its own."""
    reads_input: bool = False
    """Whether the new clause that it started from has an input in its body."""


@dataclass(frozen=True)
class Induct:
    """Go to a new program. Its predicates with an equation mean what `meanings` says, and goals themselves.

    The `shared` ones have the same clauses in both programs, and any other must be unfolded away.
    `invariants` are tests that every item of an old predicate passes.

    before:  span(I, K) :- span(I, J), span(J, K).
    meaning: wide(I, W) :- span(I, K), W is K - I.
    after:   wide(I, W) :- wide(I, U), J is I + U, wide(J, V), W is U + V.
    """

    program: ClauseSet
    shared: tuple[Predicate, ...]
    meanings: tuple[Clause, ...]
    invariants: tuple[Clause, ...]
    equations: tuple[Equation, ...]

    def apply(self, state: State) -> State:
        new = replace(
            state.program,
            clauses=self.program.clauses,
            inputs=self.program.inputs,
            optional=self.program.optional,
        )
        result = state.restarted(new)
        sides = Sides(state, self)
        for invariant in self.invariants:
            require(sides.holds(invariant), f"this need not hold of every item: {invariant}")
        for equation in self.equations:
            sides.check(equation)
        return result


class Sides:
    """The two sides of the equations of one step, and the moves on their clauses."""

    def __init__(self, state: State, step: Induct) -> None:
        self._old, self._new = old, new = state.program, step.program
        self._meanings = {equation.predicate: list[Clause]() for equation in step.equations}
        self._same = {*step.shared, *new.inputs}
        self._check_shared(state)
        require(
            self._meanings.keys() <= new.definitions.keys() - self._same,
            "only a new predicate has an equation.",
        )
        for clause in step.meanings:
            require(clause.predicate in self._meanings, f"{clause.predicate} has no equation.")
            require(clause.predicate not in state.goals, f"the goal {clause.predicate} means itself.")
            require(not state.unknown(clause.body), f"a meaning may only call old predicates: {clause}")
            self._meanings[clause.predicate].append(clause)
        for goal in set(state.goals) - self._same:
            require(goal in self._meanings, f"the goal {goal} needs an equation.")
            self._meanings[goal] = [Clause(most_general(goal), (most_general(goal),))]
        self._reach = {predicate: new.reachable([predicate]) for predicate in self._meanings}
        self.invariants = assumptions(state)
        for invariant in step.invariants:
            sizes = [
                atom for atom in invariant.body if predicate_of(atom) == SIZE and SIZE in self.invariants
            ]
            require(
                invariant.predicate in old.definitions.keys() - {*old.inputs, SIZE}
                and all(is_builtin(atom) or atom in sizes for atom in invariant.body)
                and set(invariant.variables()) == set(variables(invariant.head, *sizes)),
                f"an invariant is a test on the arguments of an old predicate and on the size: {invariant}",
            )
            self.invariants.setdefault(invariant.predicate, []).append(invariant)

    def _check_shared(self, state: State) -> None:
        old, new = self._old, self._new
        for predicate in self._same & new.reachable(state.goals):
            ours, theirs = (program.definitions.get(predicate, ()) for program in (old, new))
            kinds = {(predicate in each.inputs, predicate in each.optional) for each in (old, new)}
            calls = [atom for clause in theirs for atom in map(called, clause.body) if not is_builtin(atom)]
            require(
                (len(kinds) == 1 or not state.knows(predicate))
                and are_same_clauses(ours, theirs)
                and self._same.issuperset(map(predicate_of, calls)),
                f"{predicate} is not the same in both programs.",
            )

    def holds(self, invariant: Clause) -> bool:
        """Whether each clause keeps an invariant, given that all of them hold in its body."""
        for clause in map(self.sized, self._old.definitions[invariant.predicate]):
            claim = invariant.renamed_apart(clause.variables())
            if (unifier := unify(claim.head, clause.head)) is not None:
                tested = replace(clause, body=(*clause.body, *claim.body))
                before, after = (self.solved(each.substitute(unifier)) for each in (clause, tested))
                if before and not (after and are_same(before, after)):
                    return False
        return True

    def check(self, equation: Equation) -> None:
        predicate = equation.predicate
        kept = self._leaves(predicate, self.new_side(predicate), equation.new)
        require(all(move == "keep" for _, _, move in kept), "a new clause is kept, not matched.")
        unmatched = dict(enumerate(kept, 1))
        for branch, solved, move in self._leaves(predicate, self.old_side(predicate), equation.old):
            match move:
                case ("match", int(number), order) if number in unmatched:
                    partner, theirs, _ = unmatched.pop(number)
                    numbers = [n for n in _elements(order) if isinstance(n, int)]
                    require(len(numbers) == len(_elements(order)), "atoms are given by number.")
                case _:
                    raise StepError(f"{write_term(move)} names no new clause of {predicate} that is left.")
            require(
                are_same(solved.ordered(numbers), theirs), f"these differ: {branch.clause} {partner.clause}"
            )
            require(
                makes_progress(branch, partner),
                f"{predicate} could be defined by itself: unfold its meaning further than its new clause.",
            )
        require(not unmatched, f"a new clause of {predicate} is not matched.")

    def _leaves(
        self, predicate: Predicate, pending: list[Branch], moves: Sequence[Term]
    ) -> list[tuple[Branch, Instances, Term]]:
        """Each move takes the first clause that is pending, and puts its results first."""
        leaves = []
        for move in moves:
            require(bool(pending), f"{predicate} has more moves than clauses.")
            branch = pending.pop(0)
            match move:
                case ("unfold", int(number)):
                    pending[:0] = self.unfolded(predicate, branch, number)
                case ("split", names, test):
                    pending[:0] = split(branch, _elements(names), test)
                case "dead":
                    require(self.solved(branch.clause) is None, f"this may have a proof: {branch.clause}")
                case _:
                    if (solved := self.solved(branch.clause)) is None:
                        raise StepError(f"this has no proof: {branch.clause}")
                    leaves.append((branch, solved, move))
        require(not pending, f"{predicate} has more clauses than moves.")
        return leaves

    def old_side(self, predicate: Predicate) -> list[Branch]:
        return [Branch(self.sized(_marked(clause))) for clause in self._meanings[predicate]]

    def new_side(self, predicate: Predicate) -> list[Branch]:
        inputs = set(self._new.inputs) - {SIZE}
        return [
            Branch(
                self.sized(self._over_old(clause)),
                reads_input=any(predicate_of(a) in inputs for a in clause.body),
            )
            for clause in self._new.definitions[predicate]
        ]

    def unfolded(self, owner: Predicate, branch: Branch, number: int) -> list[Branch]:
        """Replace a new predicate with its meaning if it has one, and any other with its clauses."""
        callees: Iterable[Clause]
        match atom := body_atom(branch.clause, number):
            case ("::", "new", inner) if (predicate := predicate_of(inner)) in self._meanings:
                callees = map(_marked, self._meanings[predicate])
                branch = branch._replace(is_recursive=branch.is_recursive or owner in self._reach[predicate])
            case ("::", "new", inner):
                callees = map(self._over_old, self._new.definitions[predicate_of(inner)])
            case _:
                predicate = predicate_of(atom)
                require(predicate in self._old.definitions, f"{predicate} has no clauses to unfold.")
                require(
                    predicate not in self._old.inputs, f"{predicate} is an input: its facts are not known."
                )
                callees = map(_weighed, self._old.definitions[predicate])
                branch = branch._replace(steps=branch.steps + 1)
        results = (resolvent(branch.clause, number, callee) for callee in callees)
        return [branch._replace(clause=result) for result in results if result is not None]

    def solved(self, clause: Clause) -> Instances | None:
        return instances(clause, self.invariants)

    def sized(self, clause: Clause) -> Clause:
        """The clause with a variable for the size, if there is taken to be one."""
        if SIZE not in self.invariants:
            return clause
        size = Clause((SIZE.name, Var("N"))).renamed_apart(clause.variables()).head
        return replace(clause, body=(*clause.body, size))

    def _over_old(self, clause: Clause) -> Clause:
        """A new clause, in which the new predicates are marked. A filter gets the old name at once."""
        body = []
        for atom in clause.body:
            inner = called(atom)
            if is_builtin(inner) or predicate_of(inner) in self._same:
                body.append(atom)
            elif inner == atom:
                body.append((MARK, "new", atom))
            else:
                body.append((ONCE.name, self._old_name(inner, clause.predicate)))
        return _marked(replace(clause, body=tuple(body)))

    def _old_name(self, atom: Term, caller: Predicate) -> Term:
        match self._meanings.get(predicate := predicate_of(atom)):
            case [Clause(head, (meant,), None)] if caller not in self._reach[predicate]:
                names = arguments(meant)
                is_renaming = set(names) == set(arguments(head)) and len(variables(meant)) == len(names)
                theta = match(head, atom)
                if (
                    is_renaming
                    and len(names) == predicate.arity
                    and theta is not None
                    and not is_builtin(meant)
                ):
                    return substitute(meant, theta)
        raise StepError(f"a filter calls {predicate}, so it must be shared, or only be renamed.")


def assumptions(state: State) -> dict[Predicate, list[Clause]]:
    """What is assumed, as invariants. It says nothing of an input that is optional or has clauses."""
    program, found = state.program, dict[Predicate, list[Clause]]()
    for predicate, number in state.assumed:
        if predicate in set(program.inputs) - program.optional - program.definitions.keys():
            value = arguments(head := most_general(predicate))[number - 1]
            tests = (is_integer(value), (">=", value, 0)) if predicate == SIZE else (is_integer(value),)
            found.setdefault(predicate, []).append(Clause(head, tests))
    return found


def split(branch: Branch, names: Sequence[Term], test: Term) -> list[Branch]:
    """The clause with a test, and with its opposite. `names` stand for its variables, in their order."""
    clause, own = branch.clause, branch.clause.variables()
    require(
        list(names) == variables(*names, test) and len(names) == len(own), "it must name each variable once."
    )
    name, arity = predicate_of(test)
    require(name in _OPPOSITES and arity == 2, f"{write_term(test)} has no opposite.")
    operands = arguments(substitute(test, dict(zip(variables(*names), own, strict=True))))
    cases = [replace(clause, body=(*clause.body, (each, *operands))) for each in (name, _OPPOSITES[name])]
    require(all(keeps_private(case, clause) for case in cases), PRIVATE)
    return [branch._replace(clause=case) for case in cases]


def are_same_clauses(ours: Sequence[Clause], theirs: Sequence[Clause]) -> bool:
    """Up to their order and the names of variables."""
    left = list(theirs)
    for clause in ours:
        if (at := next((n for n, other in enumerate(left) if are_variants(clause, other)), None)) is None:
            return False
        del left[at]
    return not left


def makes_progress(old: Branch, new: Branch) -> bool:
    """Whether the recursive calls of the new clause stand for smaller proofs than its head does."""
    return not new.is_recursive or new.reads_input or old.steps > new.steps


def _weighed(clause: Clause) -> Clause:
    """The clause with its weight as a last atom, so that any number of them can meet."""
    if (weight := clause.weight) is None:
        return clause
    value = int(weight) if isinstance(weight, int) or weight.is_integer() else Float(weight)
    return Clause(clause.head, (*clause.body, (MARK, "weight", value)))


def _marked(clause: Clause) -> Clause:
    return replace(_weighed(clause), head=(MARK, "new", clause.head))


def _elements(term: Term) -> list[Term]:
    elements, tail = split_list(term)
    require(tail == NIL, f"{write_term(term)} is not a list.")
    return elements
