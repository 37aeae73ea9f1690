"""A parser after Pro3Gres (Schneider 2005): chunks, dependencies between their heads, and f-structures.

heads, patterns, extraction                relations from Penn brackets and their traces
tags, wordnet, lexicon, tagging, everyday  tags, lemmas and word classes
groups, chunker, support                   base noun and verb groups
descriptions, pairs, counts                what the probabilities are counted over
probabilities, grammar, candidates, cyk    parsing between heads
tree, assembly, sharing                    the full tree, control and antecedents
analysis, fstructures, matrices            the output
training, model, scoring                   all of it, in order
"""

from deduction.models.chunks.analysis import Analysis, read_penn
from deduction.models.chunks.model import ChunkModel
from deduction.models.chunks.training import train

restore = ChunkModel.restore

__all__ = ["Analysis", "ChunkModel", "read_penn", "restore", "train"]
