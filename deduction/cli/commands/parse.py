"""`deduction parse`."""

import gc
import math
import sys
from contextlib import closing
from typing import Annotated, Any

import typer
from typer import Argument, Context, Option

from deduction.base.errors import DeductionError
from deduction.base.files import check_output, format_suffix, open_output
from deduction.cli.console import note, progress
from deduction.cli.options import refuse_options
from deduction.cli.skipping import skipping

_FORMATS = {".json": "json", ".jsonl": "json", ".svg": "svg", ".html": "html", ".tex": "latex"}
"""The format that the name of the output asks for."""


def command(
    context: Context,
    input: Annotated[str, Argument(help="A treebank, or text with a sentence a line; - is stdin.")],
    model: Annotated[str | None, Option(metavar="FILE", help="A model from `train`.")] = None,
    grammar: Annotated[str | None, Option(metavar="FILE", help="A .pl, .cfg or .pcfg grammar.")] = None,
    output: Annotated[str | None, Option("--output", "-o", metavar="FILE", help="Write here.")] = None,
    format: Annotated[
        str | None, Option(help="conllu, brackets, json, arcs, svg, latex, avm, forest, forest-svg, ...")
    ] = None,
    as_json: Annotated[bool, Option("--json", help="The same as --format json.")] = False,
    top: Annotated[int | None, Option(min=1, metavar="K", help="The K best analyses of each.")] = None,
    every: Annotated[bool, Option("--all", help="Grammar: every analysis, best first.")] = False,
    count: Annotated[bool, Option("--count", help="Grammar: the number of analyses of each.")] = False,
    algorithm: Annotated[str | None, Option(help="CFG, DCG: left_corner (default), earley or cky.")] = None,
    start: Annotated[str | None, Option(metavar="SYMBOL", help="CFG, DCG: the start symbol.")] = None,
    schema: Annotated[str | None, Option(help="Bilexical, head automata: the schema.")] = None,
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
    split_sentences: Annotated[
        bool, Option("--split-sentences", help="The input is running text, not a sentence a line.")
    ] = False,
    encoding: Annotated[str | None, Option(help="Of files without a byte-order mark.")] = None,
    skip_invalid: Annotated[bool, Option("--skip-invalid", help="Skip malformed sentences.")] = False,
) -> None:
    """Parse sentences with a model or a grammar."""
    from deduction.pipeline import parse_file

    if (as_json and format not in (None, "json")) or (every and top):
        raise DeductionError("--json excludes --format, and --all excludes --top.")
    if count:
        refuse_options(context, "format as_json", "does not apply with --count, which prints a number a line")
    format = "json" if as_json else format or _FORMATS.get(format_suffix(output or ""))
    if format not in (None, "conllu", "json"):
        refuse_options(context, "confidence", "shows only in the formats conllu and json")
    if model:
        # A batch is many small tuples without cycles, which the collector would scan again and again.
        gc.set_threshold(100_000)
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
    check_output(output, model, grammar, schema, algorithm, rules)
    watched = sys.stderr.isatty() and (output not in (None, "-") or not sys.stdout.isatty())
    unparsed = False
    with skipping(skip_invalid) as skip:
        outcomes = parse_file(
            input,
            model=model,
            grammar=grammar,
            format=format,
            count=count,
            top=math.inf if every else top,
            input_format=input_format,
            split_sentences=split_sentences,
            encoding=encoding,
            jobs=jobs,
            scheduler=scheduler,
            on_error=skip,
            **{name: value for name, value in options.items() if value is not None},
        )
        with closing(outcomes), open_output(output) as stream, progress(wanted=watched) as report:
            for done, outcome in enumerate(outcomes, 1):
                stream.write(outcome.text)
                report(f"Parsed {done:,}", done, None)
                if outcome.problem:
                    unparsed = True
                    note(outcome.problem)
    if unparsed and not count:
        raise typer.Exit(1)
