"""Tagged words in; base noun and verb groups out."""

from deduction.models.chunks.chunking.auxiliaries import join_support_verbs
from deduction.models.chunks.chunking.chunker import Chunker, Stretch
from deduction.models.chunks.chunking.groups import (
    KINDS,
    Chunk,
    Segment,
    gold_chunks,
    is_passive,
    runs_of,
    segments,
)
from deduction.models.chunks.chunking.hypotheses import Hypotheses, Hypothesis

__all__ = [
    "KINDS",
    "Chunk",
    "Chunker",
    "Hypotheses",
    "Hypothesis",
    "Segment",
    "Stretch",
    "gold_chunks",
    "is_passive",
    "join_support_verbs",
    "runs_of",
    "segments",
]
