"""`deduction optimize`."""

import json
from pathlib import Path
from typing import Annotated

from typer import Argument, Option

from deduction.cli.console import note, progress


def command(
    program: Annotated[str, Argument(metavar="PROGRAM", help="A shipped name or a Prolog file.")],
    output: Annotated[
        Path | None,
        Option("--output", "-o", metavar="FILE", help="Write the result, and its certificate beside it."),
    ] = None,
    goal: Annotated[
        list[str] | None,
        Option(metavar="PREDICATE", help="What must keep its value, such as path/2.  [default: goal]"),
    ] = None,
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
