"""Projective bilexical dependency grammars (Johnson 2007): which word may govern which, on which side."""

from deduction.grammars.bilexical.grammar import BilexicalGrammar
from deduction.grammars.bilexical.reading import read

__all__ = ["BilexicalGrammar", "read"]
