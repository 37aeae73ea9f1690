"""`deduction optimize`."""

import json
from typing import Annotated

from typer import Argument, Option

from deduction.cli.console import note, progress
from deduction.cli.deriving import Goals, Output


def command(
    program: Annotated[str, Argument(metavar="PROGRAM", help="A shipped name or a Prolog file.")],
    output: Output = None,
    goal: Goals = None,
    seconds: Annotated[float, Option(min=0, help="The time budget.")] = 30,
    as_json: Annotated[bool, Option("--json", help="Print one JSON object.")] = False,
) -> None:
    """Search for the cheapest equivalent program."""
    from deduction.transform import optimize

    with progress() as report:
        result = optimize(program, goals=goal or None, seconds=seconds, report=report)
    note(str(result))
    if as_json:
        print(json.dumps(result.record(), ensure_ascii=False))
    else:
        print(result.program, end="")
    if output is not None:
        note(f"Wrote {output} and {result.save(output)}.")
