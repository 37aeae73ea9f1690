"""Generative Dependency Grammar (Nasr and Rambow 2004): rules over regular expressions."""

from deduction.grammars.gdg.grammar import GenerativeGrammar, read

__all__ = ["GenerativeGrammar", "read"]
