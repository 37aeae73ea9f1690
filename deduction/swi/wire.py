"""Terms between Python and the worker, in forms that no operator, flag or locale can change.

To Prolog goes ASCII text without operators, every atom in quotes. Back comes a JSON list with the parts of
a term in postfix order, which needs no recursion: `f(a, 1)` is `["a", 1, ["f", 2], null]`.
"""

import json
import re

from deduction.logic.terms import NIL, Float, String, Term, Var, atom_named
from deduction.logic.writer import write_number

_SPECIAL = re.compile(r"""[^ -~]|['"\\]""")


def _quoted(text: str, quote: str) -> str:
    return quote + _SPECIAL.sub(lambda found: f"\\U{ord(found[0]):08X}", text) + quote


def encode(term: Term) -> str:
    """The text of a term."""
    text: list[str] = []
    numbers: dict[Var, int] = {}
    pending: list[tuple[str, Term | None]] = [("", term)]
    while pending:
        before, part = pending.pop()
        text.append(before)
        if isinstance(part, tuple):
            pending.append((")", None))
            pending += [(",", argument) for argument in part[:1:-1]]
            pending.append((_quoted(part[0], "'") + "(", part[1]))
        elif isinstance(part, str):
            text.append(NIL if part == NIL else _quoted(part, "'"))
        elif isinstance(part, Var):
            text.append(f"_{numbers.setdefault(part, len(numbers))}")
        elif isinstance(part, String):
            text.append(_quoted(part.text, '"'))
        elif part is not None:
            text.append(write_number(part.value if isinstance(part, Float) else part))
    return "".join(text)


def decode(line: str) -> Term:
    """The term on one line of a reply. Its variables are _0, _1 and so on."""
    stack: list[Term] = []
    for part in json.loads(line)[:-1]:
        if isinstance(part, list):
            start = len(stack) - part[1]
            name = atom_named(part[0]["atom"]) if isinstance(part[0], dict) else part[0]
            stack[start:] = [(name, *stack[start:]) if part[1] else name]
        elif not isinstance(part, dict):
            stack.append(part)
        elif "atom" in part:
            stack.append(atom_named(part["atom"]))
        elif "float" in part:
            stack.append(Float(float(part["float"].replace("1.0Inf", "inf").replace("1.5NaN", "nan"))))
        elif "integer" in part:
            stack.append(int(part["integer"], 16))
        else:
            stack.append(String(part["string"]) if "string" in part else Var(f"_{part['variable']}"))
    return stack[0]
