"""Dependencies between chunks in; trees over all words, shared arguments and f-structures out."""

from deduction.models.chunks.output.analysis import Analysis, analyses_of, read_penn
from deduction.models.chunks.output.assembly import attach_chunks, join_segments, return_prepositions
from deduction.models.chunks.output.fstructures import is_wh
from deduction.models.chunks.output.sharing import CONTROL, Control, antecedents, mark_relatives

__all__ = [
    "CONTROL",
    "Analysis",
    "Control",
    "analyses_of",
    "antecedents",
    "attach_chunks",
    "is_wh",
    "join_segments",
    "mark_relatives",
    "read_penn",
    "return_prepositions",
]
