"""Word forms in; Penn tags, lemmas and word classes out."""

from deduction.models.chunks.words.lexicon import Lexicon
from deduction.models.chunks.words.tagging import penn_tags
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
from deduction.models.chunks.words.wordnet import PERSONS, installed

__all__ = [
    "ADJECTIVES",
    "ADVERBS",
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
    "UNIVERSAL",
    "VERBS",
    "WH",
    "Lexicon",
    "installed",
    "penn_tags",
    "plain",
    "with_prepositions",
]
