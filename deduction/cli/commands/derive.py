"""`deduction derive`."""

from typing import Annotated

import typer

from deduction.cli.console import note
from deduction.cli.deriving import Output


def command(
    name: Annotated[
        str,
        typer.Argument(metavar="NAME", help="A derived schema, such as split_head or adjacent_head."),
    ],
    output: Output = None,
) -> None:
    """Derive a schema by Unfold-Fold, showing each step."""
    from deduction.transform import derive, summary

    derivation = derive(name)
    print(f"{derivation}\n\n{derivation.program}\n{derivation.cost}")
    if output is not None:
        certificate = derivation.save(output, comment=summary(name))
        note(f"Wrote {output} and {certificate}.")
