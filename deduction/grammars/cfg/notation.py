"""NLTK's notation for grammars, as in its .cfg and .pcfg files."""

import math
import re
from collections.abc import Iterator, Mapping
from decimal import Decimal

from deduction.base.errors import DeductionError, Place, suggestion
from deduction.grammars.cfg.productions import Production, Symbol, Terminal

_NAME = r"[\w/][\w/^<>-]*"
# A name may hold "-" and ">", so the left-hand side is matched lazily: "S->NP VP" is a rule too.
_LEFT = re.compile(rf"\s*({_NAME}(?=\s+(?:->|→))|{_NAME}?)\s*(?:->|→)")
_TOKEN = re.compile(rf"""\s*(?:({_NAME})|("[^"]*"|'[^']*')|(\|)|\[([^\]]*)\]|#.*|(\S))""")
_START = re.compile(rf"\s*%\s*start\s+({_NAME})\s*(?:#.*)?")
_PRINTED = re.compile(r"Grammar with \d+ productions \(start state = (\S+)\)")
"""The first line of a grammar as NLTK prints it."""
_WEIGHT = re.compile(r"\s*([0-9]+\.?[0-9]*|\.[0-9]+)([eE][-+]?[0-9]+)?\s*")


def read_productions(text: str, file: str) -> tuple[dict[Production, float], str]:
    """The weight of each production, and the start symbol."""
    weights: dict[Production, float] = {}
    start: tuple[str, Place] | None = None
    first: dict[bool, int] = {}
    for number, line in _lines(text):
        if printed := _PRINTED.fullmatch(line):
            line = f"%start {printed[1]}"
        if line.lstrip().startswith("%"):
            if not (directive := _START.fullmatch(line)):
                raise DeductionError('the only directive is "%start SYMBOL".', Place(file, number))
            start = directive[1], Place(file, number)
            continue
        for production, weight in _rule(line, file, number):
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


def _lines(text: str) -> Iterator[tuple[int, str]]:
    """The lines that say something, each joined with those that continue it."""
    pending: list[str] = []
    began = 0
    for number, line in enumerate(text.removeprefix("\ufeff").split("\n"), 1):
        line = line.rstrip()
        if line.lstrip().startswith("#"):
            continue
        began = began if pending else number
        pending.append(line.removesuffix("\\"))
        if not line.endswith("\\"):
            if joined := " ".join(pending).rstrip():
                yield began, joined
            pending = []
    if joined := " ".join(pending).rstrip():
        yield began, joined


def _rule(line: str, file: str, number: int) -> Iterator[tuple[Production, float | None]]:
    left = _LEFT.match(line)
    if not left:
        raise DeductionError(_not_a_rule(line), Place(file, number, len(line) - len(line.lstrip()) + 1))
    rhs: list[Symbol] = []
    weight = None
    for token in _TOKEN.finditer(line, left.end()):
        name, word, bar, bracketed, stray = token.groups()
        if name:
            rhs.append(name)
        elif word:
            rhs.append(Terminal(word[1:-1]))
        elif bar:
            yield Production(left[1], tuple(rhs)), weight
            rhs, weight = [], None
        elif bracketed is not None:
            place = Place(file, number, token.start(4))
            if weight is not None:
                raise DeductionError('an alternative has one probability. Is a "|" missing?', place)
            weight = _weight(bracketed, place)
        elif stray:
            raise DeductionError(_unexpected(stray), Place(file, number, token.start(5) + 1))
    yield Production(left[1], tuple(rhs)), weight


_FEATURES = "Feature grammars are not read: write a DCG, whose nonterminals take arguments."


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
    return f"{character!r} cannot be part of a nonterminal. Put a word in quotes, and give each rule a line."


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
