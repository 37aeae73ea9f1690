"""F-structures as attribute-value matrices in text."""

from collections.abc import Iterator
from typing import Any

from rich.cells import cell_len

from deduction.models.chunks.output.fstructures import FStructure


def matrix(structure: FStructure) -> list[str]:
    """The lines for a structure with references. A shared value is tagged with the number of its word."""
    return _lines(structure, set(_references(structure)))


def _references(value: Any) -> Iterator[int]:
    if isinstance(value, dict) and "ref" in value:
        yield value["ref"]
    elif isinstance(value, dict | list):
        for part in value.values() if isinstance(value, dict) else value:
            yield from _references(part)


def _lines(value: Any, shared: set[int]) -> list[str]:
    if isinstance(value, list):
        return _bracketed(
            [line for member in value for line in _lines(member, shared)], "{}", "⎧⎫", "⎪⎪", "⎩⎭"
        )
    if not isinstance(value, dict):
        return ["+" if value is True else str(value)]
    if "ref" in value:
        return [f"#{value['ref']}"]
    attributes = {name: f"'{own}'" if name == "pred" else own for name, own in value.items() if name != "id"}
    width = max(map(len, attributes)) + 1
    rows = [
        line
        for name, own in attributes.items()
        for line in _after(name.upper().ljust(width), _lines(own, shared))
    ]
    return _after(f"#{value['id']} " * (value["id"] in shared), _bracketed(rows, "[]", "⎡⎤", "⎢⎥", "⎣⎦"))


def _after(label: str, lines: list[str]) -> list[str]:
    return [(" " * len(label) if at else label) + line for at, line in enumerate(lines)]


def _bracketed(lines: list[str], single: str, top: str, middle: str, bottom: str) -> list[str]:
    sides = [single] if len(lines) == 1 else [top, *[middle] * (len(lines) - 2), bottom]
    widths = list(map(cell_len, lines))
    widest = max(widths)
    return [
        f"{side[0]}{line}{' ' * (widest - width)}{side[1]}"
        for line, width, side in zip(lines, widths, sides, strict=True)
    ]
