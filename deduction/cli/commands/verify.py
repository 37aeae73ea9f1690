"""`deduction verify`."""

import json
from dataclasses import replace
from pathlib import Path
from typing import Annotated

import typer
from typer import Argument, Option


def command(
    first: Annotated[str, Argument(metavar="A", help="A shipped name or a Prolog file.")],
    second: Annotated[str, Argument(metavar="B", help="The program to compare it with.")],
    semiring: Annotated[
        str | None,
        Option(
            "--semiring", "-s", metavar="NAME", help="Such as boolean. Default: every commutative semiring."
        ),
    ] = None,
    goals: Annotated[
        list[str] | None,
        Option("--goal", "-g", metavar="NAME", help="A predicate to compare, such as path/2. Default: goal."),
    ] = None,
    certificates: Annotated[
        list[Path] | None,
        Option("--certificate", metavar="FILE", help="A certificate besides those next to A and B."),
    ] = None,
    facts: Annotated[
        Path | None, Option(metavar="FILE", help="The facts of one more input to test on.")
    ] = None,
    words: Annotated[
        int, Option(metavar="N", help="Test every length of sentence, or of path, up to N.")
    ] = 24,
    seed: Annotated[int, Option(metavar="N", help="Of the random inputs and weights.")] = 0,
    output: Annotated[
        Path | None, Option("--output", "-o", metavar="FILE", help="Save the certificate of the proof.")
    ] = None,
    explain: Annotated[bool, Option("--explain", help="Show the steps of the proof.")] = False,
    as_json: Annotated[bool, Option("--json", help="Print one JSON object.")] = False,
) -> None:
    """Decide whether two programs are equivalent: proved, tested or different."""
    from deduction.base.files import write_text
    from deduction.verification import verify

    verdict = verify(
        first,
        second,
        semiring,
        goals=goals or None,
        certificates=certificates or (),
        facts=facts,
        words=words,
        seed=seed,
        explain=explain or output is not None,
    )
    if output and verdict.certificate:
        write_text(output, verdict.certificate)
    elif output:
        reason = "the proof is no single certificate" if verdict.verdict == "proved" else "there is no proof"
        verdict = replace(verdict, notes=(*verdict.notes, f"{output} was not written: {reason}."))
    verdict = verdict if explain else replace(verdict, explanation=None)
    print(json.dumps(verdict.record(), ensure_ascii=False) if as_json else verdict)
    if not verdict:
        raise typer.Exit(1)
