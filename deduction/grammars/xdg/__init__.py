"""Extensible Dependency Grammar with multiword groups (Debusmann 2004).

`reading` turns a file into a lexicon, in which `groups` has compiled each multiword expression to entries
for single words, and `assembly` has joined such entries where the file states them itself. `writing` is the
way back. `problems` states a sentence or a meaning as facts, and `solving` has clingo find their models
under principles.lp.
"""

from deduction.grammars.xdg.analysis import Analysis
from deduction.grammars.xdg.grammar import ExtensibleGrammar
from deduction.grammars.xdg.reading import read

__all__ = ["Analysis", "ExtensibleGrammar", "read"]
