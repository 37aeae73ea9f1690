"""The parser's inferences as the steps that build a tree.

A multiset says how many gaps have a condition, and not whose they are. A tree must say which lifted word
fills which gap, so the reader remembers the gaps in a list, in the order in which `Builder` keeps them.
"""

from collections.abc import Iterable, Iterator, Sequence
from itertools import groupby
from typing import NamedTuple

from deduction.agenda import Edge, Item
from deduction.grammars.pseudo_projective.machines import Machines
from deduction.grammars.regular.distinct import Reader, Step


class _Gaps(NamedTuple):
    """The dependents that one word lacks under one label. No tree tells them apart.

    `within` is the lifted dependent that they lie under, until that has its own governor.
    """

    label: str
    conditions: tuple[int, ...]
    within: int | None = None


class _Memory(NamedTuple):
    """The gaps below a head, the kind of each dependent that is lifted to it, and its own gaps.

    `label` is that of the dependent that comes next; None if that is lifted.
    """

    gaps: tuple[_Gaps, ...] = ()
    lifted: tuple[int | None, ...] = ()
    own: tuple[int, ...] = ()
    label: str | None = None


_Reading = tuple[Step | None, _Memory]


class LiftReader(Reader):
    """Lifted words find their gaps from left to right, which is the one arrangement of those steps."""

    chart = frozenset({"tree", "linking", "dependent", "prefix", "reached", "waiting"})

    def __init__(self, machines: Machines) -> None:
        self._climbs = machines.climbs
        self._labels = [str(condition.kind.label) for condition in machines.conditions]
        self._names = [category.name for category in machines.grounding.categories]

    def read(self, item: Item, edge: Edge, memories: Sequence[_Memory]) -> Iterator[_Reading]:
        return self._readings(item, edge, memories, in_order=True)

    def any_reading(self, item: Item, edge: Edge, memories: Sequence[_Memory]) -> _Reading | None:
        return next(self._readings(item, edge, memories, in_order=False), None)

    def _readings(
        self, item: Item, edge: Edge, memories: Sequence[_Memory], *, in_order: bool
    ) -> Iterator[_Reading]:
        memory = memories[0] if memories else _Memory()
        # The second premise of a clause says which it is; the first has only one.
        match edge[min(2, len(edge) - 1)].term:
            case ("initial", _, position):
                yield ("begin", position), memory
            case ("head", _, _, _):
                yield ("head", *edge[3].term[2:]), memory
            case ("gap", _, condition, _):
                yield None, memory._replace(own=tuple(sorted((*memory.own, condition))))
            case ("local", _, _, label, _):
                yield None, memory._replace(label=label)
            case ("lifted", _, _, kind, _):
                yield None, memory._replace(lifted=(*memory.lifted, kind))
            case ("dependent", *_):
                within = None if memory.label else len(memory.lifted) - 1
                gaps = _sorted([*memory.gaps, *(own._replace(within=within) for own in memories[1].gaps)])
                yield ("attach", memory.label), _Memory(gaps, memory.lifted, memory.own)
            case ("final" | "fits" | "fillable", *_):
                yield None, memory
            case ("lands", condition, _, kind):
                waiting = [at for at, own in enumerate(memory.lifted) if own is not None]
                for at in waiting[:1] if in_order else waiting:
                    if memory.lifted[at] == kind:
                        yield from _landings(memory, at, condition)
            case ("climb", _, category, _):
                yield self._closed(memory, category)
            case _:
                yield ("finish",), memory

    def _closed(self, memory: _Memory, category: int) -> _Reading:
        label_of = self._labels.__getitem__
        own = [
            _Gaps(label, tuple(alike)) for label, alike in groupby(sorted(memory.own, key=label_of), label_of)
        ]
        climbed = (
            _Gaps(label, tuple(sorted(self._climbs[condition, category] for condition in conditions)))
            for label, conditions, _ in (*memory.gaps, *own)
        )
        step = ("close", self._names[category], *((gaps.label, len(gaps.conditions)) for gaps in own))
        return step, _Memory(_sorted(climbed))


def _landings(memory: _Memory, word: int, condition: int) -> Iterator[_Reading]:
    """A lifted word cannot fill a gap that lies under itself: the result would be a cycle."""
    lifted = (*memory.lifted[:word], None, *memory.lifted[word + 1 :])
    for at, (label, conditions, within) in enumerate(memory.gaps):
        if condition in conditions and within != word:
            taken = conditions.index(condition)
            rest = _Gaps(label, conditions[:taken] + conditions[taken + 1 :], within)
            gaps = (own for own in (*memory.gaps[:at], rest, *memory.gaps[at + 1 :]) if own.conditions)
            moved = tuple(own._replace(within=within) if own.within == word else own for own in gaps)
            rank = sum(own.label == label for own in memory.gaps[:at])
            yield ("land", word, label, rank), _Memory(moved, lifted, memory.own)


def _sorted(gaps: Iterable[_Gaps]) -> tuple[_Gaps, ...]:
    return tuple(sorted(gaps, key=lambda own: own.label))
