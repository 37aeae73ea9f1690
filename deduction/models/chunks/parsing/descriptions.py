"""What the grammar and the probability model see of a chunk."""

from collections.abc import Iterator, Mapping, Sequence
from typing import NamedTuple

from deduction.logic.terms import Term
from deduction.models.chunks.chunking import Chunk, is_passive
from deduction.models.chunks.parsing.grammar import OTHER, PERIOD, PERSON
from deduction.models.chunks.tree import Tree
from deduction.models.chunks.words import DETERMINERS, FINITE, PERSONS, UNIVERSAL, VERBS, WH, Lexicon

_STOPS = (",", ":", ".")


class Description(NamedTuple):
    """A chunk, from its most general to its most particular, and then what stands around it."""

    type: str
    """Its kind, or the form of a verb group."""
    tag: str
    """That of its head. For a verb also its voice, and the class that the grammar gives it."""
    wordnet: str
    lemma: str
    opening: str = ""
    """Whether it has a determiner, or an auxiliary before its subject, or more than one word."""
    marking: str = ""
    """The type of the word that introduces it: a preposition, a conjunction, a complementizer..."""
    marker: str = ""
    stop: str = ""
    """The punctuation before it, or before its preposition or conjunction."""
    before: str = ""
    after: str = ""


ROOT = Description("root", "root", "root", "root")
PLAIN_NOUN = Description("noun", "NN", "NN", "", "determiner")
"""A wh-word counts as this where it pre-parses with a verb."""


def describe(
    tree: Tree, chunks: Sequence[Chunk], classes: Mapping[str, str], lexicon: Lexicon
) -> list[Description]:
    """The root, and then each chunk."""
    types = [_type(tree, chunk) for chunk in chunks]
    stops = [_stop(tree, before, chunk) for before, chunk in zip([None, *chunks], chunks, strict=False)]
    found = [ROOT]
    for at, (start, marker) in enumerate(_markers(types, stops)):
        chunk = chunks[at]
        tag, lemma = tree.tags[chunk.head], tree.lemmas[chunk.head].lower()
        if chunk.kind == "verb":
            detail = f"{tag} {is_passive(tree, chunk)} {classes.get(lemma, OTHER)}"
        else:
            detail = lemma if chunk.kind in ("prep", "compl", "cc") else tag
        found.append(
            Description(
                type=types[at],
                tag=detail,
                wordnet=lexicon.class_of(lemma, tag) or detail,
                lemma="0" if tag == "CD" else lemma,
                opening=_opening(tree, chunks[max(at - 2, 0) : at], chunk),
                marking="" if marker is None else types[marker],
                marker="" if marker is None else _spelling(tree, chunks[marker]),
                stop=stops[start],
                before=stops[start] or (types[start - 1] if start else ""),
                after=(stops[at + 1] or types[at + 1]) if at + 1 < len(chunks) else "",
            )
        )
    return found


def sort_of(tree: Tree, chunk: Chunk, classes: Mapping[str, str], lexicon: Lexicon, *, is_time: bool) -> Term:
    """The first argument of the grammar's `category/2`."""
    lemma, tag = tree.lemmas[chunk.head].lower(), tree.tags[chunk.head]
    general = PERIOD if is_time else PERSON if lexicon.class_of(lemma, tag) == PERSONS else OTHER
    name = classes.get(lemma, general)
    tag = _first_verb(tree, chunk) if chunk.kind == "verb" else _wh_tag(tree, chunk) or tag
    tag = tag if tag in UNIVERSAL else "NN"
    if chunk.kind == "verb":
        return "verb", tag, "passive" if is_passive(tree, chunk) else "active", name
    return chunk.kind, tag, name


def _markers(types: Sequence[str], stops: Sequence[str]) -> Iterator[tuple[int, int | None]]:
    """For each chunk, where its phrase seems to start, and the chunk that seems to introduce it."""
    waiting: list[int] = []
    for at, own in enumerate(types):
        start, marker = at, None
        while start and types[start - 1] == "adv" and not stops[start]:
            start -= 1
        if start and types[start - 1] in ("prep", "cc") and own != "cc":
            start = marker = start - 1
        elif waiting and (own == "finite" or (own in ("VBG", "VBN", "adj") and waiting[-1] == start - 1)):
            marker = waiting.pop()
        if own.startswith("wh") or own == "compl":
            waiting.append(at)
        yield start, marker


def _opening(tree: Tree, before: Sequence[Chunk], chunk: Chunk) -> str:
    if any(own.kind == "noun" and chunk.words[0] < own.head for own in before):
        return "inverted"
    first = tree.tags[chunk.words[0]]
    return "determiner" if first in DETERMINERS or first == "PRP$" else str(len(chunk.words) > 1)


def _spelling(tree: Tree, chunk: Chunk) -> str:
    return " ".join(tree.forms[word] for word in chunk.words[: 1 if chunk.kind == "noun" else 2]).lower()


def _type(tree: Tree, chunk: Chunk) -> str:
    if chunk.kind != "verb":
        return f"wh {chunk.kind}" if _wh_tag(tree, chunk) else chunk.kind
    tag = _first_verb(tree, chunk)
    return "infinitive" if tag == "TO" else tag if tag in VERBS - FINITE else "finite"


def _first_verb(tree: Tree, chunk: Chunk) -> str:
    tags = (tree.tags[word] for word in chunk.words)
    return next((tag for tag in tags if tag in VERBS or tag == "TO"), tree.tags[chunk.head])


def _wh_tag(tree: Tree, chunk: Chunk) -> str | None:
    tag = tree.tags[chunk.words[0]]
    return tag if tag in WH else None


def _stop(tree: Tree, before: Chunk | None, chunk: Chunk) -> str:
    """The punctuation between two chunks, outside brackets."""
    if before is None:
        return ""
    for word in (chunk.words[0] - 1, before.words[-1] + 1):
        if word not in chunk.words and word not in before.words and tree.tags[word] in _STOPS:
            return tree.forms[word] if tree.forms[word] in (",", ";") else tree.tags[word]
    return ""
