"""Prolog text as tokens."""

import math
import re
import unicodedata
from bisect import bisect_right
from collections.abc import Iterator
from functools import cached_property
from typing import Any

from deduction.base.errors import DeductionError, LimitError, Place
from deduction.logic.terms import Float, String, atom_named, make_list

Token = tuple[str, Any, int, int]
"""Kind, value, start and end. The kind is "name", "variable", "constant", "end", or a punctuation mark."""

MAX_DIGITS = 4000

_ESCAPE = r"\\(?:x[0-9a-fA-F]+\\?|[0-7]+\\?|u[0-9a-fA-F]{4}|U[0-9a-fA-F]{8}|c\s*|.)"
_TOKEN = re.compile(
    rf"""(?:\s+|(?:%|\A\#!)[^\n]*|/\*.*?\*/)*+(?:
      (?P<punctuation>[(),|\[\]{{}}])
    | (?P<word>[A-Za-z_\x80-\U0010ffff][^\s\x00-/:-@\[-^`{{-\x7f]*)
    | (?P<end>\.(?=\s|%|\Z))
    | (?P<code>0'(?:{_ESCAPE}|''|[^\\]))
    | (?P<float>[0-9]+(?:\.[0-9]+(?:[eE][+-]?[0-9]+|Inf)?|[eE][+-]?[0-9]+))
    | (?P<integer>0x[0-9a-fA-F]+|0o[0-7]+|0b[01]+|[0-9]{{1,2}}'[0-9a-zA-Z]+|[0-9]+(?:_[0-9]+)*)
    | (?P<comment>/\*)
    | (?P<symbol>[-+*/\\^<>=~:.?@\#&$]+|[!;])
    | (?P<quoted>(?P<quote>['"`])(?:{_ESCAPE}|(?P=quote){{2}}|(?!(?P=quote))[^\\\n])*+(?P=quote))
    | (?P<other>.)
    | \Z)""",
    re.VERBOSE | re.DOTALL,
)
_ESCAPED = dict(zip("abefnrstv\\'\"`", "\a\b\x1b\f\n\r \t\v\\'\"`", strict=True)) | {"\n": ""}


class Source:
    """A text and the name of its file."""

    def __init__(self, text: str, file: str) -> None:
        self.text = text
        self.file = file

    @cached_property
    def _line_starts(self) -> list[int]:
        return [0, *(found.end() for found in re.finditer("\n", self.text))]

    def place(self, offset: int) -> Place:
        line = bisect_right(self._line_starts, offset)
        return Place(self.file, line, offset - self._line_starts[line - 1] + 1)

    def error(self, message: str, offset: int) -> DeductionError:
        return DeductionError(f"syntax error: {message}", self.place(offset))


def sentences(source: Source) -> Iterator[list[Token]]:
    """The tokens of each term. The last is its full stop, or an "end" without a value if that is missing."""
    tokens: list[Token] = []
    for found in _TOKEN.finditer(source.text):
        kind = found.lastgroup
        if kind is None:
            break
        text = found[kind]
        start, end = found.span(kind)
        if kind == "punctuation":
            tokens.append((text, text, start, end))
        elif kind == "word":
            if not text.isascii():
                _check_letters(source, text, start)
            is_variable = text[0] == "_" or (text[0].isupper() and text[0].isalpha())
            tokens.append(("variable" if is_variable else "name", text, start, end))
        elif kind == "symbol":
            tokens.append(("name", text, start, end))
        elif kind == "end":
            tokens.append(("end", text, start, end))
            yield tokens
            tokens = []
        elif kind == "quoted" and text[0] == "'":
            tokens.append(("name", atom_named(_unquote(source, text, start)), start, end))
        else:
            tokens.append(("constant", _constant(source, kind, text, start), start, end))
    if tokens:
        yield [*tokens, ("end", None, tokens[-1][3], tokens[-1][3])]


def _check_letters(source: Source, text: str, start: int) -> None:
    if text.isidentifier() or all(unicodedata.category(letter)[0] == "S" for letter in text):
        return
    at = next((at for at in range(len(text)) if not ("a" * (at > 0) + text[at]).isidentifier()), 0)
    raise source.error(
        f"unexpected character {text[at]!r} (U+{ord(text[at]):04X}). Put such text in straight 'quotes'.",
        start + at,
    )


def _constant(source: Source, kind: str, text: str, start: int) -> Any:
    if kind == "integer":
        if len(text) > MAX_DIGITS:
            raise LimitError(f"a number may have at most {MAX_DIGITS:,} digits.", source.place(start))
        radix, _, digits = text.rpartition("'")
        try:
            return int(digits, int(radix) if radix else 0 if text[1:2].isalpha() else 10)
        except ValueError:
            raise source.error(f"{text} is not a number.", start) from None
    if kind == "float":
        if text.endswith("Inf"):
            return Float(math.inf)
        if math.isinf(float(text)):
            raise source.error("this number is too large for a float.", start)
        return Float(float(text))
    if kind == "code":
        letter = _unquote(source, f"'{text[2:]}'", start + 1)
        if len(letter) != 1:
            raise source.error("0' must be followed by one character.", start)
        return ord(letter)
    if kind == "quoted":
        content = _unquote(source, text, start)
        return String(content) if text[0] == '"' else make_list(map(ord, content))
    if kind == "comment":
        raise source.error("this comment is never closed with */.", start)
    if text in "'\"`":
        raise source.error(f"this {text} is not closed on its line.", start)
    raise source.error(f"unexpected character {text!r}.", start)


def _unquote(source: Source, text: str, start: int) -> str:
    quote, content = text[0], text[1:-1]
    if "\\" not in content:
        return content.replace(quote * 2, quote)

    def meaning(found: re.Match[str]) -> str:
        escape = found[0][1:]
        if escape in _ESCAPED or escape[0] == "c":
            return _ESCAPED.get(escape, "")
        try:
            digits = escape.rstrip("\\")
            letter = chr(int(digits[1:], 16) if escape[0] in "xuU" else int(digits, 8))
            return letter.encode().decode()  # refuses a surrogate
        except (ValueError, OverflowError):
            message = f"\\{escape} is not an escape sequence. Write \\\\ for a backslash."
            raise source.error(message, start + 1 + found.start()) from None

    return re.sub(f"{_ESCAPE}|{quote}{quote}", meaning, content, flags=re.DOTALL)
