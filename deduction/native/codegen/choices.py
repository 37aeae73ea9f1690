"""Which term of an item's sum a proof takes: the best, a random one, or that of the next best proof."""

from collections.abc import Callable, Iterator
from contextlib import AbstractContextManager, contextmanager
from math import inf
from typing import Protocol, TypeAlias

from deduction.llvm.builder import BIT, DOUBLE, INT, Value, Variable
from deduction.native.codegen.chart import Chart
from deduction.native.codegen.machine import Element, Scaled
from deduction.native.protocol import Slot, Status

RANK_WORDS = 4
"""For each step of a ranked proof, and for its header."""

_TAKEN, _NEXT, _NEXT_VALUE, _NEXT_SCORE = range(RANK_WORDS)
_FIRST_OPEN, _STEPS, _BEST_STEP, _BEST_SCORE = range(RANK_WORDS)

Test: TypeAlias = Callable[[Element], Value]


class Choice(Protocol):
    def proof(self, number: Value) -> AbstractContextManager[None]:
        """Around the walk for one proof of an instance."""

    def among(self, item: Element) -> AbstractContextManager[Test]:
        """Yield a test of whether to take a term, which the terms of the item meet in turn."""


class Best:
    """Takes the first term that equals the item, so ties fall the same way in every lane and run."""

    def __init__(self, chart: Chart) -> None:
        self._lanes = chart.lanes

    @contextmanager
    def proof(self, number: Value) -> Iterator[None]:
        yield

    @contextmanager
    def among(self, item: Element) -> Iterator[Test]:
        yield lambda term: self._lanes.compare(term[0], "==", item[0])


class Draw:
    """Takes a term in proportion to its weight."""

    def __init__(self, chart: Chart, seed: Value) -> None:
        self._chart, self._state = chart, Variable(chart.code, seed)

    @contextmanager
    def proof(self, number: Value) -> Iterator[None]:
        yield

    @contextmanager
    def among(self, item: Element) -> Iterator[Test]:
        code, builder, arithmetic = self._chart.code, self._chart.code.ir, self._chart.arithmetic
        assert isinstance(arithmetic, Scaled)
        mass = Variable(code, builder.fpext(item[0], DOUBLE))

        def is_taken(term: Element) -> Value:
            (mantissa,) = arithmetic.mantissa_at(term, item[1])
            mass.set(builder.fadd(mass.get(), builder.fpext(mantissa, DOUBLE)))
            return builder.fcmp_ordered(">", mass.get(), threshold)

        # If rounding leaves the terms short of the threshold, another is drawn below what they came to.
        with code.forever():
            self._chart.obey_stop()
            threshold = builder.fmul(self._uniform(), mass.get())
            mass.set(DOUBLE(0))
            yield is_taken
            # Only exponents too large to be exact leave no mass. The caller sees that in the total.
            code.return_if(builder.fcmp_unordered("<=", mass.get(), DOUBLE(0)), Status.INEXACT)

    def _uniform(self) -> Value:
        """The next number in [0, 1), by SplitMix64 (Steele, Lea and Flood 2014)."""
        builder = self._chart.code.ir
        self._state.set(builder.add(self._state.get(), INT(0x9E3779B97F4A7C15)))
        bits = self._state.get()
        for shift, factor in ((30, 0xBF58476D1CE4E5B9), (27, 0x94D049BB133111EB), (31, 1)):
            bits = builder.mul(builder.xor(bits, builder.lshr(bits, INT(shift))), INT(factor))
        return builder.fmul(builder.sitofp(builder.lshr(bits, INT(11)), DOUBLE), DOUBLE(2.0**-53))


class Ranked:
    """Proofs from the best down, by Lawler's (1972) partition.

    A proof is a sequence of steps, each of which takes one term. Every proof but the first follows an earlier
    one up to some step, takes the next best term there, and then the best terms. So each step records the
    term that it took, the next best, and the score of the proof that would branch off with that.
    """

    def __init__(self, chart: Chart, records: Value, scores: Value) -> None:
        code = self._code = chart.code
        self._chart, self._records, self._scores = chart, records, scores
        self._room = code.read(chart.job, Slot.ROOM)
        self._step, self._branch = Variable(code, INT(0)), Variable(code, INT(0))
        self._own, self._parent = Variable(code, records), Variable(code, records)
        self._score = Variable(code, DOUBLE(0))

    @contextmanager
    def proof(self, number: Value) -> Iterator[None]:
        """Nothing is walked once the proofs have run out."""
        code, is_first = self._code, self._code.compare(number, "==", 0)
        self._score.set(code.ir.select(is_first, code.ir.fpext(self._chart.goal()[0], DOUBLE), DOUBLE(-inf)))
        self._branch.set(INT(-1))
        with code.count(0, code.add(number, -1)) as earlier:
            header = self._header(earlier)
            with code.when(
                code.ir.fcmp_ordered(">", code.read(header, _BEST_SCORE, DOUBLE), self._score.get())
            ):
                self._score.set(code.read(header, _BEST_SCORE, DOUBLE))
                self._branch.set(code.read(header, _BEST_STEP))
                self._parent.set(header)
        self._own.set(self._header(number))
        code.write(DOUBLE(-inf), self._own.get(), _BEST_SCORE)
        with code.when(code.ir.fcmp_ordered(">", self._score.get(), DOUBLE(-inf))):
            code.write(self._score.get(), self._scores, number)
            self._step.set(INT(0))
            yield
            code.write(code.greatest([self._branch.get(), 0]), self._own.get(), _FIRST_OPEN)
            code.write(self._step.get(), self._own.get(), _STEPS)
            self._find_best_branch(self._own.get())
            with code.when(code.compare(number, ">", 0)):
                code.write(DOUBLE(-inf), self._record(self._parent.get(), self._branch.get()), _NEXT_SCORE)
                self._find_best_branch(self._parent.get())

    @contextmanager
    def among(self, item: Element) -> Iterator[Test]:
        """The terms come twice: first to be compared, and then for one to be taken."""
        code, builder, step, branch = self._code, self._code.ir, self._step.get(), self._branch.get()
        self._step.set(code.add(step, 1))
        code.return_if(code.compare(code.add(step, 2), ">", self._room), Status.NO_ROOM)
        own, parents = self._record(self._own.get(), step), self._record(self._parent.get(), step)
        taken, value = Variable(code, INT(-1)), Variable(code, builder.fpext(item[0], DOUBLE))
        with code.when(code.compare(step, "<", branch)):
            taken.set(code.read(parents, _TAKEN))
        with code.when(code.compare(step, "==", branch)):
            taken.set(code.read(parents, _NEXT))
            value.set(code.read(parents, _NEXT_VALUE, DOUBLE))
        following, runner_up = Variable(code, INT(0)), Variable(code, DOUBLE(-inf))
        is_choosing, position = Variable(code, BIT(0)), Variable(code, INT(0))

        def is_taken(term: Element) -> Value:
            here, score = position.get(), builder.fpext(term[0], DOUBLE)
            position.set(code.add(here, 1))
            is_tied, is_open = (
                builder.fcmp_ordered("==", score, value.get()),
                code.compare(taken.get(), "<", 0),
            )
            taken.set(builder.select(builder.and_(is_tied, is_open), here, taken.get()))
            is_later = builder.and_(is_tied, code.compare(here, ">", taken.get()))
            is_behind = builder.or_(builder.fcmp_ordered("<", score, value.get()), is_later)
            with code.when(builder.and_(is_behind, builder.fcmp_ordered(">", score, runner_up.get()))):
                following.set(here)
                runner_up.set(score)
            return builder.and_(is_choosing.get(), code.compare(here, "==", taken.get()))

        with code.forever():
            self._chart.obey_stop()
            position.set(INT(0))
            yield is_taken
            code.return_if(is_choosing.get(), Status.INEXACT)
            is_choosing.set(BIT(1))
            score = builder.fadd(self._score.get(), builder.fsub(runner_up.get(), value.get()))
            for word, content in enumerate([taken.get(), following.get(), runner_up.get(), score]):
                code.write(content, own, word)

    def _header(self, proof: Value) -> Value:
        return self._code.word(self._records, self._code.multiply(proof, self._room, RANK_WORDS))

    def _record(self, header: Value, step: Value) -> Value:
        return self._code.word(header, self._code.multiply(self._code.add(step, 1), RANK_WORDS))

    def _find_best_branch(self, header: Value) -> None:
        code = self._code
        code.write(DOUBLE(-inf), header, _BEST_SCORE)
        with code.count(code.read(header, _FIRST_OPEN), code.add(code.read(header, _STEPS), -1)) as step:
            score = code.read(self._record(header, step), _NEXT_SCORE, DOUBLE)
            with code.when(code.ir.fcmp_ordered(">", score, code.read(header, _BEST_SCORE, DOUBLE))):
                code.write(score, header, _BEST_SCORE)
                code.write(step, header, _BEST_STEP)
