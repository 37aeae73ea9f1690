"""Phrase-structure trees. Nothing here is recursive, so a tree may be of any depth."""

import json
import re
from collections.abc import Callable, Iterable, Iterator
from dataclasses import dataclass, replace
from typing import Self, cast

from deduction.render import Displayed, Picture, phrase_picture


@dataclass(frozen=True, slots=True, eq=False, repr=False)
class Phrase(Displayed):
    """A constituent, whose children are phrases and words. Equal trees have the same labels and words."""

    label: str
    children: tuple["Phrase | str", ...]
    score: float = 0.0
    """The logarithm of its weight."""

    @property
    def words(self) -> list[str]:
        return [part for part in self._outline() if isinstance(part, str)]

    def phrases(self) -> Iterator["Phrase"]:
        """This phrase and all within it, each before its children."""
        return (part for part in self._outline() if isinstance(part, Phrase))

    def with_words(self, words: Iterable[str]) -> Self:
        """The same tree over other words, one for each of its own."""
        remaining = iter(words)
        unclosed: list[tuple[Phrase, list[Phrase | str]]] = [(self, [])]
        for part in self._outline():
            if isinstance(part, Phrase):
                unclosed.append((part, []))
            elif part is None:
                phrase, children = unclosed.pop()
                unclosed[-1][1].append(replace(phrase, children=tuple(children)))
            else:
                unclosed[-1][1].append(next(remaining))
        return cast(Self, unclosed[0][1][0])

    def _picture(self) -> Picture:
        return phrase_picture(self)

    def to_brackets(self) -> str:
        """One line, in the notation of the Penn Treebank."""
        return f"{self}\n"

    def to_indented(self) -> str:
        """The brackets with a line for each phrase, and then a blank line."""
        pieces, depth = [], 0
        for part in self._outline():
            if isinstance(part, Phrase):
                pieces.append(f"\n{'  ' * depth}({as_token(part.label)}")
            else:
                pieces.append(")" if part is None else f" {as_token(part)}")
            depth += isinstance(part, Phrase) - (part is None)
        return "".join(pieces)[1:] + "\n\n"

    def to_json(self, **more: object) -> str:
        """One line, with any `more` fields. In its `tree`, a phrase is a list of its label and children."""
        # The json module recurses, and so could not write a deep tree.
        tree = self._written(lambda label: f", [{_quoted(label)}", lambda word: f", {_quoted(word)}", "]")
        return f'{_quoted(self._summary() | more)[:-1]}, "tree": {tree[2:]}}}\n'

    def _written(self, opening: Callable[[str], str], word: Callable[[str], str], closing: str) -> str:
        return "".join(
            closing if part is None else word(part) if isinstance(part, str) else opening(part.label)
            for part in self._outline()
        )

    def _summary(self) -> dict[str, object]:
        return {"words": self.words, "score": self.score}

    def _outline(self) -> Iterator["Phrase | str | None"]:
        """Each phrase as it opens, each word, and None where a phrase closes."""
        pending: list[Phrase | str | None] = [self]
        while pending:
            part = pending.pop()
            yield part
            if isinstance(part, Phrase):
                pending += (None, *reversed(part.children))

    def _key(self) -> tuple[object, ...]:
        return tuple((part.label,) if isinstance(part, Phrase) else part for part in self._outline())

    def __eq__(self, other: object) -> bool:
        return isinstance(other, Phrase) and self._key() == other._key()

    def __hash__(self) -> int:
        return hash(self._key())

    def __str__(self) -> str:
        return self._written(lambda label: f" ({as_token(label)}", lambda word: f" {as_token(word)}", ")")[1:]

    def __repr__(self) -> str:
        return f"<Phrase {self}>"


def as_token(text: str) -> str:
    """A word or a label as it stands between brackets, where it can hold neither a bracket nor a space."""
    return re.sub(r"\s", "_", text.replace("(", "-LRB-").replace(")", "-RRB-"))


def _quoted(value: object) -> str:
    return json.dumps(value, ensure_ascii=False)
