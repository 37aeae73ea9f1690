"""Penn brackets in; dependency trees out, in which traces have become local relations."""

from deduction.models.chunks.treebank.extraction import NOT_COVERED, Gold, extract, read_gold, read_phrases
from deduction.models.chunks.treebank.patterns import RELATIONS

__all__ = ["NOT_COVERED", "RELATIONS", "Gold", "extract", "read_gold", "read_phrases"]
