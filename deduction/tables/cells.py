"""Between the text of a cell and a term. A cell is read by itself, so it means the same in any file."""

import math
import re

from deduction.logic.terms import Float, String, Term
from deduction.logic.writer import write_term

_INTEGER = re.compile(r"0|-?[1-9][0-9]{0,3999}")
_DECIMAL = re.compile(r"-?(?:0|[1-9][0-9]*)(\.[0-9]+)?([eE][-+]?[0-9]+)?")
_FORMULA = re.compile(r"\s*[-=+@＝＋－＠]|[\t\r]")
_NEEDS_QUOTES = re.compile(r'[,;"\t\n\r]|^[\s\d.]|\s$|^$')


def number_in(cell: str) -> int | Float | None:
    """The number that a cell spells plainly. `007`, `+1` and `12E3` are more often codes, and are none."""
    if _INTEGER.fullmatch(cell):
        return int(cell)
    found = _DECIMAL.fullmatch(cell)
    if found and math.isfinite(value := float(cell)) and (found[1] or repr(value) == cell):
        return Float(value)
    return None


def text_in(cell: str) -> str:
    """The text of a cell, without the apostrophe that `cell_of` puts before some."""
    return cell[1:] if cell.startswith("'") and _needs_apostrophe(cell[1:]) else cell


def text_of(term: Term) -> str:
    """An atom or a string as it is, and any other term in Prolog's syntax."""
    if isinstance(term, String):
        return term.text
    return term if isinstance(term, str) else write_term(term)


def cell_of(term: Term) -> str:
    """A term as a cell of CSV or TSV. Text that is like a formula or a number gets an apostrophe."""
    if isinstance(term, int):
        return str(term)
    if isinstance(term, Float) and math.isfinite(term.value):
        return repr(term.value)
    text = repr(term.value) if isinstance(term, Float) else text_of(term)
    text = f"'{text}" if _needs_apostrophe(text) else text
    return '"' + text.replace('"', '""') + '"' if _NEEDS_QUOTES.search(text) else text


def _needs_apostrophe(text: str) -> bool:
    text = text.lstrip("'")
    return bool(_FORMULA.match(text)) or number_in(text) is not None
