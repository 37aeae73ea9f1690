"""Pseudo-projective dependency grammars (Kahane, Nasr and Rambow 1998): a word may be lifted to an ancestor.

rules       the file
grounding   its categories with every feature decided, and its rules as sets of those
machines    the facts for `prolog/formalisms/pseudo_projective.pl`
reader      which lifted word fills which gap
"""

from deduction.grammars.pseudo_projective.grammar import PseudoProjectiveGrammar, read

__all__ = ["PseudoProjectiveGrammar", "read"]
