"""`deduction compile`."""

from typing import Annotated

import typer


def command(
    program: Annotated[str, typer.Argument(metavar="PROGRAM", help="A shipped name or a Prolog file.")],
    goal: Annotated[
        str, typer.Option(metavar="TERM", help='What to compute, such as "path(I, J)".')
    ] = "goal",
) -> None:
    """Print the loops that the native engine generates, as pseudo-code."""
    from deduction.logic.terms import predicate_of
    from deduction.logic.translation import read_goal
    from deduction.native.nests.pseudocode import pseudocode
    from deduction.program import load

    print(pseudocode(load(program), predicate_of(read_goal(goal))), end="")
