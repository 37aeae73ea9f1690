"""Tabled resolution (Tamaki and Sato 1986) along the spans that a chart parser has found.

Goals run from left to right as in Prolog, so arguments flow down as well as up. A nonterminal is called
with both ends of its span, which is why left recursion ends. The result is a packed forest like the agenda's.
"""

from collections import defaultdict
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass, field
from functools import partial
from typing import Any, NamedTuple

from deduction.agenda import MAX_TERM_SIZE, Item, Origin
from deduction.base.errors import DeductionError, LimitError
from deduction.grammars.cfg.charts import Span
from deduction.grammars.cfg.dcg.library import solutions
from deduction.grammars.cfg.dcg.reading import ANY_OF, CALL, IF, NOT, WORD
from deduction.grammars.cfg.productions import Symbol
from deduction.logic.clauses import Clause
from deduction.logic.terms import MAX_DEPTH, Predicate, Term, Var, arguments, predicate_of, subterms
from deduction.logic.unification import substitute, unify

MAX_STEPS = 2_000_000
"""Resolution steps for one sentence. A large answer counts a step for each of its parts."""
MAX_NESTING = 100
"""Conditions that wait for one another."""

STEP = Origin("step")
"""Of an edge from the item for a part of a body, and one for the next goal, to the item for both."""
LEAF = Origin("leaf")
"""Of a word, of a built-in goal, and of a body of which nothing is done."""


class Rule(NamedTuple):
    """A clause as one term, and the symbol that each goal of its body covers, if it covers words."""

    origin: Origin
    term: tuple[Any, ...]
    symbols: tuple[Symbol | None, ...]


def standardized(term: Term, prefix: str = "_") -> Any:
    """A term with its variables numbered, so that two are equal if they differ only in the names."""
    names: dict[Var, Var] = {}
    size = 0

    def copy(part: Term, level: int) -> Term:
        nonlocal size
        if isinstance(part, Var):
            return names.get(part) or names.setdefault(part, Var(f"{prefix}{len(names)}"))
        if not isinstance(part, tuple):
            return part
        size += 1
        if level > MAX_DEPTH or size > MAX_TERM_SIZE:
            raise LimitError(
                f"an argument keeps growing: a term may have {MAX_DEPTH} levels and {MAX_TERM_SIZE:,} parts. "
                "Make the recursive rule read a word, or bound it."
            )
        return tuple([copy(argument, level + 1) for argument in part])

    return copy(term, 0)


def resolved(state: tuple[Any, ...], answer: Term) -> Any:
    """`rule(Head, Goal, Rest...)` to `rule(Head, Rest...)`, if the answer unifies with the goal."""
    bindings = unify(standardized(answer, "_A"), state[2])
    return None if bindings is None else standardized(substitute((*state[:2], *state[3:]), bindings))


class Rules:
    """The rules by their first symbol, and the other clauses by any constant argument."""

    def __init__(self, rules: Iterable[Rule], clauses: Mapping[Predicate, Sequence[Clause]]) -> None:
        self.opening: dict[Predicate, dict[Symbol | None, list[Rule]]] = defaultdict(
            partial(defaultdict, list)
        )
        for rule in rules:
            first = next((symbol for symbol in rule.symbols if symbol is not None), None)
            self.opening[predicate_of(rule.origin.head)][first].append(rule)
        self.plain = {predicate: list(map(_plain, listed)) for predicate, listed in clauses.items()}
        self._indexes: dict[tuple[Predicate, int], dict[Term | None, list[Rule]]] = {}

    def matching(self, goal: Term) -> list[Rule]:
        predicate = predicate_of(goal)
        for at, argument in enumerate(arguments(goal)):
            if _is_constant(argument):
                if (predicate, at) not in self._indexes:
                    index = self._indexes[predicate, at] = {}
                    for rule in self.plain[predicate]:
                        own = arguments(rule.origin.head)[at]
                        index.setdefault(own if _is_constant(own) else None, []).append(rule)
                index = self._indexes[predicate, at]
                return index.get(argument, []) + index.get(None, [])
        return self.plain[predicate]


def _is_constant(term: Term) -> bool:
    return not isinstance(term, Var | tuple)


def _plain(clause: Clause) -> Rule:
    origin = Origin(clause.head, clause.weight, clause)
    return Rule(origin, standardized(("rule", clause.head, *clause.body)), (None,) * len(clause.body))


@dataclass(eq=False, slots=True)
class _Table:
    """The answers to one call, and the bodies that wait for them, each with the position where it goes on."""

    answers: dict[Term, Item] = field(default_factory=dict)
    waiting: list[tuple["_State", int]] = field(default_factory=list)


@dataclass(eq=False, slots=True)
class _Attempt:
    """One rule, for one call. From `places[k]`, the goals from the k-th on can reach the end of the span."""

    rule: Rule
    table: _Table
    places: list[set[int]]
    states: dict[tuple[Term, int], Item] = field(default_factory=dict)


class _State(NamedTuple):
    attempt: _Attempt
    term: tuple[Any, ...]
    at: int
    item: Item


class Resolution:
    """The work on one sentence. `words` are the terms that a variable takes in a list of terminals."""

    def __init__(self, rules: Rules, spans: Iterable[Span], words: Sequence[Term]) -> None:
        self._rules, self._words = rules, words
        self._ends: dict[int, dict[Symbol, list[int]]] = defaultdict(partial(defaultdict, list))
        self._starts: dict[tuple[Symbol, int], list[int]] = defaultdict(list)
        for symbol, start, end in spans:
            self._ends[start][symbol].append(end)
            self._starts[symbol, end].append(start)
        self._tables: dict[tuple[Term, int, int], _Table] = {}
        self._pending: list[_State] = []
        self._resolved: dict[tuple[Term, Term], Any] = {}
        self._steps = self._nesting = 0
        self._decided: dict[Term, list[Term]] = {}

    def answers(self, call: Term) -> list[Item]:
        """The instances of a goal; of a `CALL`, those that cover the whole sentence."""
        table = self._table(call, 0, len(self._words))
        while self._pending:
            # Newest first, so that an argument which grows without end soon meets its limit.
            state = self._pending.pop()
            try:
                self._advance(state)
            except DeductionError as error:
                raise type(error)(error.message, error.place or state.attempt.rule.origin.place) from None
        return list(table.answers.values())

    def deepest_failure(self) -> tuple[Term, int, int] | None:
        """The narrowest call of a nonterminal that had no answer."""
        failed = [key for key, table in self._tables.items() if not table.answers and key[1] < key[2]]
        return min(reversed(failed), key=lambda key: key[2] - key[1], default=None)

    def _table(self, goal: Term, start: int, end: int) -> _Table:
        key = standardized(goal), start, end
        if key not in self._tables:
            table = self._tables[key] = _Table()
            for rule in self._candidates(goal, start):
                places = [{end}]
                for symbol in reversed(rule.symbols):
                    later = places[-1]
                    before = (
                        (i for j in later for i in self._starts[symbol, j] if i >= start) if symbol else later
                    )
                    places.append(set(before))
                if start in places[-1]:
                    # The head is unified with the call as if it were the first goal.
                    term = self._step((*rule.term[:2], *rule.term[1:]), key[0])
                    self._reach(_Attempt(rule, table, places[::-1]), term, start, (LEAF,))
        return self._tables[key]

    def _candidates(self, goal: Term, start: int) -> Iterable[Rule]:
        if predicate_of(goal).name == ANY_OF:
            return [_plain(Clause(goal, arguments(way))) for way in arguments(goal)]
        if predicate_of(goal).name != CALL:
            return self._rules.matching(goal)[::-1]
        opening = self._rules.opening[predicate_of(arguments(goal)[0])]
        return (rule for first in (None, *self._ends[start]) for rule in opening.get(first, ()))

    def _advance(self, state: _State) -> None:
        attempt, term, at, item = state
        if len(term) == 2:
            return self._conclude(attempt, standardized(term[1]), item)
        goal, left = term[2], len(term) - 2
        symbol, predicate = attempt.rule.symbols[-left], predicate_of(goal)
        if symbol is not None:
            ends = [end for end in self._ends[at].get(symbol, ()) if end in attempt.places[-left]]
            if predicate.name == WORD:
                # A constant has matched by its text already.
                answer = (WORD, self._words[at]) if ends and not symbol[0] else goal
                for end in ends:
                    self._resume(state, end, Item(answer, [(LEAF,)]))
            else:
                for end in ends:
                    self._wait(state, end, self._table(goal, at, end))
        elif predicate in self._rules.plain:
            self._wait(state, at, self._table(goal, 0, 0))
        else:
            for answer in self._decide(goal) if predicate.name in (NOT, IF) else solutions(goal):
                self._resume(state, at, Item(answer, [(LEAF,)]))

    def _decide(self, goal: Term) -> list[Term]:
        """A condition needs all its answers at once, so it has a resolution of its own."""
        name, ways = predicate_of(goal).name, standardized(arguments(goal)[0])
        if ways not in self._decided:
            if self._nesting == MAX_NESTING:
                raise LimitError(
                    f"at most {MAX_NESTING} conditions may wait for one another. Bound this rule."
                )
            inner = Resolution(self._rules, (), ())
            inner._steps, inner._nesting = self._steps, self._nesting + 1
            self._decided[ways] = [item.term for item in inner.answers(ways)]
            self._steps = inner._steps
        answers = self._decided[ways]
        if name == NOT:
            return [] if answers else [goal]
        if len(answers) > 1:
            raise DeductionError(
                "this condition has several solutions, and a chart has no first one. "
                "Bind its variables beforehand, or make it a plain goal."
            )
        return [(IF, answer) for answer in answers]

    def _wait(self, state: _State, end: int, table: _Table) -> None:
        table.waiting.append((state, end))
        for answer in table.answers.values():
            self._resume(state, end, answer)

    def _conclude(self, attempt: _Attempt, head: Term, body: Item) -> None:
        table, edge = attempt.table, (attempt.rule.origin, body)
        if head in table.answers:
            table.answers[head].edges.append(edge)
        else:
            answer = table.answers[head] = Item(head, [edge])
            for state, end in table.waiting:
                self._resume(state, end, answer)

    def _resume(self, state: _State, end: int, answer: Item) -> None:
        self._reach(state.attempt, self._step(state.term, answer.term), end, (STEP, state.item, answer))

    def _step(self, term: tuple[Any, ...], answer: Term) -> Any:
        self._steps += 1
        if self._steps > MAX_STEPS:
            raise LimitError(
                f"the arguments of one sentence may take at most {MAX_STEPS:,} steps to unify. "
                "Bound this rule, or split the sentence."
            )
        if (term, answer) not in self._resolved:
            self._steps += sum(1 for _ in subterms(term, answer))
            self._resolved[term, answer] = resolved(term, answer)
        return self._resolved[term, answer]

    def _reach(self, attempt: _Attempt, term: Any, at: int, edge: tuple[Any, ...]) -> None:
        if term is None:
            return
        if item := attempt.states.get((term, at)):
            item.edges.append(edge)
        else:
            item = attempt.states[term, at] = Item(attempt.rule.origin.head, [edge])
            self._pending.append(_State(attempt, term, at, item))
