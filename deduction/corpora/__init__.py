"""Files in, sentences out: treebanks and text. Also writing and scoring trees, and lifting crossing arcs.

conllu, layouts, penn              treebank formats
sniffing, text                     which format a file has; text as sentences
graphemes, splitter, tokenizer     the characters, sentences and words of text
alignment, scoring                 attachment scores
"""

from deduction.corpora.conllu import read_conllu, write_conllu
from deduction.corpora.scoring import score
from deduction.corpora.sentences import Sentence, Word
from deduction.corpora.text import read_sentences
from deduction.corpora.tokenizer import PUNCTUATION, WHITESPACE, Tokenizer

__all__ = [
    "PUNCTUATION",
    "WHITESPACE",
    "Sentence",
    "Tokenizer",
    "Word",
    "read_conllu",
    "read_sentences",
    "score",
    "write_conllu",
]
