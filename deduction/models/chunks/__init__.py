"""A parser after Pro3Gres (Schneider 2005). Words in; dependencies between chunks, and f-structures, out.

words                     tags, lemmas and word classes
chunking                  base noun and verb groups
treebank                  relations from Penn brackets and their traces
parsing                   the most probable dependencies between the heads of the groups
output                    the full tree, control, antecedents and f-structures
everyday                  other tags, chunks and arcs for a sentence outside the treebank's genre
interruptions             a reporting clause in the middle of a sentence
scoring, model, training  all of it, in order
"""

from deduction.models.chunks.model import ChunkModel
from deduction.models.chunks.output import Analysis, analyses_of, read_penn
from deduction.models.chunks.training import penn_tokenizer, train

restore = ChunkModel.restore

__all__ = ["Analysis", "ChunkModel", "analyses_of", "penn_tokenizer", "read_penn", "restore", "train"]
