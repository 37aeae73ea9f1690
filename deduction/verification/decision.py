"""`deduction.verify`."""

from collections.abc import Iterable
from dataclasses import replace
from pathlib import Path
from tempfile import TemporaryDirectory
from typing import Any

from deduction.agenda import room_to_work
from deduction.base.errors import DeductionError, Place, suggestion
from deduction.base.files import PathLike, read_text, write_text
from deduction.base.resources import shipped
from deduction.logic.clause_sets import ARC, SIZE
from deduction.logic.clauses import Clause
from deduction.logic.constructs import require_definite
from deduction.logic.terms import MAX_DEPTH, Float, Predicate, Term, arguments, is_ground, predicate_of
from deduction.logic.writer import write_term
from deduction.program import Program, load
from deduction.semirings import Semiring, semiring_of
from deduction.transform import Derivation, certificate_path
from deduction.verification.comparing import MOST_WORDS, Found, Tester
from deduction.verification.pair import Case, Pair
from deduction.verification.proving import Prover, in_words, integer_arguments
from deduction.verification.verdicts import Counterexample, Verdict

Source = Program | Derivation | PathLike


def verify(
    first: Source,
    second: Source,
    semiring: str | Semiring[Any] | None = None,
    *,
    goals: Iterable[str] | str | None = None,
    certificates: Iterable[PathLike] | PathLike = (),
    facts: Program | PathLike | None = None,
    words: int = 24,
    seed: int = 0,
    explain: bool = False,
) -> Verdict:
    """Whether two programs give their goals the same values, in one semiring or by default in all.

    A program is a `Program`, a `Derivation`, a shipped name or a path. The certificate beside a file is
    found; `certificates` names more. `facts` is one more input to test on, and `words` the length of
    sentence, or of path, up to which every length is tested.

    Where no certificate links the programs, a proof is searched for. With `explain`, the verdict has its
    steps in words, and a single certificate is searched for even if there is another proof.
    """
    if not isinstance(words, int) or not 1 <= words <= MOST_WORDS:
        raise DeductionError(f"words is a number from 1 to {MOST_WORDS:,}, not {words!r}.")
    algebra = None if semiring is None else semiring_of(semiring)
    if algebra and algebra.from_fact:
        algebra = None  # Provenance is the free semiring, so this asks about all of them.
    a, b = _named_apart(first, second)
    for program in (a, b):
        require_definite(program, "verify")
    pair = Pair(a, b, _goals(a, b, [goals] if isinstance(goals, str) else goals))
    given = [] if facts is None else [_case(load(facts), pair)]
    notes = [
        f"only {program.name} has the optional factor {factor}, which was taken to weigh one."
        for program, factors in zip((a, b), pair.lone_factors, strict=True)
        for factor in sorted(factors)
    ]
    report = Verdict(
        "tested", (a.name, b.name), tuple(map(str, pair.goals)), algebra.name if algebra else None
    )
    prover = Prover(pair)
    with TemporaryDirectory() as folder, room_to_work(MAX_DEPTH):
        grounds = prover.prove(_certificates((first, second), (a, b), certificates, Path(folder)))
        tester = Tester(pair, algebra, words, seed)
        try:
            # These take a moment, and guard a proof against a fault in its checkers.
            tester.try_small_inputs(given)
            if not grounds and tester.has_distant_threshold:
                tester.try_large_inputs()
            is_wanted = not grounds or (explain and len(prover.links) != 1)
            if is_wanted and not prover.has_invalid and tester.may_be_equal:
                grounds = _searched(prover, tester, pair, Path(folder) / "found.certificate.pl") or grounds
            if grounds:
                return _proved(
                    replace(report, evidence=tuple(grounds), notes=(*notes, *prover.notes)), prover, explain
                )
            tester.try_large_inputs()
        except Found as found:
            notes += [*prover.notes, *_hints(found, pair)]
            if prover.assumed:
                notes.append(f"they agree on all inputs in which {'; '.join(in_words(prover.assumed))}.")
            example = _counterexample(found, pair)
            return replace(report, verdict="different", counterexample=example, notes=tuple(notes))
    notes += [*prover.notes, *([f"no proof was found. {prover.mismatch}"] if prover.mismatch else [])]
    return replace(report, evidence=tuple(tester.coverage()), notes=(*notes, *tester.gaps()))


def _searched(prover: Prover, tester: Tester, pair: Pair, path: Path) -> list[str] | None:
    """Raises `Found` if the proof takes for integers what need not be, and fractions tell the pair apart."""
    is_position = integer_arguments(pair, tester.sorts)
    grounds = prover.search(tester.sorts, list(is_position), path)
    if grounds and (doubtful := [argument for argument in prover.assumed if not is_position[argument]]):
        tester.try_fractions(doubtful)
    return grounds


def _proved(report: Verdict, prover: Prover, explain: bool) -> Verdict:
    return replace(
        report,
        verdict="proved",
        checkers=prover.checkers,
        assumptions=in_words(prover.assumed),
        certificate=read_text(prover.links[0].path) if len(prover.links) == 1 else None,
        explanation=prover.explanation() if explain and prover.links else None,
    )


def _program(source: Source) -> Program:
    if not isinstance(source, Derivation):
        return load(source)
    is_unnamed = source.program.name == source.source.name
    return replace(source.program, name="the derived program") if is_unnamed else source.program


def _named_apart(first: Source, second: Source) -> tuple[Program, Program]:
    a, b = _program(first), _program(second)
    if a.name != b.name:
        return a, b
    names = [str(source) for source in (first, second) if not isinstance(source, Program | Derivation)]
    names = names if len(set(names)) == 2 else [f"{a.name} (first)", f"{b.name} (second)"]
    return replace(a, name=names[0]), replace(b, name=names[1])


def _goals(a: Program, b: Program, names: Iterable[str] | None) -> list[Predicate]:
    if names is None:
        for program in (a, b):
            if not program.definitions.keys() - program.inputs:
                raise DeductionError(f"{program.name} has no clause, so there is nothing to compare.")
        own = [Derivation(program).goals for program in (a, b)]
        goals = list(dict.fromkeys([*own[0], *own[1]]))
        if not any(goal.name == "goal" for goal in goals):
            goals = [goal for goal in goals if goal in a.definitions and goal in b.definitions] or goals
    else:
        known = dict.fromkeys([*a.definitions, *b.definitions])
        goals = []
        for name in names:
            if not (named := [predicate for predicate in known if name in (predicate.name, str(predicate))]):
                hint = suggestion(name, map(str, known)) or " Name a predicate, such as path/2."
                raise DeductionError(f"neither program defines {name}.{hint}")
            goals += [p for p in named if p in a.definitions and p in b.definitions] or named
    for program in (a, b):
        for goal in goals:
            if goal not in program.definitions:
                raise DeductionError(
                    f"{program.name} does not define {goal}. Name a predicate that both define with --goal."
                )
    if not goals:
        raise DeductionError("there is no goal to compare.")
    return list(dict.fromkeys(goals))


def _case(facts: Program, pair: Pair) -> Case:
    for clause in facts.clauses:
        if clause.body or not is_ground(clause.head) or clause.predicate not in pair.inputs:
            inputs = ", ".join(map(str, pair.inputs)) or "there are none"
            raise DeductionError(f"expected a ground fact of an input ({inputs}).", clause.place)
    terms = dict.fromkeys(clause.head for clause in facts.clauses)
    return Case(tuple(terms), omitted=pair.factors - set(map(predicate_of, terms)))


def _certificates(
    sources: Iterable[Source],
    programs: Iterable[Program],
    named: Iterable[PathLike] | PathLike,
    scratch: Path,
) -> list[tuple[str, Path]]:
    found = {}
    for path in map(Path, named if isinstance(named, Iterable) and not isinstance(named, str) else [named]):
        if not path.is_file():
            raise DeductionError("there is no such certificate.", Place(str(path)))
        found[path] = str(path)
    for number, (source, program) in enumerate(zip(sources, programs, strict=True)):
        if isinstance(source, Derivation):
            write_text(path := scratch / f"{number}.certificate.pl", source.certificate())
            found[path] = f"the derivation from {source.source.name}"
        elif (place := program.clauses[0].place) and (path := certificate_path(place.file)).is_file():
            found[path] = f"schemata/{path.name}" if path.parent == shipped("schemata") else str(path)
    return [(name, path) for path, name in found.items()]


def _counterexample(found: Found, pair: Pair) -> Counterexample:
    case, difference = found.case, found.difference
    facts: list[str] = []
    for fact in case.all_facts:
        weight, is_repeated = difference.weights.get(fact), difference.weights_are_counts
        facts += [str(Clause(fact, weight=None if is_repeated else weight))] * ((is_repeated and weight) or 1)
    series = [{tuple(map(write_term, m)): n for m, n in each.items()} for each in difference.series or ()]
    monomial = difference.monomial
    return Counterexample(
        facts=tuple(facts),
        item=write_term(difference.item),
        values=difference.values,
        measure=difference.measure,
        monomial=None if monomial is None else tuple(sorted(map(write_term, monomial))),
        words=case.size,
        heads=_heads(case.facts if monomial is None else monomial, case.size) if pair.has_trees else None,
        omitted=tuple(sorted(map(str, case.omitted))),
        provenance=(series[0], series[1]) if series else None,
    )


def _heads(facts: Iterable[Term], words: int | None) -> tuple[int, ...] | None:
    """The head of each word, if the arcs among the facts are a tree."""
    arcs = [arguments(fact) for fact in facts if isinstance(fact, tuple) and predicate_of(fact) == ARC]
    heads = {word: head for head, word in arcs if isinstance(head, int)}
    if not words or len(arcs) != words or heads.keys() != set(range(1, words + 1)):
        return None
    reached: list[Term] = [0]
    for head in reached:
        reached += [word for word in heads if heads[word] == head]
    return tuple(heads[word] for word in range(1, words + 1)) if len(reached) > words else None


def _hints(found: Found, pair: Pair) -> list[str]:
    """What a reader may take the difference for."""
    difference, hints = found.difference, []
    if difference.monomial is not None and all(difference.values):
        hints.append(
            "both have this proof, but not equally often. --semiring boolean or max_plus ignores that."
        )
    elif any(isinstance(variable, Float) for variable in difference.monomial or ()):
        hints.append(
            "each semiring multiplies weights its own way. To calculate with them, use --semiring real."
        )
    for program, other in (pair.programs, pair.programs[::-1]):
        lone = [p for p in program.inputs if p in pair.inputs and p not in other.inputs and p != SIZE]
        hints += [f"only {program.name} has the input {predicate}." for predicate in lone]
    return hints
