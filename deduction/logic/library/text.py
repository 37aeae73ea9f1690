"""The predicates on atoms, strings and characters, in the form of `primitives`."""

import re
import sys
from collections.abc import Callable, Iterable, Iterator
from decimal import Decimal
from math import isfinite

from deduction.base.errors import DeductionError, LimitError
from deduction.logic.terms import NIL, Float, String, Term, Var, atom_named, make_list, split_list
from deduction.logic.tokens import Source, sentences
from deduction.logic.writer import write_number, write_term

Rows = Iterable[tuple[Term | None, ...]]
_Maker = Callable[[str], Term]

MAX_TEXT = 1_000_000
"""The characters of a text that is joined from others."""


def wrong(expected: str, term: Term) -> DeductionError:
    """The error for an argument of the wrong type, or without a value."""
    found = "a variable that has no value" if isinstance(term, Var) else write_term(term)[:60]
    return DeductionError(f"expected {expected}, not {found}.")


def integer(term: Term) -> int:
    """An argument that must be an integer."""
    if not isinstance(term, int):
        raise wrong("an integer", term)
    return term


def text_of(term: Term) -> str:
    """The characters of an atom, a string or a number."""
    if isinstance(term, Var | tuple) or term == NIL:
        raise wrong("an atom, a string or a number", term)
    if isinstance(term, Float):
        return _float_text(term.value)
    return term.text if isinstance(term, String) else f"{term}"


def _float_text(value: float) -> str:
    """As SWI-Prolog writes a float: with an exponent from 15 digits on, and no zero before that exponent."""
    if isfinite(value) and value and not 1e-4 <= abs(value) < 1e15:
        mantissa, _, exponent = f"{Decimal(repr(value)).normalize():e}".partition("e")
        return f"{mantissa}{'' if '.' in mantissa else '.0'}e{exponent}"
    return write_number(value)


def _letter(term: Term) -> str:
    if isinstance(term, int) and 0 <= term <= sys.maxunicode and not 0xD800 <= term <= 0xDFFF:
        return chr(term)
    if not (isinstance(term, str) and len(term) == 1):
        raise wrong("a character or its code", term)
    return term


def any_text(term: Term) -> str:
    """As `text_of`, or those of a list of characters or codes."""
    letters, tail = split_list(term)
    return "".join(map(_letter, letters)) if tail == NIL else text_of(term)


def _number(text: str) -> Term | None:
    """The number that a text spells, if any."""
    digits = text[1:] if text[:1] in ("+", "-") else text
    if not re.match("[0-9]", digits):
        return None
    if re.fullmatch(r"[0-9]+r[0-9]+|1\.5NaN|[0-9]+( [0-9]+)+", digits):
        raise DeductionError(f"the number {text} is of a kind that is not supported.")
    try:
        kind, value, _, end = next(sentences(Source(digits, "<text>")))[0]
    except LimitError:
        raise
    except DeductionError:
        return None
    if kind != "constant" or end != len(digits):
        return None
    sign = -1 if text[0] == "-" else 1
    return Float(sign * value.value) if isinstance(value, Float) else sign * integer(value)


def _must_be_number(text: str) -> Term:
    if (number := _number(text.lstrip())) is None:
        raise wrong("the text of a number", String(text))
    return number


def _fitted(argument: Term, text: str, make: _Maker) -> Term:
    """The term for a text. An argument that has a value already may spell it in any type."""
    return argument if not isinstance(argument, Var) and any_text(argument) == text else make(text)


def joined(texts: Iterable[str], separator: str = "") -> str:
    """The texts as one, within the limit."""
    if len(text := separator.join(texts)) > MAX_TEXT:
        raise LimitError(f"a text may have at most {MAX_TEXT:,} characters.")
    return text


def _spelling(letter: _Maker, make: _Maker, read: Callable[[Term], str] = text_of) -> Callable[..., Rows]:
    """`atom_codes/2` and its like: `letter` makes an element of the list, and `make` the constant."""

    def rows(constant: Term, letters: Term) -> Rows:
        if isinstance(constant, Var):
            return [(make(any_text(letters)), None)]
        known, tail = split_list(letters)
        if not any(isinstance(part, Var) for part in (*known, tail)):
            if make is _must_be_number:
                return [(make(any_text(letters)), None)]
            return [()] if any_text(letters) == read(constant) else []
        return [(None, make_list(map(letter, read(constant))))]

    return rows


def _conversion(first: _Maker, second: _Maker) -> Callable[..., Rows]:
    def rows(left: Term, right: Term) -> Rows:
        if isinstance(left, Var):
            return [(first(any_text(right)), None)]
        return [(None, _fitted(right, any_text(left), second))]

    return rows


def _mapping(change: Callable[[str], str], make: _Maker) -> Callable[..., Rows]:
    """A change of case, which keeps the number of characters: ß stays as it is."""

    def rows(source: Term, target: Term) -> Rows:
        text = "".join([change(c) if len(change(c)) == 1 else c for c in text_of(source)])
        return [(None, _fitted(target, text, make))]

    return rows


def _concat(make: _Maker) -> Callable[..., Rows]:
    def rows(left: Term, right: Term, whole: Term) -> Rows:
        if isinstance(whole, Var):
            return [(None, None, make(joined([text_of(left), text_of(right)])))]
        text = text_of(whole)
        cuts: Iterable[int] = range(len(text) + 1)
        if not isinstance(left, Var):
            cuts = [len(text_of(left))]
        elif not isinstance(right, Var):
            cuts = [max(0, len(text) - len(text_of(right)))]
        return ((_fitted(left, text[:at], make), _fitted(right, text[at:], make), None) for at in cuts)

    return rows


def _sub(make: _Maker) -> Callable[..., Rows]:
    def rows(whole: Term, before: Term, length: Term, after: Term, part: Term) -> Rows:
        text = text_of(whole)
        first, size, rest = (None if isinstance(n, Var) else integer(n) for n in (before, length, after))
        if not isinstance(part, Var):
            size = len(text_of(part))
        for start in range(len(text) + 1) if first is None else [first]:
            ends: Iterable[int] = range(start, len(text) + 1)
            if size is not None:
                ends = [start + size]
            elif rest is not None:
                ends = [len(text) - rest]
            for end in ends:
                if 0 <= start <= end <= len(text):
                    yield None, start, end - start, len(text) - end, _fitted(part, text[start:end], make)

    return rows


def _atomic_list_concat(parts: Term, separator: Term, whole: Term) -> Rows:
    known, tail = split_list(parts)
    if tail == NIL and not any(isinstance(part, Var) for part in known):
        return [(None, None, atom_named(joined(map(text_of, known), text_of(separator))))]
    if not text_of(separator):
        raise wrong("a list of atoms, strings and numbers", parts)
    return [(make_list(map(atom_named, text_of(whole).split(text_of(separator)))), None, None)]


def _split_string(whole: Term, separators: Term, padding: Term, _: Term) -> Rows:
    return [(None, None, None, make_list(_fields(*map(any_text, (whole, separators, padding)))))]


def _fields(text: str, separators: str, padding: str) -> Iterator[Term]:
    """Padding is skipped before the end of a field is sought, so separators that also pad count as one."""
    text, start = text.strip(padding), 0
    while start <= len(text):
        while start < len(text) and text[start] in padding:
            start += 1
        end = next((at for at in range(start, len(text)) if text[at] in separators), len(text))
        yield String(text[start:end].rstrip(padding))
        start = end + 1


def _atom_number(atom: Term, number: Term) -> Rows:
    if isinstance(atom, Var) and isinstance(number, int | Float):
        return [(text_of(number), None)]
    if not isinstance(atom, str | String):
        raise wrong("an atom", atom)
    return [] if (value := _number(text_of(atom))) is None else [(None, value)]


def _number_string(number: Term, string: Term) -> Rows:
    if isinstance(string, Var):
        return [(None, String(text_of(number)))]
    return [] if (value := _number(any_text(string).lstrip())) is None else [(value, None)]


def _name(text: str) -> Term:
    return atom_named(text) if (number := _number(text)) is None else number


def _char_code(character: Term, code: Term) -> Rows:
    if isinstance(character, Var):
        return [(_letter(integer(code)), None)]
    return [(None, ord(_letter(text_of(character))))]


def _string_code(position: Term, string: Term, _: Term) -> Rows:
    text, at = any_text(string), integer(position)
    return [(None, None, ord(text[at - 1]))] if 0 < at <= len(text) else []


_CHARACTER_TYPES: dict[Term, Callable[[str], bool]] = {
    "alpha": str.isalpha,
    "alnum": str.isalnum,
    "csym": lambda character: character.isalnum() or character == "_",
    "csymf": lambda character: character.isalpha() or character == "_",
    "digit": lambda character: "0" <= character <= "9",
    "space": lambda character: character.isspace() and character not in "\x1c\x1d\x1e\x1f\x85\xa0",
    "white": lambda character: character in " \t",
    "punct": lambda character: character.isprintable() and not character.isalnum() and character != " ",
    "graph": lambda character: character.isprintable() and character != " ",
    "upper": str.isupper,
    "lower": str.islower,
    "end_of_line": lambda character: character in "\n\r",
}


def _character_type(make: _Maker) -> Callable[..., Rows]:
    def rows(term: Term, kind: Term) -> Rows:
        character = _letter(term.text if isinstance(term, String) else term)
        match kind:
            case ("digit", _):
                return [(None, ("digit", int(character)))] if "0" <= character <= "9" else []
            case (("upper" | "lower") as case, other):
                swapped = character.swapcase()
                if len(swapped) > 1 or not _CHARACTER_TYPES[case](character):
                    return []
                is_it = not isinstance(other, Var) and _letter(other) == swapped
                return [(None, (case, other if is_it else make(swapped)))]
        if kind not in _CHARACTER_TYPES:
            raise wrong(f"one of the types {', '.join(map(str, _CHARACTER_TYPES))}", kind)
        return [()] if _CHARACTER_TYPES[kind](character) else []

    return rows


TEXT: dict[tuple[str, int], Callable[..., Rows]] = {
    ("atom_length", 2): lambda atom, _: [(None, len(any_text(atom)))],
    ("string_length", 2): lambda string, _: [(None, len(any_text(string)))],
    ("atom_chars", 2): _spelling(str, atom_named),
    ("atom_codes", 2): _spelling(ord, atom_named),
    ("string_chars", 2): _spelling(str, String, any_text),
    ("string_codes", 2): _spelling(ord, String, any_text),
    ("number_chars", 2): _spelling(str, _must_be_number),
    ("number_codes", 2): _spelling(ord, _must_be_number),
    ("name", 2): _spelling(ord, _name),
    ("atom_string", 2): _conversion(atom_named, String),
    ("string_to_atom", 2): _conversion(String, atom_named),
    ("text_to_string", 2): lambda text, _: [(None, String(any_text(text)))],
    ("atom_number", 2): _atom_number,
    ("number_string", 2): _number_string,
    ("char_code", 2): _char_code,
    ("string_code", 3): _string_code,
    ("upcase_atom", 2): _mapping(str.upper, atom_named),
    ("downcase_atom", 2): _mapping(str.lower, atom_named),
    ("string_upper", 2): _mapping(str.upper, String),
    ("string_lower", 2): _mapping(str.lower, String),
    ("atom_concat", 3): _concat(atom_named),
    ("string_concat", 3): _concat(String),
    ("sub_atom", 5): _sub(atom_named),
    ("sub_string", 5): _sub(String),
    ("atomic_list_concat", 3): _atomic_list_concat,
    ("atomic_list_concat", 2): lambda parts, whole: [
        (None, row[2]) for row in _atomic_list_concat(parts, "", whole)
    ],
    ("split_string", 4): _split_string,
    ("char_type", 2): _character_type(str),
    ("code_type", 2): _character_type(ord),
}
