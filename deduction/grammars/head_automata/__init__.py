"""Split head automata (Eisner and Satta 1999): on each side of a word, an automaton reads its dependents."""

from deduction.grammars.head_automata.grammar import HeadAutomatonGrammar, read

__all__ = ["HeadAutomatonGrammar", "read"]
