"""`deduction derive`."""

from pathlib import Path
from typing import Annotated

from typer import Argument

from deduction.cli.console import note
from deduction.cli.deriving import Goals, Output


def command(
    name: Annotated[
        str,
        Argument(metavar="NAME", help="A derived schema, such as split_head; or left_corner or speculation."),
    ],
    program: Annotated[
        str | None,
        Argument(
            metavar="PROGRAM", help="For left_corner and speculation: clauses, a DCG or an NLTK grammar."
        ),
    ] = None,
    output: Output = None,
    goal: Goals = None,
) -> None:
    """Derive a schema by Unfold-Fold, or transform a grammar, showing each step."""
    from deduction.base.files import read_text
    from deduction.grammars.cfg.clauses import as_program, predicate_name
    from deduction.grammars.cfg.notation import read_productions
    from deduction.grammars.loading import is_nltk_file
    from deduction.transform import derive, summary

    if program is not None and is_nltk_file(program):
        productions, start = read_productions(read_text(program), program)
        goals = goal or [f"{predicate_name(start)}/2"]
        derivation = derive(name, as_program(productions, Path(program).stem), goals=goals)
    else:
        derivation = derive(name, program, goals=goal or None)
    print(f"{derivation}\n\n{derivation.program}\n{derivation.cost}")
    if output is not None:
        certificate = derivation.save(output, comment=summary(name))
        note(f"Wrote {output} and {certificate}.")
