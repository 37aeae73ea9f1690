"""`deduction lexicon`."""

from typing import Annotated

from typer import Option

from deduction.cli.extensible import Encoding, GrammarFile, load_extensible


def command(
    grammar: GrammarFile,
    generation: Annotated[bool, Option("--generation", help="Pad the groups with empty nodes.")] = False,
    table: Annotated[bool, Option("--table", help="Print a table, and not a grammar file.")] = False,
    encoding: Encoding = None,
) -> None:
    """Print the entries that a grammar's words and groups compile to, as a grammar."""
    print(load_extensible(grammar, encoding).lexicon(generation=generation, table=table), end="")
