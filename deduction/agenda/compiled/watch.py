"""What generated code calls Python for, other than room: limits, progress, and the rarer built-ins."""

from dataclasses import replace
from time import monotonic

from deduction.agenda.compiled.records import NOTHING
from deduction.agenda.compiled.steps import Question
from deduction.agenda.compiled.storage import Declined, Machine, Rows, Terms
from deduction.agenda.joins import Arithmetic
from deduction.agenda.limits import MAX_TERM_SIZE, OPEN_ENDED, Default, Limits, Monitor
from deduction.agenda.planning import Rule
from deduction.base.errors import DeductionError
from deduction.base.progress import Report
from deduction.logic.builtins import COMPARISONS, TESTS, calculate, number_term
from deduction.logic.terms import Term, Var, arguments, predicate_of, variables
from deduction.logic.unification import substitute, unify

_TURN = 1 << 19
"""The work between two of Python's turns: some milliseconds."""
_QUESTION = 100
"""A question takes about as long as so much work."""
_MANY_QUESTIONS = 500_000
"""Rules that ask more run at Python's speed, and so are held to its limits."""
_QUIET = 2.0
"""The seconds before a run starts to report its progress."""
_UNLIMITED = 1 << 62


class Outrun(Exception):
    """An order on trial has done more work than its rival."""


class Watch:
    """Holds one compiled run to its limits."""

    def __init__(self, machine: Machine, limits: Limits, report: Report) -> None:
        self.record, self._limits, self._report = machine.record, limits, report
        self.monitor = Monitor(limits)
        self.arithmetic = Arithmetic(self.monitor)
        self.most_work: int | None = None
        """For an order on trial."""
        self.questions = 0
        self._started, self._has_reported = monotonic(), False
        self._tables: list[Rows] = []
        self.is_open_ended = False
        """Whether the rules that are running might never end."""
        self._items = self._inferences = 0
        """Those of the earlier strata."""
        record = self.record
        record.work = record.inferences = record.paused = record.outgrown = record.first = record.unlinked = 0
        record.alarm, record.max_depth = _TURN, limits.max_depth

    def begin(self, tables: list[Rows]) -> None:
        """Watch the tables of the next stratum."""
        self._items += self._derived()
        self._inferences, self.questions = self.record.inferences, 0
        self._tables = tables

    def end(self) -> None:
        if self._has_reported:
            self._report("", self._items + self._derived(), None)

    def take_turn(self, rule: Rule | None) -> None:
        """Called from the join of a rule, or from the upkeep of an index."""
        record = self.record
        record.alarm, record.paused = record.work + _TURN, True
        if rule is not None and record.outgrown:
            self.monitor.check_extent(rule, record.outgrown, MAX_TERM_SIZE + 1)
        if self.most_work is not None:
            if record.work >= self.most_work:
                raise Outrun
        elif rule is not None:
            self.check(rule)
            if self.questions:
                self.monitor.check_memory(rule)
            if monotonic() - self._started > _QUIET:
                self._has_reported = True
                self._report(f"Deriving {rule.relation.predicate}", self._items + self._derived(), None)

    def check(self, rule: Rule) -> None:
        """Raise the error for a limit that has been passed. A default counts for this stratum alone."""
        limits, items, inferences = self._limits, self._derived(), self.record.inferences
        defaults = OPEN_ENDED if self.questions < _MANY_QUESTIONS else Limits()
        if isinstance(limits.max_items, Default):
            most_items = defaults.max_items if self.is_open_ended else _UNLIMITED
        else:
            most_items, items = limits.max_items, items + self._items
        if isinstance(limits.max_inferences, Default):
            most = defaults.max_inferences if self.is_open_ended else _UNLIMITED
            inferences -= self._inferences
        else:
            most = limits.max_inferences
        if inferences > most or items > most_items:
            monitor = Monitor(replace(limits, max_items=most_items, max_inferences=most))
            monitor.spend(rule, inferences)
            monitor.check_items(rule, items)

    def _derived(self) -> int:
        return sum([len(table) - table.facts for table in self._tables])


class Poll:
    """The owner of a step."""

    def __init__(self, watch: Watch, rule: Rule | None) -> None:
        self._watch, self._rule = watch, rule

    def serve(self) -> None:
        self._watch.take_turn(self._rule)


class Oracle:
    """Answers a `Question` as the Python back end would."""

    def __init__(self, question: Question, rule: Rule | None, watch: Watch, terms: Terms) -> None:
        self._question, self._rule, self._watch, self._terms = question, rule, watch, terms

    def serve(self) -> None:
        terms, inputs, message = self._terms, self._question.inputs, self._terms.machine.message
        self._watch.questions += 1
        self._watch.record.work += _QUESTION
        answer = self._answer(dict(zip(inputs, map(terms.term, message[: len(inputs)]), strict=True)))
        message[0] = NOTHING if answer is None else terms.cell(answer)

    def _answer(self, bindings: dict[Var, Term]) -> Term | None:
        """The value of `is`, any term if a test holds, or None."""
        (atom, _, goal), rule, arithmetic = self._question, self._rule, self._watch.arithmetic
        name, args = predicate_of(atom).name, arguments(atom)
        if goal is None or rule is None:
            try:
                return number_term(calculate(substitute(args[1], bindings)))
            except DeductionError:
                return None

        def number(expression: Term) -> int | float | None:
            values = [bindings[variable] for variable in variables(expression)]
            return arithmetic.calculate(expression, values, rule, goal)

        if name == "is":
            if (value := number(args[1])) is None:
                return None
            self._watch.monitor.check_numbers(rule, (name, value))
            return number_term(value)
        if name in COMPARISONS:
            left = number(args[0])
            right = None if left is None else number(args[1])
            return 0 if left is not None and right is not None and COMPARISONS[name](left, right) else None
        first, second, *rest = (substitute(argument, bindings) for argument in args)
        if name == "\\=":
            holds = unify(first, second) is None
        elif name in TESTS:
            holds = TESTS[name](first, second)
        elif goal.variables <= bindings.keys():
            holds = arithmetic.within(first, second, rest[0], rule, goal)
        elif isinstance(first, int) and (isinstance(second, int) or second in ("inf", "infinite")):
            # A range that machine integers cannot count through.
            raise Declined
        else:
            holds = bool(arithmetic.between(first, second, None, rule, goal))
        return 0 if holds else None
