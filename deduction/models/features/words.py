"""The columns that describe words to the parser. Row 0 of each sentence is the root."""

import unicodedata
from collections import Counter
from collections.abc import Sequence
from dataclasses import dataclass
from functools import lru_cache

import numpy as np

from deduction.corpora.sentences import EMPTY, Sentence, Word
from deduction.models.features.cells import distance_class
from deduction.models.hashing import Table, hash_all, hashed, scramble
from deduction.models.perceptron import Hashes
from deduction.models.spelling import spelling_columns

COUNTED_TAGS = 16
ATTRIBUTES = 6

_COMMA, _QUOTE, _OPENING, _CLOSING = range(1, 5)
_ROOT = Word("\troot", "\troot", "\troot", "\troot", "\troot")
_LANDMARKS = {
    "marker": hash_all(["ADP", "SCONJ", "CCONJ", "PART", "PUNCT", "VERB", "AUX"]),
    "clause": hash_all(["SCONJ", "CCONJ", "PUNCT", "VERB"]),
    "verb": hash_all(["VERB", "AUX"]),
    "noun": hash_all(["NOUN", "PROPN", "PRON"]),
}
"""Universal tags whose nearest word on either side is a link. With other tags, these links are empty."""


@dataclass(frozen=True)
class Inventory:
    """What a treebank annotates.

    `tags` are its commonest tags. `attributes` are the names in FEATS that say most about arcs, and
    `concord` are those in which a word tends to agree with its head.
    """

    column: str
    tags: tuple[str, ...]
    attributes: tuple[str, ...]
    concord: tuple[str, ...]

    @classmethod
    def of(cls, trees: Sequence[Sentence]) -> "Inventory":
        """The inventory of these trees."""
        words = [word for tree in trees for word in tree]
        column = next((c for c in ("upos", "xpos") if any(getattr(w, c) != EMPTY for w in words)), "form")
        tags = Counter(_ending(word.form) if column == "form" else getattr(word, column) for word in words)
        names = Counter(name for word in words for name in attributes_of(word.feats))
        pairs = Counter((w.feats, tree.words[w.head - 1].feats) for tree in trees for w in tree if w.head)
        agreeing: Counter[str] = Counter()
        for (own, heads), count in pairs.items():
            for name, value in attributes_of(own).items():
                agreeing[name] += count * (attributes_of(heads).get(name) == value)
        return cls(column, _top(tags, COUNTED_TAGS), _top(names, ATTRIBUTES), _top(+agreeing, 3))

    def table(self, sentences: Sequence[Sentence]) -> Table:
        """The columns of these tagged sentences."""
        words = [word for sentence in sentences for word in (_ROOT, *sentence.words)]
        forms, _, upos, xpos, feats, *_ = zip(*words, strict=True)
        table = Table([len(sentence) + 1 for sentence in sentences], spelling_columns(forms))
        tag = hash_all({"upos": upos, "xpos": xpos, "form": map(_ending, forms)}[self.column])
        for index, name in enumerate(self.tags):
            matches = tag == hashed(name)
            table.columns[f"count{index}"] = np.cumsum(matches, dtype=np.uint32) - matches
        table.columns |= self._morphology(feats) | {
            "tag": tag,
            "start": distance_class(table.positions).astype(np.uint32),
            "end": distance_class(table.remaining).astype(np.uint32),
        }
        table.columns["xpos"] = hash_all(xpos)
        has_xpos = table["xpos"] != hashed(EMPTY)
        table.columns["fine"] = tag ^ scramble(np.where(has_xpos, table["xpos"], table["feats"]))
        for name, tags in _LANDMARKS.items():
            link_nearest(table, name, np.isin(tag, tags))
        table.links["last"] = np.arange(len(table)) + table.remaining
        table.columns |= _punctuation(table, forms)
        return table

    def _morphology(self, feats: Sequence[str]) -> dict[str, Hashes]:
        kinds: dict[str, int] = {}
        rows = np.array([kinds.setdefault(text, len(kinds)) for text in feats])
        parsed = [attributes_of(text) for text in kinds]
        groups = {f"attribute{index}": (name,) for index, name in enumerate(self.attributes)}
        return {"feats": hash_all(kinds)[rows]} | {
            column: hash_all("|".join(values.get(name, "") for name in names) for values in parsed)[rows]
            for column, names in (groups | {"concord": self.concord}).items()
        }


def _ending(form: str) -> str:
    """What stands in for the tag where a treebank has none."""
    return form.lower() if len(form) < 4 else form[-2:].lower()


def _punctuation(table: Table, forms: Sequence[str]) -> dict[str, Hashes]:
    """`commas` counts those before a word, and `enclosed` says whether it is within brackets or quotes."""
    marks = np.fromiter(map(_mark, forms), np.intp, len(forms))
    matches = marks == np.array([[_COMMA], [_QUOTE], [_OPENING], [_CLOSING]])
    before = np.cumsum(matches, axis=1) - matches
    commas, quotes, opened, closed = before - np.repeat(before[:, table.starts], table.lengths, axis=1)
    enclosed = 2 * ((opened > closed) | (marks == _OPENING)) + ((quotes % 2 == 1) | (marks == _QUOTE))
    return {"commas": commas.astype(np.uint32), "enclosed": enclosed.astype(np.uint32)}


@lru_cache(maxsize=1 << 16)
def _mark(form: str) -> int:
    """The kind of a punctuation mark of any script; 0 for other words."""
    if len(form) != 1:
        return 0
    name = unicodedata.name(form, "")
    if "QUOTATION MARK" in name:
        return _QUOTE
    if name.endswith("COMMA"):
        return _COMMA
    return {"Ps": _OPENING, "Pe": _CLOSING}.get(unicodedata.category(form), 0)


def link_nearest(table: Table, name: str, chosen: np.ndarray) -> None:
    """Link each word to the nearest chosen word on either side, within its sentence."""
    rows = np.arange(len(table))
    before = np.roll(np.maximum.accumulate(np.where(chosen, rows, -1)), 1)
    after = np.roll(np.minimum.accumulate(np.where(chosen, rows, len(rows))[::-1])[::-1], -1)
    table.links[f"{name}_before"] = np.where((before < rows) & (before >= rows - table.positions), before, -1)
    table.links[f"{name}_after"] = np.where((after > rows) & (after <= rows + table.remaining), after, -1)


@lru_cache(maxsize=1 << 14)
def attributes_of(feats: str) -> dict[str, str]:
    """Each item of a FEATS column, under its name."""
    return {} if feats == EMPTY else {item.partition("=")[0]: item for item in feats.split("|")}


def _top(counts: Counter[str], number: int) -> tuple[str, ...]:
    return tuple(name for name, _ in counts.most_common(number))
