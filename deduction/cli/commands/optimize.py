"""`deduction optimize`."""

import json
import re
from collections.abc import Mapping
from typing import Annotated, Any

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
        list[str] | None,
        Option(metavar="FILE", help="Be cheapest on facts like these: Prolog, or tables as for run."),
    ] = None,
    as_json: Annotated[bool, Option("--json", help="Print one JSON object.")] = False,
) -> None:
    """Search for the cheapest equivalent program."""
    from deduction.program import Program, load
    from deduction.program.queries import load_with_facts
    from deduction.tables import is_table
    from deduction.transform import optimize

    source: str | Program = program
    given: Program | Mapping[str, Any] | None = None
    if facts and all(map(is_table, facts)):
        source, given = load_with_facts([program], sources=facts)
    elif facts and any(map(is_table, facts)):
        raise DeductionError("Give --facts either tables or files of Prolog, not both.")
    elif facts:
        given = load(*facts)
    with progress() as report:
        result = optimize(
            source,
            goals=goal or None,
            seconds=seconds,
            report=report,
            sizes=dict(map(_size, size or ())),
            facts=given,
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
