"""The elements of an SVG picture. It has a background of its own, so it reads on a dark page too."""

import html
import re
import unicodedata
from collections.abc import Iterable, Sequence

from deduction.render.arcs import is_right_to_left, visible

INK, ACCENT, FAINT, PAPER = "#1f2328", "#0a58ca", "#8c959f", "#ffffff"
MARGIN = 14
_SIZE = re.compile(r'<svg [^>]*?width="([\d.]+)" height="([\d.]+)"')


def escape(text: str) -> str:
    return html.escape(visible(text))


def text_width(text: str, size: float) -> float:
    """A generous estimate: the viewer chooses the font."""
    return size * sum(map(_letter_width, text))


def _letter_width(letter: str) -> float:
    if unicodedata.category(letter) in ("Mn", "Me", "Cf"):
        return 0
    if unicodedata.east_asian_width(letter) in "WF":
        return 1.25 if unicodedata.category(letter) == "So" else 1.0
    if letter in "iljtfr.,:;'!|()[] ":
        return 0.38
    return 1.0 if letter in "mwMW@%" else 0.76 if letter.isupper() else 0.64


def element(tag: str, content: str = "", /, **attributes: float | str) -> str:
    """`content` is markup, and the attributes are ours: neither is escaped here."""
    written = "".join(
        f' {name.replace("_", "-")}="{value if isinstance(value, str) else number(value)}"'
        for name, value in attributes.items()
    )
    return f"<{tag}{written}>{content}</{tag}>" if content else f"<{tag}{written}/>"


def number(value: float) -> str:
    return f"{value:.1f}".removesuffix(".0")


def text(x: float, y: float, words: str, size: float, fill: str = INK, **more: float | str) -> str:
    """Centred on x, and written in the direction of its own letters."""
    more |= {"direction": "rtl"} if is_right_to_left([words]) else {}
    return element("text", escape(words), x=x, y=y, font_size=size, fill=fill, **more)


def path(*steps: float | str, stroke: str = INK, fill: str = "none", **more: float | str) -> str:
    outline = " ".join(step if isinstance(step, str) else number(step) for step in steps)
    return element("path", d=outline, stroke=stroke, fill=fill, **more)


def document(width: float, height: float, title: str, elements: Iterable[str]) -> str:
    """The elements use the coordinates from 0 to `width` and `height`; a margin goes around them."""
    width, height = round(width + 2 * MARGIN), round(height + 2 * MARGIN)
    paper = element("rect", x=-MARGIN, y=-MARGIN, width=width, height=height, rx=6, fill=PAPER)
    return _root(width, height, -MARGIN, [element("title", escape(title)), paper, *elements])


def stacked(documents: Sequence[str]) -> str:
    """One picture with the others below one another. A text may hold several, one after another."""
    width, height, placed = 0.0, 0.0, []
    for picture in (one for text in documents for one in re.split(r"(?m)^(?=<svg )", text) if one):
        size = _SIZE.match(picture)
        assert size, "only a picture from `document` has a known size"
        placed.append(element("g", picture, transform=f"translate(0 {number(height)})"))
        width, height = max(width, float(size[1])), height + float(size[2]) + 6
    return _root(width, height, 0, placed)


def _root(width: float, height: float, origin: float, elements: Sequence[str]) -> str:
    root = element(
        "svg",
        "\n".join(["", *elements, ""]),
        xmlns="http://www.w3.org/2000/svg",
        width=width,
        height=height,
        viewBox=" ".join(map(number, (origin, origin, width, height))),
        role="img",
        font_family="Helvetica, Arial, sans-serif",
        text_anchor="middle",
        style="direction: ltr; max-width: none",
    )
    return root + "\n"
