"""From Penn brackets to a dependency tree, in which traces have become local relations."""

import os
from collections import Counter
from collections.abc import Iterator
from dataclasses import dataclass
from typing import NamedTuple

from deduction.base.errors import DeductionError
from deduction.corpora import Sentence, Word
from deduction.corpora.conllu import OnError
from deduction.corpora.penn import EMPTY_TAG, Node, read_brackets
from deduction.models.base import Source, listed
from deduction.models.chunks.chunking import Chunk, gold_chunks, join_support_verbs, segments
from deduction.models.chunks.tree import Link, Tree
from deduction.models.chunks.treebank.heads import CLAUSES, PREPOSITIONAL, conjuncts, head_child
from deduction.models.chunks.treebank.patterns import empty_leaf, kind_of, relation
from deduction.models.chunks.words import FINITE

_FUNCTION_WORDS = ("prep", "compl", "cc")
NOT_COVERED = "not covered"


@dataclass(frozen=True)
class Gold:
    """What the patterns find in one tree.

    `kinds` has the kind of group that each word would head. `traces` counts the empty nodes by their type
    and by the pattern that covers them.
    """

    tree: Tree
    kinds: list[str]
    links: list[Link]
    traces: Counter[tuple[str, str]]

    @property
    def chunks(self) -> list[Chunk]:
        """The chunks as the parser should see them."""
        found = (gold_chunks(self.tree, self.kinds, segment.words) for segment in segments(self.tree))
        return [chunk for own in found for chunk in join_support_verbs(self.tree, own)]

    @property
    def sentence(self) -> Sentence:
        """The words and their tags."""
        return Sentence(
            tuple(Word(self.tree.forms[word], xpos=self.tree.tags[word]) for word in self.tree.words)
        )


class _Gap(NamedTuple):
    """A phrase that is only the empty node `leaf`, and the relation that it would have to a word."""

    phrase: Node
    leaf: Node
    head: int
    relation: str


def read_gold(
    source: Source, *, encoding: str | None = None, on_error: OnError | None = None
) -> Iterator[Gold]:
    """Apply the patterns to the trees of files of Penn brackets."""
    return map(extract, read_phrases(source, encoding=encoding, on_error=on_error))


def read_phrases(
    source: Source, *, encoding: str | None = None, on_error: OnError | None = None
) -> Iterator[Node]:
    """The trees of files of Penn brackets."""
    for path in listed(source):
        if not isinstance(path, str | os.PathLike):
            raise DeductionError(f"A chunk model reads files of Penn brackets, not {path!r:.60}.")
        yield from read_brackets(path, encoding=encoding, on_error=on_error)


def extract(root: Node) -> Gold:
    """Apply the patterns to a tree."""
    return _Extraction(root).gold


class _Extraction:
    def __init__(self, root: Node) -> None:
        words = root.words()
        self.tree = Tree([word.word for word in words], [word.label for word in words])
        self.kinds = ["", *(kind_of(root, word.label) for word in words)]
        self.head_of = {word: number for number, word in enumerate(words, 1)}
        self.gaps: list[_Gap] = []
        self.links: list[Link] = []
        self.stranded: set[int] = set()
        nodes = list(root.walk())
        self.parents = {child: node for node in nodes for child in node.children}
        self.antecedents, self.indices = _coindexing(nodes)
        for node in reversed(nodes):
            if node.children:
                self._phrase(node)
        self._join_function_words()
        self._raise_subjects()
        # Wh-words go first, as they may be the subjects that other traces stand for.
        ordered = sorted(self.gaps, key=lambda gap: gap.leaf.word != "*T*")
        covered = {gap.leaf: self._resolve(gap) for gap in ordered}
        self._number_objects()
        empty = [node for node in nodes if node.label == EMPTY_TAG]
        traces = Counter((self._type(leaf), covered.get(leaf) or _without_gap(leaf)) for leaf in empty)
        self.gold = Gold(self.tree, self.kinds, self.links, traces)

    def _phrase(self, phrase: Node) -> None:
        """Attach the heads of the children, which are known, to one of them."""
        overt = [child for child in phrase.children if child in self.head_of]
        if not overt:
            return
        first, *others = [self._conjunct(phrase, run) for run in conjuncts(phrase, overt)]
        self.head_of[phrase] = first
        for other in others:
            self.tree.attach(other, first, "conj")
        for child in phrase.children:
            if child.children and (leaf := empty_leaf(child)):
                label = relation(phrase, child, self.kinds[first], before=False)
                self.gaps.append(_Gap(child, leaf, first, label))
                if phrase.label in PREPOSITIONAL and len(overt) == 1:
                    self.stranded.add(first)

    def _conjunct(self, phrase: Node, children: list[Node]) -> int:
        chosen = head_child(phrase, children)
        head = self.head_of[chosen]
        for child in children:
            if child.word:
                self.kinds[self.head_of[child]] = kind_of(phrase, child.label)
        for child in children:
            if child is not chosen:
                word = self.head_of[child]
                label = relation(phrase, child, self.kinds[head], before=word < head)
                if word in self.stranded and label == "pobj":
                    label = "prt"
                elif label == "sentobj" and self.kinds[word] in ("adj", "noun") and child.label == "S":
                    label = "predlink"
                self.tree.attach(word, head, label)
        return head

    def _join_function_words(self) -> None:
        """A preposition such as "because of" is headed by its last word."""
        tree = self.tree
        for word in tree.words:
            label, after = tree.labels[word], word + 1
            if label in _FUNCTION_WORDS and tree.tags[word] != "TO":
                self.kinds[word] = label
                if after in tree.dependents(tree.heads[word], label) and (
                    tree.tags[after] != "TO" or label == "prep"
                ):
                    tree.attach(word, after, "mod")
            elif label in ("prep", "prt"):
                self.kinds[word] = "prep"

    def _raise_subjects(self) -> None:
        """In "expects Kim to leave", Kim is the object of one verb and the subject of the other."""
        tree = self.tree
        for subject in [word for word in tree.words if tree.labels[word] == "subj"]:
            lower = tree.heads[subject]
            upper = tree.heads[lower]
            if (
                tree.labels[lower] not in ("sentobj", "predlink")
                or self.kinds[upper] != "verb"
                or subject < upper
            ):
                continue
            if any(tree.tags[word] in FINITE for word in (lower, *tree.auxiliaries(lower))):
                continue
            if all(tree.tags[word] == "TO" for word in tree.dependents(lower, "compl")):
                tree.attach(subject, upper, "obj")
                if tree.is_infinitive(lower):
                    self.links.append(Link(lower, subject, "subj", "object_control"))

    def _resolve(self, gap: _Gap) -> str | None:
        """Make a trace local, and name the pattern that did it."""
        if gap.leaf.word == "*T*":
            return self._moved(gap)
        if gap.leaf.word not in ("*", "*PRO*"):
            return None
        tree, verb = self.tree, gap.head
        if gap.relation != "subj":
            verb = tree.heads[verb] if verb in self.stranded else verb
            if tree.tags[verb] not in ("VBN", "VBD"):
                return None
            while tree.labels[verb] == "conj" and self.kinds[tree.heads[verb]] == "verb":
                verb = tree.heads[verb]
            return (
                "modpart"
                if tree.labels[verb] == "modpart"
                else "passive subject"
                if gap.leaf in self.indices
                else None
            )
        if not tree.is_infinitive(verb):
            if self.kinds[verb] != "verb":
                return "small clause"
            return "gerund or participle" if tree.tags[verb] != "VB" else "imperative"
        if gap.leaf not in self.indices:
            return "free infinitive"
        if not (controller := self._referent(gap.leaf)) or tree.dominates(verb, controller):
            return None
        kind = "subject_control" if tree.labels[controller] == "subj" else "object_control"
        self.links.append(Link(verb, controller, "subj", kind))
        return "control or raising"

    def _moved(self, gap: _Gap) -> str | None:
        tree, filler = self.tree, self._antecedent(gap.leaf)
        if filler is None:
            return None
        word, head, label = self.head_of.get(filler, 0), gap.head, gap.relation
        if word and tree.dominates(word, head):
            return None
        if head in self.stranded and tree.heads[head]:
            preposition, head = head, tree.heads[head]
            label = (
                "pobj" if self.kinds[head] == "verb" else "modpp" if self.kinds[head] == "noun" else "adjpp"
            )
            if word:
                tree.attach(preposition, word, "prep")
        if word:
            tree.attach(word, head, label)
        if not filler.label.startswith("WH"):
            return "moved clause" if filler.label in CLAUSES else "fronted phrase"
        clause = self.head_of.get(self.parents.get(filler, filler), 0)
        while tree.labels[clause] == "conj":
            clause = tree.heads[clause]
        if tree.labels[clause] != "modrel":
            return "question or free clause"
        if label in ("subj", "obj") and len(filler.words()) < 2:
            self.links.append(Link(head, tree.heads[clause], label, "antecedent"))
        return "relative clause"

    def _antecedent(self, leaf: Node) -> Node | None:
        return self.antecedents.get(self.indices.get(leaf, -1))

    def _referent(self, leaf: Node) -> int:
        """The word at the end of a chain of traces, or 0."""
        for _ in self.antecedents:
            if (phrase := self._antecedent(leaf)) is None:
                break
            if phrase in self.head_of:
                return self.head_of[phrase]
            leaf = empty_leaf(phrase) or leaf
        return 0

    def _number_objects(self) -> None:
        """A fronted object counts from the place of its trace."""
        tree = self.tree
        places = {
            self._referent(gap.leaf): gap.head + self.parents[gap.phrase].children.index(gap.phrase) - 0.5
            for gap in self.gaps
            if gap.leaf.word == "*T*"
        }
        for verb in {tree.heads[word] for word in tree.words if tree.labels[word] == "obj"}:
            objects = tree.dependents(verb, "obj")
            objects.sort(
                key=lambda word: (
                    word if word > verb else verb + 0.5 if places.get(word, 0) < verb + 1 else 1e9
                )
            )
            for rank, word in enumerate(objects[1:]):
                commas = tree.dependents(verb, "punct")
                set_off = any(objects[0] < comma < word for comma in commas)
                tree.attach(word, verb, "adj" if rank or set_off else "obj2")

    def _type(self, leaf: Node) -> str:
        """The row of the paper's table 2."""
        above = self.parents.get(leaf, leaf).label
        if leaf.word in ("*", "*PRO*"):
            return "NP trace" if leaf in self.indices else "NP PRO"
        if leaf.word == "*T*":
            return {"NP": "WHNP trace", "ADVP": "WHADVP trace", "S": "moved clause"}.get(above, "other *T*")
        if leaf.word in ("0", "*0*"):
            return "empty relative pronoun" if above.startswith("WH") else "empty complementizer"
        return "empty unit" if leaf.word == "*U*" else leaf.word


def _coindexing(nodes: list[Node]) -> tuple[dict[int, Node], dict[Node, int]]:
    """The antecedent for each index, and the index of each trace.

    The Penn Treebank writes a trace as (NP (-NONE- *-1)), and CRAFT as (NP-1 (-NONE- *)).
    """
    indices = {node: node.index for node in nodes if node.label == EMPTY_TAG and node.index is not None}
    antecedents: dict[int, Node] = {}
    phrases = [
        (node.index, node, empty_leaf(node)) for node in nodes if node.children and node.index is not None
    ]
    for index, phrase, leaf in sorted(
        phrases, key=lambda own: bool(own[2]) and not own[1].label.startswith("WH")
    ):
        if antecedents.setdefault(index, phrase) is not phrase and leaf:
            indices.setdefault(leaf, index)
    return antecedents, indices


def _without_gap(leaf: Node) -> str:
    return "needs no relation" if leaf.word in ("0", "*0*", "*U*") else NOT_COVERED
