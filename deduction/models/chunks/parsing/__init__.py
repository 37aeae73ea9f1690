"""Chunks in; the most probable dependencies between their heads out."""

from deduction.models.chunks.parsing.candidates import Run, problems
from deduction.models.chunks.parsing.counts import Counts
from deduction.models.chunks.parsing.cyk import Parse, best_parse
from deduction.models.chunks.parsing.descriptions import describe, sort_of
from deduction.models.chunks.parsing.grammar import Grammar, load_rules
from deduction.models.chunks.parsing.pairs import Pairs
from deduction.models.chunks.parsing.probabilities import OUTCOMES, Probabilities

__all__ = [
    "OUTCOMES",
    "Counts",
    "Grammar",
    "Pairs",
    "Parse",
    "Probabilities",
    "Run",
    "best_parse",
    "describe",
    "load_rules",
    "problems",
    "sort_of",
]
