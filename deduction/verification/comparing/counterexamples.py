"""The search for a counterexample, from small inputs to large, and the account of what it covered."""

from collections.abc import Collection, Iterable, Iterator
from dataclasses import replace
from itertools import cycle, islice
from math import ceil
from random import Random

from deduction.agenda import Limits
from deduction.base.errors import LimitError
from deduction.logic.builtins import called
from deduction.logic.clause_sets import ClauseSet
from deduction.logic.terms import Predicate, subterms
from deduction.logic.writer import write_term
from deduction.semirings import Algebra
from deduction.semirings.numeric import BOOLEAN
from deduction.verification.comparing import budgets
from deduction.verification.comparing.budgets import MOST_WORDS, ONE_FAMILY, ONE_INPUT, SMALL, USUAL_WORDS
from deduction.verification.comparing.comparison import Trials
from deduction.verification.inputs import Abducer, Cases, Sorts
from deduction.verification.pair import Case, Pair
from deduction.verification.verdicts import counted


class Tester:
    """Its methods raise `Found` at the first difference."""

    def __init__(self, pair: Pair, algebra: Algebra | None, words: int, seed: int) -> None:
        self._pair, self._algebra, self._words, self._rng = pair, algebra, words, Random(seed)
        pair.find_listed_goals(
            Limits(SMALL, SMALL) if pair.inputs else Limits(budgets.SMALL_SENTENCE, ONE_INPUT)
        )
        self.sorts = Sorts(pair)
        self._cases = Cases(pair, self.sorts, self._rng)
        self._numbers = sorted(n for n in self.sorts.numbers if n <= MOST_WORDS)
        self._trials = Trials(pair, algebra, self._rng, max([words, *self._numbers]) + 2)
        self._full: list[int] = []
        """The sentence lengths, or numbers of values, that were compared with every fact present."""
        self._thinned: list[int] = []
        self._put_off: list[int] = []
        """The small inputs for which there was no time before the search for a proof."""
        self._exact, self._has_gone_far = 0, False
        self._effort = min(words, budgets.MOST_EFFORT * USUAL_WORDS) / USUAL_WORDS
        """Those who ask for longer inputs also get more of them."""
        self._families: dict[str, list[int]] = {}
        """For each other kind of input, the number of facts in those that were compared."""

    def try_small_inputs(self, given: Iterable[Case] = ()) -> None:
        pair, cases = self._pair, self._cases
        if pair.listed and not pair.inputs:
            self._trials.compare(Case(), budgets.OWN_FACTS)
        elif pair.listed and pair.is_sized:
            small = range(1, min(budgets.FEW_WORDS, self._words) + 1)
            for size in small if pair.has_trees else ():
                self._trials.compare(cases.proper(size))
            for size in (*small, 0):
                if size and self._trials.work > budgets.BRIEF:
                    self._put_off.append(size)
                    if not pair.has_trees:
                        self._trials.compare(cases.ascending(cases.full(2, size)))
                else:
                    self._try_full(size, cases.full(2, size), budgets.SHORT_SENTENCE)
        elif pair.listed:
            self._trials.compare(Case())
            for count in (1, 2, 3):
                self._trials.compare(cases.acyclic(count))
                if self._trials.work > budgets.BRIEF and count > 1:
                    self._put_off.append(count)
                else:
                    self._try_full(count, cases.full(count), SMALL)
        for case in given:
            self._trials.compare(case, ONE_INPUT)

    @property
    def may_be_equal(self) -> bool:
        """False once a proof for every semiring is out of the question, or only one program has run."""
        return not self._trials.tally["unequal"] and not self._trials.lopsided

    @property
    def has_distant_threshold(self) -> bool:
        """Whether only one program has a number that small inputs do not reach. They likely differ there."""
        first, second = (
            {
                abs(t)
                for clause in each.clauses
                for t in subterms(clause.head, *clause.body)
                if isinstance(t, int)
            }
            for each in self._pair.programs
        )
        return any(number > budgets.FEW_WORDS for number in first ^ second)

    def try_fractions(self, places: Collection[tuple[Predicate, int]]) -> None:
        """Small inputs in which these arguments, numbered from 1, are not integers."""
        for case in self._cases.fractional(places, budgets.FEW_WORDS if self._pair.is_sized else None):
            self._trials.compare(case)

    def try_large_inputs(self) -> None:
        """Only the first call does anything."""
        if not self._has_gone_far:
            self._has_gone_far = True
            self._try_large_inputs()

    def _try_large_inputs(self) -> None:
        pair, cases = self._pair, self._cases
        if pair.listed and pair.is_sized:
            for size in self._put_off:
                self._try_full(size, cases.full(2, size), budgets.SHORT_SENTENCE)
            self._try_sentences()
            short = range(1, min(budgets.ABSENCE_WORDS, self._words) + 1)
            # A filter, or an optional factor, can make a difference that needs a fact to be absent.
            self._try(
                "Random fact bases",
                (
                    cases.sparse(3, size)
                    for size in islice(cycle(short), budgets.sparse_sentences(self._words))
                ),
            )
            self._try(
                "With more labels",
                (cases.full(budgets.MANY_LABELS, n) for n in range(1, budgets.FEW_WORDS) if cases.has_labels),
            )
        elif pair.listed and pair.inputs:
            self._try_fact_bases()
        if pair.inputs or len(pair.listed) < len(pair.goals):
            limit = budgets.SMALL_SENTENCE if pair.is_sized else SMALL
            self._try("Built from a random proof", self._abduced(), limit, budgets.ABDUCED)
        self._refuse_if_inconclusive()

    def _try_full(self, count: int, case: Case, limit: int, samples: int = budgets.SAMPLES) -> bool:
        outcome = self._trials.compare(case, limit, samples)
        if outcome:
            self._full.append(count)
            self._exact = max(self._exact, count * outcome.exactly)
        if count <= budgets.ABSENCE_WORDS:
            for other in self._cases.without_factors(case):
                self._trials.compare(other, limit)
        return outcome is not None

    def _try_sentences(self) -> None:
        """Every length in turn. As the work grows, labels get fewer, and then facts are left out."""
        cases, trials, words = self._cases, self._trials, self._words
        beyond = {n + step for n in self._numbers for step in range(4)} | {2 * n + 2 for n in self._numbers}
        # Only a number in a program is a reason to spend much on lengths that were not asked for.
        beyond = {n for n in beyond if words < n <= MOST_WORDS + 3}
        spare = {words + 1, int(words * budgets.FURTHER) + 1} - beyond
        limit = ONE_INPUT * max(1, words // USUAL_WORDS) ** 3
        start, allowed = trials.work, budgets.LONGEST_SENTENCES * limit * max(1, words // USUAL_WORDS)
        labels, widths = 2, [3, 1]
        for size in [*range(budgets.FEW_WORDS + 1, words + 1), *sorted(beyond | spare)]:
            spent = trials.work - start
            if (size in spare and spent > ONE_FAMILY) or (size > words and spent > 2 * allowed):
                continue
            if spent > allowed or (size > words and not cases.is_complete(1, size)):
                labels = 0
            elif cases.has_labels and (spent > ONE_FAMILY or size > USUAL_WORDS or size in spare):
                labels = min(labels, 1)
            while labels:
                room = limit // budgets.LABELLED_SHARE if labels > 1 and cases.has_labels else limit
                if self._try_full(
                    size,
                    cases.full(labels, size),
                    room,
                    budgets.MANY_SAMPLES if size >= words else budgets.SAMPLES,
                ):
                    break
                labels = labels - 1 if cases.has_labels else 0
            while not labels and widths:
                if outcome := trials.compare(cases.banded(size, widths[0]), limit // budgets.THINNED_SHARE):
                    self._thinned += [size] * outcome.has_proof
                    break
                del widths[0]

    def _try_fact_bases(self) -> None:
        cases, words = self._cases, self._words
        for count in self._put_off:
            self._try_full(count, cases.full(count), SMALL)
        allowed = self._trials.work + budgets.CYCLIC_FAMILY * self._effort**2
        for count in range(4, budgets.MOST_VALUES + 1):
            if self._trials.work > allowed or not self._try_full(
                count, cases.full(count), budgets.EVERY_FACT
            ):
                break
        self._try(
            "Without cycles", (cases.acyclic(n) for n in (*budgets.ACYCLIC_VALUES, words) if n <= words)
        )
        rules = max(sum(1 for clause in each.clauses if clause.body) for each in self._pair.programs)
        far = {
            words + budgets.FURTHER_STEPS,
            min(rules, budgets.MOST_UNROLLED) + 2,
            *(n + 3 for n in self._numbers),
        }
        lengths = [*range(2, words + 1), *sorted(n for n in far if n > words)]
        self._try("Paths", (cases.path(n, closed=False) for n in lengths), ONE_INPUT, budgets.PATHS)
        self._try("Rings", (cases.path(n, closed=True) for n in lengths), allowance=budgets.CYCLIC_FAMILY)
        number = ceil(budgets.RANDOM_FACT_BASES * self._effort)
        counts = [2 + n * n * words // number**2 for n in range(number)]
        self._try("Random fact bases", map(cases.sparse, counts), allowance=budgets.CYCLIC_FAMILY)

    def _abduced(self) -> Iterator[Case]:
        abducers = [Abducer(self._pair, side, self.sorts, self._rng) for side in (0, 1)]
        clauses = sum(len(each.clauses) for each in self._pair.programs)
        rounds = ceil(self._effort * budgets.random_proofs(clauses, self._pair.has_trees))
        seen: set[Case] = set()
        for turn in range(rounds):
            for abducer in abducers:
                steps = self._rng.randint(0, 1 + 2 * self._words * turn**2 // rounds**2)
                for case in abducer.cases(steps):
                    if case not in seen:
                        seen.add(case)
                        yield case

    def _try(
        self, family: str, cases: Iterable[Case], limit: int = SMALL, allowance: int = ONE_FAMILY
    ) -> None:
        allowed = self._trials.work + allowance * self._effort**2
        for case in cases:
            if self._trials.compare(case, limit):
                self._families.setdefault(family, []).append(len(case.facts))
            if self._trials.work > allowed:
                break

    def _refuse_if_inconclusive(self) -> None:
        """Agreement means nothing if one program, or both, never came to a value."""
        trials = self._trials
        if trials.lopsided:
            case, side, error = trials.lopsided
            facts = " ".join(f"{write_term(fact)}." for fact in case.all_facts[:12]) or "of no facts"
            asked = "" if case.query is None else f" for {write_term(case.query)}"
            raise type(error)(
                f"no verdict: {self._pair.programs[1 - side].name} has a value{asked} on the input {facts} "
                f"but {self._pair.programs[side].name} cannot be evaluated: {error.message}",
                error.place,
            )
        if not trials.tally["proofs"] and trials.failure:
            raise trials.failure
        if not trials.tally["proofs"] and (self._pair.inputs or not trials.tally["compared"]):
            raise LimitError(
                "no verdict: neither program has a proof of its goal on any input that was tried. "
                "Give an input on which they do with --facts."
            )

    def coverage(self) -> list[str]:
        """What was compared, for the report."""
        pair, tally = self._pair, self._trials.tally
        if not pair.inputs and len(pair.listed) == len(pair.goals):
            return [
                "They read no input, so their values were compared on their own facts alone.",
                'To test on other facts, declare those predicates in both, as in ":- dynamic edge/2."',
            ]
        how = "random weights modulo 2^61 - 1" if self._algebra is None else "random weights"
        how = "" if self._algebra is BOOLEAN else f", with {how}"
        lines = [f"{counted(tally['compared'], 'input')}{how}; the goal had a proof on {tally['proofs']:,}."]
        if tally["exactly"]:
            reach = f", up to {counted(self._exact, 'word')}" * (pair.is_sized and self._exact > 0)
            lines.append(f"{tally['exactly']:,} of them also exactly, as provenance polynomials{reach}.")
        if self._full:
            unit = "words" if pair.is_sized else "values besides the constants, cycles included"
            lines.append(f"Every possible fact, for {_ranges(self._full)} {unit}.")
        if self._thinned:
            lines.append(f"A part of the facts, for {_ranges(self._thinned)} words.")
        for family, sizes in self._families.items():
            lines.append(f"{family}: {len(sizes)}, of up to {counted(max(sizes), 'fact')}.")
        if tally["sampled"]:
            lines.append(
                f"{counted(tally['sampled'], 'single proof')} of one program, as input to the other."
            )
        if tally["cyclic"]:
            lines.append(f"On {counted(tally['cyclic'], 'input')} there were infinitely many proofs.")
        if tally["blind"]:
            lines.append(
                f"On {tally['blind']:,} of those, only the cheapest and single proofs could be compared."
            )
        if tally["cut"]:
            lines.append(
                f"On {counted(tally['cut'], 'input')} the items were too many: short proofs were compared."
            )
        return lines

    def gaps(self) -> list[str]:
        """What was not compared."""
        pair, trials, notes = self._pair, self._trials, []
        if trials.tally["skipped"] and trials.failure:
            skipped = counted(trials.tally["skipped"], "more input")
            cause = "within the limits" if isinstance(trials.failure, LimitError) else f"({trials.failure})"
            notes.append(f"{skipped} could not be evaluated {cause}.")
        reach = max([*self._full, *self._thinned], default=0)
        if pair.is_sized and (beyond := [n for n in self.sorts.numbers if n >= reach > 0]):
            notes.append(f"a clause has the number {min(beyond)}, and no sentence that was tried is longer.")
        if self._cases.has_only_integers:
            notes.append("where a clause calculates with an input, only integers were tried.")
        unused = [
            str(clause.place or clause)
            for side, program in enumerate(pair.programs)
            for needed in [_weighed(program).reachable(pair.goals)]
            for clause in program.clauses
            if clause.body and clause.predicate in needed and (side, clause.place) not in trials.used
        ]
        if unused:
            more = f" and {len(unused) - 5} more" * (len(unused) > 5)
            notes.append(f"no proof that was compared uses the rule at {', '.join(unused[:5])}{more}.")
        return notes


def _weighed(program: ClauseSet) -> ClauseSet:
    """Without its filters, whose proofs are no part of a value."""
    bodies = [tuple(atom for atom in clause.body if called(atom) == atom) for clause in program.clauses]
    return ClauseSet(tuple(replace(c, body=body) for c, body in zip(program.clauses, bodies, strict=True)))


def _ranges(numbers: Iterable[int]) -> str:
    runs: list[list[int]] = []
    for number in sorted(set(numbers)):
        if runs and runs[-1][1] == number - 1:
            runs[-1][1] = number
        else:
            runs.append([number, number])
    return ", ".join(str(low) if low == high else f"{low} to {high}" for low, high in runs)
