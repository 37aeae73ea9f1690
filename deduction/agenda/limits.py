"""Limits on the size of a run, so that a program with infinitely many items ends in an error."""

import gc
import sys
from collections.abc import Iterator
from contextlib import contextmanager
from contextvars import ContextVar
from dataclasses import dataclass, fields

from deduction.agenda.planning import Rule
from deduction.base.errors import DeductionError, LimitError, Place
from deduction.base.memory import memory_limit, process_memory
from deduction.logic.builtins import MAX_BITS
from deduction.logic.terms import MAX_DEPTH, Term, arguments

FUEL = 1024
"""A join reports to the `Monitor` after this many inferences."""
DEEPEST = 10_000
"""The highest `max_depth`: Python hashes and compares terms on the C stack."""
MAX_TERM_SIZE = 100_000
"""The compound terms in one item, where one that is shared counts each time."""
IF_FINITE = "Bound the rule or, if the program is finite,"
_OVERHEAD = 256 << 20
"""The bytes by which a process may grow besides its items, as when it loads LLVM."""
_ANSWER = 400
"""The bytes that an answer takes as Python objects, with the copies that are made to sort and print it."""

_first_reading: ContextVar[list[int] | None] = ContextVar("first_reading", default=None)
"""The memory of the process when `check_growth` was first called in the outermost `room_to_work`."""


class Default(int):
    """A limit that nobody has set. It holds in Python. Compiled code has the limit on memory instead."""


@dataclass(frozen=True)
class Limits:
    """How much one run may derive. Facts do not count."""

    max_items: int = Default(2_000_000)
    max_inferences: int = Default(20_000_000)
    max_depth: int = MAX_DEPTH

    def __post_init__(self) -> None:
        for limit in fields(self):
            value = getattr(self, limit.name)
            if not isinstance(value, int) or value < 1:
                raise DeductionError(f"{limit.name} is a positive integer, not {value!r}.")
        if self.max_depth > DEEPEST:
            raise DeductionError(f"max_depth can be at most {DEEPEST:,}.")


OPEN_ENDED = Limits(max_items=10_000_000, max_inferences=200_000_000)
"""The defaults of compiled code for rules that make new numbers or terms, and so may never end."""


@contextmanager
def room_to_work(depth: int = 0) -> Iterator[None]:
    """Pause the cycle collector, which would keep scanning the growing forest, and allow deep terms.

    All the work inside shares one limit on memory: see `check_growth`.
    """
    outermost = _first_reading.set([]) if _first_reading.get() is None else None
    collecting, recursion = gc.isenabled(), sys.getrecursionlimit()
    raised = 4 * depth + 1000 > recursion
    gc.disable()
    if raised:
        sys.setrecursionlimit(4 * depth + 1000)
    try:
        yield
    finally:
        if outermost:
            _first_reading.reset(outermost)
        if raised:
            sys.setrecursionlimit(recursion)
        if collecting:
            gc.enable()


class OutOfRoom(MemoryError):
    """The tables of a compiled run would take too much. The message is an amount."""


class Overflow(LimitError):
    """A run has passed a limit. `amount` says which, as in "more than 500 items"."""

    amount = ""


class TooMuchWork(Overflow):
    """Past the limit on inferences, which takes long to reach."""


def bound_or_raise(option: str) -> str:
    """The ways out for a program that has passed one of the `Limits`."""
    return f"{IF_FINITE} raise {option} (--{option.replace('_', '-')})."


def exceeded(rule: Rule, what: str, option: str) -> Overflow:
    """The error for a limit that a rule has passed."""
    grows = "the calls of {} keep growing" if rule.relation.demand else "{} keeps growing"
    error = (TooMuchWork if option == "max_inferences" else Overflow)(
        f"{grows.format(rule.relation.predicate)}: {what}. {bound_or_raise(option)}", rule.place
    )
    error.amount = what
    return error


def out_of_memory(subject: str, cause: MemoryError, way_out: str, place: Place | None = None) -> Overflow:
    """The error for the limit on memory, which `cause` states unless it is that of the system."""
    amount = str(cause) if type(cause) is OutOfRoom else "more memory than the system has"
    error = Overflow(
        f"{subject} {amount}. {way_out} set DEDUCTION_MEMORY_LIMIT to a size such as 16G.", place
    )
    error.amount = amount
    return error


def past(limit: int) -> OutOfRoom:
    """The cause of an error for so many bytes."""
    return OutOfRoom(f"more than {limit / 2**20:,.0f} MiB")


def check_growth(subject: str, way_out: str, place: Place | None = None) -> None:
    """Hold Python's objects to the limit on memory. Nobody counts them, so the process is measured."""
    if (first := _first_reading.get()) is None:
        return
    if not first:
        first.append(process_memory())
    elif process_memory() - first[0] > (limit := memory_limit()) + _OVERHEAD:
        raise out_of_memory(subject, past(limit), way_out, place)


def check_listing(answers: int) -> None:
    """Refuse to make Python objects of more answers than memory holds."""
    if answers * _ANSWER > (limit := memory_limit()) + _OVERHEAD:
        way_out = "Ask for them as columns (--format csv), or"
        raise out_of_memory(f"a list of {answers:,} answers needs", past(limit), way_out)


class Monitor:
    """Holds one run to its limits."""

    def __init__(self, limits: Limits) -> None:
        self.limits = limits
        self.inferences = 0
        self._extents: dict[int, tuple[int, int]] = {}
        """The depth and size of terms by identity. The tables keep them alive."""

    def spend(self, rule: Rule, inferences: int) -> None:
        self.inferences += inferences
        if self.inferences > self.limits.max_inferences:
            raise exceeded(rule, f"more than {self.limits.max_inferences:,} inferences", "max_inferences")

    def check_items(self, rule: Rule, items: int) -> None:
        if items > self.limits.max_items:
            raise exceeded(rule, f"more than {self.limits.max_items:,} items", "max_items")

    def check_memory(self, rule: Rule) -> None:
        check_growth(f"{rule.relation.predicate} keeps growing: it needs", IF_FINITE, rule.place)

    def check_numbers(self, rule: Rule, head: Term) -> None:
        if any(isinstance(part, int) and part.bit_length() > MAX_BITS for part in arguments(head)):
            message = (
                f"{rule.relation.predicate} keeps growing: an integer may have at most {MAX_BITS:,} bits."
            )
            raise LimitError(message, rule.place)

    def measure(self, rule: Rule, head: Term) -> None:
        """Check the depth and size of a new item, at a cost that does not grow with either."""
        self.check_extent(rule, *self._extent(head))

    def check_extent(self, rule: Rule, depth: int, size: int) -> None:
        if depth > self.limits.max_depth:
            raise exceeded(rule, f"a term is more than {self.limits.max_depth:,} levels deep", "max_depth")
        if size > MAX_TERM_SIZE:
            message = (
                f"{rule.relation.predicate} keeps growing: a term may have at most {MAX_TERM_SIZE:,} parts."
            )
            raise LimitError(message, rule.place)

    def _extent(self, term: Term) -> tuple[int, int]:
        depth = size = 0
        for part in arguments(term):
            if type(part) is tuple:
                extent = self._extents.get(id(part))
                if extent is None:
                    extent = self._extents[id(part)] = self._extent(part)
                depth, size = max(depth, extent[0]), size + extent[1]
        return depth + 1, size + 1
