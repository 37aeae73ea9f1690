"""Programs, derivations and reports in HTML. Colours are translucent or inherited, so any theme suits."""

import html
import re
from collections import Counter
from collections.abc import Sequence

from deduction.analysis import analyze
from deduction.logic.clauses import Clause
from deduction.logic.program import Program
from deduction.render.arcs import visible
from deduction.transform import Derivation
from deduction.transform.history import Step

PAGE_START = (
    '<!DOCTYPE html>\n<html>\n<meta charset="utf-8">\n<meta name="color-scheme" content="light dark">\n'
    '<title>deduction</title>\n<body style="font-family: sans-serif; margin: 2em">\n'
)
PAGE_END = "</body>\n</html>\n"

MAX_CLAUSES = 200
"""Of a program, as many are shown. Of a step, all are, unless they are more than `_CONTEXT`."""
_CONTEXT = 30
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


def program_html(program: Program) -> str:
    shown = Program(program.clauses[:MAX_CLAUSES], program.inputs, program.optional)
    hidden = len(program.clauses) - len(shown.clauses)
    return f"{_PRE}{_code(str(shown))}{f'% and {hidden:,} more clauses' * bool(hidden)}</pre>\n"


def derivation_html(derivation: Derivation) -> str:
    """The program after each step, with what the step removed and added, and its cost."""
    parts = [_heading(derivation.source.name, derivation.source), program_html(derivation.source)]
    for number, step in enumerate(derivation.steps, 1):
        parts += [_heading(f"{number}. {step.description}", step.after), f"{_PRE}{_changes(step)}</pre>\n"]
    return f"<div>\n{''.join(parts)}</div>\n"


def report_html(verdict: str, text: str) -> str:
    colour = {"proved": _GREEN, "different": _RED}.get(verdict, _AMBER)
    style = f"border-left: 4px solid rgb({colour}); background: rgba({colour}, 0.12); padding: 0.5em 1em"
    return f'<pre style="{style}; white-space: pre-wrap">{escape(text)}</pre>\n'


def _heading(title: str, program: Program) -> str:
    cost = analyze(program)
    orders = f"time O(n<sup>{cost.time_degree}</sup>), space O(n<sup>{cost.space_degree}</sup>)"
    return f'<div><b>{escape(title)}</b> <span style="opacity: 0.7">&emsp;{orders}</span></div>\n'


def _changes(step: Step) -> str:
    added, removed, lines = Counter(step.added), _marked(step.removed, "-", _RED), ""
    for clause in step.after.clauses:
        if added[clause]:
            added[clause] -= 1
            lines, removed = lines + removed + _marked([clause], "+", _GREEN), ""
        elif len(step.after.clauses) <= _CONTEXT:
            lines += f'<div style="opacity: 0.7">  {_code(str(clause))}</div>'
    return lines + removed


def _marked(clauses: Sequence[Clause], sign: str, colour: str) -> str:
    return "".join(
        f'<div style="background: rgba({colour}, 0.2)">{sign} {_code(str(c))}</div>' for c in clauses
    )


def _code(text: str) -> str:
    def token(match: re.Match[str]) -> str:
        if match["variable"]:
            return f'<span style="color: #3b82e6">{escape(match[0])}</span>'
        return f"<b>{match[0]}</b>" if match["neck"] else escape(match[0])

    return _TOKEN.sub(token, text)
