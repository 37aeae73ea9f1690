"""What the rules of everyday English see of a chunk, besides its description."""

from collections.abc import Mapping, Sequence
from typing import NamedTuple

from deduction.models.chunks.chunking import Chunk, is_passive
from deduction.models.chunks.parsing.descriptions import Description
from deduction.models.chunks.tree import Tree
from deduction.models.chunks.words import DAYS, NOUNS, VERBS, Frames, Lexicon, plain

DATE, DURATION = "date", "duration"

_DATING = frozenset(
    [
        "last",
        "next",
        "this",
        "that",
        "every",
        "each",
        "all",
        "one",
        "following",
        "previous",
        "same",
        "other",
        "whole",
    ]
)
_AFTER_DURATIONS = frozenset({"ago", "later", "earlier"})
_PERSONAL = frozenset(
    ["i", "you", "he", "she", "we", "they", "me", "him", "her", "us", "them", "who", "whom"]
)


class Profile(NamedTuple):
    """`seen` is the chunk's description. The root has the kind "root"."""

    seen: Description
    kind: str = "root"
    tag: str = ""
    """That of its head; for a verb group, that of its first verb."""
    word: str = ""
    """Its head, or that first verb, in lower case."""
    word_class: str = ""
    """What the grammar's `class/2` says of its head."""
    frames: Frames = Frames()
    passive: bool = False
    utterance: bool = False
    person: bool = False
    time: str = ""
    """`DATE` for "last week", `DURATION` for "a week", or else empty."""
    set_off: bool = False
    """Whether a comma or a stop stands between it and the chunk before."""
    after_quote: bool = False
    """Whether a closing quotation mark does."""

    @property
    def is_finite(self) -> bool:
        return self.seen.type == "finite"

    @property
    def is_bare_noun(self) -> bool:
        """Whether it is a noun group without a preposition, and no wh-word."""
        return self.seen.type == "noun" and self.seen.marking != "prep"


def profiles_of(
    tree: Tree,
    chunks: Sequence[Chunk],
    seen: Sequence[Description],
    classes: Mapping[str, str],
    lexicon: Lexicon,
) -> list[Profile]:
    """The root, and then each chunk, as in `seen`."""
    found, usage = [Profile(seen[0])], lexicon.usage
    for at, chunk in enumerate(chunks):
        start = max(word for word in chunk.words if word - 1 not in chunk.words)
        marks = tree.tags[max(chunks[at - 1].words) + 1 : start] if at else []
        lemma, first = seen[at + 1].lemma, chunk.head
        if chunk.kind == "verb":
            first = next((word for word in chunk.words if tree.tags[word] in VERBS), first)
        own = Profile(
            seen[at + 1],
            chunk.kind,
            tree.tags[first],
            plain(tree.forms[first]),
            classes.get(lemma, ""),
            set_off=any(mark in (",", ":", ".") for mark in marks),
            after_quote="''" in marks,
        )
        if chunk.kind == "verb":
            utterance = own.word_class == "saying" or usage.is_utterance(lemma)
            own = own._replace(
                frames=usage.frames(lemma), passive=is_passive(tree, chunk), utterance=utterance
            )
        elif chunk.kind == "noun":
            time = _time(tree, chunk, lexicon)
            own = own._replace(time=time, person=not time and is_person(tree, chunk.head, lexicon))
        found.append(own)
    return found


def is_person(tree: Tree, word: int, lexicon: Lexicon) -> bool:
    """Whether a word is a name, a personal pronoun, or a noun for people."""
    lemma = tree.lemmas[word].lower()
    return tree.tags[word] == "NNP" or lemma in _PERSONAL or lexicon.usage.is_person(lemma)


def _time(tree: Tree, chunk: Chunk, lexicon: Lexicon) -> str:
    lemma, tag = tree.lemmas[chunk.head].lower(), tree.tags[chunk.head]
    if lemma in DAYS:
        return DATE
    before = {plain(tree.forms[word]) for word in chunk.words if word < chunk.head}
    if lemma == "time" and (before & _DATING or (tag == "NNS" and before and "the" not in before)):
        return DATE  # An occasion, as in "this time" and "three times".
    if tag not in NOUNS or not lexicon.usage.is_time(lemma):
        return ""
    after = plain("".join(tree.forms[chunk.head + 1 : chunk.head + 2]))
    if tag == "NNP":
        return DATE if lemma.endswith("day") or before & _DATING else ""
    is_date = bool(before & (_DATING | DAYS)) or any(word.endswith("day") for word in before)
    return DATE if is_date or after in _AFTER_DURATIONS else DURATION
