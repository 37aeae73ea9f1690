"""CSV and TSV as spreadsheets and people save them, and Soufflé's files of facts."""

import csv
import re
from collections import Counter
from collections.abc import Callable, Collection, Iterator, Sequence
from itertools import islice
from operator import itemgetter
from typing import Any

from deduction.base.errors import DeductionError, Place
from deduction.base.files import PathLike, display_name, format_suffix, read_lines
from deduction.logic.terms import Predicate
from deduction.tables.cells import number_in
from deduction.tables.headers import continues_header, is_header
from deduction.tables.selection import Selection, remark
from deduction.tables.sheets import Sheet

_DELIMITERS = "\t;,| "
"""Of two that fit as well, the first is taken: the commas in `a;1,5` are decimal."""
_SAMPLED_LINES = 100
_LONGEST_TITLE = 10
"""Rows."""
_PADDED = re.compile(r'"((?:[^"]|"")*)"')
_NAME = re.compile(r"\D{2,}")

_Row = list[str]


def read_souffle(path: PathLike, encoding: str | None, predicate: Predicate, width: int | None) -> Sheet:
    """A row a line, with tabs between the cells, and no header or quotes. All rows have the same `width`."""
    file, lines = display_name(path), list(read_lines(path, encoding))
    numbers = [number for number, line in enumerate(lines, 1) if line.strip(" ")]
    rows = [lines[number - 1].split("\t") for number in numbers]
    width = len(rows[0]) if rows and width is None else width or predicate.arity
    _check_widths(rows, width, width, lambda row: Place(file, numbers[row]))
    return Sheet(Place(file), None, _columns(rows, width), numbers.__getitem__, "\t", verbatim=True)


def read_delimited(
    path: PathLike,
    encoding: str | None,
    predicate: Predicate,
    selection: Selection | None = None,
    names: Collection[str] = (),
) -> Sheet:
    """The table in a file, without titles above it or empty rows and columns. `names` may be its header's."""
    file, lines = display_name(path), list(read_lines(path, encoding))
    if lines and (declared := re.fullmatch(r'"?sep=(.)"?', lines[0])):  # Excel's way to name it.
        lines[0], delimiter = "", declared[1]
    else:
        delimiter = _delimiter(lines, "\t" if format_suffix(path) in (".tsv", ".tab") else ",", predicate)
    numbers, rows = _rows(lines, delimiter, file)
    titles = _titles(rows, numbers, selection, names)
    if titles:
        remark(
            Place(file, numbers[0]),
            f"the table starts on line {numbers[titles]}, and what is above is left out.",
        )
        numbers, rows = numbers[titles:], rows[titles:]
    if len(rows) > 2 and _is_total(rows[-1], rows[-2]):
        remark(Place(file, numbers[-1]), "this row of totals is left out.")
        numbers, rows = numbers[:-1], rows[:-1]
    if not rows:
        width = max(map(int, filter(str.isdecimal, selection.arguments)), default=0) if selection else 0
        header = selection.names if selection and selection.names else None
        width = len(header) if header else max(width, predicate.arity)
        return Sheet(Place(file), header, [[]] * width, numbers.__getitem__, delimiter)
    width = _usual_width(rows)
    # Some programs end a row with a delimiter.
    used = next((n for n in range(width, 0, -1) if any(len(row) >= n and row[n - 1] for row in rows)), width)
    _check_widths(rows, used, width, lambda row: Place(file, numbers[row]))
    columns = [column for column in _columns(rows, width) if selection or any(column)]
    header = None
    if _has_header(rows, Place(file, numbers[0]), predicate, selection, names):
        header = [column[0] for column in columns]
        # Files that were joined have it again.
        kept = [at for at, row in enumerate(rows) if row != rows[0]]
        if kept and continues_header(rows[kept[0]], [rows[at] for at in kept[1:_SAMPLED_LINES]]):
            remark(Place(file, numbers[kept.pop(0)]), "this row is left out, as units or more of the header.")
        columns, numbers = [[column[at] for at in kept] for column in columns], [numbers[at] for at in kept]
    return Sheet(Place(file), header, columns, numbers.__getitem__, delimiter)


def _reader(lines: Sequence[str], delimiter: str, **options: Any) -> Any:
    return csv.reader((f"{line}\n" for line in lines), delimiter=delimiter, skipinitialspace=True, **options)


def _delimiter(lines: list[str], usual: str, predicate: Predicate) -> str:
    """The one that gives most rows the same number of cells."""
    sample = list(
        islice((line[:10_000] for line in lines if line.strip() and line[:2] != "# "), _SAMPLED_LINES)
    )

    def fit(delimiter: str) -> tuple[float, bool]:
        try:
            widths = Counter(map(len, _reader(sample, delimiter)))
        except csv.Error:
            return 0, False
        width, rows = max(
            ((own, count) for own, count in widths.items() if own > 1), key=itemgetter(1), default=(1, 0)
        )
        return rows / widths.total(), width == predicate.arity

    if not sample:
        return usual
    best = max(_DELIMITERS[:-1], key=fit)
    if predicate.arity == 1:  # One column has no delimiter, and its cells may hold any other.
        return best if fit(best)[0] > 0.6 and best != "|" else usual
    return best if fit(best)[0] >= 0.5 or fit(" ")[0] < 0.5 else " "


def _rows(lines: list[str], delimiter: str, file: str) -> tuple[list[int], list[_Row]]:
    """The rows that are not empty, and the line on which each starts. Only quotes keep a cell's padding."""
    text = "\n".join(lines)
    try:
        found = list(_numbered(_reader(lines, delimiter, strict=True), file))
        is_raw = delimiter == "\t" and '"' in text and any("\t" in cell for _, row in found for cell in row)
        is_raw = is_raw and len({line.count("\t") for line in lines if line}) == 1
    except DeductionError:
        if delimiter != "\t":
            raise
        is_raw = True
    if is_raw:  # Many programs write TSV with quotes as ordinary characters.
        found = list(_numbered(_reader(lines, delimiter, quoting=csv.QUOTE_NONE), file))
    rows = list(map(itemgetter(1), found))
    if re.search(
        rf"[^\S\n{delimiter}](?:[{delimiter}]|$)|(?:^|[{delimiter}])[^\S\n {delimiter}]", text, re.MULTILINE
    ):
        quoted = {cell.replace('""', '"') for cell in _PADDED.findall(text)}
        rows = [[cell if cell in quoted else cell.strip() for cell in row] for row in rows]
    return list(map(itemgetter(0), found)), rows


def _numbered(reader: Any, file: str) -> Iterator[tuple[int, _Row]]:
    line = 1
    try:
        for row in reader:
            if "".join(row).strip():
                yield line, row
            line = reader.line_num + 1
    except csv.Error as error:
        raise DeductionError(
            f"this row cannot be read ({error}). Close each quote, and double any quote inside a cell.",
            Place(file, line),
        ) from None


def _titles(rows: list[_Row], numbers: list[int], selection: Selection | None, names: Collection[str]) -> int:
    """How many rows stand above the table."""
    top = rows[: _LONGEST_TITLE + 1]
    if selection and selection.names:
        wanted = {name.casefold() for name in selection.names}
        for at, row in enumerate(top):
            if wanted <= {cell.casefold() for cell in row}:
                return at
    filled = [sum(map(bool, row)) for row in rows[:_SAMPLED_LINES]]
    usual = max(Counter(filled).items(), key=itemgetter(1, 0), default=(0, 0))[0]

    def is_title(at: int) -> bool:
        if rows[at][0].startswith("# "):
            return True
        # The header of one column and the row numbers has one name too, but not in its first cell.
        return filled[at] == 1 < usual and (usual > 2 or bool(rows[at][0]))

    count = next((at for at in range(len(rows)) if at >= len(filled) or not is_title(at)), 0)
    # A header with gaps above a full one names groups of columns.
    has_gaps = count + 2 < len(filled) and filled[count] < usual == filled[count + 1]
    if (
        has_gaps
        and is_header(rows[count + 1], [], names)
        and is_header(rows[count + 1], rows[count + 2 :], names)
    ):
        return count + 1
    # What an empty row sets apart is a title too, if a header comes after that and not before.
    gap = next((at for at in range(count + 1, len(top)) if numbers[at] > numbers[at - 1] + 1), None)
    if gap is not None and gap + 1 < len(rows):
        below = rows[gap + 1 : gap + _SAMPLED_LINES]
        is_prose = all(" " in row[0] for row in rows[count:gap]) and not any(" " in row[0] for row in below)
        if (is_prose or filled[count] != usual) and is_header(rows[gap], below, names) is not False:
            return gap
        if gap - count <= 3 and is_header(rows[gap], below, names) and is_header(rows[gap], [], names):
            return gap
    return count


def _is_total(last: _Row, before: _Row) -> bool:
    """Whether the last row is called a total, and has a gap or a name where the row before has not."""
    if not re.fullmatch(r"(?:Grand )?(?:Totals?|TOTALS?|Sum|SUM):?", last[0]):
        return False
    return number_in(before[0]) is not None or sum(map(bool, last)) < sum(map(bool, before))


def _has_header(
    rows: list[_Row], place: Place, predicate: Predicate, selection: Selection | None, names: Collection[str]
) -> bool:
    if selection:
        return bool(selection.names)
    if (verdict := is_header(rows[0], rows[1:], names)) is not None:
        if not verdict and len(rows) == 1 and all(_NAME.fullmatch(cell) for cell in rows[0]):
            remark(place, "the only row is read as a fact. If it is a header, select the columns by name.")
        return verdict
    numbers = ", ".join(str(number + 1) for number in range(predicate.arity))
    remark(
        place,
        f"this row ({', '.join(rows[0])[:60]}) could be a header or a fact, and is taken as the header. "
        f"If it is a fact, select the columns by number: --facts '{predicate.name}({numbers})={place.file}'.",
    )
    return True


def _usual_width(rows: list[_Row]) -> int:
    """That of most rows, or of the first if as many have that."""
    return Counter(map(len, rows)).most_common(1)[0][0]


def _check_widths(rows: list[_Row], least: int, width: int, place_of: Callable[[int], Place]) -> None:
    """Rows of `least` cells or more are filled up. Cells past the `width` must be empty."""
    if set(map(len, rows)) <= {width}:
        return
    for at, row in enumerate(rows):
        if len(row) < least or any(row[width:]):
            raise DeductionError(
                f"this row has {len(row)} cell{'s' * (len(row) != 1)}, and should have {least}. Correct or "
                "remove it. In CSV, put quotes around a cell that holds the delimiter.",
                place_of(at),
            )
        row += [""] * (width - len(row))


def _columns(rows: list[_Row], width: int) -> list[list[str]]:
    return [list(map(itemgetter(at), rows)) for at in range(width)]
