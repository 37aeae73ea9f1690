"""What the commands for Extensible Dependency Grammar share."""

from typing import TYPE_CHECKING, Annotated

from typer import Option

from deduction.base.errors import DeductionError, Place

if TYPE_CHECKING:
    from deduction.grammars.xdg import ExtensibleGrammar

GrammarFile = Annotated[str, Option("--grammar", metavar="FILE", help="A grammar with formalism(xdg).")]
TimeLimit = Annotated[float, Option(metavar="SECONDS", help="For each search.")]
Encoding = Annotated[str | None, Option(help="Of a file without a byte-order mark.")]
TIME_LIMIT = 60.0


def load_extensible(path: str, encoding: str | None) -> "ExtensibleGrammar":
    from deduction.grammars import load_grammar
    from deduction.grammars.xdg import ExtensibleGrammar

    grammar = load_grammar(path, encoding=encoding)
    if not isinstance(grammar, ExtensibleGrammar):
        raise DeductionError("this command needs a grammar with formalism(xdg).", Place(path))
    return grammar
