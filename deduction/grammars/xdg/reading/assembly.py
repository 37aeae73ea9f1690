"""From entries that name their group, as in the paper's figures 2 to 4, to that group."""

from collections import Counter
from collections.abc import Iterator, Sequence
from typing import NamedTuple

from deduction.grammars.xdg.lexicon import Entry, Group
from deduction.logic.reader import Read

_Role = frozenset[tuple[str, str]]
"""The edges inside its group that an entry accepts, each as a dimension and a label."""


class Stated(NamedTuple):
    """An entry, the number of its word in the group if it gives one, and its fact in the file."""

    entry: Entry
    member: int | None
    fact: Read


def assemble_group(stated: Sequence[Stated]) -> Group:
    """Empty nodes are dropped, since generation adds as many as it needs."""
    spoken = [own for own in stated if own.entry.word]
    first = (spoken or stated)[0]
    name = first.entry.group
    if not spoken:
        raise first.fact.error(f"the group {name} has only empty nodes. Give it a word.")
    for entry, member, fact in spoken:
        if entry.literal != first.entry.literal:
            raise fact.error(
                f"the group {name} has the literals {first.entry.literal} and {entry.literal}. "
                "Give all its entries the same one."
            )
        if (member is None) != (first.member is None):
            raise fact.error(f"give a number, as in group({name}, 1), to every entry of {name} or to none.")
    if first.member is None:
        for entry, _, fact in spoken:
            for dimension, label in _staying(entry):
                if entry.features[dimension].outgoing.get(label, (0, 0))[0] == 0:
                    raise fact.error(
                        f"every use of a group has all its words, so the edge {label} inside {name} is "
                        f"obligatory. Write {label}! in out, and another group for the use without it."
                    )
        return Group(members_of([own.entry for own in spoken]))
    numbers = {own.member for own in spoken}
    for missing in sorted(set(range(len(numbers))) - numbers):
        raise first.fact.error(f"the group {name} has no word {missing + 1}. Number its words from 1.")
    return Group(
        tuple(tuple(own.entry for own in spoken if own.member == number) for number in range(len(numbers)))
    )


def members_of(entries: Sequence[Entry]) -> tuple[tuple[Entry, ...], ...]:
    """The words of a group, each with its forms.

    Entries that accept the same edges inside the group are forms of one word. Where the group has several
    such edges, as "talk to ... about" has, each spelling is a word of its own.
    """
    inner = {edge for entry in entries for edge in _staying(entry)}
    roles = {entry: _role(entry, inner) for entry in entries}
    demand: Counter[tuple[str, str]] = Counter()
    for entry in {role: entry for entry, role in roles.items()}.values():
        for dimension, label in _staying(entry):
            demand[dimension, label] += entry.features[dimension].outgoing.get(label, (0, 0))[0]
    members: dict[tuple[_Role, str], list[Entry]] = {}
    for entry, role in roles.items():
        several = bool(role) and all(demand[edge] > 1 for edge in role)
        members.setdefault((role, entry.word if several else ""), []).append(entry)
    return tuple(map(tuple, members.values()))


def _role(entry: Entry, inner: set[tuple[str, str]]) -> _Role:
    return frozenset(edge for edge in inner if edge[1] in entry.features[edge[0]].incoming)


def _staying(entry: Entry) -> Iterator[tuple[str, str]]:
    return ((dimension, label) for dimension in entry.features for label in entry.staying(dimension))
