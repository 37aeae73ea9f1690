"""Prints the answers of `deduction run`, with their proofs and whatever else is asked for."""

import json
import re
import sys
from dataclasses import asdict, dataclass
from math import exp
from typing import Any

from deduction.agenda import DEEPEST, Chart, Proof, room_to_work
from deduction.base.errors import DeductionError
from deduction.base.streams import at_most
from deduction.cli.console import note
from deduction.logic.terms import Predicate, predicate_of
from deduction.logic.translation import read_goal
from deduction.logic.writer import write_term
from deduction.program import Program
from deduction.program.diagnosis import Failure, explain_divergence, explain_failure
from deduction.semirings import semiring_of, value_json, value_text
from deduction.tables import answers_text

_LOG_RANGE = 700
"""The logarithm of a float lies within this."""
_QUOTED_OR_COMMA = re.compile(r"""((['"])(?:\\x[0-9A-F]+\\|\\.|(?!\2)[^\\])*\2|,)(?:(?<=,) )?""")


@dataclass(frozen=True)
class Wanted:
    """What to show besides the values, whether a beam was asked for, and which inputs had tables."""

    proofs: int
    outside: str | None
    gradient: bool
    profile: bool
    pruned: bool
    supplied: list[Predicate]


def show(
    program: Program, chart: Chart, goals: list[str], semiring: str, wanted: Wanted, *, as_json: bool
) -> bool:
    """Print the answers and all else that is wanted, and tell whether there is an answer."""
    if len(goals) > 1 and (wanted.outside or wanted.gradient or wanted.profile):
        raise DeductionError("--outside, --gradient and --profile need one goal. Give it with --goal.")
    algebra = semiring_of(semiring)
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
        failure = None if answers else _failure(program, chart, goals[0], semiring, wanted)
        if as_json:
            record = _record(answers, proofs, more, failure.widest if failure else [])
            print(json.dumps(record, ensure_ascii=False, default=str))
        else:
            _print_text(answers or {goals[0]: algebra.result(algebra.zero)}, proofs, more, semiring)
    if remark := failure.message if failure else explain_divergence(answers, algebra):
        note(remark)
    return bool(answers)


def show_table(
    program: Program, chart: Chart, goals: list[str], semiring: str, wanted: Wanted, delimiter: str
) -> bool:
    """Print the answers as CSV or TSV, and tell whether there is one."""
    if len(goals) > 1:
        goals = [goal for goal in goals if predicate_of(read_goal(goal)) not in program.inputs]
    if len(goals) != 1:
        raise DeductionError("A table holds the answers of one goal. Give it with --goal.")
    with room_to_work(DEEPEST):
        query, answers = read_goal(goals[0], operators=program.operators), chart.columns(goals[0])
        valued = semiring_of(semiring).name != "boolean"
        sys.stdout.writelines(answers_text(query, answers, delimiter, valued=valued))
        if not len(answers):
            note(_failure(program, chart, goals[0], semiring, wanted).message)
    return bool(len(answers))


def _failure(program: Program, chart: Chart, goal: str, semiring: str, wanted: Wanted) -> Failure:
    return explain_failure(
        program, chart, goal, semiring_of(semiring), pruned=wanted.pruned, supplied=wanted.supplied
    )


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
            return f", cost {value_text(-proof.score)}"
        case "probability" if abs(proof.score) < _LOG_RANGE:
            return f", probability {value_text(exp(proof.score))}"
    return f", log-score {value_text(proof.score)}"


def _table(values: dict[str, Any]) -> list[str]:
    width = max((len(text) for text in values if len(text) <= 60), default=0)
    return [f"{text:<{width}}  {value_text(value)}" for text, value in values.items()]


def _record(
    answers: dict[str, Any], proofs: dict[str, list[Proof]], more: dict[str, Any], widest: list[str]
) -> dict[str, Any]:
    record: dict[str, Any] = {
        "answers": [
            {"goal": _compact(text), "value": value_json(value)}
            | ({"proofs": list(map(_proof_record, proofs[text]))} if proofs else {})
            for text, value in answers.items()
        ]
    }
    if "outside" in more:
        record["outside"] = [
            {"item": _compact(t), "value": value_json(v)} for t, v in more["outside"].items()
        ]
    if "gradient" in more:
        record["gradient"] = [{"clause": t, "value": value_json(v)} for t, v in more["gradient"].items()]
    if "profile" in more:
        record["profile"] = [asdict(work) for work in more["profile"].clauses]
    return record | ({"widest": list(map(_compact, widest))} if widest else {})


def _proof_record(proof: Proof) -> dict[str, Any]:
    """A flat list of steps, since readers of JSON limit its nesting."""
    steps = [
        {"level": level, "item": _compact(write_term(step.term)), "weight": value_json(step.origin.weight)}
        | ({"repeated": True} if repeated else {})
        for level, step, repeated in proof.outline()
    ]
    return {"score": value_json(proof.score), "steps": steps}


def _compact(text: str) -> str:
    """A term without spaces after its commas, as Prolog's writeq/1 gives it."""
    return _QUOTED_OR_COMMA.sub(r"\1", text)
