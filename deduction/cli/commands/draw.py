"""`deduction draw`."""

from collections.abc import Iterable
from typing import Annotated, Any

import typer
from typer import Argument, Context, Option

from deduction.base.errors import DeductionError, Place
from deduction.base.files import check_output, open_output
from deduction.base.streams import at_most
from deduction.cli.console import note
from deduction.cli.options import refuse_options


def command(
    context: Context,
    file: Annotated[
        str, Argument(help="A program or its name, a certificate, or CoNLL-U; - is CoNLL-U on stdin.")
    ],
    output: Annotated[
        str | None, Option("--output", "-o", metavar="FILE", help="Its ending names the format.")
    ] = None,
    format: Annotated[str | None, Option(help="text, svg, html, latex or dot.")] = None,
    proof: Annotated[
        str | None, Option(metavar="GOAL", help="Program: draw the best proof of a goal.")
    ] = None,
    forest: Annotated[
        str | None, Option(metavar="GOAL", help="Program: draw all its proofs, packed.")
    ] = None,
    semiring: Annotated[str, Option(metavar="NAME", help="Program: how weights rank proofs.")] = "viterbi",
    facts: Annotated[
        list[str] | None, Option("--fact", "-f", metavar="FACT", help="Program: one more fact.")
    ] = None,
    first: Annotated[int | None, Option(min=1, metavar="N", help="CoNLL-U: only the first N trees.")] = None,
    encoding: Annotated[str | None, Option(help="Of files without a byte-order mark.")] = None,
) -> None:
    """Draw trees, a program, a derivation, a proof or a forest."""
    from deduction.drawing import draw
    from deduction.pipeline.formats import Outcome, as_document
    from deduction.render import FORMATS, format_of

    to_file = output not in (None, "-")
    format = format or (format_of(str(output)) if to_file else "svg" if forest else "text")
    if format not in FORMATS:
        raise DeductionError(f"{format} is not a format. Choose one of: {', '.join(FORMATS)}.")
    check_output(output, file)
    if proof and forest:
        raise DeductionError("Give --proof or --forest, not both.")
    if forest:
        refuse_options(context, "semiring", "does not apply with --forest, which draws every proof")
    if proof or forest:
        refuse_options(context, "first", "applies only to the trees of a treebank")
        things: Iterable[Any] = [
            _evidence(file, str(proof or forest), bool(proof), semiring, facts, encoding)
        ]
    else:
        refuse_options(context, "semiring facts", "applies only with --proof or --forest")
        things = at_most(_contents(context, file, encoding), first)
    gap = "\n" * (format == "text")
    pictures = (Outcome(gap * bool(n) + draw(thing).render(format)) for n, thing in enumerate(things))
    with open_output(output) as stream:
        for outcome in as_document(pictures, format):
            stream.write(outcome.text)


def _contents(context: Context, file: str, encoding: str | None) -> Iterable[Any]:
    from deduction.corpora import read_conllu
    from deduction.grammars.loading import is_nltk_file
    from deduction.logic.loading import shipped_programs
    from deduction.program import load
    from deduction.transform import Derivation

    if file.lower().endswith(".certificate.pl"):
        refuse_options(context, "first encoding", "does not apply to a certificate")
        return [Derivation.replay(file)]
    if file.lower().endswith(".pl") or file in shipped_programs():
        refuse_options(context, "first", "applies only to the trees of a treebank")
        return [load(file, encoding=encoding)]
    if is_nltk_file(file):
        raise DeductionError("a grammar has no picture. For its trees, use parse with --format.", Place(file))
    return read_conllu(file, encoding=encoding)


def _evidence(
    file: str, goal: str, best: bool, semiring: str, facts: list[str] | None, encoding: str | None
) -> Any:
    from deduction.program.queries import load_with_facts

    program, _ = load_with_facts([file], encoding, facts=facts or ())
    chart = program.evaluate(semiring, engine="agenda")
    if goal not in chart:
        note(f"{goal} has no proof.")
        raise typer.Exit(1)
    return chart.why(goal) if best else chart.forest(goal)
