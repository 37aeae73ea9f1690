"""Distributions over dependency trees, for any schema and on either engine.

parser, arguments   the call, and its checks
schema, variants    a schema with multiple roots, labels or factors, as clauses again
distribution        each quantity, from the few that an engine provides
ranking, masks      the k best trees; fixed and forbidden arcs
interpreted         those few on the agenda, for a schema that does not compile
"""

from deduction.distributions.trees.distribution import Trees
from deduction.distributions.trees.parser import Parser

__all__ = ["Parser", "Trees"]
