"""`deduction lexicon`."""

from typing import Annotated

from typer import Option

from deduction.cli.extensible import GrammarFile, load_extensible


def command(
    grammar: GrammarFile,
    generation: Annotated[bool, Option("--generation", help="Pad the groups with empty nodes.")] = False,
) -> None:
    """Print the entries that a grammar's words and groups compile to."""
    print(load_extensible(grammar).lexicon(generation=generation), end="")
