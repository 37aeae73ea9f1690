"""Spanning trees: dependency trees whose arcs may cross. Arc scores in; what `Trees` needs of an engine out.

They are no dynamic program, so this is the one algorithm that is not written as clauses.

kernels        the scores of a batch, and a compiled function that runs on each sentence
arithmetic     sums and maxima of weights of any size, as vector code
arborescence   the best tree, by contracting cycles
matrix_tree    the partition function, marginals, max-marginals and samples, by the matrix-tree theorem
counting       the exact number of trees, by the same theorem over integers
engine         all of these behind one interface, with labels
"""

from deduction.distributions.spanning.engine import SpanningTrees

__all__ = ["SpanningTrees"]
