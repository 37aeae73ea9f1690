"""A reporting clause inside the clause that it reports: "Sam, said Kim, had to go".

Its arcs cross, so the words are parsed with the reporting clause last, and are then put back.
"""

from collections.abc import Sequence
from itertools import pairwise

from deduction.models.chunks.chunking import Chunk
from deduction.models.chunks.tree import Tree
from deduction.models.chunks.words import FINITE, Lexicon, closed_tags, punctuation_tags

_LONGEST_SUBJECT = 4
_OPENING_TAGS = frozenset({"DT", "PRP", "PRP$"})


def parsing_order(forms: Sequence[str], lexicon: Lexicon) -> list[int]:
    """The positions of the words, from 0, in the order in which they are parsed."""
    order = list(range(len(forms)))
    commas = [at for at, form in enumerate(forms) if form == ","]
    for first, second in pairwise(commas):
        if second - first > _LONGEST_SUBJECT + 3:
            continue
        marks = punctuation_tags(forms)
        report = [at for at in order[first:second] if at not in marks]
        rest = [at for at in order[second:] if at not in marks]
        if not rest or len(report) < 2 or not _is_finite(forms, rest[0], lexicon):
            continue
        # In "the plan", the second word is no verb.
        before = (at for at in order[1:first] if not _opens_noun_group(forms, at - 1))
        if any(_is_finite(forms, at, lexicon) for at in before):
            break
        if _reports(forms, report[0], report[1:], lexicon) or _reports(
            forms, report[-1], report[:-1], lexicon
        ):
            end = rest[-1] + 1
            return order[:first] + order[second + 1 : end] + order[first : second + 1] + order[end:]
    return order


def in_written_order(tree: Tree, chunks: Sequence[Chunk], order: Sequence[int]) -> tuple[Tree, list[Chunk]]:
    """The tree and the chunks of words that were parsed in this `order`."""
    written = [0, *(at + 1 for at in order)]
    words = sorted(tree.words, key=written.__getitem__)
    restored = Tree(*([column[word] for word in words] for column in (tree.forms, tree.tags, tree.lemmas)))
    for word in words:
        restored.attach(written[word], written[tree.heads[word]], tree.labels[word])
    return restored, [
        Chunk(kind, tuple(written[w] for w in own), written[head]) for kind, own, head in chunks
    ]


def _is_finite(forms: Sequence[str], at: int, lexicon: Lexicon) -> bool:
    """Whether a word is likely to be a finite verb, by itself."""
    if closed := closed_tags(forms, at):
        return next(iter(closed)) in FINITE
    return lexicon.is_mostly_verb(forms[at]) and not FINITE.isdisjoint(lexicon.possible_tags(forms[at]))


def _opens_noun_group(forms: Sequence[str], at: int) -> bool:
    return next(iter(closed_tags(forms, at)), "") in ("DT", "PRP$")


def _reports(forms: Sequence[str], verb: int, subject: Sequence[int], lexicon: Lexicon) -> bool:
    lemmas = (lexicon.lemma(forms[verb], tag) for tag in FINITE & lexicon.possible_tags(forms[verb]))
    if not (_is_finite(forms, verb, lexicon) and any(map(lexicon.usage.is_utterance, lemmas))):
        return False
    first, *others = (closed_tags(forms, at) for at in subject)
    opens = next(iter(first)) in _OPENING_TAGS if first else forms[subject[0]].istitle()
    return opens and not any(others)
