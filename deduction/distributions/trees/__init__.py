"""Distributions over dependency trees, for any schema and on either engine.

parser, arguments   the call, and its checks
schema, variants    a schema with multiple roots, labels or factors, as clauses again
distribution        the distribution over its proofs, read as heads and labels
ranking, masks      the k best distinct trees; fixed and forbidden arcs
"""

from deduction.distributions.trees.distribution import Trees
from deduction.distributions.trees.parser import GOLD_HEADS, GOLD_LABELS, Parser, source_of

__all__ = ["GOLD_HEADS", "GOLD_LABELS", "Parser", "Trees", "source_of"]
