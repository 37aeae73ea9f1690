"""One attempt at an `Induct` step: which predicates get a meaning, and which are unfolded away."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace
from itertools import islice
from math import inf

from deduction.analysis.report import one_line
from deduction.base.errors import DeductionError
from deduction.logic.builtins import TYPE_TEST, called, is_builtin
from deduction.logic.clause_sets import SIZE, ClauseSet
from deduction.logic.clauses import Clause
from deduction.logic.terms import Predicate, Term, Var, arguments, compound, predicate_of, variables
from deduction.logic.unification import match, substitute
from deduction.logic.writer import write_term
from deduction.transform.kernel import Induct, are_same, filtered, tidied
from deduction.verification.proving.balancing.equations import UnmatchedError
from deduction.verification.proving.effort import OutOfWorkError
from deduction.verification.proving.guessing.meanings import by_form, compounds, fitted
from deduction.verification.proving.guessing.samples import Sampler, Table
from deduction.verification.proving.recursion import cycles, fewest, recursive
from deduction.verification.proving.shaping.forms import Form, common, large_tables
from deduction.verification.series import PRIME

_BLIND_GUESSES = 8
"""The correspondences that are tried where the programs cannot be evaluated on every item."""
_REST = "all but the axioms"

_Tables = dict[Predicate, Table]
_Meanings = dict[Predicate, list[Clause]]


@dataclass(frozen=True)
class Mismatch:
    """Why an attempt failed: a recursive predicate with no meaning, or a clause with no partner."""

    old: str
    new: str
    meanings: tuple[Clause, ...]
    unmatched: Predicate | Clause
    owner: str
    """The name of the program that has what is unmatched."""

    @property
    def progress(self) -> tuple[bool, bool, int]:
        return isinstance(self.unmatched, Clause), self.owner == self.new, len(self.meanings)

    def __str__(self) -> str:
        def meaning(clause: Clause) -> str:
            body = (write_term(a, 999) for a in clause.body if predicate_of(a) != TYPE_TEST)
            return f"{write_term(clause.head)} with {', '.join(body)}"

        matched = f"It matched the goals of {self.new} with those of {self.old}"
        matched += "".join(f"; {meaning(clause)}" for clause in self.meanings)
        if isinstance(self.unmatched, Predicate):
            return f"{matched}. Nothing in {self.old} has the values of {self.unmatched}."
        place = f" ({self.unmatched.place})" if self.unmatched.place else ""
        return f"{matched}. It could not match this clause of {self.owner}{place}: {one_line(self.unmatched)}"


class Matcher:
    """Keeps the values of the forms that it has seen, and tries nothing twice."""

    def __init__(self, sampler: Sampler) -> None:
        self._sampler = sampler
        self._tables: dict[tuple[object, ...], _Tables | None] = {}
        self._guessed: dict[tuple[object, ...], _Meanings] = {}
        self._tried: dict[tuple[object, ...], float] = {}
        """The patience with which each step has failed."""

    def step(self, old: Form, new: Form, patience: int, *, compounds: bool) -> Induct | Mismatch | None:
        """The step from one form to the other, or why there is none. None if there was nothing new to try."""
        shared, goals = common(old.program, new.program), new.state.goals
        fixed, names = {*shared, *goals, *new.program.inputs}, (old.program.name, new.program.name)
        ends, mismatch = (old.program, new.program, old.state.assumed), None
        for guessed in self._guesses(old, new, shared, fixed, compounds):
            written = tuple(_named(clause, new.program) for each in guessed.values() for clause in each)
            if lacking := cycles(new.program, {*fixed, *guessed}):
                mismatch = Mismatch(*names, written, lacking[0][0], names[1])
                continue
            if self._tried.get((*ends, written), 0) >= patience:
                continue
            self._tried[*ends, written] = patience
            for meanings, kept in _choices(old, new, guessed, fixed):
                clauses = tuple(clause for each in meanings.values() for clause in each)
                if self._tried.get(key := (*ends, clauses, frozenset(kept)), 0) >= patience:
                    continue
                self._tried[key] = inf
                proved = [*meanings, *(goal for goal in goals if goal not in shared)]
                try:
                    return old.induct(new.program, shared, clauses, proved, kept, patience)
                except UnmatchedError as error:
                    self._tried[key] = patience if error.has_choices else inf
                    mismatch = mismatch or Mismatch(*names, written, error.clause, names[error.is_new])
                except (OutOfWorkError, DeductionError):
                    continue
        return mismatch

    def _guesses(
        self, old: Form, new: Form, shared: Sequence[Predicate], fixed: set[Predicate], with_compounds: bool
    ) -> Iterator[_Meanings]:
        wanted = [predicate for predicate in new.program.definitions if predicate not in fixed]
        needed = recursive(new.program, fixed) | (filtered(new.program.clauses) & set(wanted))
        if not needed:
            yield {}
        own = [predicate for predicate in old.program.definitions if predicate not in old.program.inputs]
        looping = recursive(old.program)
        own.sort(key=lambda predicate: predicate not in looping)
        cut = fewest(new.program, wanted, {*fixed, *filtered(new.program.clauses)}) - fixed
        blind = by_form(new.program, sorted(cut), own) if cut else iter(())
        listed = [predicate for predicate in own if predicate not in shared or predicate in old.state.goals]
        theirs = self._values(
            new, [p for p in new.program.definitions if p not in {*shared, *new.program.inputs}], ()
        )
        ours = self._values(old, listed, ()) if theirs is not None and wanted else None
        if theirs is None or ours is None:
            for clauses in islice(blind, _BLIND_GUESSES):
                yield {clause.predicate: [clause] for clause in clauses}
            return
        found = self._fitted(new, wanted, theirs, ours, ())
        extra: list[Clause] = []
        if with_compounds and (lacking := recursive(new.program, {*fixed, *found})):
            extra = compounds(old.program, listed)
            found = found | self._fitted(
                new, sorted(lacking), theirs, ours := self._values(old, listed, extra) or ours, extra
            )
        yield found
        if with_compounds:
            # So few items may be axioms that a meaning seems to fit without them.
            lacking = recursive(new.program, {*fixed, *found})
            doubtful = [p for p in needed if any(map(_uses_no_fact, new.program.definitions[p]))]
            for predicate in sorted({*lacking, *doubtful}):
                found = found | self._beyond_axioms(new, predicate, ours, extra)
            yield found

    def _beyond_axioms(
        self, new: Form, predicate: Predicate, ours: _Tables, extra: Sequence[Clause]
    ) -> _Meanings:
        """Its axioms, and a meaning for the rest: a walk is the empty one, or else a path."""
        derived = new.program.definitions.keys() - new.program.inputs
        clauses = new.program.definitions[predicate]
        axioms = [c for c in clauses if derived.isdisjoint(predicate_of(called(atom)) for atom in c.body)]
        rest = [_renamed(clause, _REST) for clause in clauses if clause not in axioms]
        theirs = self._values(new, (), rest) if axioms and rest else None
        meaning = theirs and fitted(theirs[rest[0].predicate], new.invariants.patterns, ours, extra)
        return {predicate: [*axioms, *(_renamed(c, predicate.name) for c in meaning)]} if meaning else {}

    def _fitted(
        self, new: Form, wanted: Sequence[Predicate], theirs: _Tables, ours: _Tables, extra: Sequence[Clause]
    ) -> _Meanings:
        """A helper that uses no fact is 1 everywhere, which says nothing, and gets no meaning."""
        if (key := (id(theirs), id(ours), *wanted)) not in self._guessed:
            needed = {*recursive(new.program), *filtered(new.program.clauses), *large_tables(new.program)}
            telling = [
                p for p in wanted if p in needed or any(value > PRIME for _, value in theirs.get(p, ()))
            ]
            meanings = {
                p: fitted(
                    theirs.get(p, {}),
                    new.invariants.patterns,
                    ({p: ours[p]} if p in ours else {}) | ours,
                    extra,
                )
                for p in telling
            }
            self._guessed[key] = {predicate: meaning for predicate, meaning in meanings.items() if meaning}
        return self._guessed[key]

    def _values(self, form: Form, wanted: Sequence[Predicate], extra: Sequence[Clause]) -> _Tables | None:
        if (key := (form.program, frozenset(wanted), *extra)) not in self._tables:
            self._tables[key] = self._sampler.tables(form.program, wanted, extra)
        return self._tables[key]


def _choices(
    old: Form, new: Form, guessed: _Meanings, fixed: set[Predicate]
) -> Iterator[tuple[_Meanings, set[Predicate]]]:
    """Which meanings to use, and which old predicates to keep.

    With as few as can be, both sides are multiplied out, wherever each had its helpers. With all, they stay
    small.
    """
    looping = recursive(new.program)
    always = {*fixed, *filtered(new.program.clauses), *(large_tables(new.program) & guessed.keys())}
    least = fewest(new.program, sorted(guessed, key=lambda p: (p in looping, _is_plain(guessed[p]))), always)
    for used, is_least in (([p for p in guessed if p in least], True), (list(guessed), False)):
        meant = {predicate_of(called(atom)) for p in used for clause in guessed[p] for atom in clause.body}
        meant |= set(new.state.goals)
        firm = large_tables(old.program) | (set() if is_least else meant | fixed)
        own = sorted(old.program.definitions, key=lambda predicate: (predicate in meant, predicate in fixed))
        kept = fewest(old.program, own, {*firm, *old.program.inputs})
        for bounds in (True, False):
            yield {p: [_guarded(clause, old, new, bounds) for clause in guessed[p]] for p in used}, kept


def _uses_no_fact(clause: Clause) -> bool:
    return all(map(is_builtin, clause.body))


def _renamed(clause: Clause, name: str) -> Clause:
    return replace(clause, head=compound(name, arguments(clause.head)))


def _is_plain(meaning: Sequence[Clause]) -> bool:
    calls = [a for clause in meaning for a in clause.body if not is_builtin(a) and predicate_of(a) != SIZE]
    return len(calls) == 1


def _guarded(meaning: Clause, old: Form, new: Form, bounds: bool) -> Clause:
    """A meaning with those invariants of its new predicate that the old program does not give for free."""
    body = list(meaning.body)
    for invariant in new.invariants.known.get(meaning.predicate, ()):
        invariant = invariant.renamed_apart(variables(meaning.head, *body))
        if (theta := match(invariant.head, meaning.head)) is not None:
            body += [
                substitute(t, theta)
                for t in invariant.body
                if bounds or predicate_of(t).name not in ("<", "=<")
            ]
    body = list(dict.fromkeys(body))
    whole = old.invariants.solved(replace(meaning, body=tuple(body)))
    for test in reversed(body[len(meaning.body) :]) if whole else ():
        rest = [atom for atom in body if atom != test]
        if (
            predicate_of(test) != SIZE
            and whole
            and (solved := old.invariants.solved(replace(meaning, body=tuple(rest))))
        ):
            body = rest if are_same(whole, solved) else body
    used = variables(meaning.head, *(atom for atom in body if predicate_of(atom) != SIZE))
    body = [
        atom
        for atom in body
        if predicate_of(atom) != SIZE or set(variables(atom)) <= set(used) or atom in meaning.body
    ]
    return _named(replace(meaning, body=tuple(body)), new.program)


def _named(meaning: Clause, program: ClauseSet) -> Clause:
    """In the variables of the predicate's most general head, as its author wrote it."""
    heads = sorted(
        (c.head for c in program.definitions[meaning.predicate]), key=lambda head: -len(variables(head))
    )
    meaning = meaning.renamed_apart(variables(*heads))
    names: dict[Var, Term] = {}
    for head in heads:
        for ours, theirs in zip(arguments(meaning.head), arguments(head), strict=True):
            if isinstance(ours, Var) and isinstance(theirs, Var) and theirs not in names.values():
                names.setdefault(ours, theirs)
    return tidied(meaning.substitute(names), variables(*names.values()))
