"""A tagger for any language and any tag set."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from itertools import chain, pairwise
from typing import Any

import numpy as np

from deduction.base.errors import DeductionError
from deduction.base.progress import Report, silent
from deduction.models.chain import Chain, Parts, Restriction
from deduction.models.hashing import Table, hash_all, listing, scramble
from deduction.models.perceptron import Hashes
from deduction.models.spelling import spelling_columns
from deduction.models.storage import State

Texts = Sequence[Sequence[str]]
"""A string for each word of each sentence."""

_TEMPLATES = listing("""
one, word, form, shape, length, prefix1, prefix2, prefix3, prefix4, prefix5, suffix1, suffix2, suffix3,
suffix4, suffix5, word-2, word-1, word+1, word+2, word-1 word, word word+1, word-2 word-1, word+1 word+2,
word-1 word+1, suffix3-1, suffix3+1, suffix2-1 suffix2, suffix2 suffix2+1, shape-1 shape, shape shape+1,
shape-1 shape shape+1, usual, range, usual shape, range shape first, range suffix2, range suffix3 shape,
usual-1, usual+1, usual-2, usual+2, range+1, range range+1, range-1 range, usual+1 usual+2,
usual-2 usual-1, range usual+1 usual+2, range usual-2 usual-1, word usual+1, word usual-1, range word-1,
range word+1, usual-1 range usual+1, word usual+1 usual+2, shape style
""")
_COLUMN_TEMPLATES = listing("""
@, @-1, @+1, @-2, @+2, @-1 @, @ @+1, @-1 @ @+1, @-2 @-1 @, @ @+1 @+2, @ @+2, @-2 @, @ @+1 @+2 @+3,
@-3 @-2 @-1 @, word @, word @+1, word @-1, word-1 @, word+1 @
""")
_LEXICON_FOLDS = 10
_RATE = 0.02


@dataclass(frozen=True, eq=False)
class Tagger:
    """`lexicon` has three rows: sorted words, the usual tag of each, and a hash of its range of tags."""

    chain: Chain
    lexicon: Hashes

    @classmethod
    def train(
        cls,
        words: Texts,
        tags: Texts,
        *,
        columns: Mapping[str, Texts] | None = None,
        templates: Sequence[str] = (),
        parts: Parts = lambda tag: (),
        candidates: int = 8,
        common: int | None = None,
        passes: int = 6,
        seed: int = 0,
        report: Report = silent,
    ) -> "Tagger":
        """Learn the tags of sentences.

        `columns` say more about each word, and get features over a window; `templates` are further
        features. `parts` splits a tag into pieces that others share: as many for each, the coarsest first.
        `candidates` and `common` trade accuracy for time, as in `Chain.train`.
        """
        table, answers = _table(words, columns), list(chain.from_iterable(tags))
        if not answers or list(map(len, words)) != list(map(len, tags)):
            raise DeductionError("A tagger learns from at least one word, and needs a tag for each.")
        coarse = {tag: (*parts(tag), tag)[0] for tag in set(answers)}
        seen = np.stack([table["word"], hash_all(answers), hash_all(coarse[tag] for tag in answers)])
        # A word is looked up in a lexicon of other sentences, so that some are unknown, as in new text.
        folds = np.arange(len(table)) * _LEXICON_FOLDS // len(table)
        entries = [
            _look_up(_lexicon(seen[:, folds != f]), seen[0, folds == f]) for f in range(_LEXICON_FOLDS)
        ]
        table.columns["usual"], table.columns["range"] = np.concatenate(entries, axis=1)
        windows = [template.replace("@", name) for name in columns or () for template in _COLUMN_TEMPLATES]
        model = Chain.train(
            table,
            answers,
            list(dict.fromkeys([*_TEMPLATES, *windows, *templates])),
            parts=parts,
            candidates=candidates,
            common=common,
            passes=passes,
            rate=_RATE,
            random=np.random.default_rng(seed),
            progress=lambda share: report("Training the tagger", share, 1),
        )
        return cls(model, _lexicon(seen))

    def tag(
        self,
        words: Texts,
        *,
        columns: Mapping[str, Texts] | None = None,
        restriction: Restriction | None = None,
    ) -> list[list[str]]:
        """The best tags for each sentence."""
        if not any(words):
            return [[] for _ in words]
        table = self._table(words, columns)
        return table.split(self.chain.best(table, restriction))

    def ranked(
        self, words: Texts, *, columns: Mapping[str, Texts] | None = None, scale: float = 4.0
    ) -> list[list[list[tuple[str, float]]]]:
        """For each word its candidates, as `(tag, probability)`, best first. A larger `scale` is surer."""
        if not any(words):
            return [[] for _ in words]
        table = self._table(words, columns)
        choices, shares = self.chain.marginals(table, scale)
        order = np.argsort(-shares, axis=1, kind="stable")
        tags = np.array(self.chain.tags, object)[np.take_along_axis(choices, order, 1)].tolist()
        rows = zip(tags, np.take_along_axis(shares, order, 1).tolist(), strict=True)
        return table.split([list(zip(*row, strict=True)) for row in rows])

    def knows(self, form: str) -> bool:
        """Whether the tagger has seen this word, in any case."""
        return bool(_look_up(self.lexicon, spelling_columns([form])["word"]).any())

    def state(self) -> State:
        """The fields, for a model file."""
        return {"chain": self.chain.state(), "lexicon": self.lexicon}

    @classmethod
    def restore(cls, state: State) -> "Tagger":
        """The inverse of `state`."""
        return cls(Chain.restore(state["chain"]), state["lexicon"].astype(np.uint32).reshape(3, -1))

    def _table(self, words: Texts, columns: Mapping[str, Texts] | None) -> Table:
        table = _table(words, columns)
        table.columns["usual"], table.columns["range"] = _look_up(self.lexicon, table["word"])
        return table


def jackknife(
    words: Texts,
    tags: Texts,
    *,
    folds: int = 4,
    columns: Mapping[str, Texts] | None = None,
    report: Report = silent,
    **options: Any,
) -> list[list[str]]:
    """Tags for each sentence from a tagger that has not seen it. `options` are those of `Tagger.train`."""
    if len(words) < 2:
        return [list(own) for own in tags]
    bounds = sorted({len(words) * fold // folds for fold in range(folds + 1)})
    guesses: list[list[str]] = []
    for start, end in pairwise(bounds):

        def others(texts: Texts, start: int = start, end: int = end) -> Texts:
            return [*texts[:start], *texts[end:]]

        def progress(
            stage: str, done: float, total: float | None, start: int = start, end: int = end
        ) -> None:
            report("Tagging the treebank by jack-knifing", start + done * (end - start), len(words))

        rest = {name: others(texts) for name, texts in (columns or {}).items()}
        own = {name: texts[start:end] for name, texts in (columns or {}).items()}
        tagger = Tagger.train(others(words), others(tags), columns=rest, report=progress, **options)
        guesses += tagger.tag(words[start:end], columns=own)
    return guesses


def _table(words: Texts, columns: Mapping[str, Texts] | None) -> Table:
    forms = list(chain.from_iterable(words))
    table = Table(list(map(len, words)), spelling_columns(forms))
    table.columns["first"] = (table.positions == 0).astype(np.uint32)
    # A capital says little in a headline, and so does the lack of one in a sentence that has none.
    capitals = np.concatenate([[0], np.cumsum([form[:1].isupper() for form in forms])])
    counts = capitals[table.starts + table.lengths] - capitals[table.starts]
    styles = (counts > 0).astype(np.uint32) + (2 * counts > table.lengths)
    table.columns["style"] = np.repeat(styles, table.lengths)
    table.columns |= {name: hash_all(chain.from_iterable(texts)) for name, texts in (columns or {}).items()}
    return table


def _lexicon(seen: Hashes) -> Hashes:
    """The lexicon for the columns `(word, tag, coarse tag)` of some running words."""
    words, tags, counts = _pairs(seen[0], seen[1])
    order = np.lexsort((-counts, words))
    known, firsts = np.unique(words[order], return_index=True)
    owners, coarse, _ = _pairs(seen[0], seen[2])
    ranges = np.zeros(len(known), np.uint32)
    np.add.at(ranges, np.searchsorted(known, owners), scramble(coarse))
    return np.stack([known, tags[order][firsts], ranges])


def _pairs(first: Hashes, second: Hashes) -> tuple[Hashes, Hashes, np.ndarray]:
    pairs, counts = np.unique(first.astype(np.uint64) << np.uint64(32) | second, return_counts=True)
    return (pairs >> np.uint64(32)).astype(np.uint32), pairs.astype(np.uint32), counts


def _look_up(lexicon: Hashes, words: Hashes) -> Hashes:
    """The usual tag and the range of each word; zeros for one that is unknown."""
    if not lexicon.size:
        return np.zeros((2, len(words)), np.uint32)
    entries = lexicon[:, np.searchsorted(lexicon[0, :-1], words)]
    found: Hashes = entries[1:] * (entries[0] == words)
    return found
