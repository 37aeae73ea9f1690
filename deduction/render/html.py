"""Prolog text, its changes and reports in HTML. Colours are translucent or inherited, so any theme suits."""

import html
import re
from collections.abc import Iterable

from deduction.render.arcs import visible

PAGE_START = (
    '<!DOCTYPE html>\n<html>\n<meta charset="utf-8">\n<meta name="color-scheme" content="light dark">\n'
    '<title>deduction</title>\n<body style="font-family: sans-serif; margin: 2em">\n'
)
PAGE_END = "</body>\n</html>\n"

_GREEN, _RED, _AMBER = "46, 160, 67", "248, 81, 73", "210, 153, 34"
_TOKEN = re.compile(
    r"""'(?:\\.|[^'\\])*'|"(?:\\.|[^"\\])*"|(?P<variable>\b[A-Z_]\w*)|(?P<neck>:-|::)|\w+|.""", re.S
)
_PRE = '<pre style="margin: 0.3em 0 1em; line-height: 1.4; overflow-x: auto; background: none">'


def escape(text: str) -> str:
    return "\n".join(html.escape(visible(line)) for line in text.split("\n"))


def figure(svg: str) -> str:
    """A wide picture scrolls, and is not shrunk until it cannot be read."""
    return f'<div style="overflow-x: auto; margin: 0.5em 0">{svg}</div>\n'


def report_html(verdict: str, text: str) -> str:
    colour = {"proved": _GREEN, "different": _RED}.get(verdict, _AMBER)
    style = f"border-left: 4px solid rgb({colour}); background: rgba({colour}, 0.12); padding: 0.5em 1em"
    return f'<pre style="{style}; white-space: pre-wrap">{escape(text)}</pre>\n'


def heading(title: str, time_degree: int, space_degree: int) -> str:
    """A title, with a cost beside it."""
    orders = f"time O(n<sup>{time_degree}</sup>), space O(n<sup>{space_degree}</sup>)"
    return f'<div><b>{escape(title)}</b> <span style="opacity: 0.7">&emsp;{orders}</span></div>\n'


def code_html(text: str) -> str:
    """Prolog text, highlighted."""
    return f"{_PRE}{_code(text)}</pre>\n"


def changes_html(clauses: Iterable[tuple[str, str]]) -> str:
    """Prolog clauses, each after its mark: "+" if it was added, "-" if it was removed, or else " "."""
    styles = {
        "+": f"background: rgba({_GREEN}, 0.2)",
        "-": f"background: rgba({_RED}, 0.2)",
        " ": "opacity: 0.7",
    }
    lines = "".join(f'<div style="{styles[mark]}">{mark} {_code(text)}</div>' for mark, text in clauses)
    return f"{_PRE}{lines}</pre>\n"


def _code(text: str) -> str:
    def token(match: re.Match[str]) -> str:
        if match["variable"]:
            return f'<span style="color: #3b82e6">{escape(match[0])}</span>'
        return f"<b>{match[0]}</b>" if match["neck"] else escape(match[0])

    return _TOKEN.sub(token, text)
