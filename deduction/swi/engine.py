"""The `swi` engine: a program's values by tabling, with side conditions in full Prolog on request."""

import os
from collections.abc import Iterable, Iterator, Mapping
from contextlib import suppress
from itertools import chain
from numbers import Real
from typing import Any

from deduction.base.errors import DeductionError, LimitError, Place
from deduction.base.files import PathLike, read_text
from deduction.logic.builtins import number_term
from deduction.logic.clause_sets import ClauseSet
from deduction.logic.clauses import Clause
from deduction.logic.library import LISTS, is_borrowed
from deduction.logic.loading import undefined
from deduction.logic.terms import (
    NIL,
    Float,
    Predicate,
    String,
    Term,
    arguments,
    compound,
    lettered,
    make_list,
    predicate_of,
    variables,
)
from deduction.logic.unification import substitute
from deduction.logic.writer import write_term
from deduction.semirings import Algebra, semiring_of
from deduction.swi.plain import beyond_sums, plain_body, plain_tables
from deduction.swi.process import TIME_LIMIT, WORKER

SEMIRINGS = ("boolean", "count", "real", "viterbi", "log", "max_plus", "min_plus")
_SECOND_TRY = 5.0
"""The seconds that plain Prolog gets for a query on which the sums have met an error."""

Facts = Mapping[Predicate, Iterable[tuple[Term, Any]]]
"""For each input that is supplied, its ground atoms with their weights."""


class Engine:
    """Answers the queries of one chart. Each is one request, so nothing stays in the worker."""

    def __init__(
        self,
        program: ClauseSet,
        algebra: Algebra,
        facts: Facts,
        side_conditions: PathLike | None,
        time_limit: float,
        max_items: int,
        max_depth: int,
    ) -> None:
        self._program, self._facts, self._limits = program, facts, ("limits", max_items, max_depth)
        self._time_limit, self._source = _checked(time_limit), _source(side_conditions)
        self.has_values = algebra.name in SEMIRINGS and algebra is semiring_of(algebra.name)
        """Otherwise it can only tell the agenda which side conditions hold."""
        self._algebra = algebra if self.has_values else semiring_of("boolean")
        self._sent: list[Clause] = []
        self._held: dict[Term, Mapping[str, Any]] = {}

    def answers(self, query: Term) -> Mapping[Term, Any]:
        """The value of each instance of a query."""
        program = self._program
        if predicate_of(query) not in program.definitions and predicate_of(query) not in program.inputs:
            raise undefined(predicate_of(query), [*program.definitions, *program.inputs])
        if construct := beyond_sums(program, predicate_of(query)):
            if self._algebra.name != "boolean" or self._source != "none":
                raise DeductionError(
                    f"the swi engine handles {construct.name} only in boolean, and without side conditions. "
                    "The agenda can run this program.",
                    construct.place,
                )
            return self._plain_answers(query, self._time_limit)
        try:
            return self._summed_answers(query)
        except DeductionError as error:
            # Sums need ground items. Plain Prolog can still tell which items with variables hold.
            is_endless = isinstance(error, LimitError) and not (error.place and error.place.file == LISTS)
            if self._algebra.name == "boolean" and self._source == "none" and not is_endless:
                with suppress(DeductionError):
                    return self._plain_answers(query, min(self._time_limit, _SECOND_TRY))
            raise

    def _summed_answers(self, query: Term) -> Mapping[Term, Any]:
        program = self._program
        idle = program.optional - self._facts.keys()
        open_ = [p for p in program.inputs if p not in self._facts and p not in program.definitions]
        lists = [make_list(("/", *p) for p in predicates) for predicates in (program.inputs, idle, open_)]
        task = ("evaluate", self._algebra.name, query, *lists[:2], self._source, lists[2], self._limits)
        values: dict[Term, Any] = {}
        held: dict[str, dict[tuple[Term, ...], None]] = {}
        for term in self._ask(task, self._rules(query), query, self._time_limit):
            match term:
                case ("answer", item, value):
                    values[item] = value.value if isinstance(value, Float) else value == "true" or value
                case ("condition", ("/", name, arity)):
                    held[str(Predicate(name, arity))] = {}
                case ("held", atom):
                    held[str(predicate_of(atom))][arguments(atom)] = None
        if self._source != "none" and not held:
            raise DeductionError(
                "the side conditions define no input of the program that lacks facts. "
                'Declare each one that it calls, as in ":- dynamic plural/1."'
            )
        self._held[query] = held
        return values

    def _plain_answers(self, query: Term, seconds: float) -> Mapping[Term, Any]:
        """SWI-Prolog runs the clauses as they are, which tells what holds, but not its value."""
        program = self._program
        tables = make_list(plain_tables(program, predicate_of(query)))
        task = ("plain", query, make_list(("/", *p) for p in program.inputs), tables, self._limits)
        factors = [
            ("rule", compound(name, map(lettered, range(arity))), NIL, "none")
            for name, arity in program.optional - self._facts.keys()
        ]
        items = [
            arguments(term)[0]
            for term in self._ask(task, chain(self._rules(query, plain=True), factors), query, seconds)
        ]
        return {
            substitute(item, {v: lettered(at) for at, v in enumerate(variables(item))}): True
            for item in items
        }

    def _ask(self, task: Term, rules: Iterable[Term], query: Term, seconds: float) -> Iterator[Term]:
        def locate(where: Term) -> Place | None:
            """The clause in which an error arose; or else the last of its predicate, or of the query's."""
            match where:
                case ("rule", int() as number) if number <= len(self._sent):
                    return self._sent[number - 1].place
                case "nowhere" if self._source != "none":
                    return None
            predicate = (
                Predicate(*where[1:]) if isinstance(where, tuple) and where[0] == "/" else predicate_of(query)
            )
            clauses = self._program.definitions.get(predicate)
            return clauses[-1].place if clauses else None

        last = self._source != "none"
        return WORKER.ask(chain([task], rules), seconds, last=last, locate=locate)

    def conditions(self, query: Term) -> Mapping[str, Any]:
        """The side conditions that held while a query was answered, as inputs for the agenda."""
        if query not in self._held:
            self.answers(query)
        return self._held[query]

    def _rules(self, query: Term, *, plain: bool = False) -> Iterator[Term]:
        """The clauses that a query can reach, and the facts. If `plain`, SWI-Prolog's own library serves."""
        program = self._program
        reached = program.own if program.is_definite else program.reachable([predicate_of(query)])
        self._sent = [c for c in program.clauses if c.predicate in reached and not (plain and is_borrowed(c))]
        for clause in self._sent:
            yield (
                "rule",
                clause.head,
                make_list(plain_body(program, clause) if plain else clause.body),
                self._weight(clause.head, clause.weight, clause.place),
            )
        for fact, weight in chain.from_iterable(self._facts.values()):
            yield "rule", fact, make_list(()), self._weight(fact, weight, None)

    def _weight(self, head: Term, weight: Any, place: Place | None) -> Term:
        if weight is None or self._algebra.from_weight is None:
            return "none"
        try:
            return number_term(self._algebra.from_weight(weight))
        except (TypeError, ValueError, OverflowError) as error:
            message = f"{write_term(head)} cannot weigh {weight!r:.40} in {self._algebra.name}: {error}."
            raise DeductionError(message, place) from None


def side_conditions_in(path: PathLike, time_limit: float = TIME_LIMIT) -> list[Predicate]:
    """The predicates that a file of Prolog defines, itself or in its own modules. This runs the file."""
    replies = WORKER.ask([("conditions", _source(path))], _checked(time_limit), last=True)
    return [Predicate(*term[1:]) for term in replies if isinstance(term, tuple)]


def _source(path: PathLike | None) -> Term:
    return "none" if path is None else ("file", os.path.abspath(path), os.getcwd(), String(read_text(path)))


def _checked(time_limit: float) -> float:
    if not (isinstance(time_limit, Real) and float(time_limit) > 0):
        raise DeductionError(f"time_limit is a positive number of seconds, not {time_limit!r}.")
    return float(time_limit)
