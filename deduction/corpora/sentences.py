"""Sentences and words, with everything that CoNLL-U says about them."""

from collections.abc import Iterable, Iterator
from dataclasses import dataclass, field, replace
from typing import NamedTuple

from deduction.base.errors import DeductionError, Place
from deduction.render import Displayed, Picture, arcs_picture
from deduction.render.arcs import Arc, Layers, check_tree

EMPTY = "_"
"""The value of a column that says nothing."""


class Word(NamedTuple):
    """The columns of a word's line after ID. `head` is 0 for the root and None if it is not given."""

    form: str
    lemma: str = EMPTY
    upos: str = EMPTY
    xpos: str = EMPTY
    feats: str = EMPTY
    head: int | None = None
    deprel: str = EMPTY
    deps: str = EMPTY
    misc: str = EMPTY

    def with_misc(self, name: str, value: str | None) -> "Word":
        """This word with `name=value` in MISC in place of any earlier value; None removes it."""
        items = [item for item in self.misc.split("|") if item != EMPTY and item.partition("=")[0] != name]
        if value is not None:
            items.append(f"{name}={value}")
        return self._replace(misc="|".join(items) or EMPTY)


@dataclass(frozen=True, slots=True)
class Sentence(Displayed):
    """A sentence. Word d of CoNLL-U is `words[d - 1]`.

    `comments` are whole lines, "#" included. `extras` are the lines that are not words (multiword
    ranges and empty nodes), verbatim, each with the number of words that come before it.
    """

    words: tuple[Word, ...]
    comments: tuple[str, ...] = ()
    extras: tuple[tuple[int, str], ...] = ()
    place: Place | None = field(default=None, compare=False, repr=False)

    @classmethod
    def from_forms(
        cls, forms: Iterable[str], heads: Iterable[int] | None = None, labels: Iterable[str] | None = None
    ) -> "Sentence":
        """A sentence of these words and, if they are given, their heads and relations."""
        if isinstance(forms, str):
            raise DeductionError("Give a list of words, not one string. Try text.split().")
        sentence = cls(tuple(map(Word, forms)))
        return sentence if heads is None else sentence.with_tree(heads, labels)

    def __len__(self) -> int:
        return len(self.words)

    def __iter__(self) -> Iterator[Word]:
        return iter(self.words)

    def _picture(self) -> Picture:
        """The tree, or each of the `dimensions` of a subclass that has them. A deleted word has no arc."""
        tree = [Arc(w.head, number, w.deprel) for number, w in enumerate(self.words, 1) if w.head is not None]
        check_tree(len(self), tree, self.place)
        graphs = {
            name: [
                Arc(head, dependent, "" if label in ("_", "dep", "root") else label)
                for head, dependent, label in edges
                if not name or label != "del"
            ]
            for name, edges in getattr(self, "dimensions", {"": tree}).items()
        }
        return arcs_picture(Layers(self.forms, graphs))

    def __str__(self) -> str:
        try:
            return self.to_conllu().rstrip("\n")
        except DeductionError:
            return repr(self)

    @property
    def forms(self) -> list[str]:
        """The words as they are written."""
        return [word.form for word in self.words]

    @property
    def heads(self) -> list[int | None]:
        """`heads[d - 1]` is the head of word d."""
        return [word.head for word in self.words]

    @property
    def labels(self) -> list[str]:
        """`labels[d - 1]` is the relation of word d to its head."""
        return [word.deprel for word in self.words]

    def with_tree(self, heads: Iterable[int], labels: Iterable[str] | None = None) -> "Sentence":
        """This sentence with other heads and relations. Without labels they are "root" and "dep"."""
        numbers = [int(head) for head in heads]
        names = ["dep" if head else "root" for head in numbers] if labels is None else list(labels)
        if not len(numbers) == len(names) == len(self):
            raise DeductionError(f"{len(self)} words need as many heads and labels.", self.place)
        words = (
            Word(*word[:5], head, label, word.deps, word.misc)
            for word, head, label in zip(self.words, numbers, names, strict=True)
        )
        return Sentence(tuple(words), self.comments, self.extras, self.place)

    def comment(self, name: str) -> str | None:
        """The value of the comment `# name = value`, if there is one."""
        return next((line.partition("=")[2].strip() for line in self.comments if _key(line) == name), None)

    def with_comment(self, name: str, value: object) -> "Sentence":
        """This sentence with the comment `# name = value`, where an earlier one stood or else last."""
        new = f"# {name} = {value}"
        if self.comment(name) is None:
            return replace(self, comments=(*self.comments, new))
        return replace(self, comments=tuple(new if _key(line) == name else line for line in self.comments))

    def as_alternative(self, rank: int) -> "Sentence":
        """This sentence as entry `rank`, from 1, of a list of parses; its `sent_id` stays unique."""
        ranked, name = self.with_comment("rank", rank), self.comment("sent_id")
        return ranked.with_comment("sent_id", f"{name}-{rank}") if name and rank > 1 else ranked

    def to_conllu(self) -> str:
        """The sentence's lines, and the blank line that ends it."""
        lines = [
            f"{number}\t{form}\t{lemma}\t{upos}\t{xpos}\t{feats}\t{EMPTY if head is None else head}"
            f"\t{deprel}\t{deps}\t{misc}"
            for number, (form, lemma, upos, xpos, feats, head, deprel, deps, misc) in enumerate(self.words, 1)
        ]
        tabs = "".join(lines).count("\t")
        for position, line in reversed(self.extras):
            lines.insert(position, line)
        lines[:0] = self.comments
        text = "\n".join(lines) + "\n"
        if tabs != 9 * len(self) or text.count("\n") != max(len(lines), 1) or "\r" in text:
            raise DeductionError(
                "CoNLL-U cannot hold a tab or a line break inside a column. Use a space.", self.place
            )
        return text + "\n"


def _key(comment: str) -> str:
    return comment[1:].partition("=")[0].strip()
