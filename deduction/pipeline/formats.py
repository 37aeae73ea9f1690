"""The output formats of `parse`."""

import json
from typing import Any

from deduction.corpora import Sentence
from deduction.render.terminal import arcs_of, draw_arcs


def formats_of(parser: Any) -> tuple[str, ...]:
    """The formats of a model or a grammar, its default first."""
    own: tuple[str, ...] = parser.formats
    return tuple(dict.fromkeys([*own, *(("json", "arcs") if "conllu" in own else ())]))


def write_analysis(analysis: Any, format: str) -> str:
    """One analysis as text, up to its final newline."""
    if method := getattr(analysis, f"to_{format}", None):
        return str(method())
    if format == "json":
        return _json(analysis)
    return draw_arcs(analysis.forms, arcs_of(analysis)) + "\n"


def _json(tree: Sentence) -> str:
    fields = {"words": tree.forms, "heads": tree.heads, "labels": tree.labels}
    return json.dumps(fields, ensure_ascii=False) + "\n"
