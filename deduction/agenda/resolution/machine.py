"""Runs a body from left to right, with backtracking.

A body runs in one of two ways. For a `Task`, each call of the program's own predicates goes through a table,
and the items that it uses are recorded. Inside a negation, a condition or an aggregate it runs as in Prolog,
so that its solutions have Prolog's number and order, and only tabled predicates go through tables.
"""

from abc import ABC, abstractmethod
from collections.abc import Callable, Iterator
from dataclasses import dataclass, field
from typing import Any

from deduction.agenda.limits import FUEL, IF_FINITE, Limits, TooMuchWork, bound_or_raise, check_growth
from deduction.agenda.resolution.bindings import Bindings, Frame, build, pattern, too_large, value_of
from deduction.agenda.resolution.code import Code, Goal, Procedure
from deduction.agenda.resolution.collecting import collect
from deduction.agenda.resolution.tables import State, Task
from deduction.base.errors import DeductionError, LimitError
from deduction.logic.builtins import COMPARISONS, Number, calculate, number_term
from deduction.logic.control import extended, grammar_goal
from deduction.logic.library import elements
from deduction.logic.terms import (
    NIL,
    Cell,
    Predicate,
    Term,
    Var,
    is_ground,
    predicate_of,
    split_list,
    variables,
)
from deduction.logic.writer import write_term

Outcome = State | Iterator[State] | None
"""How a proof goes on: in one way, in each of several, or not at all."""

MAX_NESTING = 200
"""Negations, conditions and aggregates that are under way, one inside another."""

_SHALLOW = frozenset({"var", "nonvar", "atom", "integer", "number", "atomic", "compound", "functor", "arg"})
"""Primitives that need not look inside their arguments."""


@dataclass(frozen=True, eq=False)
class Test:
    """Prolog's way to run a goal, with the predicates that have been found to loop unless they are tabled."""

    looping: set[Predicate] = field(default_factory=set)
    in_any_order: bool = False
    """Whether it only matters that there is a solution."""


class Looped(Exception):
    """A call has repeated one that it stands in. Its predicate is now among those that the `test` tables."""

    def __init__(self, test: Test) -> None:
        self.test = test


class Machine(ABC):
    """The control constructs and built-ins. A subclass decides how the program's predicates are called."""

    def __init__(self, code: Code, limits: Limits, every: Test) -> None:
        self.code, self.limits, self.bindings = code, limits, Bindings()
        self.longest = 0
        """The longest list that a built-in has made. It does not count towards `max_depth`."""
        self.unordered: list[object] = []
        """A token for each open choice among the answers of a table, whose order in Prolog is not known."""
        self._every, self._first = every, Test()
        self._some = Test(self._first.looping, in_any_order=True)
        self._inferences = self._nesting = 0
        self._steps: dict[str, Callable[[Goal, State, Task | Test], Outcome]] = {}

    @abstractmethod
    def _call(self, goal: Goal, state: State, way: Task | Test) -> Outcome: ...

    def solve(self, options: Iterator[State], way: Task | Test) -> Iterator[State]:
        """Each state in which nothing is left to prove. Its bindings stay until the next is asked for."""
        trail, undo, steps = self.bindings.trail, self.bindings.undo, self._steps
        choices: list[tuple[int, Iterator[State], Any]] = [(len(trail), options, None)]
        state: Any = None
        running: Any = None
        try:
            while choices:
                if state is None:
                    mark, options, running = choices[-1]
                    undo(mark)
                    if (state := next(options, None)) is None:
                        choices.pop()
                        continue
                    self._inferences += 1
                    if self._inferences > self.limits.max_inferences or len(choices) > self.limits.max_items:
                        raise self._exhausted(running or state, len(choices))
                    if not self._inferences % FUEL:
                        check_growth(f"{_growing(running or state)}: they need", IF_FINITE)
                if state[4] and (state := self._kept_apart(state)) is None:
                    continue
                goal = state[0]
                if goal is not None:
                    running = state
                    step = steps.get(goal.kind) or steps.setdefault(goal.kind, getattr(self, f"_{goal.kind}"))
                    state = step(goal, state, way)
                    if state is not None and type(state) is not tuple:
                        choices.append((len(trail), state, running))
                        state = None
                elif state[2] is not None:
                    state = (*state[2], state[3], state[4])
                else:
                    yield state
                    state = None
        except (DeductionError, RecursionError) as caught:
            error = caught if isinstance(caught, DeductionError) else too_large()
            if error.place or running is None:
                raise error from None
            raise type(error)(error.message, running[0].place or running[1].ancestry[0]) from None

    def _exhausted(self, state: State, depth: int) -> LimitError:
        if depth > self.limits.max_items:
            kind, what, option = LimitError, f"{self.limits.max_items:,} goals are open", "max_items"
        else:
            kind, what, option = TooMuchWork, f"{self.limits.max_inferences:,} inferences", "max_inferences"
        return kind(f"{_growing(state)}: more than {what}. {bound_or_raise(option)}")

    def clauses(
        self, procedure: Procedure, call: Any, then: Any, state: State, ancestry: tuple[Any, ...]
    ) -> Iterator[State]:
        """The body of each clause whose head matches, followed by `then`."""
        bindings = self.bindings
        mark = len(bindings.trail)
        for entry in procedure.candidates(call):
            frame = Frame()
            if bindings.match(entry.head, call, frame):
                if not entry.is_compiled:
                    self.code.compile(entry, in_library=procedure.in_library)
                frame.ancestry = ancestry
                yield entry.body, frame, then, state[3] or (entry.origin,), state[4]
            else:
                bindings.undo(mark)

    def _borrow(self, goal: Goal, state: State, way: Task | Test) -> Outcome:
        """The library runs in line: it has no weights, and each of its proofs makes an inference."""
        frame, procedure = state[1], self.code.procedure(goal.data, in_library=True)
        ancestry = (goal.place or frame.ancestry[0], *frame.ancestry[1:])
        return self.clauses(procedure, build(goal.term, frame), returning(goal, state), state, ancestry)

    def _fail(self, goal: Goal, state: State, way: Task | Test) -> Outcome:
        return None

    def _refuse(self, goal: Goal, state: State, way: Task | Test) -> Outcome:
        raise DeductionError(goal.data)

    def _either(self, goal: Goal, state: State, way: Task | Test) -> Outcome:
        return iter([(goal.next, *state[1:]), (goal.data, *state[1:])])

    def _unify(self, goal: Goal, state: State, way: Task | Test) -> Outcome:
        _, left, right = build(goal.term, state[1])
        return (goal.next, *state[1:]) if self.bindings.unify(left, right) else None

    def _distinguish(self, goal: Goal, state: State, way: Task | Test) -> Outcome:
        name, left, right = build(goal.term, state[1])
        if name == "\\=" and state[4]:
            equation = Goal("unify", goal.term, None, goal.place)
            return self._negate(Goal("negate", "", goal.next, goal.place, equation), state, way)
        return (goal.next, *state[1:]) if self.bindings.compare(left, right) in goal.data else None

    def _differ(self, goal: Goal, state: State, way: Task | Test) -> Outcome:
        return goal.next, state[1], state[2], state[3], (*state[4], build(goal.term, state[1]))

    def _kept_apart(self, state: State) -> State | None:
        outcomes = [(self.bindings.compare(pair[1], pair[2]), pair) for pair in state[4]]
        if any(outcome for outcome, _ in outcomes):
            return None
        return *state[:4], tuple([pair for outcome, pair in outcomes if outcome is None])

    def _calculate(self, goal: Goal, state: State, way: Task | Test) -> Outcome:
        value = number_term(self._number(goal.term[2], goal, state[1]))
        return (goal.next, *state[1:]) if self.bindings.unify(build(goal.term[1], state[1]), value) else None

    def _compare(self, goal: Goal, state: State, way: Task | Test) -> Outcome:
        name, left, right = goal.term
        holds = COMPARISONS[name](self._number(left, goal, state[1]), self._number(right, goal, state[1]))
        return (goal.next, *state[1:]) if holds else None

    def _number(self, part: Any, goal: Goal, frame: Frame) -> Number:
        if type(part) is list and len(part) == 3 and part[0] in ("+", "-"):
            left, right = self._number(part[1], goal, frame), self._number(part[2], goal, frame)
            if type(left) is int and type(right) is int and max(left.bit_length(), right.bit_length()) < 64:
                return left + right if part[0] == "+" else left - right
            return calculate((part[0], number_term(left), number_term(right)))
        if type(value := value_of(build(part, frame))) is int:
            return value
        if not is_ground(value := self.bindings.resolved(value)):
            cell = variables(value)[0]
            name = next((v.name for v, held in frame.items() if value_of(held) is cell), "a variable")
            raise DeductionError(
                f"{name} has no value in {write_term(self.bindings.resolved(goal.data))}. Bind it with an "
                "atom in the body, or call the predicate with more of its arguments known."
            )
        return calculate(value)

    def _primitive(self, goal: Goal, state: State, way: Task | Test) -> Iterator[State]:
        bindings, predicate = self.bindings, goal.data
        is_shallow = predicate.name in _SHALLOW
        args = list(map(value_of if is_shallow else bindings.resolved, build(goal.term, state[1])[1:]))
        is_endless = predicate.name == "between" and isinstance(args[1], str) and isinstance(args[2], Var)
        if is_endless and isinstance(way, Task):
            raise LimitError("between/3 has no upper bound, and all its answers are needed here.")
        mark = len(bindings.trail)
        try:
            for row in self.code.primitives[predicate](*args):
                for argument, value in zip(args, row, strict=False):
                    if type(value) is tuple and not is_shallow:
                        self.longest = max(self.longest, len(split_list(value)[0]))
                    if value is not None and not bindings.unify(argument, value):
                        bindings.undo(mark)
                        break
                else:
                    yield goal.next, *state[1:]
        except DeductionError as error:
            raise type(error)(f"{predicate}: {error.message}") from None

    def _meta(self, goal: Goal, state: State, way: Task | Test) -> Outcome:
        name, called, *more = build(goal.term, state[1])
        if name == ">>":
            called, more = self._applied(called, more[0], more[1:])
        if not isinstance(called := value_of(called), str | tuple) and not (
            name == "phrase" and called == NIL
        ):
            shown = "a variable that has no value" if isinstance(called, Var) else write_term(called)
            raise DeductionError(f"{shown} cannot be a goal: it must start with a name.")
        if name == "phrase":
            called = grammar_goal(self.bindings.resolved(called), more[0], [*more, NIL][1], Cell)
        elif more:
            called = extended(called, *more)
        return self.code.goal(called, goal.next, goal.place), *state[1:]

    def _applied(self, parameters: Any, body: Any, args: list[Any]) -> tuple[Any, list[Any]]:
        """The body of `Free/Parameters>>Body`, in a copy that has the arguments, and those left over."""
        parameters, free = self.bindings.resolved(parameters), []
        if predicate_of(parameters) == ("/", 2):
            free, parameters = variables(parameters[1]), parameters[2]
        _, parameters, body = self.bindings.copied((">>", parameters, body), tuple(free))
        if len(names := elements(parameters)) > len(args):
            raise DeductionError("this lambda has more parameters than it is given arguments.")
        if not all(map(self.bindings.unify, names, args)):
            return "fail", []
        return body, args[len(names) :]

    def _filter(self, goal: Goal, state: State, way: Task | Test) -> Outcome:
        """`once(Atom)` holds once for each value of the variables that it shares, and is no premise."""
        shared = build(goal.term, state[1])
        if isinstance(way, Test) and is_ground(self.bindings.resolved(shared)):
            return (goal.next, *state[1:]) if self._holds(goal.data, state) else None
        after = Goal("distinct", shared, goal.next, goal.place, (set(), state[3]))
        return goal.data, state[1], (after, state[1], state[2]), state[3], state[4]

    def _distinct(self, goal: Goal, state: State, way: Task | Test) -> Outcome:
        (seen, inference), key = goal.data, self.bindings.frozen(goal.term)[0]
        if key in seen:
            return None
        seen.add(key)
        return goal.next, state[1], state[2], inference, state[4]

    def _solutions(self, inner: Goal | None, state: State, test: Test) -> Iterator[State]:
        """Those of a goal inside a test. Only a goal that `call/N` has built can nest them deeply."""
        solutions = self.solve(iter([(inner, state[1], None, state[3], state[4])]), test)
        while True:
            if self._nesting == MAX_NESTING:
                raise LimitError(
                    "this goal seems to be recursive through a negation, a condition or an aggregate: "
                    f"at most {MAX_NESTING} of them may wait for one another."
                )
            self._nesting += 1
            try:
                found = next(solutions, None)
            finally:
                self._nesting -= 1
            if found is None:
                return
            yield found

    def _first_solution(self, inner: Goal | None, state: State, test: Test) -> tuple[Any, Iterator[State]]:
        """The first, or None, and those after it. A goal that loops is run again with more tables."""
        mark, choices = len(self.bindings.trail), len(self.unordered)
        while True:
            solutions = self._solutions(inner, state, test)
            try:
                return next(solutions, None), solutions
            except Looped as looped:
                if looped.test is not test:
                    raise
                self.bindings.undo(mark)
                del self.unordered[choices:]

    def _holds(self, inner: Goal | None, state: State) -> bool:
        mark, choices = len(self.bindings.trail), len(self.unordered)
        found, _ = self._first_solution(inner, state, self._some)
        self.bindings.undo(mark)
        del self.unordered[choices:]
        return found is not None

    def _negate(self, goal: Goal, state: State, way: Task | Test) -> Outcome:
        return None if self._holds(goal.data, state) else (goal.next, *state[1:])

    def _choose(self, goal: Goal, state: State, way: Task | Test) -> Outcome:
        (condition, otherwise), bindings = goal.data, self.bindings
        mark, choices = len(bindings.trail), len(self.unordered)
        found, others = self._first_solution(condition, state, self._first)
        if found is None:
            return otherwise, *state[1:]
        if len(self.unordered) > choices and goal.term != "shared":
            # The first answer of a table is anyone's guess, so all that it could have been must agree.
            shared, token = ("shared", build(goal.term, state[1]), *found[4]), self.unordered[choices]
            first = bindings.frozen(shared)[0]
            for _ in others:
                if token not in self.unordered[choices : choices + 1]:
                    break
                if bindings.frozen(shared)[0] != first:
                    raise DeductionError(
                        "this condition has several answers, which come from a table, and so in no order. "
                        "Bind its variables beforehand, or choose one with aggregate_all/3 or setof/3."
                    )
            bindings.undo(mark)
            bindings.unify(shared, build(pattern(first), {}))
        del self.unordered[choices:]
        return goal.next, state[1], state[2], state[3], found[4]

    def _collect(self, goal: Goal, state: State, way: Task | Test) -> Iterator[State]:
        def solutions(template: Term) -> list[Any]:
            found = []
            for _ in self._solutions(goal.data, state, self._every):
                found.append(self.bindings.copied(template))
                if len(found) > self.limits.max_items:
                    raise LimitError(
                        f"this goal has more than {self.limits.max_items:,} solutions. Bound it or, if they "
                        "are finite, raise max_items (--max-items)."
                    )
            self.longest = max(self.longest, len(found))
            return found

        for _ in collect(build(goal.term, state[1]), solutions, self.bindings):
            yield goal.next, *state[1:]


def _growing(state: State) -> str:
    is_call = state[0] and type(state[0].data) is Predicate
    return f"the calls of {state[0].data} keep growing" if is_call else "the proofs keep growing"


def returning(goal: Goal, state: State) -> Any:
    """Where a proof goes on once a call has succeeded."""
    return state[2] if goal.next is None else (goal.next, state[1], state[2])
