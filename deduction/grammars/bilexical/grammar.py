"""A bilexical grammar gives the arcs of a sentence, and any dependency schema parses them."""

from collections import defaultdict
from collections.abc import Iterable, Iterator, Mapping, Sequence
from dataclasses import replace
from typing import NamedTuple

from deduction.agenda import Evaluator, Item, Proof
from deduction.base.errors import DeductionError
from deduction.base.files import PathLike
from deduction.corpora import Sentence
from deduction.grammars.base import Grammar, NoParse, Parses, Words, as_sentence, as_spelt, unknown_words
from deduction.grammars.forest import ForestParses, derive
from deduction.grammars.packing import Label, SchemaLegend
from deduction.logic.clause_sets import ARC, GOAL, SIZE
from deduction.logic.terms import Predicate
from deduction.logic.translation import read_clause
from deduction.program import Program, load

# The name is one that no schema is likely to have.
_LINK = Predicate("$link", 3)
_LABELLED = read_clause("arc(H, D) :- '$link'(H, D, _Label)")


class Dependency(NamedTuple):
    """`head` may govern `dependent` on one side. The head None is the root, which stands on the left."""

    head: str | None
    side: str
    dependent: str
    label: str


class BilexicalGrammar(Grammar[Sentence]):
    """Dependencies between words, each with a weight. A tree weighs the product of those of its arcs."""

    def __init__(self, dependencies: Iterable[tuple[Dependency, float]]) -> None:
        weights: dict[Dependency, float] = defaultdict(float)
        for dependency, weight in dependencies:
            weights[dependency] += weight
        self.dependencies: Mapping[Dependency, float] = {key: w for key, w in weights.items() if w > 0}
        self.vocabulary = frozenset(word for key in weights for word in (key.head, key.dependent) if word)
        self._labels: dict[tuple[str | None, str, str], dict[str, float]] = {}
        for (head, side, dependent, label), weight in self.dependencies.items():
            self._labels.setdefault((head, side, dependent), {})[label] = weight
        self._evaluators: dict[object, Evaluator] = {}

    def parse(self, sentence: Words, *, schema: Program | PathLike = "split_head") -> Parses[Sentence]:
        """The trees of a sentence: one for each proof of the schema."""
        given = as_sentence(sentence)
        if schema not in self._evaluators:
            self._evaluators[schema] = Evaluator(_with_labels(load(schema)))
        forms = as_spelt(given.forms, self.vocabulary)
        if reason := unknown_words(forms, self.vocabulary):
            return NoParse(reason)
        links = dict(self.links(forms))
        forest = derive(self._evaluators[schema], {"size": len(given), _LINK.name: links})
        legend = _Legend(given.forms)
        return ForestParses(
            forest.goals, lambda proof: _tree(given, proof), lambda: _reason(given, links), legend
        )

    def links(self, forms: Sequence[str]) -> Iterator[tuple[tuple[int, int, str], float]]:
        """Each head, dependent and label that the grammar allows among these words, with its weight."""
        for h, head in enumerate([None, *forms]):
            for d, dependent in enumerate(forms, 1):
                if h != d:
                    labels = self._labels.get((head, "left" if d < h else "right", dependent), {})
                    yield from (((h, d, label), weight) for label, weight in labels.items())


class _Legend(SchemaLegend):
    def label(self, item: Item) -> Label | None:
        match item.term:
            case (_LINK.name, head, dependent, relation):
                return self.arc(head, dependent, relation)
            case (ARC.name, _, _):
                return None
        return super().label(item)


def check_schema(schema: Program) -> None:
    """Refuse a program that does not parse `size` words with `arc` facts."""
    if GOAL not in schema.definitions or set(schema.inputs) - schema.optional != {SIZE, ARC}:
        raise DeductionError(
            f"{schema.name} is not a dependency schema, which has goal/0 and the inputs size/1 and arc/2."
        )


def _with_labels(schema: Program) -> Program:
    check_schema(schema)
    inputs = tuple(_LINK if predicate == ARC else predicate for predicate in schema.inputs)
    return replace(schema, clauses=(*schema.clauses, _LABELLED), inputs=inputs)


def _tree(sentence: Sentence, proof: Proof) -> Sentence:
    terms = (step.item.term for step in proof.walk())
    links = [term for term in terms if isinstance(term, tuple) and term[0] == _LINK.name]
    links.sort(key=lambda link: link[2])
    return sentence.with_tree([link[1] for link in links], [link[3] for link in links])


def _reason(sentence: Sentence, links: Iterable[tuple[int, int, str]]) -> str:
    if not sentence.words:
        return "the sentence has no words"
    pairs = {link[:2] for link in links}
    if all(head for head, _ in pairs):
        return "no word of it may head a sentence"
    governed = {dependent for _, dependent in pairs}
    for number, form in enumerate(sentence.forms, 1):
        if number not in governed:
            return f'no word may govern "{form}" (word {number}) where it stands'
    return "every word has a possible head, but they form no tree with one root and no crossing arcs"
