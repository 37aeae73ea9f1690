"""Precision and recall for each relation, against what the patterns extract."""

from collections import Counter, defaultdict
from collections.abc import Iterable, Iterator, Mapping, Sequence
from dataclasses import dataclass

from deduction.corpora.scoring import RelationScores
from deduction.models.chunks.output import CONTROL, Analysis, is_wh
from deduction.models.chunks.tree import Link, Tree
from deduction.models.chunks.treebank import NOT_COVERED, RELATIONS, Gold

LONG_DISTANCE = (
    "wh_subject",
    "wh_object",
    "relative_subject",
    "relative_object",
    "passive_subject",
    "subject_control",
    "object_control",
    "modpart",
    "fronted_pobj",
)

_Fact = tuple[str, *tuple[object, ...]]
"""A name, and the words that it holds of."""


@dataclass(frozen=True)
class ChunkScores:
    """Percentages, and the gold trees' empty nodes: `traces` by type, and `trace_patterns` by pattern."""

    uas: float
    las: float
    tags: float
    chunks: float
    """F1. A chunk is right if its kind, its words and its head are."""
    complete: float
    """The sentences for which one parse spans all chunks."""
    words: int
    sentences: int
    relations: Mapping[str, RelationScores]
    long_distance: Mapping[str, RelationScores]
    traces: Mapping[str, Mapping[str, int]]
    trace_patterns: Mapping[str, Mapping[str, int]]


def score(pairs: Iterable[tuple[Gold, Analysis]], *, punctuation: bool = True) -> ChunkScores:
    """A relation is right if its name, its head word and its dependent word are."""
    relations, distant, chunks = _Tally(), _Tally(), _Tally()
    totals: Counter[str] = Counter()
    traces: Counter[tuple[str, str]] = Counter()
    for gold, analysis in pairs:
        truth, guess = gold.tree, Tree.of(analysis)
        words = [word for word in truth.words if punctuation or truth.labels[word] != "punct"]
        attached = [word for word in words if truth.heads[word] == guess.heads[word]]
        totals.update(
            sentences=1,
            words=len(words),
            uas=len(attached),
            las=sum(truth.labels[word] == guess.labels[word] for word in attached),
            tags=sum(truth.tags[word] == guess.tags[word] for word in words),
            complete="dep" not in guess.labels,
        )
        relations.add(_relations(truth, gold.links, words), _relations(guess, analysis.links, words))
        distant.add(_long_distance(truth, gold.links), _long_distance(guess, analysis.links))
        chunks.add(*([("chunk", *chunk) for chunk in own] for own in (gold.chunks, analysis.chunks)))
        traces.update(gold.traces)
    types: dict[str, dict[str, int]] = defaultdict(lambda: {"count": 0, "covered": 0})
    for (name, pattern), count in traces.most_common():
        types[name]["count"] += count
        types[name]["covered"] += count * (pattern != NOT_COVERED)

    def percent(part: str, whole: str = "words") -> float:
        return 100 * totals[part] / max(totals[whole], 1)

    return ChunkScores(
        percent("uas"),
        percent("las"),
        percent("tags"),
        chunks.scores(["chunk"])["chunk"].f1,
        percent("complete", "sentences"),
        totals["words"],
        totals["sentences"],
        relations.scores(RELATIONS[:10]),
        distant.scores(LONG_DISTANCE),
        dict(types),
        {
            f"{name}: {pattern}": {"count": traces[name, pattern]}
            for own in types
            for (name, pattern), _ in traces.most_common()
            if name == own
        },
    )


class _Tally:
    def __init__(self) -> None:
        self._counts: tuple[Counter[str], ...] = (Counter(), Counter(), Counter())

    def add(self, gold: Iterable[_Fact], system: Iterable[_Fact]) -> None:
        expected, found = set(gold), set(system)
        for counts, facts in zip(self._counts, (expected, found, expected & found), strict=True):
            counts.update(fact[0] for fact in facts)

    def scores(self, first: Sequence[str]) -> dict[str, RelationScores]:
        names = dict.fromkeys([*first, *sorted(self._counts[0] | self._counts[1])])
        return {
            name: RelationScores.from_counts(*(counts[name] for counts in self._counts)) for name in names
        }


def _relations(tree: Tree, links: Sequence[Link], words: Sequence[int]) -> Iterator[_Fact]:
    """The arcs of the tree, and the subjects of controlled infinitives."""
    yield from ((tree.labels[word], tree.heads[word], word) for word in words)
    yield from ((link.relation, link.head, link.dependent) for link in links if link.kind in CONTROL)


def _long_distance(tree: Tree, links: Sequence[Link]) -> Iterator[_Fact]:
    """The relations of the paper's table 6."""
    for word in tree.words:
        head, label = tree.heads[word], tree.labels[word]
        if label in ("subj", "obj") and is_wh(tree, word):
            yield f"wh_{label}ect", head, word
        if label == "subj" and tree.is_passive(head):
            yield "passive_subject", head, word
        if label == "modpart":
            yield label, head, word
        if label == "pobj" and word < head:
            yield "fronted_pobj", head, word
    for link in links:
        if link.kind in CONTROL:
            yield link.kind, link.head, link.dependent
        elif link.kind == "antecedent" and link.relation in ("subj", "obj", "obj2"):
            yield f"relative_{link.relation.rstrip('2')}ect", link.head, link.dependent
