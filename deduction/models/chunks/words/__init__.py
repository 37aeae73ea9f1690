"""Word forms in; Penn tags, lemmas and word classes out."""

from deduction.models.chunks.words.closed_classes import (
    ALSO_SUBORDINATORS,
    SUBORDINATORS,
    closed_tags,
    punctuation_tags,
)
from deduction.models.chunks.words.lexicon import Lexicon
from deduction.models.chunks.words.tagging import familiar_words, is_penn, penn_tags, tag_weights
from deduction.models.chunks.words.tags import (
    ADJECTIVES,
    ADVERBS,
    AUXILIARIES,
    BE,
    DAYS,
    DETERMINERS,
    DO,
    FINITE,
    GET,
    HAVE,
    NOUNS,
    PUNCTUATION,
    UNIVERSAL,
    VERBS,
    WH,
    plain,
    with_prepositions,
)
from deduction.models.chunks.words.usage import Frames
from deduction.models.chunks.words.wordnet import PERSONS, installed

__all__ = [
    "ADJECTIVES",
    "ADVERBS",
    "ALSO_SUBORDINATORS",
    "AUXILIARIES",
    "BE",
    "DAYS",
    "DETERMINERS",
    "DO",
    "FINITE",
    "GET",
    "HAVE",
    "NOUNS",
    "PERSONS",
    "PUNCTUATION",
    "SUBORDINATORS",
    "UNIVERSAL",
    "VERBS",
    "WH",
    "Frames",
    "Lexicon",
    "closed_tags",
    "familiar_words",
    "installed",
    "is_penn",
    "penn_tags",
    "plain",
    "punctuation_tags",
    "tag_weights",
    "with_prepositions",
]
