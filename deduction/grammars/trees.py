"""Dependency trees as analyses: what their MISC column holds, and what they give in JSON."""

import math
from contextlib import suppress
from typing import Any

from deduction.corpora import Sentence, Word

_CATEGORY, LINEAR_HEAD = "Category", "LinearHead"
_BAR = "\\p"
"""How CoNLL-U writes a | inside a value of MISC."""


class DependencyTree(Sentence):
    """A sentence whose MISC column has the category of each word."""

    __slots__ = ()

    @property
    def categories(self) -> list[str | None]:
        """The name of each word's category; None for the later words of a head."""
        names = (_misc(word, _CATEGORY) for word in self.words)
        return [name and name.replace(_BAR, "|") for name in names]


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


def json_fields(tree: Sentence) -> dict[str, Any]:
    """What the JSON of every dependency tree has, whatever made it."""
    fields: dict[str, Any] = {"words": tree.forms, "heads": tree.heads, "labels": tree.labels}
    fields |= {key: getattr(tree, key) for key in ("categories", "linear_heads") if hasattr(tree, key)}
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
