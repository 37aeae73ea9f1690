"""`deduction analyze`."""

import json
from typing import Annotated

import typer


def command(
    program: Annotated[str, typer.Argument(metavar="PROGRAM", help="A shipped name or a Prolog file.")],
    as_json: Annotated[bool, typer.Option("--json", help="Print one JSON object.")] = False,
) -> None:
    """Show the time and space that a program needs, for each clause and in all."""
    from deduction.analysis import analyze
    from deduction.analysis.report import cost_record, cost_table

    cost = analyze(program)
    print(json.dumps(cost_record(cost), ensure_ascii=False) if as_json else cost_table(cost))
