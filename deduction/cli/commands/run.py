"""`deduction run`."""

from pathlib import Path
from typing import TYPE_CHECKING, Annotated

import typer
from typer import Argument, Context, Option

from deduction.base.errors import DeductionError
from deduction.cli.console import Counter, note
from deduction.cli.options import refuse_options

if TYPE_CHECKING:
    from deduction.program import Program


_DELIMITERS = {"csv": ",", "tsv": "\t"}
_EXTRAS = "why proofs outside gradient profile"


def command(
    context: Context,
    files: Annotated[
        list[str], Argument(metavar="FILE...", help="Prolog files or shipped names; - is stdin.")
    ],
    goal: Annotated[
        str | None,
        Option("--goal", "-g", metavar="TERM", help="The query, such as 'path(a, X)'. Default: goal."),
    ] = None,
    semiring: Annotated[
        str,
        Option(
            "--semiring",
            "-s",
            metavar="NAME",
            help="boolean, count, real, viterbi, log, max_plus, min_plus, expectation, polynomial, forest, "
            "or K_best with a number for K.",
        ),
    ] = "boolean",
    engine: Annotated[str, Option(metavar="NAME", help="auto, agenda, native or swi.")] = "auto",
    facts: Annotated[
        list[str] | None, Option("--fact", "-f", metavar="FACT", help="One more fact, such as 'size(5)'.")
    ] = None,
    sources: Annotated[
        list[str] | None,
        Option(
            "--facts",
            metavar="NAME=FILE",
            help="Facts from a CSV, TSV or Parquet file; or a folder of NAME.facts or NAME.csv files. "
            "'cost::edge(from, to)=FILE' selects columns.",
        ),
    ] = None,
    format: Annotated[str | None, Option(metavar="NAME", help="text (default), json, csv or tsv.")] = None,
    as_json: Annotated[bool, Option("--json", help="The same as --format json.")] = False,
    why: Annotated[bool, Option("--why", help="Show the best proof of each answer.")] = False,
    proofs: Annotated[int, Option(min=0, metavar="K", help="Show the K best proofs of each answer.")] = 0,
    outside: Annotated[
        str | None, Option(metavar="TERM", help="Show the outside values of the items that match.")
    ] = None,
    gradient: Annotated[bool, Option("--gradient", help="Show the derivative by each weight.")] = False,
    profile: Annotated[
        bool, Option("--profile", help="Show the items and inferences of each clause.")
    ] = False,
    best_first: Annotated[
        bool, Option("--best-first", help="Search best first, and stop at the goal.")
    ] = False,
    estimate: Annotated[
        str | None, Option(metavar="NAME", help="Search by A*, with the predicate NAME(Item, Weight).")
    ] = None,
    beam: Annotated[
        int | None, Option(metavar="K", help="Keep K items of a predicate for each span.")
    ] = None,
    threshold: Annotated[
        float | None,
        Option(metavar="T", help="Drop items whose log-score is T below the best of their span."),
    ] = None,
    em: Annotated[
        Path | None,
        Option(metavar="FILE", help="Fit the weights to the goals in FILE, and print the program."),
    ] = None,
    iterations: Annotated[int, Option(min=0, metavar="N", help="The most iterations of --em.")] = 20,
    given: Annotated[
        list[str] | None, Option(metavar="NAME=1,2", help="For --em: the arguments that a choice depends on.")
    ] = None,
    max_items: Annotated[int | None, Option(metavar="N", help="The most items to derive.")] = None,
    max_inferences: Annotated[int | None, Option(metavar="N", help="The most inferences to make.")] = None,
    max_depth: Annotated[int | None, Option(metavar="N", help="The depth of a term. Default: 500.")] = None,
    side_conditions: Annotated[
        Path | None,
        Option(metavar="FILE", help="Run this file in SWI-Prolog, and let the program call its predicates."),
    ] = None,
    time_limit: Annotated[float, Option(metavar="SECONDS", help="For SWI-Prolog.")] = 60,
    encoding: Annotated[
        str | None, Option(metavar="NAME", help="Of the files, if it is not Unicode.")
    ] = None,
) -> None:
    """Evaluate a program in a semiring."""
    from deduction.cli.answers import Wanted, show, show_table
    from deduction.cli.fitting import fit
    from deduction.program.queries import load_with_facts
    from deduction.swi import side_conditions_in

    if format not in (None, "text", "json", *_DELIMITERS):
        raise DeductionError(f"{format} is not a format. Choose text, json, csv or tsv.")
    if as_json and format not in (None, "json"):
        raise DeductionError("--json excludes --format.")
    as_json, delimiter = as_json or format == "json", _DELIMITERS.get(str(format))
    if delimiter and (em or why or proofs or outside or gradient or profile):
        raise DeductionError(f"--format {format} holds only answers. For anything more, use text or json.")
    _refuse_idle_options(
        context, fitting=em is not None, engine=engine, has_prolog=side_conditions is not None
    )
    conditions = [] if side_conditions is None else side_conditions_in(side_conditions, time_limit)
    program, inputs = load_with_facts(
        files, encoding, facts=facts or (), sources=sources or (), declared=conditions
    )
    stated = {"max_items": max_items, "max_inferences": max_inferences, "max_depth": max_depth}
    limits = {name: value for name, value in stated.items() if value is not None}
    if em is not None:
        if side_conditions or inputs:
            raise DeductionError("--em does not work with --side-conditions, or with facts from tables.")
        fit(program, em, iterations, given or [], limits, encoding, as_json=as_json)
        return
    program, queries = _queries(program, goal)
    chart = program.evaluate(
        semiring,
        inputs,
        goal=queries[0],
        engine=engine,
        best_first=best_first,
        estimate=estimate,
        beam=beam,
        threshold=threshold,
        side_conditions=side_conditions,
        time_limit=time_limit,
        report=Counter(),
        **limits,
    )
    shown = max(proofs, why)
    supplied = [predicate for predicate in program.inputs if str(predicate) in inputs]
    wanted = Wanted(shown, outside, gradient, profile, (beam, threshold) != (None, None), supplied)
    if delimiter:
        answered = show_table(program, chart, queries, semiring, wanted, delimiter)
    else:
        answered = show(program, chart, queries, semiring, wanted, as_json=as_json)
    if not answered and semiring != "count":
        raise typer.Exit(1)


def _refuse_idle_options(context: Context, *, fitting: bool, engine: str, has_prolog: bool) -> None:
    if fitting:
        asking = f"goal semiring engine {_EXTRAS} best_first estimate beam threshold"
        refuse_options(context, asking, "does not apply with --em, which prints the fitted program")
    else:
        refuse_options(context, "iterations given", "applies only with --em")
    if engine != "swi" and not has_prolog:
        refuse_options(context, "time_limit", "applies only with --engine swi or --side-conditions")
    # Whatever is shown besides the answers may come from the agenda.
    if any(context.params[name] for name in _EXTRAS.split()):
        return
    if engine == "native":
        refuse_options(context, "max_items max_inferences max_depth", "does not apply to the engine native")
    elif engine == "swi":
        refuse_options(context, "max_inferences", "does not apply to SWI-Prolog, which has --time-limit")


def _queries(program: "Program", goal: str | None) -> tuple["Program", list[str]]:
    from deduction.program.queries import default_queries, left_out, with_goal

    if goal is None:
        queries = default_queries(program)
        if queries != ["goal"]:
            note("There is no goal/0 and no --goal, so these are all the items.")
            if others := left_out(program, queries):
                note(f"Those of {', '.join(map(str, others))} are left out: ask for them with --goal.")
        return program, queries
    extended, query = with_goal(program, goal)
    if extended is not program:
        note(f"{query} stands for the goal.")
    return extended, [query]
