"""Dimensions and lexical entries: what a grammar is once its groups are compiled."""

import math
from collections.abc import Iterable, Iterator, Mapping, Sequence
from dataclasses import dataclass, field, replace
from typing import Literal, NamedTuple

ROOT, DELETED = "root", "del"
"""The labels of the edges from the extra root."""

Valency = Mapping[str, tuple[int, float]]
"""The least and the greatest number of edges with each label."""
MARKS: Mapping[str, tuple[int, float]] = {"!": (1, 1), "?": (0, 1), "*": (0, math.inf)}


class Step(NamedTuple):
    """Down or up an edge with the label `name`."""

    direction: Literal["down", "up"]
    dimension: str
    name: str


Path = tuple[Step, ...]


class Target(NamedTuple):
    """A path from one word of the entry's group; from any of them if `member` is None."""

    path: Path
    member: int | None = None


class Membership(NamedTuple):
    """The group that an entry names, and which of its words the entry is, if it says."""

    group: str
    member: int | None = None


@dataclass(frozen=True)
class Features:
    """What an entry says about one dimension."""

    incoming: Valency = field(default_factory=dict)
    outgoing: Valency = field(default_factory=dict)
    link: Mapping[Path, frozenset[Target]] = field(default_factory=dict)
    order: tuple[Path, ...] | None = None
    values: Mapping[str, frozenset[str]] = field(default_factory=dict)
    agree: frozenset[tuple[str, str]] = frozenset()
    """Pairs of a label and an attribute."""
    govern: Mapping[tuple[str, str], frozenset[str]] = field(default_factory=dict)
    outgroups: Mapping[str, frozenset[str]] = field(default_factory=dict)
    """The groups in which the edges with a label may end. Other labels may end anywhere."""
    inner: tuple[tuple[str, int], ...] = ()
    """The edges inside the group, as a label and the number of a word."""
    membership: Membership | None = None

    def __or__(self, later: "Features") -> "Features":
        """Both together. Where they differ, valency takes the larger bounds and all else the later."""
        return Features(
            _larger(self.incoming, later.incoming),
            _larger(self.outgoing, later.outgoing),
            {**self.link, **later.link},
            self.order if later.order is None else later.order,
            {**self.values, **later.values},
            self.agree | later.agree,
            {**self.govern, **later.govern},
            {**self.outgroups, **later.outgroups},
            self.inner + later.inner,
            later.membership or self.membership,
        )


ABSENT = Features(incoming={DELETED: MARKS["?"]})
"""The features of a word on a dimension that leaves it out."""


def valency(edges: Iterable[tuple[str, str]]) -> Valency:
    """From labels with their marks. The bounds of a repeated label add up."""
    bounds: dict[str, tuple[int, float]] = {}
    for label, mark in edges:
        least, most = bounds.get(label, (0, 0))
        bounds[label] = least + MARKS[mark][0], most + MARKS[mark][1]
    return bounds


def marked(valency: Valency) -> Iterator[tuple[str, str]]:
    """The labels with their marks: the inverse of `valency`."""
    for label, (least, most) in valency.items():
        marks = "!" * least + ("*" if most == math.inf else "?" * int(most - least))
        yield from ((label, mark) for mark in marks)


def _larger(first: Valency, second: Valency) -> Valency:
    merged = dict(first)
    for label, (least, most) in second.items():
        earlier = first.get(label, (0, 0))
        merged[label] = max(least, earlier[0]), max(most, earlier[1])
    return merged


@dataclass(frozen=True)
class Dimension:
    """A labelled graph over the words, and the principles that it obeys."""

    name: str
    labels: tuple[str, ...]
    principles: frozenset[str]
    order: tuple[Path, ...] = ()
    """The order of an entry that has none of its own."""
    linked: str | None = None
    """The dimension that realizes this one's edges."""
    deep: str | None = None
    """The dimension that this one flattens."""


@dataclass(frozen=True, eq=False)
class Entry:
    """One reading of one word. An empty node, which pads a group for generation, has the word ""."""

    word: str
    literal: str
    features: Mapping[str, Features]
    group: str | None = None

    def staying(self, dimension: str) -> list[str]:
        """The labels whose edges all end inside the entry's own group."""
        outgroups = self.features[dimension].outgroups
        return [label for label, names in outgroups.items() if names == {self.group}]


@dataclass(frozen=True, eq=False)
class Group:
    """The entries that together express a literal: for each word of it, those of its forms."""

    members: tuple[tuple[Entry, ...], ...]

    @property
    def literal(self) -> str:
        return self.members[0][0].literal


def padded(groups: Sequence[Group]) -> list[Group]:
    """The groups of one literal, filled up with empty nodes to the size of the largest."""
    size = max(len(group.members) for group in groups)
    return [
        Group(group.members + ((_empty(group.members[0][0]),),) * (size - len(group.members)))
        for group in groups
    ]


def _empty(entry: Entry) -> Entry:
    return replace(entry, word="", features=dict.fromkeys(entry.features, ABSENT))
