"""Treebanks: reading, writing and scoring them, tokenising text, and lifting crossing arcs."""

from deduction.corpora.conllu import read_conllu, write_conllu
from deduction.corpora.scoring import score
from deduction.corpora.sentences import Sentence, Word
from deduction.corpora.text import read_sentences
from deduction.corpora.tokenizer import WHITESPACE, Tokenizer

__all__ = [
    "WHITESPACE",
    "Sentence",
    "Tokenizer",
    "Word",
    "read_conllu",
    "read_sentences",
    "score",
    "write_conllu",
]
