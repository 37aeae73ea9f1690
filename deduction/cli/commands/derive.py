"""`deduction derive`."""

from pathlib import Path
from typing import Annotated

import typer

from deduction.cli.console import note


def command(
    name: Annotated[
        str,
        typer.Argument(metavar="NAME", help="A derived schema, such as split_head or adjacent_head."),
    ],
    output: Annotated[
        Path | None,
        typer.Option(
            "--output", "-o", metavar="FILE", help="Write the result, and its certificate beside it."
        ),
    ] = None,
) -> None:
    """Derive a schema by Unfold-Fold, showing each step."""
    from deduction.transform.recipes import derive, summary

    derivation = derive(name)
    print(f"{derivation}\n\n{derivation.program}\n{derivation.cost}")
    if output is not None:
        certificate = derivation.save(output, comment=summary(name))
        note(f"Wrote {output} and {certificate}.")
