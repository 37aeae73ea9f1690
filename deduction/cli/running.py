"""What `deduction run` reads, and how it prints a chart."""

import json
import re
from collections.abc import Sequence
from dataclasses import asdict, dataclass
from math import exp, inf, isfinite
from pathlib import Path
from typing import Any

from deduction.agenda import DEEPEST, Chart, Evaluator, Limits, Proof, fit_weights, room_to_work
from deduction.base.errors import DeductionError
from deduction.base.files import display_name, read_text
from deduction.base.streams import at_most
from deduction.cli.console import note
from deduction.logic.clause_sets import GOAL
from deduction.logic.loading import assemble, operators_of, read_file
from deduction.logic.reader import read_one, read_terms
from deduction.logic.terms import NIL, Predicate, Var, arguments, compound, predicate_of, subterms, variables
from deduction.logic.translation import read_goal, translate
from deduction.logic.writer import write_term
from deduction.program import Program, load
from deduction.semirings import semiring_of
from deduction.semirings.structured import Packed
from deduction.swi import side_conditions_in

_LOG_RANGE = 700
"""The logarithm of a float lies within this."""
_QUOTED_OR_COMMA = re.compile(r"""((['"])(?:\\x[0-9A-F]+\\|\\.|(?!\2)[^\\])*\2|,)(?:(?<=,) )?""")


@dataclass(frozen=True)
class Wanted:
    """What to show besides the values, and whether a beam was asked for."""

    proofs: int
    outside: str | None
    gradient: bool
    profile: bool
    pruned: bool


def side_conditions(path: Path | None, time_limit: float, *, refused: bool) -> list[Predicate]:
    """The predicates of --side-conditions, which a program may call without declaring them."""
    if path is not None and refused:
        raise DeductionError("--em does not work with --side-conditions.")
    return [] if path is None else side_conditions_in(path, time_limit)


def read_program_with(
    files: list[str], facts: list[str], encoding: str | None, conditions: Sequence[Predicate] = ()
) -> Program:
    """The files as one program, with the facts from the command line."""
    parts = [read_file(file, encoding) for file in files]
    operators = operators_of(parts)
    clauses = [clause for fact in facts for clause in translate(read_one(fact, "--fact", operators))]
    return load(assemble([*parts, Program(tuple(clauses), tuple(conditions))]))


def with_goal(program: Program, goal: str) -> tuple[Program, str]:
    """The program and its query. Anything but one of its atoms becomes `answer(Variables) :- Goal`."""
    goal = goal.strip().removeprefix("?-")
    read, own = read_one(goal, "--goal", program.operators), {*program.definitions, *program.inputs}
    if predicate_of(read.term) in own or predicate_of(read.term).name == "phrase":
        return program, write_term(read_goal(goal, "--goal", program.operators))
    name = "answer"
    while any(predicate.name == name for predicate in own):
        name += "_"
    head = compound(name, [variable for variable in variables(read.term) if variable.name[0] != "_"])
    program = load(program, Program(tuple(translate(read._replace(term=(":-", head, read.term))))))
    note(f"{write_term(head)} stands for the goal.")
    return program, write_term(head)


def default_queries(program: Program) -> list[str]:
    """`goal`; for a program without it, every predicate that needs no argument given."""
    if GOAL in program.definitions or GOAL in program.inputs:
        return [GOAL.name]
    found = [predicate for predicate in Evaluator(program).bottom_up() if predicate in program.definitions]
    if not found:
        raise DeductionError(f"{program.name} does not define goal/0. Give a query with --goal.")
    note("There is no goal/0 and no --goal, so these are all the items.")
    return [write_term(compound(name, [Var(f"X{at}") for at in range(arity)])) for name, arity in found]


def show(
    program: Program, chart: Chart, goals: list[str], semiring: str, wanted: Wanted, *, as_json: bool
) -> bool:
    """Print the answers and all else that is wanted, and tell whether there is an answer."""
    if len(goals) > 1 and (wanted.outside or wanted.gradient or wanted.profile):
        raise DeductionError("--outside, --gradient and --profile need one goal. Give it with --goal.")
    with room_to_work(DEEPEST):
        answers = {text: value for goal in goals for text, value in chart.answers(goal).items()}
        proofs = {text: list(at_most(chart.proofs(text), wanted.proofs)) for text in answers if wanted.proofs}
        more: dict[str, Any] = {}
        if wanted.outside is not None:
            more["outside"] = chart.outsides(
                write_term(read_goal(wanted.outside, "--outside", program.operators))
            )
        if wanted.gradient:
            more["gradient"] = chart.gradient()
        if wanted.profile:
            more["profile"] = chart.profile()
        vanished = not answers and bool(chart.forest().goals)
        widest = [] if answers or vanished else chart.widest()
        if as_json:
            print(json.dumps(_record(answers, proofs, more, widest), ensure_ascii=False, default=str))
        else:
            _print_text(answers or {goals[0]: _zero(semiring)}, proofs, more, semiring)
        if vanished:
            small = ", or too small for a float: log and max_plus reach further" * (
                semiring in ("real", "viterbi")
            )
            note(f"{goals[0]} has proofs, but their value is zero{small}.")
        elif not answers:
            came = "".join([" The widest items derived:", *(f"\n  {item}" for item in widest)])
            causes = _unknown_atoms(program, goals[0]) + _empty_inputs(program, goals[0])
            where = " within the beam" if wanted.pruned else ""
            note(f"{goals[0]} has no proof{where}.{causes}{came if widest else ''}")
    _note_divergence(answers, semiring)
    return bool(answers)


def _unknown_atoms(program: Program, goal: str) -> str:
    asked = [part for part in subterms(*arguments(read_goal(goal))) if isinstance(part, str) and part != NIL]
    known = {
        part for c in program.clauses if asked for part in subterms(c.head, *c.body) if isinstance(part, str)
    }
    unknown = [write_term(atom) for atom in dict.fromkeys(asked) if atom not in known]
    return f" No clause mentions {' or '.join(unknown[:5])}." if unknown else ""


def _empty_inputs(program: Program, goal: str) -> str:
    needed = (
        program.reachable([predicate_of(read_goal(goal))]) - program.optional - program.definitions.keys()
    )
    empty = [str(predicate) for predicate in program.inputs if predicate in needed]
    return (
        f" There are no facts of {' or '.join(empty)}: give them in a file or with --fact." if empty else ""
    )


def _zero(semiring: str) -> Any:
    algebra = semiring_of(semiring)
    return algebra.result(algebra.zero)


def _note_divergence(answers: dict[str, Any], semiring: str) -> None:
    algebra = semiring_of(semiring)
    infinite = [
        text for text, value in answers.items() if algebra.infinity is not None and value == algebra.infinity
    ]
    if infinite:
        cause = (
            "has infinitely many proofs"
            if semiring == "count"
            else "diverges: a cycle improves it without end"
            if algebra.settles
            else "diverges: the sum over its proofs is infinite, or too large for a float"
        )
        note(f"{infinite[0]} {cause}." + f" So do {len(infinite) - 1:,} more." * (len(infinite) > 1))


def _print_text(
    answers: dict[str, Any], proofs: dict[str, list[Proof]], more: dict[str, Any], semiring: str
) -> None:
    for line, text in zip(_table(answers), answers, strict=True):
        print(line)
        for rank, proof in enumerate(proofs.get(text, ()), 1):
            print(f"\nproof {rank}{_worth(proof, semiring)}:" if len(proofs[text]) > 1 else "")
            print(proof)
        if proofs and text != next(reversed(answers)):
            print()
    for title, content in more.items():
        print(f"\n{title}:", *(_table(content) if isinstance(content, dict) else [content]), sep="\n")


def _worth(proof: Proof, semiring: str) -> str:
    match semiring_of(semiring).scale:
        case None:
            return ""
        case "cost":
            return f", cost {_text(-proof.score)}"
        case "probability" if abs(proof.score) < _LOG_RANGE:
            return f", probability {_text(exp(proof.score))}"
    return f", log-score {_text(proof.score)}"


def _table(values: dict[str, Any]) -> list[str]:
    width = max((len(text) for text in values if len(text) <= 60), default=0)
    return [f"{text:<{width}}  {_text(value)}" for text, value in values.items()]


def _text(value: Any) -> str:
    if isinstance(value, bool):
        return str(value).lower()
    if isinstance(value, float):
        return {inf: "infinity", -inf: "-infinity"}.get(value) or f"{value + 0.0:.12g}"
    return f"[{', '.join(map(_text, value))}]" if isinstance(value, tuple) else str(value)


def _record(
    answers: dict[str, Any], proofs: dict[str, list[Proof]], more: dict[str, Any], widest: list[str]
) -> dict[str, Any]:
    record: dict[str, Any] = {
        "answers": [
            {"goal": _compact(text), "value": _plain(value)}
            | ({"proofs": list(map(_proof_record, proofs[text]))} if proofs else {})
            for text, value in answers.items()
        ]
    }
    if "outside" in more:
        record["outside"] = [{"item": _compact(t), "value": _plain(v)} for t, v in more["outside"].items()]
    if "gradient" in more:
        record["gradient"] = [{"clause": t, "value": _plain(v)} for t, v in more["gradient"].items()]
    if "profile" in more:
        record["profile"] = [asdict(work) for work in more["profile"].clauses]
    return record | ({"widest": list(map(_compact, widest))} if widest else {})


def _proof_record(proof: Proof) -> dict[str, Any]:
    """A flat list of steps, since readers of JSON limit its nesting."""
    steps = [
        {"level": level, "item": _compact(write_term(step.term)), "weight": _plain(step.origin.weight)}
        | ({"repeated": True} if repeated else {})
        for level, step, repeated in proof.outline()
    ]
    return {"score": _plain(proof.score), "steps": steps}


def _compact(text: str) -> str:
    """A term without spaces after its commas, as Prolog's writeq/1 gives it."""
    return _QUOTED_OR_COMMA.sub(r"\1", text)


def _plain(value: Any) -> Any:
    """JSON has no infinity. Both Python's `float` and JavaScript's `Number` read these strings."""
    if isinstance(value, float) and not isfinite(value):
        return json.dumps(value)
    if isinstance(value, Packed):
        return {"proofs": value.count}
    return list(map(_plain, value)) if isinstance(value, tuple) else value


def fit(
    program: Program,
    path: Path,
    iterations: int,
    given: list[str],
    limits: dict[str, int],
    encoding: str | None,
    *,
    as_json: bool,
) -> None:
    """Print the program with the weights that EM finds for the goals in a file."""
    reads = read_terms(read_text(path, encoding), display_name(path), program.operators)
    examples = [write_term(read.term) for read in reads]
    result = fit_weights(
        program, examples, iterations=iterations, given=dict(map(_given, given)), limits=Limits(**limits)
    )
    for iteration, likelihood in enumerate(result.log_likelihoods):
        note(f"iteration {iteration}: log-likelihood {likelihood:.6f}")
    if as_json:
        record = {"program": str(result.program), "log_likelihoods": result.log_likelihoods}
        print(json.dumps(record, ensure_ascii=False))
    else:
        print(result.program, end="")


def _given(text: str) -> tuple[str, list[int]]:
    if not (found := re.fullmatch(r"(.+)=((?:[0-9]{1,4},?)*)", text)):
        raise DeductionError(f"--given takes a predicate and its arguments, such as emit=1, not {text!r}.")
    return found[1], [int(number) for number in found[2].split(",") if number]
