"""Grammar formalisms: one subpackage each, which lowers a grammar to facts for a deduction system."""

from deduction.grammars.base import Grammar, Parses
from deduction.grammars.loading import load_grammar

__all__ = ["Grammar", "Parses", "load_grammar"]
