"""The search for a certificate between two programs. It only proposes: the kernel judges what it finds.

Each attempt brings the programs into some form, guesses what the predicates of one mean in the other, and
tries to show that they satisfy the same equations. The cheap attempts come first.
"""

from collections.abc import Iterator, Sequence
from contextlib import suppress
from dataclasses import dataclass
from functools import reduce
from itertools import islice
from typing import NamedTuple

from deduction.base.errors import DeductionError
from deduction.logic.clause_sets import SIZE
from deduction.logic.terms import Predicate
from deduction.transform.kernel import (
    Argument,
    Backwards,
    Induct,
    Rule,
    State,
    filtered,
)
from deduction.verification.inputs import Sorts
from deduction.verification.pair import Pair
from deduction.verification.proving.balancing.equations import UnmatchedError
from deduction.verification.proving.effort import MOST_WORK, Effort, OutOfWorkError
from deduction.verification.proving.guessing.samples import Sampler
from deduction.verification.proving.matching import Matcher, Mismatch
from deduction.verification.proving.recursion import linear_groups, recursive
from deduction.verification.proving.shaping.forms import Form
from deduction.verification.proving.shaping.invariants import coefficients

_HASTY, _PATIENT = 2, 14
"""The choices that are followed up in one equation. The wrong direction would use up any number of them."""
_EASY = 4_000
"""The work within which a second proof, with fewer assumptions, is worth looking for."""
_MOST_REVERSALS = 3
"""The recursions of one program that are tried in reverse, each alone and then all at once."""


class _Way(NamedTuple):
    """How to get a form: of which program, with which recursions reversed, and how far cut to demand."""

    side: int
    demand: int = 0
    groups: tuple[frozenset[Predicate], ...] = ()
    callers: bool = False
    merged: bool = False


class _Attempt(NamedTuple):
    """The predicates of `new` are defined over those of `old`: as one of them, or else also as compounds."""

    old: _Way
    new: _Way
    compounds: bool
    patience: int


@dataclass(frozen=True)
class Proof:
    """Steps from the first program to the second, and the arguments of inputs that they take for integers."""

    rules: tuple[Rule, ...]
    assumed: tuple[Argument, ...]


class Search:
    """After `proof` has failed, `mismatch` tells how far the best attempt on the programs as written came."""

    def __init__(self, pair: Pair, sorts: Sorts) -> None:
        self._pair, self._effort = pair, Effort()
        self._wide = coefficients(pair.programs)
        self._matcher = Matcher(Sampler(pair, sorts, self._effort))
        self._forms: dict[tuple[_Way, tuple[Argument, ...]], Form] = {}
        self.mismatch: Mismatch | None = None

    def proof(self, assumed: Sequence[Argument]) -> Proof | None:
        """A proof that assumes no more than this, and less if the same attempt works with less."""
        assumed = tuple(assumed)
        with suppress(DeductionError, OutOfWorkError):
            for attempt in self._attempts(assumed):
                if (proof := self._tried(attempt, assumed)) is not None:
                    return self._assuming_less(proof, attempt)
                if self._effort.left < 0:
                    break
        return None

    def _assuming_less(self, proof: Proof, attempt: _Attempt) -> Proof:
        """A proof may hold with fewer assumptions as it stands. An easy one is also sought again."""
        is_easy, self._effort.left = MOST_WORK - self._effort.left < _EASY, _EASY
        for fewer in dict.fromkeys([(), tuple(each for each in proof.assumed if each[0] == SIZE)]):
            if fewer == proof.assumed:
                break
            with suppress(DeductionError):
                reduce(lambda s, rule: rule.apply(s), proof.rules, self._start(0, fewer))
                return Proof(proof.rules, fewer)
            if is_easy and (other := self._tried(attempt, fewer)):
                return other
        return proof

    def _start(self, side: int, assumed: tuple[Argument, ...]) -> State:
        return State.start(self._pair.programs[side], self._pair.goals, assumed)

    def _attempts(self, assumed: tuple[Argument, ...]) -> Iterator[_Attempt]:
        def either_way(first: _Way, second: _Way) -> list[tuple[_Way, _Way]]:
            return [(first, second), (second, first)]

        written = either_way(_Way(0), _Way(1))
        yield from (_Attempt(old, new, False, _HASTY) for old, new in written)
        first, second = ends = [self._simplest(side, assumed) for side in (0, 1)]
        written = either_way(first, second)
        # It is the program with the more arguments that has items to spare.
        widest = [max((p.arity for p in recursive(each)), default=0) for each in self._pair.programs]
        wider = sorted(written, key=lambda both: -widest[both[1].side])
        cut = [(old, new._replace(demand=level)) for old, new in wider for level in (1, 2)]
        cut += either_way(first._replace(demand=1), second._replace(demand=1))
        turned = [
            both
            for side in (0, 1)
            for way in self._reversals(ends[side], self._form(ends[side], assumed))
            for demand in (0, 1)
            for both in either_way(way._replace(demand=demand), ends[1 - side]._replace(demand=demand))
        ]
        for ways, compounds, patience in (
            (written, False, _HASTY),
            (written, True, _HASTY),
            (cut, False, _HASTY),
            (cut, True, _HASTY),
            (written, True, _PATIENT),
            (turned, False, _HASTY),
            (turned, True, _HASTY),
            (cut + turned, True, _PATIENT),
        ):
            yield from (_Attempt(old, new, compounds, patience) for old, new in ways)

    def _simplest(self, side: int, assumed: tuple[Argument, ...]) -> _Way:
        written, merged = _Way(side), _Way(side, merged=True)
        return written if self._form(merged, assumed) is self._form(written, assumed) else merged

    def _reversals(self, way: _Way, form: Form) -> Iterator[_Way]:
        program = form.program
        groups = tuple(
            islice(linear_groups(program, program.reachable(filtered(program.clauses))), _MOST_REVERSALS)
        )
        for group in groups:
            yield from (way._replace(groups=(group,), callers=callers) for callers in (True, False))
        if len(groups) > 1:
            yield way._replace(groups=groups)

    def _form(self, way: _Way, assumed: tuple[Argument, ...]) -> Form:
        if (way, assumed) not in self._forms:
            if way.demand:
                form = self._form(way._replace(demand=0), assumed).on_demand(by_order=way.demand > 1)
            elif way.groups:
                form = self._form(_Way(way.side, merged=way.merged), assumed)
                form = form.reversed(way.groups, callers=way.callers)
            elif way.merged:
                form = self._form(_Way(way.side), assumed).merged()
            else:
                form = Form(self._start(way.side, assumed), list, self._wide, self._effort).tidied()
            self._forms[way, assumed] = form
        return self._forms[way, assumed]

    def _tried(self, attempt: _Attempt, assumed: tuple[Argument, ...]) -> Proof | None:
        try:
            old, new = (self._form(way, assumed) for way in attempt[:2])
            found = self._matcher.step(old, new, attempt.patience, compounds=attempt.compounds)
            if isinstance(found, Induct):
                rules = [old.rules(), new.rules()]
                rules[0].append(found)
                forth, back = rules if attempt.old.side == 0 else rules[::-1]
                turn = [Backwards(self._pair.programs[1], tuple(back))] if back else []
                return Proof((*forth, *turn), assumed)
        except (DeductionError, OutOfWorkError, UnmatchedError):
            return None
        is_written = attempt.old[1:] == attempt.new[1:] == _Way(0)[1:]
        if found and is_written and (not self.mismatch or found.progress > self.mismatch.progress):
            self.mismatch = found
        return None
