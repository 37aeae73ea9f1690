"""A dependency tree while it is being built. Words are numbered from 1, and 0 is the root."""

from collections.abc import Sequence
from typing import NamedTuple

from deduction.corpora import Sentence
from deduction.models.chunks.words import BE, FINITE, GET, HAVE, plain


class Link(NamedTuple):
    """A relation beside the tree. `kind` is subject_control, object_control, antecedent or tough."""

    head: int
    dependent: int
    relation: str
    kind: str


class Tree:
    """Columns with an entry for each word, after one for the root."""

    def __init__(
        self, forms: Sequence[str], tags: Sequence[str], lemmas: Sequence[str] | None = None
    ) -> None:
        self.forms, self.tags, self.lemmas = ["", *forms], ["", *tags], ["", *(lemmas or forms)]
        self.heads = [0] * len(self.forms)
        self.labels = ["root"] * len(self.forms)
        self._dependents: list[list[int]] | None = None

    @classmethod
    def of(cls, sentence: Sentence) -> "Tree":
        tree = cls(sentence.forms, [word.xpos for word in sentence], [word.lemma for word in sentence])
        for number, word in enumerate(sentence, 1):
            tree.attach(number, word.head or 0, word.deprel)
        return tree

    @property
    def words(self) -> range:
        return range(1, len(self.forms))

    def attach(self, dependent: int, head: int, label: str) -> None:
        self.heads[dependent], self.labels[dependent], self._dependents = head, label, None

    def dependents(self, head: int, *labels: str) -> list[int]:
        """Those with one of these relations, or with any, from left to right."""
        if self._dependents is None:
            self._dependents = [[] for _ in self.forms]
            for word in self.words:
                self._dependents[self.heads[word]].append(word)
        return [word for word in self._dependents[head] if not labels or self.labels[word] in labels]

    def dependent(self, head: int, *labels: str) -> int:
        """The first with one of these relations, or 0."""
        return next(iter(self.dependents(head, *labels)), 0)

    def below(self, head: int) -> list[int]:
        """A word and all that it dominates, each after its head."""
        found = [head]
        for word in found:
            found += self.dependents(word)
        return found

    def dominates(self, upper: int, word: int) -> bool:
        while word and word != upper:
            word = self.heads[word]
        return word == upper

    def auxiliaries(self, verb: int) -> list[int]:
        """Those of a verb, with its "to". A bare conjunct shares those of the first."""
        while True:
            own = [
                w
                for w in self.dependents(verb, "aux", "compl")
                if self.labels[w] == "aux" or self.tags[w] == "TO"
            ]
            if own or self.labels[verb] != "conj" or self.tags[verb] in FINITE:
                return own
            verb = self.heads[verb]

    def is_infinitive(self, verb: int) -> bool:
        return any(self.tags[word] == "TO" for word in self.auxiliaries(verb))

    def is_passive(self, verb: int) -> bool:
        """A past participle is, unless its last auxiliary is "have"."""
        if self.tags[verb] != "VBN":
            return False
        before = [plain(self.forms[word]) for word in self.auxiliaries(verb)]
        return not before or before[-1] in BE | GET or HAVE.isdisjoint(before)
