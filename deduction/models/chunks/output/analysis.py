"""A dependency tree together with the arguments that its verbs share."""

import json
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass
from typing import Any

from deduction.corpora import Sentence
from deduction.corpora.conllu import OnError
from deduction.corpora.penn import Node
from deduction.corpora.sentences import EMPTY
from deduction.models.base import Source
from deduction.models.chunks.chunking import Chunk
from deduction.models.chunks.output.fstructures import FStructures
from deduction.models.chunks.output.matrices import matrix
from deduction.models.chunks.tree import Link, Tree
from deduction.models.chunks.treebank import extract, read_phrases
from deduction.models.chunks.words import UNIVERSAL, Lexicon, installed


@dataclass(frozen=True, slots=True)
class Analysis(Sentence):
    """A sentence with its tree. `links` are the further relations of words that have more than one role."""

    links: tuple[Link, ...] = ()
    chunks: tuple[Chunk, ...] = ()

    @classmethod
    def of(cls, sentence: Sentence, tree: Tree, links: Sequence[Link], chunks: Iterable[Chunk]) -> "Analysis":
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
        return cls(
            tuple(words),
            sentence.comments,
            sentence.extras,
            sentence.place,
            tuple(links),
            tuple(sorted(chunks, key=lambda chunk: chunk.head)),
        )

    @property
    def fstructure(self) -> dict[str, Any]:
        """Nested dicts and lists. A shared value is one object, so a relative clause makes a cycle."""
        return FStructures(self._tree, self.links).root

    @property
    def predicates(self) -> list[str]:
        """Each verb with its logical subject and objects, such as `see(_, Sam)` for "Sam was seen"."""
        return FStructures(self._tree, self.links).predicates()

    def to_json(self) -> str:
        """One line with the words, the tree, the chunks, the links, the predicates and the f-structure."""
        structures = FStructures(self._tree, self.links)
        fields = {
            **({"sent_id": name} if (name := self.comment("sent_id")) else {}),
            "words": self.forms,
            "tags": [word.xpos for word in self],
            "heads": self.heads,
            "labels": self.labels,
            "chunks": [chunk._asdict() for chunk in self.chunks],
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


def read_penn(
    path: Source, *, encoding: str | None = None, on_error: OnError | None = None
) -> Iterator[Analysis]:
    """Stream what the extraction patterns find in Penn brackets, in the form that a chunk model gives.

    A malformed tree is an error with its file and line. With `on_error`, it is reported to that and skipped.
    """
    return analyses_of(read_phrases(path, encoding=encoding, on_error=on_error))


def analyses_of(phrases: Iterable[Node]) -> Iterator[Analysis]:
    """As `read_penn`, for trees that have been read."""
    lexicon = Lexicon.learn((), installed())
    for gold in map(extract, phrases):
        tree = gold.tree
        tree.lemmas[1:] = map(lexicon.lemma, tree.forms[1:], tree.tags[1:])
        yield Analysis.of(gold.sentence, tree, gold.links, gold.chunks)
