"""Extensible Dependency Grammar with multiword groups (Debusmann 2004).

`reading` turns a file into a `lexicon`, and `writing` is the way back. `solving` finds the graphs of a
sentence or of `meanings`, which `grammar` gives out as an `analysis`.
"""

from deduction.grammars.xdg.analysis import Analysis
from deduction.grammars.xdg.grammar import ExtensibleGrammar, read

__all__ = ["Analysis", "ExtensibleGrammar", "read"]
