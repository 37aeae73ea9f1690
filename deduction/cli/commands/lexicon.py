"""`deduction lexicon`."""

from typing import Annotated

from typer import Option

from deduction.cli.extensible import Encoding, GrammarFile, load_extensible


def command(
    grammar: GrammarFile,
    generation: Annotated[bool, Option("--generation", help="Pad the groups with empty nodes.")] = False,
    encoding: Encoding = None,
) -> None:
    """Print the entries that a grammar's words and groups compile to."""
    print(load_extensible(grammar, encoding).lexicon(generation=generation), end="")
