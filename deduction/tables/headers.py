"""Whether the first row of a table names its columns. CSV has no way to say so."""

import re
from collections.abc import Collection, Sequence

from deduction.tables.cells import number_in

_USUAL = frozenset(
    """from to source target src dst dest destination origin start end head tail left right parent child id
    name key value weight cost distance length score label type node vertex edge subject predicate object
    relation word tag var variable item part code count arg col column field""".split()  # noqa: SIM905
)
_ROWS_COMPARED = 2000


def is_header(first: Sequence[str], body: Sequence[Sequence[str]], names: Collection[str]) -> bool | None:
    """None if nothing tells. `names` are those, in lower case, that the program has for such values."""
    body = [row for row in body[:_ROWS_COMPARED] if row != first]
    columns = [[cell.strip() for cell in column] for column in zip(*body, strict=False)]
    first = [cell.strip() for cell in first]
    numeric = [any(column) and all(_is_number(cell) for cell in column if cell) for column in columns]
    if any(map(_is_number, first)):
        # Columns that have no names are saved by pandas under their numbers.
        numbered = [cell for cell in first if cell]
        has_text = any(not any(map(_is_number, column)) for column in columns)
        return numbered == list(map(str, range(len(numbered)))) and has_text
    known = [_is_name(cell, names) for cell in first if cell]
    if any(numeric) or all(known):
        return True
    if not body or not {cell for column in columns for cell in column}.isdisjoint(filter(None, first)):
        return False
    shapes = [(_shape(cell), set(map(_shape, column))) for cell, column in zip(first, columns, strict=False)]
    if any(known) or all(own not in others for own, others in shapes):
        return True
    if all(own in others and ("9" in own or len(own) == 1) for own, others in shapes):
        return False
    return None


def continues_header(row: Sequence[str], body: Sequence[Sequence[str]]) -> bool:
    """Whether the row below a header has units or more names: a different label above each column of numbers.

    One label alone could be a missing value such as N/A, unless the rest of the row is empty.
    """
    columns = zip(row, zip(*body, strict=False), strict=False)
    labels = [cell for cell, column in columns if all(map(_is_number, column))]
    if len(body) < 2 or not any(labels) or any(re.search("[0-9]", cell) for cell in labels):
        return False
    is_alone = sum(map(bool, row)) == sum(map(bool, labels)) and len(labels) < len(row)
    return is_alone or (all(labels) and len(set(labels)) == len(labels) > 1)


def _is_number(cell: str) -> bool:
    return cell.isdecimal() or number_in(cell.replace(",", ".")) is not None


def _is_name(cell: str, names: Collection[str]) -> bool:
    words = re.findall(r"[a-z]{2,}", re.sub(r"(?<=[a-z])(?=[A-Z])", " ", cell).lower())
    # Values too can be like node1.
    return bool(words) and not cell[-1].isdecimal() and all(word in _USUAL or word in names for word in words)


def _shape(cell: str) -> str:
    """Each run of capitals, of small letters or of digits, as one sign; a run of several letters as two."""
    signs = ("9" if c.isdecimal() else "X" if c.isupper() else "x" if c.isalpha() else c for c in cell[:40])
    return re.sub(r"(.)\1+", r"\1\1", re.sub("9+", "9", "".join(signs)))
