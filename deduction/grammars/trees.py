"""Dependency trees as analyses: what their MISC column holds, and what they give in JSON."""

import math
import re
from collections.abc import Iterable
from contextlib import suppress
from typing import Any, NamedTuple

from deduction.corpora import Sentence, Word

_CATEGORY, _PHRASES, LINEAR_HEAD = "Category", "Phrases", "LinearHead"
_BAR = "\\p"
"""How CoNLL-U writes a | inside a value of MISC."""
_COMMA = "\\c"
_PROJECTION = re.compile(r"(.+?)\[(\d+)-(\d+)\](.*)")


class Projection(NamedTuple):
    """A phrase that a word heads, from its first word to its last.

    `label` is the one that the rule gave to the part that became its head, if it gave one.
    """

    category: str
    first: int
    last: int
    label: str = ""


class DependencyTree(Sentence):
    """A sentence whose MISC column has the category of each word."""

    __slots__ = ()

    @property
    def categories(self) -> list[str | None]:
        """The name of each word's category; None for the later words of a head."""
        names = (_misc(word, _CATEGORY) for word in self.words)
        return [name and name.replace(_BAR, "|") for name in names]

    @property
    def phrases(self) -> list[list[Projection]]:
        """For each word, its phrases from the inside out, if a rule without a word made it head of one."""
        columns = ((_misc(word, _PHRASES) or "").split(",") for word in self.words)
        return [
            [
                Projection(_unescaped(found[1]), int(found[2]), int(found[3]), _unescaped(found[4]))
                for found in filter(None, map(_PROJECTION.fullmatch, column))
            ]
            for column in columns
        ]


class LiftedTree(DependencyTree):
    """A tree whose MISC column also has the linear governor of each word. HEAD is the syntactic one."""

    __slots__ = ()

    @property
    def linear_heads(self) -> list[int]:
        """`linear_heads[d - 1]` is the word among whose dependents word d is ordered."""
        return [int(_misc(word, LINEAR_HEAD) or 0) for word in self.words]


def with_category(word: Word, category: str | None) -> Word:
    """The word as a `DependencyTree` has it."""
    return word.with_misc(_CATEGORY, category and category.replace("|", _BAR))


def with_phrases(word: Word, phrases: Iterable[Projection]) -> Word:
    """The word with `Phrases=vp[2-3],s[1-3]`."""
    written = (f"{category}[{first}-{last}]{label}" for category, first, last, label in phrases)
    return word.with_misc(
        _PHRASES, ",".join(own.replace("|", _BAR).replace(",", _COMMA) for own in written) or None
    )


def _unescaped(text: str) -> str:
    return text.replace(_BAR, "|").replace(_COMMA, ",")


def json_fields(tree: Sentence) -> dict[str, Any]:
    """What the JSON of every dependency tree has, whatever made it."""
    fields: dict[str, Any] = {"words": tree.forms, "heads": tree.heads, "labels": tree.labels}
    fields |= {key: getattr(tree, key) for key in ("categories", "linear_heads") if hasattr(tree, key)}
    if isinstance(tree, DependencyTree) and any(phrases := tree.phrases):
        fields["phrases"] = [[phrase._asdict() for phrase in own] for own in phrases]
    # The input may carry a value of the same name that is not a number.
    with suppress(ValueError):
        if tree.words and all(
            map(math.isfinite, values := [float(_misc(w, "Confidence") or "") for w in tree])
        ):
            fields["confidence"] = values
    if name := tree.comment("sent_id"):
        fields["sent_id"] = name
    for key, kind in (("rank", int), ("score", float)):
        # The input may carry a comment of the same name that is not a number.
        with suppress(ValueError):
            if math.isfinite(number := kind(tree.comment(key) or "")):
                fields[key] = number
    return fields


def _misc(word: Word, name: str) -> str | None:
    pairs = (item.partition("=") for item in word.misc.split("|"))
    return next((value for key, _, value in pairs if key == name), None)
