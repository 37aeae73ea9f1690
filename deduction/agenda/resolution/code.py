"""Clauses as linked goals, grouped in procedures that are indexed as calls need them."""

from collections import Counter
from collections.abc import Callable, Iterable, Sequence
from dataclasses import dataclass, field
from functools import cached_property
from heapq import merge
from operator import attrgetter
from typing import Any

from deduction.agenda.forest import Item
from deduction.agenda.planning import Origin
from deduction.agenda.resolution.bindings import pattern, value_of
from deduction.base.errors import Place
from deduction.logic.builtins import COMPARISONS, ONCE
from deduction.logic.clause_sets import ClauseSet
from deduction.logic.clauses import Clause
from deduction.logic.constructs import recursive_groups
from deduction.logic.control import CUT
from deduction.logic.library import (
    EFFECTS,
    PRIMITIVES,
    is_borrowed,
    is_provided,
    library_clauses,
    printing_primitives,
    refusal,
)
from deduction.logic.loading import undefined
from deduction.logic.terms import Predicate, Term, Var, arguments, predicate_of, subterms, variables
from deduction.logic.translation import NO_CUT
from deduction.logic.writer import write_term

_INDEX_FROM = 5
"""So many clauses are worth an index."""
_COLLECTORS = {
    **{Predicate(name, 3): 1 for name in ("findall", "bagof", "setof", "aggregate_all", "aggregate")},
    Predicate("findall", 4): 1,
    Predicate("aggregate_all", 4): 2,
}
"""The position of the goal."""
_MEMBER = Predicate("member", 2)


@dataclass(slots=True, eq=False)
class Goal:
    """One step of a body. The machine has a method for each `kind`; `next` is None at the end."""

    kind: str
    term: Any
    next: "Goal | None"
    place: Place | None
    data: Any = None
    growing: tuple[int, ...] = ()
    """For a left-recursive call, the arguments that would grow each time it is made."""


@dataclass(slots=True, eq=False)
class Entry:
    """A clause or a fact. Of equal facts, the first has the `item` for all."""

    number: int
    origin: Origin
    head: Any
    item: Item | None = None
    body: Goal | None = None
    is_compiled: bool = False


@dataclass(eq=False)
class Procedure:
    """The clauses of one predicate, in order."""

    predicate: Predicate
    entries: list[Entry]
    in_library: bool = False
    only_facts: bool = False
    _indexes: dict[tuple[int, int], dict[object, list[Entry]]] = field(default_factory=dict)

    def candidates(self, call: Any) -> Iterable[Entry]:
        """The clauses that may match, by the argument, or first part of one, that leaves the fewest."""
        best: Sequence[Entry] = self.entries
        always: Sequence[Entry] = ()
        for at in range(1, self.predicate.arity + 1):
            part = call
            for level in range(2):
                if len(best) + len(always) < _INDEX_FROM:
                    break
                part = value_of(part[1 if level else at])
                if (key := _key(part)) is None:
                    break
                index = self._indexes.get((at, level)) or self._index(at, level)
                if len(found := index.get(key, ())) + len(index[None]) < len(best) + len(always):
                    best, always = found, index[None]
                if type(part) is not tuple:
                    break
        return merge(best, always, key=attrgetter("number")) if best and always else best or always

    def _index(self, at: int, level: int) -> dict[object, list[Entry]]:
        index: dict[object, list[Entry]] = {None: []}
        for entry in self.entries:
            part = entry.head[at]
            if level and not isinstance(part, Var):
                if not isinstance(part, tuple | list):
                    continue
                part = part[1]
            index.setdefault(_key(part), []).append(entry)
        self._indexes[at, level] = index
        return index


def _key(part: Any) -> object:
    if isinstance(part, tuple | list):
        return part[0], len(part)
    return None if isinstance(part, Var) else part


class Code:
    """The procedures of a program and of the library. Each is compiled when it is first called.

    `supplied` gives the facts of an input that hold in every run.
    """

    def __init__(self, program: ClauseSet, supplied: Callable[[Predicate], Iterable[Origin]]) -> None:
        self.program, self._supplied = program, supplied
        self.own = program.own - {p for p, (first, *_) in program.definitions.items() if is_borrowed(first)}
        self.groups = recursive_groups(program)
        self.primitives = PRIMITIVES | printing_primitives(program.operators)
        self._procedures: dict[tuple[Predicate, bool], Procedure] = {}
        self._flat: dict[Predicate, bool] = {}

    def procedure(self, predicate: Predicate, *, in_library: bool = False) -> Procedure:
        if (predicate, in_library) not in self._procedures:
            if in_library:
                origins = [Origin(clause.head, None, clause) for clause in library_clauses()[predicate]]
                found = Procedure(predicate, _entries(origins), in_library=True)
            else:
                found = self.with_facts(predicate, ())
            self._procedures[predicate, in_library] = found
        return self._procedures[predicate, in_library]

    def with_facts(self, predicate: Predicate, facts: Iterable[Origin]) -> Procedure:
        """A procedure of the program, with more facts."""
        written = [Origin(c.head, c.weight, c) for c in self.program.definitions.get(predicate, ())]
        entries = _entries([*written, *self._supplied(predicate), *facts])
        only_facts = predicate not in self.program.modes and all(
            entry.origin.is_fact and type(entry.head) is not list for entry in entries
        )
        items: dict[Term, Item] = {}
        for entry in entries if only_facts else ():
            if entry.head not in items:
                entry.item = items[entry.head] = Item(entry.head)
                entry.item.done = True
            items[entry.head].parts.append(entry.origin)
        return Procedure(predicate, entries, only_facts=only_facts)

    def compile(self, entry: Entry, *, in_library: bool) -> None:
        clause = entry.origin.clause
        if clause is not None and clause.body:
            entry.body = _Compiler(self, clause, in_library=in_library).body()
        entry.is_compiled = True

    def goal(self, term: Any, then: Goal | None, place: Place | None) -> Goal | None:
        """The steps for a goal that was built while the program ran."""
        return _Compiler(self, None, place).goal(term, then)

    def is_flat(self, predicate: Predicate) -> bool:
        """Whether it is Datalog, so that its tables are sure to be finite."""
        if predicate not in self._flat:
            reached = self.program.reachable([predicate])
            self._flat[predicate] = reached <= self.own and not any(
                type(pattern(argument)) is list
                for callee in reached
                for clause in self.program.definitions.get(callee, ())
                for atom in (clause.head, *clause.body)
                for argument in arguments(atom)
            )
        return self._flat[predicate]

    @cached_property
    def testing(self) -> set[Predicate]:
        """The predicates whose answers may depend on a `dif/2` that their caller has posted."""
        tests = {("\\+", 1), ("->", 2), ("*->", 2), ("\\=", 2), ("forall", 2), ("memberchk", 2), *_COLLECTORS}
        tests |= {ONCE, *library_clauses()} - {_MEMBER, ("append", 3), ("select", 3)}
        return {p for p in self.own if not (self.program.reachable([p]) - self.own).isdisjoint(tests)}


def _entries(origins: list[Origin]) -> list[Entry]:
    return [
        Entry(number, origin, origin.head if origin.clause is None else pattern(origin.head))
        for number, origin in enumerate(origins)
    ]


class _Compiler:
    """For the body of a clause or, without one, for a term whose variables are cells."""

    def __init__(
        self, code: Code, clause: Clause | None, place: Place | None = None, *, in_library: bool = False
    ) -> None:
        self.code, self.clause, self.place, self.in_library = code, clause, place, in_library

    def body(self) -> Goal | None:
        assert self.clause is not None
        first = None
        for at, atom in reversed(list(enumerate(self.clause.body))):
            self.place = None if self.in_library else self.clause.place_of(at)
            if predicate_of(atom) == ONCE and predicate_of(arguments(atom)[0]) in self.code.own:
                first = self.step("filter", self.shared(atom), first, self.goal(arguments(atom)[0], None))
            else:
                first = self.goal(atom, first)
        if first and first.kind == "call" and first.data in self.code.groups.get(self.clause.predicate, ()):
            first.growing = _growing(self.clause.head, self.clause.body[0])
        return first

    def step(self, kind: str, term: Any, then: Goal | None, data: Any = None) -> Goal:
        return Goal(kind, pattern(term) if self.clause else term, then, self.place, data)

    def shared(self, goal: Any) -> Any:
        """A term with the variables of a goal that the rest of its clause can see."""
        if self.clause is None:
            return goal
        inside, everywhere = Counter(subterms(goal)), Counter(subterms(self.clause.head, *self.clause.body))
        found = [variable for variable in variables(goal) if everywhere[variable] > inside[variable]]
        return ("shared", *found) if found else "shared"

    def choice(self, condition: Any, yes: Goal | None, no: Goal | None) -> Goal:
        return self.step("choose", self.shared(condition), yes, (self.goal(condition, None), no))

    def goal(self, term: Any, then: Goal | None) -> Goal | None:
        term = value_of(term)
        if isinstance(term, Var):
            return self.step("meta", ("call", term), then)
        if not isinstance(term, str | tuple):
            return self.step("refuse", "", then, f"{write_term(term)} cannot be a goal.")
        if predicate_of(term) in self.code.own and not self.in_library:
            return self.step("call", term, then, predicate_of(term))
        fail = self.step("fail", "", None)
        match term:
            case "true":
                return then
            case "fail" | "false":
                return fail
            case (",", first, rest):
                return self.goal(first, self.goal(rest, then))
            case (";" | "|", left, right):
                match value_of(left):
                    case ("->", condition, yes):
                        return self.choice(condition, self.goal(yes, then), self.goal(right, then))
                    case ("*->", condition, yes):
                        left, right = (",", condition, yes), (",", ("\\+", condition), right)
                return self.step("either", "", self.goal(left, then), self.goal(right, then))
            case ("->", condition, yes):
                return self.choice(condition, self.goal(yes, then), fail)
            case ("*->", condition, yes):
                return self.goal((",", condition, yes), then)
            case (("once" | "ignore") as name, condition):
                return self.choice(condition, then, fail if name == "once" else then)
            case ("\\+" | "not" | "tnot", inner):
                return self.step("negate", "", then, self.goal(inner, None))
            case ("forall", condition, action):
                return self.goal(("\\+", (",", condition, ("\\+", action))), then)
            case ("^", _, inner) | ("catch", inner, _, _):
                # An error is never caught: it ends the query.
                return self.goal(inner, then)
            case ("memberchk", element, items):
                member = self.step("borrow", ("member", element, items), None, _MEMBER)
                return self.step("choose", "shared", then, (member, fail))
        return self.simple(term, then)

    def simple(self, term: Any, then: Goal | None) -> Goal:
        predicate = name, arity = predicate_of(term)
        if arity == 2 and name in ("=", "is", "dif"):
            return self.step({"=": "unify", "is": "calculate", "dif": "differ"}[name], term, then, term)
        if arity == 2 and name in ("==", "\\==", "\\="):
            outcomes = {"==": (True,), "\\==": (False, None), "\\=": (False,)}[name]
            return self.step("distinguish", term, then, outcomes)
        if arity == 2 and name in COMPARISONS:
            return self.step("compare", term, then, term)
        if predicate in _COLLECTORS:
            return self.step("collect", term, then, self.goal(arguments(term)[_COLLECTORS[predicate]], None))
        if predicate in self.code.primitives:
            return self.step("primitive", term, then, predicate)
        if predicate in EFFECTS or predicate == CUT:
            return self.step("refuse", "", then, NO_CUT if predicate == CUT else refusal(predicate))
        if not (self.in_library or is_provided(predicate)):
            return self.step("refuse", "", then, undefined(predicate, self.code.own).message)
        if name in ("call", "phrase", ">>"):
            return self.step("meta", term, then)
        return self.step("borrow", term, then, predicate)


def _growing(head: Term, call: Term) -> tuple[int, ...]:
    """The arguments of a call that are built around variables of the head, if no argument gets smaller."""
    whole = {argument for argument in arguments(head) if isinstance(argument, Var)}
    inner = {part for argument in arguments(head) for part in subterms(*arguments(argument))}
    if any(isinstance(argument, Var) and argument in inner - whole for argument in arguments(call)):
        return ()
    return tuple(
        at
        for at, argument in enumerate(arguments(call), 1)
        if isinstance(argument, tuple) and not set(variables(head)).isdisjoint(variables(argument))
    )
