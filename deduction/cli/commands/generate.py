"""`deduction generate`."""

from typing import Annotated

import typer
from typer import Argument, Option

from deduction.base.streams import at_most
from deduction.cli.console import note
from deduction.cli.extensible import TIME_LIMIT, Encoding, GrammarFile, TimeLimit, load_extensible


def command(
    literals: Annotated[
        list[str], Argument(help='A bag, "he argue she", or with arguments, "argue(he, she)".')
    ],
    grammar: GrammarFile,
    top: Annotated[int | None, Option(min=1, metavar="K", help="Stop after K analyses.")] = None,
    format: Annotated[str | None, Option(help="Show the analyses: conllu, json, arcs, ...")] = None,
    time_limit: TimeLimit = TIME_LIMIT,
    encoding: Encoding = None,
) -> None:
    """Generate the sentences that express semantic literals."""
    from deduction.pipeline.formats import Outcome, as_document, check_format, write_analysis

    loaded = load_extensible(grammar, encoding)
    if format:
        check_format(loaded, format)
    analyses = loaded.realize(" ".join(literals), time_limit=time_limit)
    if not analyses:
        note(f"no sentence: {analyses.reason}{'' if str(analyses.reason).endswith('?') else '.'}")
        raise typer.Exit(1)
    chosen = at_most(analyses, top)
    if format:
        written = (Outcome(write_analysis(analysis, format)) for analysis in chosen)
        for outcome in as_document(written, format):
            print(outcome.text, end="")
    else:
        print(*sorted({" ".join(analysis.forms) for analysis in chosen}), sep="\n")
