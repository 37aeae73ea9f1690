"""Reading a grammar file of any formalism."""

import os
import re
from importlib import import_module
from typing import Any

from deduction.base.errors import DeductionError, Place, suggestion
from deduction.base.files import PathLike, display_name, format_suffix, read_text
from deduction.grammars.base import Grammar
from deduction.logic.tokens import Source, sentences

FORMALISMS = ("bilexical", "cfg", "gdg", "head_automata", "pseudo_projective", "xdg")
"""Each is a subpackage with a function `read(text, file) -> Grammar`."""

NLTK_SUFFIXES = (".cfg", ".pcfg", ".fcfg")
_FEATURES = re.compile(r"""^[^#'"\n]*\w\[\s*(?:[+-][^\W\d]|\w+\s*=)""", re.MULTILINE)
"""A category with a feature, outside comments and words."""


def load_grammar(path: PathLike, *, encoding: str | None = None) -> Grammar[Any]:
    """Read a grammar: a Prolog file that names its formalism, a DCG, or NLTK's .cfg, .pcfg or .fcfg."""
    name = display_name(path)
    try:
        text = read_text(path, encoding)
    except DeductionError:
        # NLTK itself reads a grammar that is not UTF-8 as Latin-1.
        if encoding or not is_nltk_file(name) or not os.path.isfile(path):
            raise
        text = read_text(path, "latin-1")
        if not text.encode("latin-1", "ignore").decode("utf-8", "ignore").isascii():
            # This is UTF-8 with some damage, and Latin-1 would garble its other accents.
            raise
    return read_grammar(text, name)


def read_grammar(text: str, file: str) -> Grammar[Any]:
    """A grammar from the text of the file named `file`."""
    if not is_nltk_grammar(text, file):
        formalism = _formalism(Source(text, file))
    elif format_suffix(file) == ".fcfg" or _FEATURES.search(text):
        formalism = "features"
    else:
        formalism = "cfg"
    grammar: Grammar[Any] = import_module(f"deduction.grammars.{formalism}").read(text, file)
    grammar.source = (text, file)
    return grammar


def is_nltk_file(file: str) -> bool:
    return format_suffix(file) in NLTK_SUFFIXES


def is_nltk_grammar(text: str, file: str) -> bool:
    """By the name of the file or, under a name such as grammar.txt, by a rule and no sign of Prolog."""
    if is_nltk_file(file) or re.match(r"\s*Grammar with \d+ productions", text):
        return True
    return (
        format_suffix(file) != ".pl"
        and not re.search(r"(?<!['\"])-->|formalism\(", text)
        and bool(re.search(r"^[ \t]*\w(?:\S{0,200}|[^\s\[]{0,200}\[.{0,500}\])[ \t]*->", text, re.MULTILINE))
    )


def _formalism(source: Source) -> str:
    """Found among the tokens, since each formalism reads with operators of its own."""
    has_dcg_rule = False
    named: tuple[str, Place] | None = None
    for tokens in sentences(source):
        values = [value for _, value, _, _ in tokens]
        match values:
            case ["formalism", "(", name, ")", "."]:
                place = source.place(tokens[2][2])
                if name not in FORMALISMS:
                    raise DeductionError(
                        f"{name} is not a formalism.{suggestion(str(name), FORMALISMS)} "
                        f"The formalisms are {', '.join(FORMALISMS)}.",
                        place,
                    )
                if named and named[0] != name:
                    raise DeductionError(
                        f"this names the formalism {name}, and {named[1]} names {named[0]}. "
                        "Give each grammar a file of its own.",
                        place,
                    )
                named = named or (str(name), place)
        has_dcg_rule = has_dcg_rule or "-->" in values
    if named:
        return named[0]
    if has_dcg_rule:
        return "cfg"
    raise DeductionError(
        "this is not a grammar: it has no DCG rule and does not name its formalism. Start it with a fact "
        f'such as "formalism(bilexical)." ({", ".join(FORMALISMS)}), '
        "or end the name of an NLTK grammar in .cfg.",
        Place(source.file),
    )
