"""NLTK's notation for grammars: what it reads from .cfg and .pcfg files, and what it prints.

The two differ. NLTK prints any label as it is, such as `,` or `VP|<NP-NP>`, and a word as Python's `repr`.
It reads only some labels, and a backslash in a word as itself.
"""

import math
import re
from collections.abc import Collection, Iterator, Mapping
from dataclasses import dataclass
from decimal import Decimal

from deduction.base.errors import DeductionError, Place, suggestion
from deduction.grammars.cfg.productions import Production, Symbol, Terminal

_NAME = r"[\w/][\w/^<>-]*"
# A name may hold "-" and ">", so the left-hand side is matched lazily: "S->NP VP" is a rule too.
_LEFT = re.compile(rf"\s*({_NAME}(?=\s+(?:->|→))|{_NAME}?)\s*(?:->|→)")
_TOKEN = re.compile(rf"""({_NAME})|("[^"]*"|'[^']*')|(\|)|\[([^\]]*)\]|#.*|(\S)""")
_START = re.compile(r"\s*%\s*start\s+(\S+?)\s*(?:\s#.*)?")
_WEIGHT = re.compile(r"\s*([0-9]+\.?[0-9]*|\.[0-9]+)([eE][-+]?[0-9]+)?\s*")

_HEADING = re.compile(r"\s*Grammar with \d+ productions \(start state = (\S*)\)")
_NOT_A_LABEL = re.compile(r"""^(?:'[^'].*'$|".+"$|[‘“]\w|\(['"]\w|\|$|[^\[|]+\[(?:[-+\]]|[^\]]*[=?]))""")
"""A word, a tuple of words, a bar, or a category with features."""
_HASH_RULE = re.compile(r"\s*# -> '[^\s']+'(?: \[[^\]]*\])?")
"""The rule of the Penn tag #, which is no comment."""
_ESCAPE = r"\\(?:[\\'tnr]|x[0-9a-f]{2}|u[0-9a-f]{4}|U00(?:0[0-9a-f]|10)[0-9a-f]{4})"
_REPR = re.compile(rf"""(?:'(?:[^'\\]|{_ESCAPE})*+'|"(?:[^"\\]|{_ESCAPE})*+")(?!\S)""")
_PRINTED_RULE = re.compile(rf"""\s*+(?:\S+ )?->(?: +(?>{_REPR.pattern}|(?:''|[^\s'"|])\S*))*+""")
_CHUNK = re.compile(r"\S{1,1000}")
_PLAIN_CHUNK = re.compile(rf"(?:{_NAME}+|\|)*+(?:[\['\"#].*)?")


@dataclass(frozen=True)
class _Dialect:
    """How one file is to be read."""

    labels: Collection[str]
    """The left-hand sides that NLTK could print but not read."""
    escapes: bool


def read_productions(text: str, file: str) -> tuple[dict[Production, float], str]:
    """The weight of each production, and the start symbol."""
    weights: dict[Production, float] = {}
    start: tuple[str, Place] | None = None
    first: dict[bool, int] = {}
    lines = list(logical_lines(text))
    dialect = _dialect([line for _, line in lines])
    for number, line in lines:
        if heading := _HEADING.fullmatch(line):
            start = heading[1], Place(file, number)
        elif line.lstrip().startswith("%") and _printed_label(line) is None:
            if not (directive := _START.fullmatch(line)):
                raise DeductionError('the only directive is "%start SYMBOL".', Place(file, number))
            start = directive[1], Place(file, number)
        else:
            for production, weight in _rule(line, dialect, file, number):
                first.setdefault(weight is None, number)
                # NLTK finds the same trees however often a rule is written.
                weights[production] = 1.0 if weight is None else weights.get(production, 0.0) + weight
    if not weights:
        raise DeductionError("there is no rule, such as: S -> NP VP | 'hello'", Place(file))
    if len(first) == 2:
        raise DeductionError(
            f"an alternative has no probability, though line {first[False]} has one. "
            "End each with one, such as [0.5].",
            Place(file, first[True]),
        )
    defined = dict.fromkeys(production.lhs for production in weights)
    if start and start[0] not in defined:
        raise DeductionError(
            f"the start symbol {start[0]} has no rule.{suggestion(start[0], defined)}", start[1]
        )
    return weights, start[0] if start else next(iter(defined))


def logical_lines(text: str) -> Iterator[tuple[int, str]]:
    """The lines that say something, each joined with those that continue it."""
    pending: list[str] = []
    began = 0
    for number, line in enumerate(text.removeprefix("\ufeff").split("\n"), 1):
        line = line.rstrip()
        if line.lstrip().startswith("#") and not _HASH_RULE.fullmatch(line):
            continue
        began = began if pending else number
        pending.append(line.removesuffix("\\"))
        if not line.endswith("\\"):
            if joined := " ".join(pending).rstrip():
                yield began, joined
            pending = []
    if joined := " ".join(pending).rstrip():
        yield began, joined


def _dialect(lines: list[str]) -> _Dialect:
    has_heading = any(map(_HEADING.fullmatch, lines))
    labels = {label for label in map(_printed_label, lines) if label is not None}
    if not has_heading and lines and _printed_label(lines[0]) != "":
        labels.discard("")  # Only the root of a Penn tree has no label.
    # By hand, "\times" is a word with a backslash. No word that NLTK prints has a tab or a line break.
    escapes = has_heading or all(
        _PRINTED_RULE.fullmatch(line) and not {"\\t", "\\n", "\\r"} & {*re.findall(r"\\.", line)}
        for line in lines
    )
    return _Dialect({label for label in labels if not re.fullmatch(_NAME, label)}, escapes)


def _printed_label(line: str) -> str | None:
    """The left-hand side, if spaces set it off from the arrow."""
    parts = line.split(maxsplit=2)
    if parts[1:2] in (["->"], ["→"]):
        return None if _NOT_A_LABEL.search(parts[0]) else parts[0]
    return "" if parts[0] == "->" else None


def _rule(line: str, dialect: _Dialect, file: str, number: int) -> Iterator[tuple[Production, float | None]]:
    lhs = _printed_label(line)
    if lhs is not None and lhs in dialect.labels:
        at = len(line) - len(line.lstrip().removeprefix(lhs).lstrip().removeprefix("->").removeprefix("→"))
    elif left := _LEFT.match(line):
        lhs, at = left[1], left.end()
    else:
        raise DeductionError(_not_a_rule(line), Place(file, number, len(line) - len(line.lstrip()) + 1))
    rhs: list[Symbol] = []
    weight = None
    while token := _TOKEN.search(line, at):
        name, word, bar, bracketed, stray = token.groups()
        at = token.end()
        if dialect.labels and (label := _label_at(line, token.start(), dialect.labels)):
            rhs.append(label)
            at = token.start() + len(label)
        elif name:
            rhs.append(name)
        elif word and dialect.escapes and (printed := _REPR.match(line, token.start())):
            rhs.append(Terminal(re.sub(_ESCAPE, _unescaped, printed[0][1:-1])))
            at = printed.end()
        elif word:
            rhs.append(Terminal(word[1:-1]))
        elif bar:
            yield Production(lhs, tuple(rhs)), weight
            rhs, weight = [], None
        elif bracketed is not None:
            place = Place(file, number, token.start(4))
            if weight is not None:
                raise DeductionError('an alternative has one probability. Is a "|" missing?', place)
            weight = _weight(bracketed, place)
        elif stray:
            raise DeductionError(_unexpected(stray), Place(file, number, token.start(5) + 1))
    yield Production(lhs, tuple(rhs)), weight


def _label_at(line: str, at: int, labels: Collection[str]) -> str | None:
    """The label from a treebank that starts here. By hand, a bar or a probability may follow it closely."""
    chunk = _CHUNK.match(line, at)
    assert chunk
    ends = [found.start() for found in re.finditer(r"(?<=.)(?:\|(?!<)|\[[0-9.])|$", chunk[0])]
    for end in reversed(ends):
        if chunk[0][:end] in labels:
            return chunk[0][:end]
    # One that has no rule, as in a grammar that was pruned, derives nothing.
    label = chunk[0][: ends[0]]
    if label.startswith("|") or _PLAIN_CHUNK.fullmatch(label) or _NOT_A_LABEL.search(label):
        return None
    return label


def _unescaped(escape: re.Match[str]) -> str:
    return escape[0].encode().decode("unicode_escape")


_FEATURES = "Here a grammar cannot have features. To parse with features, end the name in .fcfg."


def _weight(text: str, place: Place) -> float:
    if _WEIGHT.fullmatch(text) and float(text) < math.inf:
        return float(text)
    way_out = _FEATURES if "=" in text else "Write a number from zero up, with a decimal point: [0.5]."
    raise DeductionError(f"[{text[:40]}] is not a probability. {way_out}", place)


def _not_a_rule(line: str) -> str:
    if "-->" in line:
        return 'expected "->". If this is a DCG, end the name of the file in .pl.'
    if re.match(rf"\s*{_NAME}\[", line):
        return _FEATURES
    if line.lstrip().startswith("|"):
        return 'a rule cannot start with "|". To continue a rule, end the line before with a backslash.'
    return "expected one nonterminal and an arrow, as in: S -> NP VP | 'hello'"


def _unexpected(character: str) -> str:
    if character in "'\"[":
        return f"this {character} is not closed."
    if character in "‘’“”":
        return f"{character} is a typographic quote. Put a word in straight quotes: 'dog'."
    return (
        f"{character!r} cannot be part of a nonterminal that has no rule. "
        "Put a word in quotes, and give each rule a line."
    )


def write_productions(productions: Mapping[Production, float], start: str, *, weights: bool) -> str:
    """Text that `read_productions` and NLTK read back."""
    lines = [f"%start {start}"]
    for (lhs, rhs), weight in productions.items():
        # NLTK does not read an exponent.
        probability = [f"[{Decimal(repr(weight)):f}]"] if weights else []
        lines.append(" ".join([_written(lhs), "->", *map(_written, rhs), *probability]))
    return "\n".join(lines) + "\n"


def _written(symbol: Symbol) -> str:
    if isinstance(symbol, str):
        if re.fullmatch(_NAME, symbol):
            return symbol
        raise DeductionError(f"NLTK's notation cannot hold the nonterminal {symbol}. Rename it.")
    quote = '"' if "'" in symbol.text else "'"
    if {quote, "\n", "\r"} & set(symbol.text):
        raise DeductionError(
            f"NLTK's notation cannot hold the word {symbol.text}, since it has no escape for a quote or a "
            "line break. Replace the word."
        )
    return f"{quote}{symbol.text}{quote}"
