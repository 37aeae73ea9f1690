"""A picture in several formats, and the base class of the objects that draw themselves."""

from collections.abc import Callable, Mapping
from pathlib import Path

from deduction.base.errors import DeductionError
from deduction.base.files import PathLike, write_text
from deduction.render import html

SUFFIXES = {".svg": "svg", ".html": "html", ".htm": "html", ".tex": "latex", ".dot": "dot", ".txt": "text"}

FORMATS = tuple(dict.fromkeys(SUFFIXES.values()))

Writers = Mapping[str, Callable[[], str]]


class Picture:
    """A drawing, made when a format is asked for. It shows itself in a notebook, and prints as text."""

    def __init__(self, writers: Writers) -> None:
        self._writers = dict(writers)
        if "svg" in writers:
            self._writers["html"] = lambda: html.figure(writers["svg"]())

    @property
    def formats(self) -> tuple[str, ...]:
        """Those of text, svg, html, latex and dot that this picture has."""
        return tuple(self._writers)

    def render(self, format: str) -> str:
        """The picture in one format. HTML and LaTeX are parts of a document."""
        if format not in self._writers:
            raise DeductionError(f"This picture has no format {format}. It has: {', '.join(self.formats)}.")
        return self._writers[format]()

    def save(self, path: PathLike, format: str | None = None) -> None:
        """Write the format that the name ends in: .svg, .html, .tex, .dot or .txt. HTML is a whole page."""
        format = format or format_of(path)
        text = self.render(format)
        write_text(path, html.PAGE_START + text + html.PAGE_END if format == "html" else text)

    def __str__(self) -> str:
        return self.render("text") if "text" in self._writers else repr(self)

    def __repr__(self) -> str:
        return f"<Picture in {', '.join(self.formats)}>"

    def _repr_html_(self) -> str:
        return self.render("html")


def format_of(path: PathLike) -> str:
    if (suffix := Path(path).suffix.lower()) not in SUFFIXES:
        raise DeductionError(f"{path} names no format. End it in one of {', '.join(SUFFIXES)}, or give one.")
    return SUFFIXES[suffix]


class Displayed:
    """An object with a picture, which `deduction.draw` returns and Jupyter shows."""

    __slots__ = ()

    def _picture(self) -> Picture:
        raise NotImplementedError

    def _repr_html_(self) -> str | None:
        """None lets Jupyter show the plain text of what cannot be drawn, such as a batch."""
        try:
            return self._picture().render("html")
        except DeductionError:
            return None
