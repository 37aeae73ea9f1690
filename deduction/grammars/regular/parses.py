"""The trees of one sentence."""

from collections.abc import Callable, Iterable, Iterator
from functools import cached_property
from typing import Any

from deduction.agenda import Edge, Forest, Item, Proof, proofs, widest_spans
from deduction.corpora import Sentence
from deduction.grammars.base import Parses, abridged
from deduction.grammars.forest import ForestParses
from deduction.grammars.packed import PackedForest
from deduction.grammars.packing import WORD, Label, Legend, Part
from deduction.grammars.regular.distinct import Reader, distinct
from deduction.grammars.regular.trees import FIXED, UNLABELLED, Builder
from deduction.grammars.trees import DependencyTree
from deduction.logic.terms import arguments, predicate_of

_SHOWN = 4


class TreeParses(Parses[DependencyTree]):
    """The best tree comes from the parser's own forest; the others, and their number, from `distinct`."""

    def __init__(
        self,
        sentence: Sentence,
        forest: Forest,
        reader: Reader,
        kind: type[DependencyTree],
        explain: Callable[[], str],
    ) -> None:
        self._sentence, self._goals, self._reader, self._kind = sentence, forest.goals, reader, kind
        self._explain = explain

    @property
    def count(self) -> int | float:
        return self._all.count

    @cached_property
    def reason(self) -> str | None:
        return None if self._first else self._all.reason

    @property
    def forest(self) -> PackedForest:
        return self._all.forest

    def ranked(self) -> Iterator[tuple[float, DependencyTree]]:
        if self._first:
            yield self._first
        yield from (pair for pair in self._all.ranked() if not self._first or pair[1] != self._first[1])

    @cached_property
    def _all(self) -> ForestParses[DependencyTree]:
        def decode(proof: Proof) -> DependencyTree:
            return self._tree(step.origin.head for step in _bottom_up(proof, lambda _: True))

        goals = [merged for goal in self._goals for merged in distinct(goal, self._reader)]
        return ForestParses(goals, decode, self._explain, _Steps(self._sentence.forms), "max_plus")

    @cached_property
    def _first(self) -> tuple[float, DependencyTree] | None:
        """None if there is no proof, or if the reader refuses the best one."""
        if (best := next(proofs(self._goals, "viterbi"), None)) is None:
            return None

        def in_chart(proof: Proof) -> bool:
            return predicate_of(proof.term).name in self._reader.chart

        steps, memories = [], list[Any]()
        for proof in _bottom_up(best, in_chart):
            given = [memories.pop() for child in proof.children if in_chart(child)][::-1]
            edge = (proof.origin, *(child.item for child in proof.children))
            if (reading := self._reader.any_reading(proof.item, edge, given)) is None:
                return None
            steps.append(reading[0])
            memories.append(reading[1])
        return best.score, self._tree(filter(None, steps))

    def _tree(self, steps: Iterable[Any]) -> DependencyTree:
        return Builder(self._sentence, self._kind).build(steps)


class _Steps(Legend):
    """Reads the forest that `distinct` gives, whose inferences are steps of a `Builder`."""

    def label(self, item: Item) -> Label | None:
        name, *arguments = item.edges[0][0].head
        if name != "close":
            return None
        category, *gaps = arguments
        return Label("phrase", "/".join([category, *(label for label, count in gaps for _ in range(count))]))

    def parts(self, edge: Edge) -> list[Part]:
        step, parts = edge[0].head, super().parts(edge)
        match step:
            case ("head", start, end):
                return [*parts, (WORD, "head"), *[(WORD, FIXED)] * (end - start - 1)]
            case ("word", _, label):
                return [*parts, (WORD, label)]
            case ("attach", label):
                # A part without a label is a dependent, or else the head of a rule that has no word.
                return [parts[0], (parts[1][0], None if label == UNLABELLED else label or "lifted")]
            case ("land", lifted, label, rank):
                gap = f"{label} {rank + 1}" if rank else label
                return [*parts, (Label("arc", f"lifted {lifted + 1} fills {gap}"), None)]
        return parts


def terms_of(forest: Forest, predicate: str) -> list[tuple[Any, ...]]:
    """The arguments of each item of a predicate."""
    return [arguments(item.term) for item in forest.items() if predicate_of(item.term).name == predicate]


def widest_phrases(sentence: Sentence, phrases: Iterable[tuple[str, int, int]]) -> str:
    """Why a sentence has no tree, from the name, start and end of each of its phrases."""
    names = {(start, end): name for name, start, end in sorted(phrases, reverse=True)}
    if (whole := names.get((0, len(sentence)))) is not None:
        return f"the words form a phrase of category {whole}, which cannot be a sentence"
    spans = sorted(widest_spans(names, _SHOWN))
    shown = [f'{names[i, j]} "{abridged(sentence.forms[i:j])}"' for i, j in spans]
    return f"the widest phrases are {', '.join(shown)}" if shown else "none of its words heads a whole phrase"


def _bottom_up(root: Proof, wanted: Callable[[Proof], bool]) -> list[Proof]:
    """Each step after its premises, from left to right."""
    found, pending = [], [root]
    while pending:
        found.append(pending.pop())
        pending += filter(wanted, found[-1].children)
    return found[::-1]
