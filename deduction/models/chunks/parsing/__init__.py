"""Chunks in; the most probable dependencies between their heads out.

descriptions, pairs, counts, probabilities   what the treebank says of two chunks
profiles, constructions, preferences         what everyday English says of them
grammar, candidates, cyk                     the arcs that are possible, their weights, and the search
parser                                       all of it, in order
"""

from deduction.models.chunks.parsing.counts import Counts
from deduction.models.chunks.parsing.cyk import Parse
from deduction.models.chunks.parsing.descriptions import describe
from deduction.models.chunks.parsing.grammar import load_rules
from deduction.models.chunks.parsing.pairs import Pairs
from deduction.models.chunks.parsing.parser import RunParser
from deduction.models.chunks.parsing.probabilities import OUTCOMES, Probabilities
from deduction.models.chunks.parsing.profiles import is_person

__all__ = [
    "OUTCOMES",
    "Counts",
    "Pairs",
    "Parse",
    "Probabilities",
    "RunParser",
    "describe",
    "is_person",
    "load_rules",
]
