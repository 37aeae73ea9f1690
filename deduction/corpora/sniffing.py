"""Tells a treebank from text by the first lines of a file, and refuses what is neither."""

import re
from collections.abc import Iterator

from deduction.base.errors import DeductionError, Place
from deduction.base.files import format_suffix
from deduction.corpora.conllu import MAX_SENTENCE_LINES, first_rows
from deduction.corpora.layouts import CONLL_U, guessed_layout

TREEBANK_SUFFIXES = (".conllu", ".conll", ".conllx", ".conllup", ".cupt", ".conll09", ".conll2009", ".malt")

_ID = r'\s*"?[0-9]+([-.][0-9]+)?"?'
_WORD_LINE = re.compile(
    rf"{_ID} *(\t[^\t]*){{3}}|{_ID}( +\S+){{5}} +([0-9]+|_) +\S+ +(_|[0-9]\S*) +\S+\s*$|(?i:ID\tFORM\t)"
)
_FIRST_COLUMN = re.compile(rf"{_ID}\s")
_MARKUP = {
    "trees in Penn brackets": r"\(\s*(?:[A-Z][-A-Z0-9]*\s*)?\([A-Z][-A-Z0-9$]*(?: |$)|\((?:ROOT|TOP|S)$",
    "a table with bars between its columns": r"\| .* \| .* \|$",
    "JSON": r'\[?\{\s*"\w+":',
    "XML": r"<\?xml ",
}
_TAGGED = re.compile(r"\s*\S+ +(?:[A-Z][-A-Z$]+|O|[BI]-\S+|-X-)(?: +(?:[A-Z0-9]\S*|-X-|[a-z:]+)){0,3}\s*")
_DELIMITERS = {"tabs": r"\t", "commas": r",(?! |[0-9]{3}\b)", "semicolons": r";(?! )"}
_ROWS = 20
"""Those that are looked at."""


def first_lines(lines: Iterator[str]) -> list[str]:
    """The lines up to the first with content and, if that could be a table's, some more.

    No more are read of prose, which someone may be typing.
    """
    start, rows = [], 0
    for line in lines:
        start.append(line)
        if _has_content(line):
            rows += 1
            tabular = _TAGGED.fullmatch(line) or any(_width(line, own) > 1 for own in _DELIMITERS.values())
            if rows == _ROWS or (rows == 1 and not tabular):
                break
        if len(start) == MAX_SENTENCE_LINES:
            break
    return start


def is_treebank(start: list[str], file: str) -> bool:
    """Whether a file with these first lines is to be read as columns. Any other table is an error."""
    # A damaged treebank must be reported as one, so its name and its comments count too.
    if format_suffix(file) in TREEBANK_SUFFIXES or any("global.columns" in line for line in start[:2]):
        return True
    rows = list(filter(_has_content, start))
    if not rows:
        return False
    has_metadata = any(line.startswith(("# sent_id", "# text")) for line in start)
    if _WORD_LINE.match(rows[0]) or (has_metadata and _FIRST_COLUMN.match(rows[0])):
        return True
    if guessed_layout(first_rows(start)) != CONLL_U:
        return True
    if kind := _other_format(rows, file):
        raise DeductionError(
            f"this looks like {kind}, not like sentences. Give text alone, or a treebank whose first line "
            'names its columns, as in "# global.columns = FORM XPOS". To parse the lines as they are, give '
            "--input-format text.",
            Place(file, start.index(rows[0]) + 1),
        )
    return False


def _has_content(line: str) -> bool:
    return line.strip()[:1] not in ("", "#") and not line.startswith('"# ')


def _other_format(rows: list[str], file: str) -> str | None:
    for kind, opening in _MARKUP.items():
        if re.match(opening, rows[0].strip()):
            return kind
    named = format_suffix(file) in (".csv", ".tsv", ".tab")
    for name, delimiter in _DELIMITERS.items():
        widths = [_width(row, delimiter) for row in rows]
        # Tabs also serve as spaces, and commas are common in prose, so several rows must be alike.
        alike = len(rows) >= (2 if name == "tabs" else 3) and len(set(widths)) == 1
        ragged = name == "tabs" and len(rows) >= 3 and min(widths) > 1
        if widths[0] > 1 and (named or alike or ragged):
            return f"a table with {name} between its columns"
    tagged = [row for row in rows if _TAGGED.fullmatch(row)]
    alike = len({len(row.split()) for row in rows}) == 1
    if alike and len(tagged) >= max(2, len(rows) / 2) and not all(row.split()[0].isupper() for row in rows):
        return "a table with a word and its tags on each line"
    return None


def _width(line: str, delimiter: str) -> int:
    unquoted = line if delimiter == r"\t" else re.sub(r'"[^"]*"', "x", line)
    return len(re.findall(delimiter, unquoted.strip())) + 1
