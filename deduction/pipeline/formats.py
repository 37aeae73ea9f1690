"""The output formats of `parse`."""

import json
from collections.abc import Iterable, Iterator
from dataclasses import dataclass, replace
from itertools import chain
from typing import Any

from deduction.base.errors import DeductionError, LimitError
from deduction.corpora.layouts import Headings
from deduction.grammars import Grammar
from deduction.grammars.trees import json_fields

MAX_STACKED = 500
"""The analyses in one SVG file, which cannot be written before its size is known."""
_PICTURES = ("svg", "html", "latex")
FORESTS = {"forest": "text", **{f"forest-{name}": name for name in ("json", "svg", "html", "dot")}}
"""The formats that give a sentence's packed forest in place of its analyses, each with its notation."""


@dataclass(frozen=True, slots=True)
class Outcome:
    """A piece of output, and what went wrong with its sentence, if anything did."""

    text: str
    problem: str | None = None


def formats_of(parser: Any) -> tuple[str, ...]:
    """The formats of a model or a grammar, its default first."""
    own: tuple[str, ...] = parser.formats
    forests = FORESTS if isinstance(parser, Grammar) and parser.has_forest else ()
    return tuple(dict.fromkeys([*own, *(("json", "arcs") if "conllu" in own else ()), *_PICTURES, *forests]))


def check_format(parser: Any, format: str) -> None:
    if format not in formats_of(parser):
        known = ", ".join(formats_of(parser))
        raise DeductionError(f"{format} is not an output format here. Choose one of: {known}.")


def write_analysis(analysis: Any, format: str) -> str:
    """One analysis as text, up to its final newline."""
    if method := getattr(analysis, f"to_{format}", None):
        return str(method())
    if format == "json":
        return json.dumps(json_fields(analysis), ensure_ascii=False) + "\n"
    from deduction.drawing import draw

    return draw(analysis).render("text") + "\n" if format == "arcs" else draw(analysis).render(format)


def as_document(outcomes: Iterable[Outcome], format: str) -> Iterator[Outcome]:
    """The outcomes with what makes them one file: a page around HTML, and one picture for SVG."""
    format = FORESTS.get(format, format)
    if format == "html":
        from deduction.render.html import PAGE_END, PAGE_START

        yield from chain([Outcome(PAGE_START)], outcomes, [Outcome(PAGE_END)])
    elif format == "svg":
        from deduction.render.svg import stacked

        pictures = []
        for outcome in outcomes:
            pictures += [outcome.text] if outcome.text else []
            if len(pictures) > MAX_STACKED:
                raise LimitError(f"An SVG file holds at most {MAX_STACKED} sentences. Use the format html.")
            yield replace(outcome, text="")
        yield Outcome(stacked(pictures))
    elif format == "conllu":
        headings = Headings()
        yield from (Outcome(headings.thinned(outcome.text), outcome.problem) for outcome in outcomes)
    else:
        yield from outcomes
