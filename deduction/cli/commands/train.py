"""`deduction train`."""

import logging
import os
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import Annotated, Any

from typer import Argument, Context, Option

from deduction.base.errors import DeductionError
from deduction.base.files import atomic_write, check_output
from deduction.cli.console import note, progress
from deduction.cli.options import refuse_options
from deduction.cli.skipping import skipping


def command(
    context: Context,
    files: Annotated[list[str], Argument(metavar="FILE...", help="The treebank; - is stdin.")],
    output: Annotated[str, Option("--output", "-o", metavar="MODEL", help="The model file to write.")],
    method: Annotated[str, Option(help="features, neural, supertags or chunks.")] = "features",
    schema: Annotated[
        str | None, Option(help="A name or file.  [default: dependent_head; neural: split_head]")
    ] = None,
    dev: Annotated[list[str] | None, Option(metavar="FILE", help="Other trees, to tune on.")] = None,
    passes: Annotated[int | None, Option(min=1, help="Passes over the treebank.")] = None,
    no_lift: Annotated[bool, Option("--no-lift", help="Do not learn to restore crossing arcs.")] = False,
    non_projective: Annotated[
        bool, Option("--non-projective", help="Decode spanning trees, whose arcs may cross.")
    ] = False,
    modifiers: Annotated[str | None, Option(help="Supertags: condition on previous or position.")] = None,
    encoder: Annotated[
        str | None, Option(help="Neural: a name on the hub, or a folder.  [default: XLM-R base]")
    ] = None,
    learning_rate: Annotated[float | None, Option(help="Neural: that of the encoder.")] = None,
    batch_size: Annotated[int | None, Option(min=1, help="Neural: the subwords in a batch.")] = None,
    resume: Annotated[bool, Option("--resume", help="Neural: continue from MODEL.checkpoint.")] = False,
    seed: Annotated[int, Option(min=0, help="The same seed gives the same model.")] = 0,
    encoding: Annotated[str | None, Option(help="Of files without a byte-order mark.")] = None,
    skip_invalid: Annotated[bool, Option("--skip-invalid", help="Skip malformed sentences.")] = False,
) -> None:
    """Learn a parser from a treebank."""
    from deduction.models import train

    if output == "-":
        raise DeductionError("A model is not text for standard output. Give -o the name of a file.")
    if non_projective:
        refuse_options(
            context, "schema no_lift", "does not apply with --non-projective, which decodes spanning trees"
        )
    check_output(output, *files, *(dev or ()), schema)
    is_device = os.path.exists(output) and not os.path.isfile(output)
    checkpoint = f"{output}.checkpoint" if method == "neural" and not is_device else None
    # The file is opened first, so that a place that cannot be written costs no training time.
    with (
        atomic_write(output, binary=True) as stream,
        skipping(skip_invalid) as skip,
        progress() as report,
        _showing_the_log(),
    ):
        options: dict[str, Any] = {
            "schema": schema,
            "dev": dev or None,
            "passes": passes,
            "lift": False if no_lift else None,
            "projective": False if non_projective else None,
            "modifiers": modifiers,
            "encoder": encoder,
            "learning_rate": learning_rate,
            "batch_size": batch_size,
            "checkpoint": checkpoint,
            "resume": resume or None,
            "encoding": encoding,
            "on_error": skip,
        }
        given = {name: value for name, value in options.items() if value is not None}
        model = train(files, method=method, seed=seed, report=report, **given)
        size = stream.write(model.to_bytes())
    if checkpoint:
        Path(checkpoint).unlink(missing_ok=True)
    note(f"Wrote {output} ({size / 1e6:.1f} MB).")
    # A pipe cannot be read again, and malformed sentences have been shown once.
    if method == "features" and dev and all(map(os.path.isfile, dev)):
        scores = model.evaluate(dev, encoding=encoding, on_error=lambda error: None)
        note(f"On the dev trees, with their tags: UAS {scores.uas:.2f}, LAS {scores.las:.2f}.")


class _Notes(logging.Handler):
    """Unlike a `StreamHandler`, it writes to the stream that the progress bar has put in place of stderr."""

    def emit(self, record: logging.LogRecord) -> None:
        note(record.getMessage())


@contextmanager
def _showing_the_log() -> Iterator[None]:
    log, handler = logging.getLogger("deduction"), _Notes()
    level = log.level
    log.addHandler(handler)
    log.setLevel(logging.INFO)
    try:
        yield
    finally:
        log.removeHandler(handler)
        log.setLevel(level)
