"""`deduction discover`."""

import json
from pathlib import Path
from typing import Annotated

from typer import Argument, Exit, Option

from deduction.cli.console import note, progress


def command(
    program: Annotated[str, Argument(metavar="PROGRAM", help="A dependency schema, by name or as a file.")],
    output: Annotated[
        Path | None,
        Option("--output", "-o", metavar="DIR", help="Write each schema, its certificate, and an index."),
    ] = None,
    degree: Annotated[int, Option(min=0, help="The highest time degree.")] = 3,
    size: Annotated[int, Option(min=0, help="The most new predicates in a schema.")] = 5,
    seconds: Annotated[float, Option(min=0, help="The time budget.")] = 120,
    every: Annotated[
        bool, Option("--all", help="Also list those with a factor that has no exact description.")
    ] = False,
    as_json: Annotated[bool, Option("--json", help="Print one JSON object.")] = False,
) -> None:
    """Enumerate the schemata that can be derived from one, and say what each can score."""
    from deduction.transform import discover

    with progress() as report:
        found = discover(program, degree=degree, size=size, seconds=seconds, report=report)
    if as_json:
        print(json.dumps(found.record(inexact=every), ensure_ascii=False))
    elif found.listed(inexact=every):
        print(found.table(inexact=every))
    ending = (
        "The time ran out: raise --seconds."
        if found.reason == "time"
        else "A higher --degree or --size may give more."
    )
    note(f"Found {len(found.schemata):,} within degree {degree} and size {size}. {ending}")
    if left_out := len(found.schemata) - len(found.listed(inexact=every)):
        note(f"Not listed: {left_out:,} with a factor that has no exact description. --all lists them.")
    if not found.schemata:
        raise Exit(1)
    if output is not None:
        note(f"Wrote each with its certificate, and {found.save(output, inexact=every)}.")
