"""What the grammar and the probability model see of a chunk."""

from collections.abc import Mapping, Sequence
from typing import NamedTuple

from deduction.logic.terms import Term
from deduction.models.chunks.grammar import OTHER
from deduction.models.chunks.groups import Chunk, is_passive
from deduction.models.chunks.lexicon import Lexicon
from deduction.models.chunks.tags import FINITE, UNIVERSAL, VERBS, WH
from deduction.models.chunks.tree import Tree

_STOPS = (",", ":", ".")


class Description(NamedTuple):
    """A chunk from its most general to its most particular.

    `type` is its kind, with the form of a verb. `marker` is the word that introduces it, such as its
    preposition, and `marking` is the kind of that word. `stop` is the punctuation before both.
    """

    type: str
    tag: str
    wordnet: str
    lemma: str
    marking: str = ""
    marker: str = ""
    stop: str = ""
    before: str = ""
    after: str = ""


ROOT = Description("root", "root", "root", "root")
PLAIN_NOUN = Description("noun", "NN", "NN", "")
"""A wh-word counts as this where it pre-parses with a verb."""


def describe(tree: Tree, chunks: Sequence[Chunk], lexicon: Lexicon) -> list[Description]:
    """The root, and then each chunk."""
    found = [ROOT]
    types = [_type(tree, chunk) for chunk in chunks]
    stops = [_stop(tree, before, chunk) for before, chunk in zip([None, *chunks], chunks, strict=False)]
    waiting: list[tuple[str, str]] = []
    for at, (chunk, own) in enumerate(zip(chunks, types, strict=True)):
        tag, lemma = tree.tags[chunk.head], tree.lemmas[chunk.head].lower()
        start = at
        while start and chunks[start - 1].kind == "adv" and types[start - 1] != "wh adv" and not stops[start]:
            start -= 1
        marking = marker = ""
        if start and chunks[start - 1].kind in ("prep", "cc") and own != "cc":
            start -= 1
            marking, marker = chunks[start].kind, found[start + 1].lemma
        elif (
            chunk.kind == "verb"
            and own != "infinitive"
            and waiting
            and (own == "finite" or (not stops[start] and chunks[start - 1].kind == "compl"))
        ):
            marking, marker = waiting.pop()
        if own.startswith("wh") or own == "compl":
            waiting.append((own, lemma if own == "compl" else tree.lemmas[chunk.words[0]]))
        before = stops[start] or (types[start - 1] if start else "")
        after = (stops[at + 1] or types[at + 1]) if at + 1 < len(chunks) else ""
        detail = f"{tag} {own} {is_passive(tree, chunk)} {lemma == 'be'}" if chunk.kind == "verb" else tag
        if chunk.kind in ("prep", "compl", "cc"):
            detail = lemma
        wordnet = lexicon.class_of(lemma, tag) or detail
        found.append(
            Description(
                own,
                detail,
                wordnet,
                "0" if tag == "CD" else lemma,
                marking,
                marker,
                stops[start],
                before,
                after,
            )
        )
    return found


def sort_of(tree: Tree, chunk: Chunk, classes: Mapping[str, str]) -> Term:
    """The first argument of the grammar's `category/2`."""
    name = classes.get(tree.lemmas[chunk.head].lower(), OTHER)
    tag = _first_verb(tree, chunk) if chunk.kind == "verb" else _wh_tag(tree, chunk) or tree.tags[chunk.head]
    tag = tag if tag in UNIVERSAL else "NN"
    if chunk.kind == "verb":
        return "verb", tag, "passive" if is_passive(tree, chunk) else "active", name
    return chunk.kind, tag, name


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
