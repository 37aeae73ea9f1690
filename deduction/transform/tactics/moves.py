"""The moves that apply to a program: short sequences of kernel steps, to choose from by hand or by search."""

from collections.abc import Callable, Hashable, Iterator
from dataclasses import dataclass
from functools import partial
from itertools import chain
from typing import Generic

from deduction.analysis import Cost
from deduction.analysis.cost import as_rules, cost_invariants
from deduction.analysis.modes import clauses_by_call, recursions
from deduction.analysis.report import columns, leading_terms, one_line
from deduction.base.errors import LimitError
from deduction.logic.builtins import is_builtin
from deduction.logic.clause_sets import ClauseSet
from deduction.logic.terms import Predicate, Var, predicate_of
from deduction.logic.writer import write_term
from deduction.transform.kernel import Define, StepError
from deduction.transform.sequences import Steps
from deduction.transform.tactics.factoring import eliminations, hooked
from deduction.transform.tactics.patterns import split_by_tags, without_unused_arguments
from deduction.transform.tactics.reversing import reversed_recursion
from deduction.transform.tactics.specializing import carried_arguments, specialized
from deduction.transform.tactics.unfolding import unfolded

_Attempt = tuple[str, Callable[[], Steps]]


@dataclass(frozen=True)
class Move(Generic[Steps]):
    """Something that can be done to a program, and the derivation that results."""

    description: str
    derivation: Steps

    @property
    def cost(self) -> Cost:
        return self.derivation.cost


class Moves(dict[int, Move[Steps]]):
    """The moves that apply, by their numbers from 1. It prints as a table of their costs."""

    def __init__(self, derivation: Steps) -> None:
        attempts = chain(
            [("simplify", derivation.simplify)],
            _specializations(derivation),
            _unfoldings(derivation),
            _folds(derivation),
        )
        super().__init__(enumerate(_distinct(derivation, chain(attempts, _hooks(derivation))), 1))
        self._cost = derivation.cost

    def numbered(self, number: int) -> Move[Steps]:
        if number not in self:
            known = f"those that apply are 1 to {len(self)}" if self else "none applies"
            raise StepError(f"there is no step {number!r}: {known}.")
        return self[number]

    def __repr__(self) -> str:
        rows = [("", "time", "space", "step"), ("now", *leading_terms(self._cost), "")]
        rows += [(str(n), *leading_terms(move.cost), move.description) for n, move in self.items()]
        return columns(rows)


def numbered_clauses(program: ClauseSet) -> str:
    """The clauses that are not data, under the numbers by which moves refer to them."""
    rules = set(as_rules(program).clauses)
    return columns([(str(n), one_line(c)) for n, c in enumerate(program.clauses, 1) if c in rules])


def restructurings(derivation: Steps, check_time: Callable[[], None]) -> Iterator[Move[Steps]]:
    """The moves that change which atoms meet in a clause. The rest is the work of a `Factorer`."""
    attempts = chain(_specializations(derivation), _unfoldings(derivation))
    return _distinct(derivation, attempts, check_time)


def signature(program: ClauseSet) -> Hashable:
    """The same for programs that differ only in the order of clauses and the names of variables."""
    renamed = (c.substitute({v: Var(f"V{n}") for n, v in enumerate(c.variables())}) for c in program.clauses)
    return tuple(sorted(map(repr, renamed)))


def _distinct(
    derivation: Steps, attempts: Iterator[_Attempt[Steps]], check_time: Callable[[], None] = lambda: None
) -> Iterator[Move[Steps]]:
    seen = {signature(derivation.program)}
    for description, attempt in attempts:
        check_time()
        try:
            result = attempt().prune()
        except (StepError, LimitError):
            continue
        if (key := signature(result.program)) not in seen:
            seen.add(key)
            made = [
                step.rule.clause
                for step in result.steps[len(derivation.steps) :]
                if isinstance(step.rule, Define)
            ]
            definitions = "".join(f"; define {one_line(c)[:-1]}" for c in made if c.body)
            yield Move(description + definitions, result)


def _derived(program: ClauseSet) -> list[Predicate]:
    """The predicates that are not data, the one with the most arguments first."""
    rules = as_rules(program)
    return sorted((p for p in rules.definitions if p not in rules.inputs), key=lambda p: -p.arity)


def _specializations(derivation: Steps) -> Iterator[_Attempt[Steps]]:
    derived = _derived(derivation.program)
    yield "split predicates by their tags", partial(split_by_tags, derivation, derived)
    yield "erase unused arguments", partial(without_unused_arguments, derivation, derived)
    for predicate in derived:
        for carried in carried_arguments(derivation.program, predicate):
            if carried.keys().isdisjoint(derivation.goals):
                yield f"specialise {predicate}", partial(specialized, derivation, carried)
    for cycle in recursions(as_rules(derivation.program)):
        yield f"reverse the recursion of {cycle[0]}", partial(reversed_recursion, derivation, cycle)


def _unfoldings(derivation: Steps) -> Iterator[_Attempt[Steps]]:
    derived = _derived(derivation.program)
    for predicate in derived:
        # Unfolding its own clauses would change what the other calls unfold into, and multiply them.
        if predicate not in clauses_by_call(derivation.program.definitions[predicate]):
            yield f"unfold {predicate} everywhere", partial(unfolded, derivation, predicate)
    degrees = {each.clause: each.time_degree for each in derivation.cost.clauses}
    for number, clause in sorted(
        enumerate(derivation.program.clauses, 1), key=lambda each: -degrees.get(each[1], 0)
    ):
        for atom, term in enumerate(clause.body, 1):
            if predicate_of(term) in derived:
                attempt = partial(unfolded, derivation, predicate_of(term), number, atom)
                yield f"unfold {write_term(term)} in clause {number}", attempt


def _folds(derivation: Steps) -> Iterator[_Attempt[Steps]]:
    for predicate, (definition, _) in derivation.state.definitions.items():
        if definition.body:
            yield f"fold {predicate} everywhere", partial(derivation.fold, str(predicate))


def _hooks(derivation: Steps) -> Iterator[_Attempt[Steps]]:
    rules = as_rules(derivation.program)
    ways = eliminations(rules, cost_invariants(rules))
    for number, clause in enumerate(derivation.program.clauses, 1):
        for group in ways[clause].first_groups() if clause in ways else ():
            if not all(is_builtin(clause.body[n - 1]) for n in group):
                yield f"fold clause {number}", partial(_shared_hook, derivation, number, tuple(sorted(group)))


def _shared_hook(derivation: Steps, number: int, atoms: tuple[int, ...]) -> Steps:
    body = derivation.program.clauses[number - 1].body
    result = hooked(derivation, number, atoms, [body[n - 1] for n in atoms])
    new = result.program.definitions.keys() - derivation.program.definitions.keys()
    try:
        return result.fold(str(new.pop())) if new else result
    except StepError:
        return result
