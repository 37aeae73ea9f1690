"""Which arguments a predicate needs bound so that every item it derives is ground."""

from collections import defaultdict, deque
from collections.abc import Callable, Set

from deduction.agenda.planning.ordering import needs
from deduction.agenda.planning.rulebook import Rulebook
from deduction.agenda.planning.rules import Literal, Relation, Role, Rule, Unplanned
from deduction.base.errors import DeductionError
from deduction.logic.terms import Term, Var, arguments, variables
from deduction.logic.writer import write_term


def in_mode(relation: Relation, bound: list[bool]) -> Relation:
    """The relation for calls that have these arguments bound."""
    return relation._replace(mode="".join("b" if known else "f" for known in bound) if any(bound) else "")


def bound_arguments(atom: Term, bound: Set[Var]) -> list[bool]:
    """Whether each argument is ground once these variables are."""
    return [all(variable in bound for variable in variables(argument)) for argument in arguments(atom)]


def given(relation: Relation, atom: Term) -> list[Term]:
    """The arguments of an atom that are bound in the mode of the relation."""
    return [argument for argument, mode in zip(arguments(atom), relation.mode, strict=False) if mode == "b"]


class Modes:
    """Decides whether a relation can be derived, by assuming that all can and withdrawing what fails."""

    def __init__(self, book: Rulebook) -> None:
        self._book = book
        self._seen: set[Relation] = set()
        self._faults: dict[Relation, Relation | DeductionError] = {}
        """Why a relation cannot be derived: a fault in one of its rules, or a relation that it calls."""

    def allow(self, relation: Relation) -> bool:
        """Whether every item of the relation is ground. For one without a mode: bottom-up."""
        if relation not in self._seen:
            self._explore(relation)
        return relation not in self._faults

    def fault(self, relation: Relation) -> DeductionError:
        """The first cause of a relation that is not allowed."""
        cause: Relation | DeductionError = relation
        while isinstance(cause, Relation):
            cause = self._faults[cause]
        return cause

    def _explore(self, root: Relation) -> None:
        pending: deque[tuple[Relation, Rule]] = deque()
        relying: dict[Relation, list[tuple[Relation, Rule]]] = defaultdict(list)

        def assume(callee: Relation) -> bool:
            if callee not in self._seen:
                self._seen.add(callee)
                pending.extend((callee, rule) for rule in self._book.rules.get(callee.whole, ()))
            return callee not in self._faults

        assume(root)
        while pending:
            relation, rule = task = pending.popleft()
            if relation in self._faults:
                continue
            relied_on, fault = _ground(self._book, relation, rule, assume)
            for callee in relied_on:
                relying[callee].append(task)
            if fault is not None:
                self._faults[relation] = fault
                pending.extend(relying.pop(relation, ()))


def _ground(
    book: Rulebook, relation: Relation, rule: Rule, assume: Callable[[Relation], bool]
) -> tuple[list[Relation], Relation | DeductionError | None]:
    """Solve a body in any order that works. Gives the relations called, and what stops it, if anything."""
    bound = set(variables(*given(relation, rule.head)))
    called: list[Relation] = []

    def callee(goal: Literal) -> Relation:
        return (
            goal.relation
            if assume(goal.relation)
            else in_mode(goal.relation, bound_arguments(goal.atom, bound))
        )

    goals = list(rule.body)
    while goals:
        stuck = []
        for goal in goals:
            if goal.role is Role.BUILTIN and needs(rule, goal) <= bound:
                bound |= goal.variables
            elif goal.role is not Role.BUILTIN and assume(relation_called := callee(goal)):
                called.append(relation_called)
                bound |= goal.variables
            else:
                stuck.append(goal)
        if len(stuck) == len(goals):
            calls = [goal for goal in stuck if goal.role is not Role.BUILTIN]
            openings = (o for o in map(book.opening, calls) if o and not o.variables <= bound)
            if opening := next((o for o in openings if assume(callee(o))), None):
                called.append(callee(opening))
                bound |= opening.variables
                continue
            if calls:
                return called, callee(max(calls, key=lambda call: len(call.variables & bound)))
            unbound = next(v for v in variables(stuck[0].atom) if v in needs(rule, stuck[0]) - bound)
            message = f"{unbound.name} has no value in {write_term(stuck[0].atom)}. {_WAY_OUT}"
            return called, Unplanned(message, stuck[0].place or rule.place)
        goals = stuck
    for variable in variables(rule.head):
        if variable not in bound:
            name = "_" if variable.name[1:].isdigit() and variable.name[0] == "_" else variable.name
            message = f"an item of {relation.predicate} cannot be ground: {name} has no value. {_WAY_OUT}"
            return called, Unplanned(message, rule.place)
    return called, None


_WAY_OUT = "Bind it with an atom in the body, or call the predicate with more of its arguments known."
