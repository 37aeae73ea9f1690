"""`deduction parse`."""

import math
import sys
from contextlib import nullcontext
from typing import Annotated, Any

import typer
from typer import Argument, Option

from deduction.cli.console import note, progress
from deduction.errors import DeductionError
from deduction.files import atomic_write


def command(
    input: Annotated[str, Argument(help="CoNLL-U, or text with a sentence a line; - is stdin.")],
    model: Annotated[str | None, Option(metavar="FILE", help="A model from `train`.")] = None,
    grammar: Annotated[str | None, Option(metavar="FILE", help="A .pl, .cfg or .pcfg grammar.")] = None,
    output: Annotated[str | None, Option("--output", "-o", metavar="FILE", help="Write here.")] = None,
    format: Annotated[str | None, Option(help="conllu, brackets, json, arcs, svg, html, latex, ...")] = None,
    as_json: Annotated[bool, Option("--json", help="The same as --format json.")] = False,
    top: Annotated[int | None, Option(min=1, metavar="K", help="The K best analyses of each.")] = None,
    every: Annotated[bool, Option("--all", help="Grammar: every analysis, best first.")] = False,
    count: Annotated[bool, Option("--count", help="Grammar: the number of analyses of each.")] = False,
    algorithm: Annotated[str | None, Option(help="CFG, DCG: left_corner (default), earley or cky.")] = None,
    start: Annotated[str | None, Option(metavar="SYMBOL", help="CFG, DCG: the start symbol.")] = None,
    schema: Annotated[str | None, Option(help="Bilexical grammar: the schema to parse with.")] = None,
    time_limit: Annotated[float | None, Option(min=0, help="XDG: seconds for each sentence.")] = None,
    beam: Annotated[int | None, Option(min=1, help="Chunk and supertag models: the beam's width.")] = None,
    rules: Annotated[str | None, Option(metavar="FILE", help="Chunk model: another grammar.")] = None,
    decode: Annotated[str | None, Option(help="Model: viterbi or posterior.")] = None,
    confidence: Annotated[bool, Option("--confidence", help="Model: add confidences to MISC.")] = False,
    keep_heads: Annotated[bool, Option("--keep-heads", help="Model: keep the heads given.")] = False,
    retag: Annotated[bool, Option("--retag", help="Model: replace the tags given.")] = False,
    jobs: Annotated[int, Option("--jobs", "-j", metavar="N", help="Parse in N local processes.")] = 1,
    scheduler: Annotated[str | None, Option(metavar="ADDRESS", help="Parse on a Dask cluster.")] = None,
    input_format: Annotated[str | None, Option(help="conllu or text; detected by default.")] = None,
    encoding: Annotated[str | None, Option(help="Of files without a byte-order mark.")] = None,
    skip_invalid: Annotated[bool, Option("--skip-invalid", help="Skip malformed sentences.")] = False,
) -> None:
    """Parse sentences with a model or a grammar."""
    from deduction.pipeline import parse_file

    if (as_json and format not in (None, "json")) or (every and top):
        raise DeductionError("--json excludes --format, and --all excludes --top.")
    options: dict[str, Any] = {
        "algorithm": algorithm,
        "start": start,
        "schema": schema,
        "time_limit": time_limit,
        "beam": beam,
        "rules": rules,
        "decode": decode,
        "confidence": confidence or None,
        "keep_heads": keep_heads or None,
        "retag": retag or None,
    }
    skipped = unparsed = 0

    def skip(error: DeductionError) -> None:
        nonlocal skipped
        skipped += 1
        note(str(error))

    outcomes = parse_file(
        input,
        model=model,
        grammar=grammar,
        format="json" if as_json else format,
        count=count,
        top=math.inf if every else top,
        input_format=input_format,
        encoding=encoding,
        jobs=jobs,
        scheduler=scheduler,
        on_error=skip if skip_invalid else None,
        **{name: value for name, value in options.items() if value is not None},
    )
    to_file = output not in (None, "-")
    with (
        atomic_write(output) if output and to_file else nullcontext(sys.stdout) as stream,
        progress(wanted=sys.stderr.isatty() and (to_file or not sys.stdout.isatty())) as report,
    ):
        for done, outcome in enumerate(outcomes, 1):
            stream.write(outcome.text)
            report(f"Parsed {done:,}", done, None)
            if outcome.problem:
                unparsed += 1
                note(outcome.problem)
    if skipped:
        note(f"Skipped {skipped:,} malformed sentence{'s' * (skipped > 1)}.")
    if unparsed and not count:
        raise typer.Exit(1)
