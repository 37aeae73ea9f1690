"""Answers a goal: makes a table for each call, and fills the tables from an agenda."""

from collections import Counter
from collections.abc import Iterable, Iterator, Mapping
from contextlib import suppress
from typing import Any

from deduction.agenda.forest import Forest, Item, Table
from deduction.agenda.limits import DEEPEST, MAX_TERM_SIZE, Limits, bound_or_raise, room_to_work
from deduction.agenda.planning import Origin, Relation
from deduction.agenda.resolution.bindings import Frame, build, pattern, too_large
from deduction.agenda.resolution.code import Code, Goal, Procedure
from deduction.agenda.resolution.machine import Looped, Machine, Outcome, Test, returning
from deduction.agenda.resolution.tables import (
    Answer,
    Consumer,
    Request,
    Session,
    State,
    Subgoal,
    Task,
    best_of,
    mark_uncertain,
)
from deduction.base.errors import DeductionError, LimitError
from deduction.logic.directives import INDEX
from deduction.logic.terms import Cell, Predicate, Term, Var, arguments, is_ground, lettered, predicate_of
from deduction.logic.writer import write_term

_ITEMS_PER_IMPROVEMENT = 200
"""One answer of a table with modes may be improved once for every so many of `max_items`."""
_GROWING_CALLS = 100
"""So many left-recursive calls in a row, each larger than the last, are taken for a loop."""
_PATIENCE = 1000
"""The inferences for which a test that needs one answer goes on as in Prolog, once a call has repeated."""

_NO_ANCESTRY = (None, None, 0, None)
"""Of a frame: the place that called the library, a recursive group, the depth in it, and an earlier call."""
_START: State = (None, None, None, (), ())


def resolve(
    code: Code,
    facts: Mapping[Predicate, Iterable[Origin]],
    goal: Term,
    limits: Limits,
    *,
    occurs_check: bool = False,
) -> Forest:
    """The forest of a goal, given more facts of some inputs. Its demand is the calls that failed."""
    supplied = {predicate: code.with_facts(predicate, origins) for predicate, origins in facts.items()}
    every = Test()
    with room_to_work(DEEPEST):
        while True:
            # What was counted before a predicate was found to need a table is counted again.
            with suppress(Looped):
                resolver = _Resolver(code, supplied, limits, every)
                resolver.bindings.occurs_check = occurs_check
                return resolver.forest(goal)


class _Resolver(Machine):
    def __init__(self, code: Code, supplied: dict[Predicate, Procedure], limits: Limits, every: Test) -> None:
        super().__init__(code, limits, every)
        self._procedures = dict(supplied)
        self._modes, self._tabled = code.program.modes, code.program.tabled
        self._complete: dict[Term, Subgoal] = {}
        self._started: list[Term] = []
        self._repeated: dict[frozenset[Predicate], int] = {}
        """The inferences that had been made when a call of a recursive group first repeated another."""
        self._items = 0
        self._mark = 0
        """The length of the trail when the running task was taken from the agenda."""

    def forest(self, goal: Term) -> Forest:
        predicate, call = predicate_of(goal), build(pattern(goal), {})
        opened = self._opened(call, predicate, ())
        goals = []
        for answer in self._completed(self.bindings.frozen(opened)[0], self._procedure(predicate)).answers:
            if self.bindings.compare(call, build(pattern(answer.item.term), {})) is not False:
                _require_certain(answer)
                if isinstance(answer.values, list) and answer.values[0] == "unless":
                    raise DeductionError(
                        f"{write_term(answer.item.term)} holds only if a dif/2 does, whose variables have no "
                        "values. Bind them.",
                        answer.item.edges[0][0].place,
                    )
                goals.append(answer.item)
        return Forest(goals, self._tables())

    def _tables(self) -> dict[Relation, Table]:
        """An item that several calls have found is in as many tables, none of which is a whole predicate."""
        tables: dict[Relation, Table] = {}
        copies: Counter[Term] = Counter()
        for subgoal in self._complete.values():
            if not subgoal.answers:
                failed = Relation(subgoal.procedure.predicate, "failed", demand=True)
                tables.setdefault(failed, Table(failed)).items[subgoal.call] = Item(subgoal.call)
            for answer in subgoal.answers:
                term = answer.item.term
                copies[term] += 1
                relation = Relation(subgoal.procedure.predicate, f"call {copies[term]}")
                if relation not in tables:
                    tables[relation] = Table(relation)
                tables[relation].items[term] = answer.item
        return tables

    def _procedure(self, predicate: Predicate) -> Procedure:
        if predicate not in self._procedures:
            is_own = predicate in self.code.own
            found = self.code.procedure(predicate) if is_own else self.code.with_facts(predicate, ())
            self._procedures[predicate] = found
        return self._procedures[predicate]

    def _call(self, goal: Goal, state: State, way: Task | Test) -> Outcome:
        predicate, call = goal.data, build(goal.term, state[1])
        procedure = self._procedure(predicate)
        if isinstance(way, Task):
            if procedure.only_facts:
                return self._facts(procedure, call, goal, state)
        elif not (
            predicate in self._tabled
            or predicate in way.looping
            or (way.in_any_order and predicate in self.code.groups and self.code.is_flat(predicate))
        ):
            ancestry = self._ancestry(goal, call, state[1], way)
            return self.clauses(procedure, call, returning(goal, state), state, ancestry)
        return self._through_table(goal, call, state, way)

    def _facts(self, procedure: Procedure, call: Any, goal: Goal, state: State) -> Iterator[State]:
        bindings, (_, frame, then, used, apart) = self.bindings, state
        mark = len(bindings.trail)
        for entry in procedure.candidates(call):
            if entry.item is not None and bindings.unify(entry.head, call):
                yield goal.next, frame, then, (*used, entry.item), apart
            else:
                bindings.undo(mark)

    def _ancestry(self, goal: Goal, call: Any, frame: Frame, test: Test) -> tuple[Any, ...]:
        """Each call is compared with one earlier call, which moves on at each power of two (Brent 1980)."""
        group = self.code.groups.get(goal.data)
        if group is None:
            return _NO_ANCESTRY
        _, outer, depth, earlier = frame.ancestry
        depth = depth + 1 if outer is group else 1
        repeats = depth > 1 and (
            self.bindings.is_variant(call, earlier, {}) or (goal.growing and depth > _GROWING_CALLS)
        )
        if repeats and (test is self._every or self.code.is_flat(goal.data) or self._has_waited(group)):
            test.looping.update(group)
            raise Looped(test)
        if depth.bit_count() == 1:
            earlier = self.bindings.frozen(call)[0]
        return None, group, depth, earlier

    def _has_waited(self, group: frozenset[Predicate]) -> bool:
        """A generator such as `nat(N) :- nat(M), N is M + 1` repeats its call, and yet has a first answer."""
        return self._inferences > self._repeated.setdefault(group, self._inferences) + _PATIENCE

    def _opened(self, call: Any, predicate: Predicate, growing: tuple[int, ...]) -> Any:
        """The call without the arguments that have modes, or that would grow (Shieber 1985)."""
        if modes := self._modes.get(predicate):
            growing += tuple([at for at, mode in enumerate(modes, 1) if mode != INDEX])
        return tuple([Cell() if at in growing else part for at, part in enumerate(call)]) if growing else call

    def _through_table(self, goal: Goal, call: Any, state: State, way: Task | Test) -> Outcome:
        predicate, bindings = goal.data, self.bindings
        chain = way.subgoal.chain if isinstance(way, Task) else frozenset()
        opened = self._opened(call, predicate, goal.growing if goal in chain else ())
        key, cells = bindings.frozen(opened)
        if state[4] and cells and predicate in self.code.testing:
            raise DeductionError(
                f"a dif/2 is still undecided when {predicate} is called, whose tests would not know of it. "
                "Bind its variables first."
            )
        request = Request(list(cells), call, opened, (goal.next, *state[1:]))
        subgoal = self._complete.get(key)
        if isinstance(way, Test):
            subgoal = subgoal or self._completed(key, self._procedure(predicate))
            return self._in_no_order(subgoal.in_order(), request)
        session = way.session
        if subgoal is None and predicate in self._modes and predicate not in (session.group or ()):
            subgoal = self._completed(key, self._procedure(predicate))
        if subgoal is not None:
            return self._taking(subgoal.answers, request)
        if (subgoal := session.subgoals.get(key)) is None:
            is_first = len(state[3]) == 1
            chain = chain | {goal} if goal.growing else chain if is_first else frozenset()
            subgoal = self._begin(session, Subgoal(key, self._procedure(predicate), chain))
        bound = [(cell, cell.value) for cell in bindings.trail[self._mark :]]
        consumer = Consumer(way, subgoal, request, bound, is_due=bool(subgoal.answers))
        subgoal.waiting.append(consumer)
        if consumer.is_due:
            session.agenda.append(consumer)
        return None

    def _in_no_order(self, answers: list[Answer], request: Request) -> Iterator[State]:
        if len(answers) > 1:
            self.unordered.append(object())
        for state in self._taking(answers, request):
            yield state[0], state[1], state[2], request.then[3], state[4]
        if len(answers) > 1:
            self.unordered.pop()

    def _taking(self, answers: Iterable[Answer], request: Request, *, final: bool = True) -> Iterator[State]:
        """How a body goes on with each answer."""
        bindings, cells, (goal, frame, then, used, apart) = self.bindings, request.cells, request.then
        trail = bindings.trail
        mark = len(trail)
        for answer in answers:
            if not answer.is_current:
                continue
            values = answer.values if type(answer.values) is tuple else build(answer.values, {})
            for at, cell in enumerate(cells, 2):
                cell.value = values[at]
            trail += cells
            if request.opened is request.call or bindings.unify(request.opened, request.call):
                if final and not answer.is_certain:
                    _require_certain(answer)
                yield goal, frame, then, (*used, answer.item), apart + values[len(cells) + 2 :]
            else:
                bindings.undo(mark)

    def _begin(self, session: Session, subgoal: Subgoal) -> Subgoal:
        self._admit(subgoal.call, f"the calls of {subgoal.procedure.predicate} keep")
        session.subgoals[subgoal.call] = subgoal
        session.agenda.append(subgoal)
        return subgoal

    def _admit(self, term: Term, subject: str) -> None:
        """Hold a new call or answer to the limits."""
        self._items += 1
        depth, size, _ = self.bindings.extent(term)
        if self._items > self.limits.max_items:
            what, option = f"more than {self.limits.max_items:,} items", "max_items"
        elif depth > min(self.limits.max_depth + self.longest, DEEPEST):
            deepest = self.limits.max_depth if depth <= DEEPEST else DEEPEST
            what, option = f"a term is more than {deepest:,} levels deep", "max_depth"
        elif size > MAX_TERM_SIZE:
            raise LimitError(f"{subject} growing: a term may have at most {MAX_TERM_SIZE:,} parts.")
        else:
            return
        raise LimitError(f"{subject} growing: {what}. {bound_or_raise(option)}")

    def _completed(self, call: Term, procedure: Procedure) -> Subgoal:
        """The table of a frozen call, with all its answers. Tables that are being filled outside wait."""
        predicate = procedure.predicate
        if call in self._started:
            raise DeductionError(f"{predicate} is recursive through a negation, a condition or an aggregate.")
        session = Session(self.code.groups.get(predicate) if predicate in self._modes else None)
        root, outer = self._begin(session, Subgoal(call, procedure)), self._mark
        self._started.append(call)
        self._mark = len(self.bindings.trail)
        # Newest first soon meets the limit on a term that grows; oldest first improves a value least often.
        take = session.agenda.popleft if session.group else session.agenda.pop
        while session.agenda:
            self._work(session, take())
            self.bindings.undo(self._mark)
        self._started.pop()
        self._mark = outer
        self._finish(session)
        return root

    def _finish(self, session: Session) -> None:
        group = session.group or ()
        mark_uncertain([s for s in session.subgoals.values() if s.procedure.predicate in group])
        for subgoal in session.subgoals.values():
            subgoal.waiting, subgoal.known = [], {}
            if subgoal.procedure.predicate in self._modes:
                subgoal.answers = [answer for answer in subgoal.answers if answer.is_current]
            elif subgoal.procedure.predicate in group:
                continue  # It has seen values that were later replaced.
            self._complete.setdefault(subgoal.call, subgoal)

    def _work(self, session: Session, work: Subgoal | Consumer) -> None:
        if isinstance(work, Subgoal):
            cells: dict[Var, Any] = {}
            shape = self.bindings.pattern(work.call)
            head = build(shape, cells)
            task = Task(session, work, shape, head, tuple(cells.values()))
            options = self.clauses(work.procedure, head, None, _START, _NO_ANCESTRY)
        else:
            task, answers = work.task, work.subgoal.answers[work.taken :]
            work.taken, work.is_due = work.taken + len(answers), False
            for cell, value in work.bound:
                cell.value = value
                self.bindings.trail.append(cell)
            options = self._taking(answers, work.request, final=False)
        conclude = self._improve if task.subgoal.procedure.predicate in self._modes else self._conclude
        for state in self.solve(options, task):
            try:
                conclude(task, state)
            except (DeductionError, RecursionError) as caught:
                error = caught if isinstance(caught, DeductionError) else too_large()
                raise type(error)(error.message, error.place or state[3][0].place) from None

    def _conclude(self, task: Task, state: State) -> None:
        values, names = self.bindings.frozen(("unless" if state[4] else "answer", "", *task.cells, *state[4]))
        answer = task.subgoal.known.get(values)
        if answer is None:
            answer = task.subgoal.known[values] = self._add(task, values, bool(names))
        answer.item.parts.extend(state[3])

    def _add(self, task: Task, values: Any, has_variables: bool) -> Answer:
        subgoal = task.subgoal
        term = subgoal.call
        if task.cells:
            frame = {lettered(at): value for at, value in enumerate(values[2 : 2 + len(task.cells)])}
            term = build(task.shape, frame)
        self._admit(term, f"{subgoal.procedure.predicate} keeps")
        answer = Answer(Item(term), self.bindings.pattern(values) if has_variables else values)
        answer.item.done = True
        subgoal.answers.append(answer)
        for consumer in subgoal.waiting:
            if not consumer.is_due:
                consumer.is_due = True
                task.session.agenda.append(consumer)
        return answer

    def _improve(self, task: Task, state: State) -> None:
        """Keep an answer of a table with modes, if it is the first or changes the best."""
        subgoal = task.subgoal
        predicate = subgoal.procedure.predicate
        modes, (head, names) = self._modes[predicate], self.bindings.frozen(task.head)
        if state[4] or (
            names and not all(m == INDEX or is_ground(a) for m, a in zip(modes, head[1:], strict=True))
        ):
            raise DeductionError(f"an argument of {predicate} that has a mode must get a value.")
        key = tuple([part for mode, part in zip(modes, head[1:], strict=True) if mode == INDEX])
        old, best, is_certain = subgoal.known.get(key), head, True
        if old is not None:
            pairs = [
                (new, True) if mode == INDEX else best_of(mode, kept, new, self._joined)
                for mode, kept, new in zip(modes, arguments(old.item.term), head[1:], strict=True)
            ]
            best, is_certain = (head[0], *[value for value, _ in pairs]), all(sure for _, sure in pairs)
        answer = old
        if answer is None or best != answer.item.term:
            frame: dict[Var, Any] = {}
            self.bindings.match(task.shape, best, frame)
            answer = subgoal.known[key] = self._add(task, ("answer", "", *frame.values()), bool(names))
            answer.is_combined = best != head
            if old is not None:
                old.is_current, answer.improvements = False, old.improvements + 1
                if answer.improvements > max(
                    self.limits.max_items // _ITEMS_PER_IMPROVEMENT, len(subgoal.known)
                ):
                    raise LimitError(
                        f"{predicate} keeps improving, as on a cycle of negative cost: now "
                        f"{write_term(best)[:80]}. {bound_or_raise('max_items')}"
                    )
        answer.is_certain = answer.is_certain and is_certain
        if best == head or answer is not old:
            answer.item.parts.extend(state[3])

    def _joined(self, lattice: Predicate, old: Term, new: Term) -> Term:
        result, frame, mark = Cell(), Frame(), len(self.bindings.trail)
        frame.ancestry = _NO_ANCESTRY
        call = self.code.goal(("once", (lattice.name, old, new, result)), None, None)
        found = next(self.solve(iter([(call, frame, None, (), ())]), self._first), None)
        # SWI-Prolog keeps the old value if the predicate fails.
        value: Term = old if found is None else self.bindings.frozen(result)[0]
        self.bindings.undo(mark)
        return value


def _require_certain(answer: Answer) -> None:
    if not answer.is_certain:
        raise DeductionError(
            f"{write_term(answer.item.term)[:80]} depends on the order in which a table with modes gets its "
            "answers: it rests on a value that was later improved, or on one of two that tie.",
            answer.item.edges[0][0].place,
        )
