"""`deduction optimize`."""

import json
import re
from typing import Annotated

from typer import Argument, Option

from deduction.base.errors import DeductionError
from deduction.cli.console import note, progress
from deduction.cli.deriving import Goals, Output


def command(
    program: Annotated[str, Argument(metavar="PROGRAM", help="A shipped name or a Prolog file.")],
    output: Output = None,
    goal: Goals = None,
    seconds: Annotated[float, Option(min=0, help="The time budget.")] = 30,
    size: Annotated[
        list[str] | None,
        Option(metavar="LETTER=N", help="Be cheapest when a sort, as analyze names it, has N values."),
    ] = None,
    facts: Annotated[
        list[str] | None, Option(metavar="FILE", help="Be cheapest on facts like these.")
    ] = None,
    as_json: Annotated[bool, Option("--json", help="Print one JSON object.")] = False,
) -> None:
    """Search for the cheapest equivalent program."""
    from deduction.program import load
    from deduction.transform import optimize

    with progress() as report:
        result = optimize(
            program,
            goals=goal or None,
            seconds=seconds,
            report=report,
            sizes=dict(map(_size, size or ())),
            facts=load(*facts) if facts else None,
        )
    note(str(result))
    if as_json:
        print(json.dumps(result.record(), ensure_ascii=False))
    else:
        print(result.program, end="")
    if output is not None:
        note(f"Wrote {output} and {result.save(output)}.")


def _size(text: str) -> tuple[str, int]:
    if not (found := re.fullmatch(r"\s*(\w+)\s*=\s*([0-9][0-9_]{0,15}(?<!_))\s*", text)):
        raise DeductionError(f"--size takes a letter and a whole number, such as n=40, not {text!r}.")
    return found[1], int(found[2].replace("_", ""))
