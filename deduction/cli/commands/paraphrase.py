"""`deduction paraphrase`."""

from typing import Annotated

import typer
from typer import Argument

from deduction.cli.console import note
from deduction.cli.extensible import TIME_LIMIT, Encoding, GrammarFile, TimeLimit, load_extensible


def command(
    sentence: Annotated[list[str], Argument(help="The words.")],
    grammar: GrammarFile,
    time_limit: TimeLimit = TIME_LIMIT,
    encoding: Encoding = None,
) -> None:
    """Parse a sentence, and generate all that mean the same."""
    loaded, text = load_extensible(grammar, encoding), " ".join(sentence)
    sentences = loaded.paraphrase(text, time_limit=time_limit)
    if not sentences:
        note(f"no parse: {loaded.parse(text, time_limit=time_limit).reason}.")
        raise typer.Exit(1)
    print(*sentences, sep="\n")
