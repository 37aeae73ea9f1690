"""The output formats of `parse`."""

import json
import math
from contextlib import suppress
from typing import Any

from deduction.corpora import Sentence
from deduction.errors import DeductionError
from deduction.render.terminal import arcs_of, draw_arcs


def formats_of(parser: Any) -> tuple[str, ...]:
    """The formats of a model or a grammar, its default first."""
    own: tuple[str, ...] = parser.formats
    return tuple(dict.fromkeys([*own, *(("json", "arcs") if "conllu" in own else ())]))


def check_format(parser: Any, format: str) -> None:
    if format not in formats_of(parser):
        known = ", ".join(formats_of(parser))
        raise DeductionError(f"{format} is not an output format here. Choose one of: {known}.")


def write_analysis(analysis: Any, format: str) -> str:
    """One analysis as text, up to its final newline."""
    if method := getattr(analysis, f"to_{format}", None):
        return str(method())
    if format == "json":
        return _json(analysis)
    return draw_arcs(analysis.forms, arcs_of(analysis)) + "\n"


def _json(tree: Sentence) -> str:
    fields: dict[str, Any] = {"words": tree.forms, "heads": tree.heads, "labels": tree.labels}
    if name := tree.comment("sent_id"):
        fields["sent_id"] = name
    for key, kind in (("rank", int), ("score", float)):
        # The input may carry a comment of the same name that is not a number.
        with suppress(ValueError):
            if math.isfinite(number := kind(tree.comment(key) or "")):
                fields[key] = number
    return json.dumps(fields, ensure_ascii=False) + "\n"
