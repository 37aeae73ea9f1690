"""Context-free grammars, from NLTK's files and from DCGs. The parsing algorithms are clauses in prolog/."""

from typing import Any

from deduction.grammars.base import Grammar
from deduction.grammars.cfg.dcg import read_dcg
from deduction.grammars.cfg.grammar import ContextFreeGrammar
from deduction.grammars.cfg.notation import read_productions
from deduction.grammars.cfg.phrases import Phrase
from deduction.grammars.cfg.productions import Production, Terminal
from deduction.grammars.loading import is_nltk_grammar

__all__ = ["ContextFreeGrammar", "Phrase", "Production", "Terminal", "read"]


def read(text: str, file: str) -> Grammar[Any]:
    """The grammar in the text of a file."""
    if is_nltk_grammar(text, file):
        return ContextFreeGrammar(*read_productions(text, file))
    return read_dcg(text, file)
