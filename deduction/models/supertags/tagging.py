"""The first step: the most probable supertags of each word."""

from collections import Counter
from collections.abc import Callable, Sequence
from dataclasses import dataclass
from operator import eq

import numpy as np

from deduction.corpora import Sentence
from deduction.models.chain import Chain
from deduction.models.features.words import Inventory, link_nearest
from deduction.models.hashing import Table, hash_all, hashed, listing
from deduction.models.storage import State
from deduction.models.supertags.rules import Candidates, Supertag

_CANDIDATES = 12
_MOST = 1400
"""The supertags that the tagger tells apart. It learns a rarer one as the nearest of those."""
_COMMON = 200
_RATE = 0.02
_SCALE = 4.0

_TEMPLATES = listing("""
tag, fine, word, word tag, suffix3 tag, shape tag, feats tag, tag start, tag end,
word-1 tag, word+1 tag, word-2 tag, word+2 tag, word-1 word, word word+1, word-1, word+1,
word tag-1, word tag+1, word fine+1, word tag+1 tag+2, word tag-2 tag-1, word tag-1 tag+1,
tag-1 tag, tag tag+1, tag-2 tag, tag tag+2, tag tag+3, tag-3 tag, tag-1 tag tag+1, tag-2 tag-1 tag,
tag tag+1 tag+2, tag tag+1 tag+2 tag+3, tag-3 tag-2 tag-1 tag, tag-2 tag-1 tag tag+1, tag-1 tag tag+1 tag+2,
fine-1 fine, fine fine+1, fine-1 fine fine+1, fine-2 fine-1 fine, fine fine+1 fine+2,
word-1 tag tag+1, tag-1 tag word+1, word-2 tag-1 tag, tag word+1 tag+2, tag-2 word-1 tag,
tag marker_before.word, tag marker_after.word, tag marker_before.word marker_after.word,
tag marker_before.tag marker_after.tag, tag marker_before.word marker_before.tag-1,
tag marker_before.word marker_before.word-1, tag marker_before.fine marker_after.fine tag+1,
tag marker_before.tag marker_before.marker_before.fine, tag marker_after.fine marker_after.fine+1,
tag verb_before.word, tag verb_after.word, fine verb_before.fine, fine verb_after.fine,
tag verb_before.fine verb_after.fine, tag verb_before.word marker_before.word, word verb_before.word,
word verb_after.fine, word verb_before.fine, word marker_after.word, word marker_before.word,
tag noun_before.word marker_before.word, word noun_after.word, word noun_before.word,
tag before1, tag after1, tag before1 before2, tag after1 after2, tag before1 after1,
tag before1 before2 before3, tag after1 after2 after3, tag before1 before2 after1 after2,
tag before1 before2 before3 before4, tag after1 after2 after3 after4, word after1 after2,
word before1 before2, fine verbs, word verbs, tag verbs before1 after1, fine verbs opener, fine opener,
fine opener after1, fine opener opened, tag opener closer, fine closer verbs, tag last verbs
""")

_NOUNS = hash_all(["NOUN", "PROPN"])
_IN_CHUNKS = hash_all(["DET", "ADJ", "NUM", "ADV", "NOUN", "PROPN"])
_BOUNDARIES = hash_all(["SCONJ", "CCONJ", "PUNCT", "VERB", "PART"])
_VERBS = hash_all(["VERB", "AUX"])


@dataclass(frozen=True, eq=False)
class Supertagger:
    """A tag of `chain` is a place in `supertags`; the row before each sentence has the empty tag."""

    supertags: tuple[Supertag, ...]
    inventory: Inventory
    chain: Chain

    @classmethod
    def train(
        cls,
        sentences: Sequence[Sentence],
        answers: Sequence[Sequence[Supertag]],
        inventory: Inventory,
        *,
        passes: int,
        seed: int,
        progress: Callable[[float], None],
    ) -> "Supertagger":
        """Learn the supertags of tagged sentences."""
        counts = Counter(tag for own in answers for tag in own)
        supertags = tuple(tag for tag, _ in counts.most_common(_MOST))
        names = {tag: str(number) for number, tag in enumerate(supertags)}
        names |= {tag: names[_nearest(tag, supertags)] for tag in counts if tag not in names}
        chain = Chain.train(
            _table(sentences, inventory),
            [name for own in answers for name in ("", *map(names.__getitem__, own))],
            _TEMPLATES,
            parts=lambda name: _parts(supertags[int(name)]) if name else ("",) * 5,
            candidates=_CANDIDATES,
            common=_COMMON,
            passes=passes,
            rate=_RATE,
            random=np.random.default_rng(seed),
            progress=progress,
        )
        return cls(supertags, inventory, chain)

    def ranked(self, sentences: Sequence[Sentence]) -> list[list[Candidates]]:
        """The candidates for each word of each tagged sentence."""
        table = _table(sentences, self.inventory)
        choices, shares = self.chain.marginals(table, _SCALE)
        tags = [self.supertags[int(name)] if name else None for name in self.chain.tags]
        rows = [
            sorted(((tag, p) for t, p in zip(*row, strict=True) if (tag := tags[t])), key=lambda c: -c[1])
            for row in zip(choices.tolist(), shares.tolist(), strict=True)
        ]
        return [own[1:] for own in table.split(rows)]

    def state(self) -> State:
        """The fields but the inventory, for a model file."""
        return {"supertags": self.supertags, "chain": self.chain.state()}

    @classmethod
    def restore(cls, state: State, inventory: Inventory) -> "Supertagger":
        """The inverse of `state`."""
        return cls(tuple(map(Supertag.restore, state["supertags"])), inventory, Chain.restore(state["chain"]))


def _parts(tag: Supertag) -> tuple[str, ...]:
    attachment = f"{tag.relation} {tag.side}", f"{tag.side} {tag.host}"
    return tag.category, *attachment, " ".join(tag.left), " ".join(tag.right)


def _nearest(tag: Supertag, known: Sequence[Supertag]) -> Supertag:
    alike = [other for other in known if other.category == tag.category] or known
    return max(alike, key=lambda other: (other.relation == tag.relation, sum(map(eq, other, tag))))


def _table(sentences: Sequence[Sentence], inventory: Inventory) -> Table:
    """The parser's columns, and some that see past a window of words."""
    table = inventory.table(sentences)
    tags, columns = table["tag"], table.columns
    columns["sign"] = np.where(tags == hashed("PUNCT"), table["word"], tags)
    last_rows = np.repeat(table.starts + table.lengths - 1, table.lengths)
    columns["last"] = table["sign"][last_rows]

    # The signs of the nearest words, where a simple noun phrase counts as its last word.
    inside, noun = np.isin(tags, _IN_CHUNKS), np.isin(tags, _NOUNS)
    link_nearest(table, "end", ~(inside & np.roll(inside, -1)) | (noun & ~np.roll(noun, -1)))
    for side in ("before", "after"):
        columns |= {f"{side}{steps}": table[f"end_{side}." * steps + "sign"] for steps in range(1, 5)}

    # What seems to open the word's clause, what precedes that, and what seems to close it.
    link_nearest(table, "bound", np.isin(tags, _BOUNDARIES))
    after_verb = table["bound_before.tag"] == hashed("VERB")
    columns["opener"] = np.where(after_verb, table["bound_before.fine"], table["bound_before.word"])
    columns["opened"], columns["closer"] = table["bound_before.sign-1"], table["bound_after.fine"]

    verb = np.isin(tags, _VERBS)
    so_far = np.cumsum(verb)
    before, after = so_far - verb - np.repeat(so_far[table.starts], table.lengths), so_far[last_rows] - so_far
    columns["verbs"] = (4 * np.minimum(before, 3) + np.minimum(after, 2)).astype(np.uint32)
    return table
