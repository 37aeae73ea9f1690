"""Sequences of checked steps, and the steps by name: define, unfold, fold and the rest."""

from collections.abc import Iterable, Iterator
from contextlib import suppress
from copy import copy
from dataclasses import replace
from typing import Self, TypeVar

from deduction.analysis import Cost, analyze
from deduction.base.errors import suggestion
from deduction.base.files import PathLike
from deduction.logic.builtins import called
from deduction.logic.clause_sets import GOAL
from deduction.logic.reader import read_term
from deduction.logic.terms import Predicate, Var, compound, predicate_of, variables
from deduction.logic.translation import read_clause
from deduction.logic.unification import match, substitute
from deduction.program import Program, load
from deduction.transform.history import Step
from deduction.transform.kernel import (
    Attach,
    Define,
    Fold,
    Prune,
    Reshape,
    Rule,
    State,
    StepError,
    Unfold,
    taken,
)
from deduction.transform.matching import embeddings, redundant_arguments


class StepSequence:
    """A source program and the steps taken from it: the part of a `Derivation` that tactics work on."""

    def __init__(self, program: Program | PathLike, *, goals: Iterable[str] | str | None = None) -> None:
        self.source = source = load(program)
        named = [goals] if isinstance(goals, str) else goals
        self.goals = tuple(_default_goals(source) if named is None else (_find(g, source) for g in named))
        self.steps: tuple[Step, ...] = ()
        self.state = State.start(source, self.goals)
        self._cost: Cost | None = None

    @property
    def program(self) -> Program:
        """The program after the last step."""
        return load(self.state.program)

    @property
    def cost(self) -> Cost:
        self._cost = self._cost or analyze(self.program)
        return self._cost

    def apply(self, *rules: Rule) -> Self:
        """Take kernel steps."""
        result = copy(self)
        for rule in rules:
            result._record(rule, taken(rule, result.state))
        return result

    def _record(self, rule: Rule, state: State) -> None:
        self.steps += (Step(rule, self.program, load(state.program), state),)
        self.state, self._cost = state, None

    def define(self, clause: str) -> Self:
        """Add a new predicate with one clause, to fold with."""
        definition = read_clause(clause)
        for predicate in self.state.unknown(definition.body):
            if predicate != definition.predicate:
                raise StepError(_undefined(str(predicate), self.program))
        return self.apply(Define(definition))

    def unfold(self, predicate: str, *, within: str | int | None = None) -> Self:
        """Replace each call of a predicate with the bodies of its clauses."""
        target, result = _find(predicate, self.program), self
        # From the back, so that the numbers still to come do not move.
        for number in reversed(self._numbers(within)):
            body, copies = self.program.clauses[number - 1].body, 1
            for atom in range(len(body), 0, -1):
                if predicate_of(body[atom - 1]) == target:
                    before = len(result.program.clauses)
                    result = result.apply(*(Unfold(number + n, atom) for n in reversed(range(copies))))
                    copies += len(result.program.clauses) - before
        if result is self:
            raise StepError(f"cannot unfold: no clause {_there(within)}calls {target}.")
        return result

    def fold(self, predicate: str, *, within: str | int | None = None) -> Self:
        """Replace the body of a definition with its head, wherever that is legal."""
        target, result, refusals = _find(predicate, self.program), self, []
        if target not in self.state.definitions:
            raise StepError(f"cannot fold: {target} was not given by a definition of one clause.")
        definition = self.state.definitions[target].clause
        for number in self._numbers(within):
            # A fold with a body of one atom or none could go on for ever.
            for _ in range(max(1, len(self.program.clauses[number - 1].body) * len(definition.body[:1]))):
                for atoms, _ in embeddings(definition.body, result.program.clauses[number - 1].body, {}):
                    try:
                        result = result.apply(Fold(number, atoms, target))
                        break
                    except StepError as error:
                        own = self.program.clauses[number - 1].predicate == target
                        refusals.append((own, f"clause {number}: {error}"))
        if result is self:
            nowhere = f"cannot fold: no clause {_there(within)}contains the body of {target}."
            raise StepError(min(refusals)[1] if refusals else nowhere)
        return result

    def rename(self, predicate: str, name: str) -> Self:
        """Give a predicate another name."""
        old = _find(predicate, self.program)
        args = [Var(chr(ord("A") + n) if n < 26 else f"A{n}") for n in range(old.arity)]
        return self.apply(Reshape(((compound(old.name, args), compound(name, args)),)))

    def prune(self) -> Self:
        """Remove what the goals do not need, if there is any."""
        needed = self.program.reachable(self.goals)
        return self if needed.issuperset(self.program.definitions) else self.apply(Prune())

    def simplify(self) -> Self:
        """Solve the `=` atoms, remove what the goals do not need, and drop the redundant arguments."""
        result = self.prune()
        while (solved := next(result._solutions(), None)) is not None:
            result = solved
        if (reshape := redundant_arguments(result.state)) is not None:
            # A predicate without items may lose its last clause, which the kernel does not allow.
            with suppress(StepError):
                result = result.apply(reshape)
        return result.prune()

    def attach(self, factor: str, *, to: str | int) -> Self:
        """Multiply a clause by an optional input. This changes the model, unless the input weighs one.

        `to` is the number of the clause, or its head and enough of its body to tell it from the others.
        The factor is written in the variables of `to`.
        """
        pattern = self.state.clause(to).clause if isinstance(to, int) else read_clause(to)
        atom, found = read_term(factor), []
        if not isinstance(atom, str | tuple) or not set(variables(atom)) <= set(pattern.variables()):
            raise StepError(f"cannot attach: {factor} must be an atom over the variables of {pattern}")
        for number in self._numbers(to if isinstance(to, int) else None):
            clause = self.program.clauses[number - 1]
            if (head := match(pattern.head, clause.head)) is not None:
                for _, bindings in embeddings(pattern.body, clause.body, head):
                    found.append(
                        Attach(number, replace(clause, body=(*clause.body, substitute(atom, bindings))))
                    )
        if len(set(found)) != 1:
            raise StepError(f"cannot attach: {pattern} must match in one place, and matches in {len(found)}.")
        return self.apply(found[0])

    def _numbers(self, within: str | int | None) -> list[int]:
        if isinstance(within, int):
            self.state.clause(within)
            return [within]
        wanted = None if within is None else _find(within, self.program)
        return [n for n, clause in enumerate(self.program.clauses, 1) if wanted in (None, clause.predicate)]

    def _solutions(self) -> Iterator[Self]:
        for number, clause in enumerate(self.program.clauses, 1):
            for atom, term in enumerate(clause.body, 1):
                if predicate_of(term) == ("=", 2):
                    with suppress(StepError):
                        yield self.apply(Unfold(number, atom))


Steps = TypeVar("Steps", bound=StepSequence)
"""A tactic returns a sequence of the class that it was given."""


def _default_goals(program: Program) -> list[Predicate]:
    own = [predicate for predicate in program.definitions if predicate not in program.inputs]
    if goals := [p for p in own if p == GOAL] or [p for p in own if p.name == GOAL.name]:
        return goals

    import networkx

    calls = networkx.DiGraph()
    calls.add_nodes_from(own)
    calls.add_edges_from(
        (c.predicate, predicate_of(called(atom))) for c in program.clauses for atom in c.body
    )
    components = networkx.condensation(calls)
    return [p for p in own if not components.in_degree(components.graph["mapping"][p])]


def _find(name: str, program: Program) -> Predicate:
    known = dict.fromkeys([*program.definitions, *program.inputs])
    found = [p for p in known if str(p) == name] or [p for p in known if p.name == name]
    if len(found) > 1:
        raise StepError(f"{name} is ambiguous. Write {' or '.join(map(str, found))}.")
    if not found:
        raise StepError(_undefined(name, program))
    return found[0]


def _undefined(name: str, program: Program) -> str:
    return (
        f"{name} is not in the program.{suggestion(name, map(str, [*program.definitions, *program.inputs]))}"
    )


def _there(within: str | int | None) -> str:
    return "" if within is None else f"within {within} "
