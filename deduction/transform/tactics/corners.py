"""Left recursion: finding it, and the two transformations that move it into slash predicates.

before:      np(I, K) :- np(I, J), pp(J, K).
left corner: np(I, K) :- np_base(I, J), np_over_np(J, K).    np_over_np(I, K) :- pp(I, J), np_over_np(J, K).
speculation: np(I, K) :- np_base(I, J), np_over_np(J, K).    np_over_np(I, K) :- np_over_np(I, J), pp(J, K).
"""

from collections.abc import Iterator, Sequence
from typing import NamedTuple

from deduction.analysis.modes import recursions, tables
from deduction.analysis.sorts import ProgramSorts
from deduction.logic.clause_sets import ClauseSet
from deduction.logic.clauses import Clause
from deduction.logic.terms import Predicate, Term, arguments, predicate_of
from deduction.transform.kernel import StepError
from deduction.transform.sequences import Steps
from deduction.transform.spines import slash
from deduction.transform.tactics.unfolding import unfolded

_MOST_UNFOLDINGS, _MOST_SLASHES = 8, 2
"""Only empty constituents call for either a second time. Each slash step can square the program."""


_MOST_GROWTH = 20
"""How many times larger the grammar may have become when empty constituents are unfolded once more."""


class Corner(NamedTuple):
    """A body atom that starts where the head of its clause does, by their numbers from 1.

    `behind` is the first of the atoms before it that must be empty for that, or None if there are none.
    """

    clause: int
    atom: int
    behind: int | None


class _Corners:
    """The ends of a predicate are its last two arguments of one sort: the lists of a DCG, or positions."""

    def __init__(self, program: ClauseSet) -> None:
        self._program, sorts = program, ProgramSorts(program)
        self._derived = program.definitions.keys() - {*program.inputs, *tables(program)}
        self._ends: dict[Predicate, list[int]] = {}
        for predicate in self._derived:
            own = sorts.of(predicate)
            repeated = [sort for sort in own if own.count(sort) > 1]
            if repeated:
                self._ends[predicate] = [at for at, sort in enumerate(own) if sort is repeated[-1]][-2:]
        self._nullable: set[Predicate] = set()
        while new := {c.predicate for c in program.clauses if self._can_be_empty(c)} - self._nullable:
            self._nullable |= new

    def recursive(self, *, spanning: bool = False) -> list[Corner]:
        """The corners that lie on a cycle of corners; if `spanning`, of those as wide as their heads."""
        clauses = self._program.clauses
        found = [Corner(n, *each) for n, clause in enumerate(clauses, 1) for each in self._of(clause)]
        found = [each for each in found if not spanning or self._spans(clauses[each.clause - 1], each.atom)]
        calls = [Clause(clauses[n - 1].head, (clauses[n - 1].body[atom - 1],)) for n, atom, _ in found]
        cycle_of = {predicate: cycle for cycle in recursions(ClauseSet(tuple(calls))) for predicate in cycle}
        return [
            corner
            for corner, call in zip(found, calls, strict=True)
            if predicate_of(call.body[0]) in cycle_of.get(call.predicate, ())
        ]

    def _of(self, clause: Clause) -> Iterator[tuple[int, int | None]]:
        if clause.predicate not in self._ends:
            if clause.body and predicate_of(clause.body[0]) in self._derived:
                yield 1, None
            return
        starts = self._starts(clause.body, self._span(clause.head)[0])
        for number, atom in enumerate(clause.body, 1):
            if predicate_of(atom) in self._ends and (start := self._span(atom)[0]) in starts:
                yield number, starts[start]

    def _starts(self, atoms: Sequence[Term], first: Term) -> dict[Term, int | None]:
        """The positions that may equal the first, each with the first empty atom on the way."""
        starts: dict[Term, int | None] = {first: None}
        for number, atom in enumerate(atoms, 1):
            if predicate_of(atom) in self._nullable:
                start, end = self._span(atom)
                if start in starts:
                    starts.setdefault(end, starts[start] or number)
        return starts

    def _can_be_empty(self, clause: Clause) -> bool:
        if clause.predicate not in self._ends:
            return False
        start, end = self._span(clause.head)
        return end in self._starts(clause.body, start)

    def _spans(self, clause: Clause, atom: int) -> bool:
        """Whether all that follows a corner can be empty."""
        if clause.predicate not in self._ends:
            return False
        return self._span(clause.head)[1] in self._starts(
            clause.body[atom:], self._span(clause.body[atom - 1])[1]
        )

    def _span(self, atom: Term) -> list[Term]:
        return [arguments(atom)[at] for at in self._ends[predicate_of(atom)]]


def left_recursion(program: ClauseSet) -> list[Corner]:
    """The body atoms through which a predicate calls itself without moving its start."""
    return _Corners(program).recursive()


def without_left_recursion(derivation: Steps) -> Steps:
    """The selective left-corner transformation: only the left-recursive clauses change.

    An empty constituent that hides left recursion is unfolded first.
    """
    result = derivation.prune()
    if cycle := _Corners(result.program).recursive(spanning=True):
        clause = result.program.clauses[cycle[0].clause - 1]
        raise StepError(
            f"cannot remove the left recursion: {clause.predicate} derives itself and nothing else, so a sum "
            "over that cycle would be needed, and it depends on the semiring.",
            clause.place,
        )
    unfoldings, slashes, largest = 0, 0, _MOST_GROWTH * len(result.program.clauses)
    while corners := left_recursion(result.program):
        hidden = {corner.clause: corner.behind for corner in corners if corner.behind}
        if hidden and unfoldings < _MOST_UNFOLDINGS and len(result.program.clauses) <= largest:
            unfoldings += 1
            for number in sorted(hidden, reverse=True):
                empty = result.program.clauses[number - 1].body[hidden[number] - 1]
                result = unfolded(result, predicate_of(empty), number, hidden[number])
        elif not hidden and slashes < _MOST_SLASHES:
            slashes += 1
            result = _slashed(result, corners, from_top=True)
        else:
            clause = result.program.clauses[corners[0].clause - 1]
            raise StepError(
                f"cannot remove the left recursion: empty constituents keep hiding it, in {clause}"
            )
        result = result.prune()
    return result


def speculated(derivation: Steps) -> Steps:
    """Build each chain of left-recursive clauses once, before it is known what stands at its bottom."""
    corners = [corner for corner in left_recursion(derivation.program) if not corner.behind]
    if not corners:
        raise StepError("cannot speculate: no clause is left-recursive.")
    return _slashed(derivation, corners, from_top=False).prune()


def _slashed(derivation: Steps, corners: list[Corner], *, from_top: bool) -> Steps:
    """A step for each cycle of corners, so that its start can stay out of its slash predicates."""
    clauses, result = derivation.program.clauses, derivation
    spine = {clauses[corner.clause - 1]: corner.atom for corner in reversed(corners)}
    calls = tuple(Clause(clause.head, (clause.body[atom - 1],)) for clause, atom in spine.items())
    for cycle in recursions(ClauseSet(calls)):
        numbered = enumerate(result.program.clauses, 1)
        marked = [
            (n, spine[clause]) for n, clause in numbered if clause in spine and clause.predicate in cycle
        ]
        result = result.apply(slash(result.state, marked, from_top=from_top))
    return result
