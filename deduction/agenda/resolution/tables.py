"""The answers of each call, and the bodies that wait for them."""

from collections import deque
from collections.abc import Callable
from dataclasses import dataclass, field
from typing import Any

from deduction.agenda.forest import Item
from deduction.agenda.resolution.code import Goal, Procedure
from deduction.logic.terms import Cell, Predicate, Term, standard_order

State = tuple[Any, Any, Any, tuple[Any, ...], tuple[Any, ...]]
"""What is left of a proof: the next `Goal`, its `Frame`, the (goal, frame, rest) to return to, the
inference so far, and the pairs of terms that `dif/2` has to keep apart."""


@dataclass(slots=True, eq=False)
class Answer:
    """An item, and a pattern: a name, a filler, the values of the call's variables, any open `dif/2`."""

    item: Item
    values: Any
    is_current: bool = True
    """In a table with modes, whether no better answer has replaced it."""
    is_certain: bool = True
    """Whether it would be there in whatever order the answers had come."""
    is_combined: bool = False
    improvements: int = 0


@dataclass(slots=True, eq=False)
class Subgoal:
    """The table of one frozen call. `chain` has the left-recursive goals that led straight to it."""

    call: Term
    procedure: Procedure
    chain: frozenset[Goal] = frozenset()
    answers: list[Answer] = field(default_factory=list)
    known: dict[Term, Answer] = field(default_factory=dict)
    waiting: list["Consumer"] = field(default_factory=list)
    is_sorted: bool = False

    def in_order(self) -> list[Answer]:
        """The answers of a complete table, in the standard order of terms."""
        if not self.is_sorted and len(self.answers) > 1:
            self.answers = sorted(self.answers, key=lambda answer: standard_order(answer.item.term))
        self.is_sorted = True
        return self.answers


@dataclass(slots=True, eq=False)
class Session:
    """Tables that are filled together. With a `group`, those of recursive predicates that have modes."""

    group: frozenset[Predicate] | None
    subgoals: dict[Term, Subgoal] = field(default_factory=dict)
    agenda: "deque[Subgoal | Consumer]" = field(default_factory=deque)


@dataclass(slots=True, eq=False)
class Task:
    """The work for one table: its call as a pattern and as a term of cells, and those cells."""

    session: Session
    subgoal: Subgoal
    shape: Any
    head: Any
    cells: tuple[Any, ...]


@dataclass(slots=True, eq=False)
class Request:
    """A call that takes its answers from a table. `opened` is what was called, if that is more general."""

    cells: list[Cell]
    call: Any
    opened: Any
    then: State


@dataclass(slots=True, eq=False)
class Consumer:
    """A body that waits for the answers of a table, with the bindings that it had made."""

    task: Task
    subgoal: Subgoal
    request: Request
    bound: list[tuple[Cell, Any]]
    taken: int = 0
    is_due: bool = False


def best_of(
    mode: Term, old: Term, new: Term, join: Callable[[Predicate, Term, Term], Term]
) -> tuple[Term, bool]:
    """The value that a table keeps of two, and whether it would keep the same had they come in turn."""
    if isinstance(mode, tuple):
        lattice = Predicate(*mode[1][1:])
        kept = join(lattice, old, new)
        return kept, old == new or kept == join(lattice, new, old)
    if isinstance(old, int) and isinstance(new, int):
        is_less = new < old
    else:
        is_less = standard_order(new) < standard_order(old)
    return new if is_less == (mode == "min") else old, True


def mark_uncertain(subgoals: list[Subgoal]) -> None:
    """Find the answers that rest only on values which were replaced, or which won a tie."""
    answers = [answer for subgoal in subgoals for answer in subgoal.answers]
    doubtful = {answer.item for answer in answers if not (answer.is_current and answer.is_certain)}
    changed = bool(doubtful)
    while changed:
        changed = False
        for answer in answers:
            item = answer.item
            if (
                item not in doubtful
                and not answer.is_combined
                and not any(map(doubtful.isdisjoint, item.edges))
            ):
                answer.is_certain, changed = False, True
                doubtful.add(item)
