"""A dependency tree together with the arguments that its verbs share."""

import json
from collections.abc import Sequence
from dataclasses import dataclass
from typing import Any

from deduction.corpora import Sentence
from deduction.corpora.sentences import EMPTY
from deduction.models.chunks.fstructures import FStructures
from deduction.models.chunks.matrices import matrix
from deduction.models.chunks.tags import UNIVERSAL
from deduction.models.chunks.tree import Link, Tree


@dataclass(frozen=True, slots=True)
class Analysis(Sentence):
    """A sentence with its tree. `links` are the further relations of words that have more than one role."""

    links: tuple[Link, ...] = ()

    @classmethod
    def of(cls, sentence: Sentence, tree: Tree, links: Sequence[Link]) -> "Analysis":
        """The input with our tags and tree. DEPS has the tree and the links. Lemmas that are given stay."""
        graph = {word: {(tree.heads[word], tree.labels[word])} for word in tree.words}
        for link in links:
            graph[link.dependent].add((link.head, link.relation))
        words = []
        for number, word in enumerate(sentence, 1):
            tag, label = tree.tags[number], tree.labels[number]
            universal = {"aux": "AUX", "compl": "PART" if tag == "TO" else "SCONJ", "prep": "ADP"}.get(label)
            words.append(
                word._replace(
                    lemma=tree.lemmas[number] if word.lemma == EMPTY else word.lemma,
                    upos=universal or UNIVERSAL.get(tag, "X") if word.upos == EMPTY else word.upos,
                    xpos=tag,
                    head=tree.heads[number],
                    deprel=label,
                    deps="|".join(f"{head}:{relation}" for head, relation in sorted(graph[number])),
                )
            )
        return cls(tuple(words), sentence.comments, sentence.extras, sentence.place, tuple(links))

    @property
    def fstructure(self) -> dict[str, Any]:
        """Nested dicts and lists. A shared value is one object, so a relative clause makes a cycle."""
        return FStructures(self._tree, self.links).root

    @property
    def predicates(self) -> list[str]:
        """Each verb with its logical subject and objects, such as `see(_, Sam)` for "Sam was seen"."""
        return FStructures(self._tree, self.links).predicates()

    def to_json(self) -> str:
        """One line with the words, the tree, the links, the predicates and the f-structure."""
        structures = FStructures(self._tree, self.links)
        fields = {
            **({"sent_id": name} if (name := self.comment("sent_id")) else {}),
            "words": self.forms,
            "tags": [word.xpos for word in self],
            "heads": self.heads,
            "labels": self.labels,
            "links": [link._asdict() for link in self.links],
            "predicates": structures.predicates(),
            "fstructure": structures.with_references(),
        }
        return json.dumps(fields, ensure_ascii=False) + "\n"

    def to_avm(self) -> str:
        """The words, the f-structure as an attribute-value matrix, and a blank line."""
        lines = matrix(FStructures(self._tree, self.links).with_references())
        return "\n".join([" ".join(self.forms), *lines, "", ""])

    @property
    def _tree(self) -> Tree:
        return Tree.of(self)
