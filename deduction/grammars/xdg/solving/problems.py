"""A sentence to parse, or a meaning to express, as facts for principles.lp.

Names from the grammar reach clingo as numbers, so no word of a user is ever read as a rule.
"""

import math
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass, field
from itertools import combinations
from typing import NamedTuple

from deduction.grammars.xdg.lexicon import (
    ABSENT,
    DELETED,
    ROOT,
    Dimension,
    Entry,
    Features,
    Group,
    Path,
    Target,
)
from deduction.grammars.xdg.meanings import Meaning


class Candidate(NamedTuple):
    """An entry that a node may choose, as word number `member` of its group."""

    entry: Entry
    group: Group
    member: int


class Reading(NamedTuple):
    """What an analysis shows of an entry."""

    word: str
    literal: str
    group: str | None


@dataclass
class Problem:
    """Nodes, from 1, with their candidates; facts about them; and the subprograms to ground."""

    dimensions: Mapping[str, Dimension]
    nodes: Sequence[Sequence[Candidate]]
    task: list[tuple[str, list[int]]] = field(default_factory=lambda: [("parsing", [])])
    given: list[str] = field(default_factory=list)
    _numbers: dict[object, int] = field(default_factory=dict)
    _named: list[object] = field(default_factory=list)

    def number(self, thing: object) -> int:
        if thing not in self._numbers:
            self._numbers[thing] = len(self._named)
            self._named.append(thing)
        return self._numbers[thing]

    def named(self, number: int) -> object:
        return self._named[number]

    def parts(self) -> list[tuple[str, list[int]]]:
        parts, dominance = [("base", list[int]()), *self.task], set()
        for name, dimension in self.dimensions.items():
            for principle in ["graph", *sorted(dimension.principles)]:
                deep = [self.number(dimension.deep)] if principle == "climbing" else []
                parts.append((principle, [self.number(name), *deep]))
                dominance |= {self.number(name)} if principle == "projectivity" else set(deep)
            if "valency" not in dimension.principles:
                parts.append(("no_valency", [self.number(name)]))
        return parts + [("dominance", [number]) for number in sorted(dominance)]

    def facts(self) -> str:
        facts = [f"node(1..{len(self.nodes)})", *self.given]
        for name, dimension in self.dimensions.items():
            facts += (f"label({self.number(name)}, {self._label(label)})" for label in dimension.labels)
            if dimension.linked:
                facts.append(f"linked({self.number(name)}, {self.number(dimension.linked)})")
        for node, candidates in enumerate(self.nodes, 1):
            facts += (f"may({node}, {self.number(candidate)})" for candidate in candidates)
        for candidate in dict.fromkeys(candidate for candidates in self.nodes for candidate in candidates):
            facts += self._entry(candidate)
        return "".join(f"{fact}.\n" for fact in dict.fromkeys(facts))

    def _entry(self, candidate: Candidate) -> Iterator[str]:
        entry, group, member = candidate
        e, g = self.number(candidate), self.number(group)
        yield f"group({e}, {g}, {member})"
        yield f"member({g}, 0..{len(group.members) - 1})"
        yield f"reading({e}, {self.number(Reading(entry.word, entry.literal, entry.group))})"
        if not entry.word:
            yield f"empty({e})"
        if entry.group:
            yield f"named({e}, {self.number(entry.group)})"
        for name, features in entry.features.items():
            key = f"{e}, {self.number(name)}"
            if features.incoming == ABSENT.incoming:
                yield f"absent({key})"
            yield from self._edges(key, features)
            yield from (f"stays({key}, {self._label(label)})" for label in entry.staying(name))
            yield from self._agreement(key, features, self.number(name))
            order = self.dimensions[name].order if features.order is None else features.order
            yield from (f"field({key}, {rank}, {self._path(path)})" for rank, path in enumerate(order))

    def _edges(self, key: str, features: Features) -> Iterator[str]:
        for kind, valency in (("in", features.incoming), ("out", features.outgoing)):
            for label, (least, most) in valency.items():
                yield f"{kind}({key}, {self._label(label)}, {least}, {'#sup' if most == math.inf else most})"
        for label, names in features.outgroups.items():
            yield from (f"outgroup({key}, {self._label(label)}, {self.number(n)})" for n in sorted(names))
        yield from (f"inner({key}, {self._label(label)}, {member})" for label, member in features.inner)
        for path, targets in features.link.items():
            for target in sorted(targets, key=repr):
                yield f"link({key}, {self._path(path)}, {self._target(target)})"

    def _agreement(self, key: str, features: Features, dimension: int) -> Iterator[str]:
        n = self.number
        for label, attribute in sorted(features.agree):
            yield f"agrees({key}, {self._label(label)}, {n(attribute)})"
        demands = [(f"allows({key}", name, values) for name, values in features.values.items()]
        for (label, name), values in features.govern.items():
            demands.append((f"governs({key}, {self._label(label)}", name, values))
        for start, attribute, values in demands:
            for value in sorted(values):
                yield f"{start}, {n(attribute)}, {n(value)})"
                yield f"value({dimension}, {n(attribute)}, {n(value)})"

    def _label(self, label: str) -> str | int:
        return label if label in (ROOT, DELETED) else self.number(label)

    def _path(self, path: Path, start: str = "self") -> str:
        for direction, dimension, label in path:
            start = f"step({start}, {direction}({self.number(dimension)}, {self._label(label)}))"
        return start

    def _target(self, target: Target) -> str:
        return self._path(target.path, "mates" if target.member is None else f"mate({target.member})")


def generation(
    dimensions: Mapping[str, Dimension],
    semantics: str | None,
    meaning: Meaning,
    groups: Sequence[Sequence[Group]],
) -> Problem:
    """`groups` has the padded groups of each literal. Its node k takes word k of one of them."""
    nodes: list[list[Candidate]] = []
    problem, anchors = Problem(dimensions, nodes, [("generation", [])]), []
    for choices in groups:
        anchors.append(len(nodes) + 1)
        for member in range(len(choices[0].members)):
            nodes.append([Candidate(e, group, member) for group in choices for e in group.members[member]])
            problem.given.append(f"may_join({len(nodes)}, {anchors[-1]})")
    problem.given += (f"twins({anchors[a]}, {anchors[b]})" for a, b in _twins(meaning))
    if semantics:
        problem.task.append(("meaning", [problem.number(semantics)]))
        problem.given += (f"closed({anchors[literal]})" for literal in sorted(meaning.closed))
        for start, label, end in sorted(meaning.arguments):
            problem.given.append(f"argument({anchors[start]}, {problem.number(label)}, {anchors[end]})")
    return problem


def _twins(meaning: Meaning) -> Iterator[tuple[int, int]]:
    """The pairs of literals that can be exchanged without a change to the meaning."""
    for a, b in combinations(range(len(meaning.literals)), 2):
        if meaning.literals[a] == meaning.literals[b] and (a in meaning.closed) == (b in meaning.closed):
            swap = {a: b, b: a}
            swapped = {(swap.get(x, x), label, swap.get(y, y)) for x, label, y in meaning.arguments}
            if swapped == meaning.arguments:
                yield a, b
