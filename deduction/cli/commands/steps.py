"""`deduction steps`."""

from typing import Annotated

from typer import Argument

from deduction.cli.console import note
from deduction.cli.deriving import Goals, Output


def command(
    program: Annotated[str, Argument(metavar="PROGRAM", help="A shipped name or a Prolog file.")],
    numbers: Annotated[
        list[int] | None,
        Argument(metavar="[NUMBER]...", help="Steps to take first, each from the list before it."),
    ] = None,
    output: Output = None,
    goal: Goals = None,
) -> None:
    """List the steps that apply to a program, with their costs, and take them by number."""
    from deduction.transform import Derivation, numbered_clauses

    derivation = Derivation(program, goals=goal or None)
    for number in numbers or ():
        move = derivation.moves().numbered(number)
        print(f"{move.description}\n    from {derivation.cost} to {move.cost}\n")
        derivation = move.derivation
    print(f"{numbered_clauses(derivation.program)}\n\n{derivation.moves()}")
    if output is not None:
        note(f"Wrote {output} and {derivation.save(output)}.")
