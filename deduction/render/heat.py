"""Marginals as a heat map: a row for each head, and a column for each dependent."""

from collections.abc import Sequence

import numpy as np
from numpy.typing import NDArray

from deduction.base.errors import DeductionError, LimitError
from deduction.render import svg

MAX_WORDS = 200
_CELL, _FONT = 28, 13
_PALE, _DEEP = np.array([244, 247, 251]), np.array([8, 62, 150])


def check_marginals(marginals: NDArray[np.float64]) -> None:
    if marginals.ndim != 2 or marginals.shape[0] != marginals.shape[1] or len(marginals) < 2:
        raise DeductionError(
            f"A heat map shows the marginals of one sentence, shaped [n+1, n+1], not {list(marginals.shape)}."
        )
    if len(marginals) > MAX_WORDS + 1:
        raise LimitError(f"A heat map has at most {MAX_WORDS} words, not {len(marginals) - 1:,}.")
    if not np.all((marginals > -1e-3) & (marginals < 1 + 1e-3)):
        raise DeductionError(
            "A heat map shows probabilities, from 0 to 1. Draw the marginals, not the scores."
        )


def draw_heat(marginals: NDArray[np.float64], forms: Sequence[str]) -> str:
    heads = ["root", *forms]
    longest = max(svg.text_width(head, _FONT) for head in heads)
    left, top = longest + 26, longest * 0.71 + 34
    width, height = left + _CELL * len(forms), top + _CELL * len(heads)
    elements = [
        svg.text(left + _CELL * len(forms) / 2, 10, "dependent", 11, svg.ACCENT),
        svg.text(-(top + height) / 2, 8, "head", 11, svg.ACCENT, transform="rotate(-90)"),
    ]
    for column, form in enumerate(forms):
        slanted = f"translate({left + _CELL * (column + 0.5):.1f} {top - 6:.1f}) rotate(-45)"
        elements.append(_aligned(form, "start", transform=slanted))
    for row, head in enumerate(heads):
        y = top + _CELL * row
        elements.append(_aligned(head, "end", transform=f"translate({left - 6:.1f} {y + 18:.1f})"))
        for column, form in enumerate(forms, 1):
            if row != column:
                value = float(np.clip(marginals[row, column], 0, 1))
                elements += _cell(left + _CELL * (column - 1), y, value, f"{head} → {form}")
    return svg.document(width + longest * 0.71, height, "Arc marginals", elements)


def _aligned(text: str, anchor: str, transform: str) -> str:
    """In the direction of the page whatever the script, so that `anchor` names the same side."""
    return svg.element(
        "text", svg.escape(text), font_size=_FONT, fill=svg.INK, text_anchor=anchor, transform=transform
    )


def _cell(x: float, y: float, value: float, name: str) -> list[str]:
    colour = "#{:02x}{:02x}{:02x}".format(*np.rint(_PALE + (_DEEP - _PALE) * value).astype(int))
    hint = svg.element("title", svg.escape(f"{name}: {value:.3g}"))
    square = svg.element("rect", hint, x=x, y=y, width=_CELL - 1, height=_CELL - 1, fill=colour)
    if value < 0.05:
        return [square]
    digits = "1" if value >= 0.995 else f"{value:.2f}"[1:]
    return [square, svg.text(x + _CELL / 2, y + 17, digits, 10, svg.PAPER if value > 0.55 else svg.INK)]
