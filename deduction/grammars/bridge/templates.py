"""Production schemata, such as `L(u) -> L(v) M(v, u)` where v is a left dependent of u.

A nonterminal carries the words that are mentioned both inside it and outside it, by a terminal or an arc.
"""

from collections import Counter
from collections.abc import Iterator
from typing import NamedTuple

from deduction.grammars.bridge.derivations import Arc, Node
from deduction.logic.terms import Term


class Role(NamedTuple):
    """Which halves of a word a nonterminal holds, and if it holds its arc. With no half, on which side."""

    halves: tuple[int, ...]
    attached: bool
    precedes: bool


class Kind(NamedTuple):
    """A nonterminal without its words."""

    name: tuple[Term, ...]
    roles: tuple[Role, ...]


class Call(NamedTuple):
    kind: Kind
    slots: tuple[int, ...]


class Half(NamedTuple):
    """A terminal: the left half of a word (0), which may stand for all of it, or the right half (1)."""

    slot: int
    half: int


class Link(NamedTuple):
    """An arc between slots. The head None is the root."""

    head: int | None
    side: str
    dependent: int


class Template(NamedTuple):
    lhs: Call
    rhs: tuple[Call | Half, ...]
    links: tuple[Link, ...]


class Use(NamedTuple):
    """A template in a tree: the word number in each slot, and a use for each `Call` on its right."""

    template: Template
    positions: tuple[int, ...]
    children: tuple["Use", ...]

    def walk(self) -> Iterator["Use"]:
        """Every use within, each before its children."""
        pending = [self]
        while pending:
            use = pending.pop()
            yield use
            pending += reversed(use.children)


class _Inside(NamedTuple):
    """What a node gives its parent. Without a `use` it has no terminal, and the parent takes its arcs."""

    use: Use | None
    arcs: list[Arc]
    mentions: Counter[int]
    """Of the words that are mentioned outside it too."""
    attached: set[int]


def uses_of(root: Node, heads: dict[int, int], copies: int, *, split: bool) -> Use:
    """The templates of an arranged proof. Unless `split`, right halves are left out."""
    totals = Counter(heads.values()) + Counter(dict.fromkeys(heads, copies + 1))
    passed = 0

    def visit(node: Node) -> _Inside:
        nonlocal passed
        start = passed
        mentions = Counter(word for arc in node.arcs for word in arc if word)
        attached, arcs = {dependent for _, dependent in node.arcs}, list(node.arcs)
        rhs: list[Use | tuple[int, int]] = []
        for _, part in node.parts:
            if isinstance(part, Node):
                inside = visit(part)
                mentions.update(inside.mentions)
                attached |= inside.attached
                arcs += inside.arcs
                rhs += [inside.use] if inside.use else []
            else:
                mentions[part] += 1
                half, passed = passed % copies, passed + 1
                rhs += [(part, half)] if split or not half else []
        shared = sorted(word for word, times in mentions.items() if times < totals[word])
        roles = []
        for word in shared:
            halves = tuple(half for half in range(copies) if start <= (word - 1) * copies + half < passed)
            roles.append(Role(halves, word in attached, not halves and word * copies <= start))
        use = _use(Kind(node.name, tuple(roles)), shared, rhs, arcs) if rhs else None
        left_open = Counter({word: mentions[word] for word in shared})
        return _Inside(use, [] if use else arcs, left_open, attached.intersection(shared))

    use = visit(root).use
    assert use is not None
    return use


def _use(kind: Kind, shared: list[int], rhs: list[Use | tuple[int, int]], arcs: list[Arc]) -> Use:
    slots: dict[int, int] = {}

    def slot(word: int) -> int:
        return slots.setdefault(word, len(slots))

    lhs = Call(kind, tuple(map(slot, shared)))
    symbols = tuple(
        Call(part.template.lhs.kind, tuple(slot(part.positions[s]) for s in part.template.lhs.slots))
        if isinstance(part, Use)
        else Half(slot(part[0]), part[1])
        for part in rhs
    )
    links = tuple(
        Link(slot(h) if h else None, "left" if d < h else "right", slot(d))
        for h, d in sorted(arcs, key=lambda arc: arc[1])
    )
    return Use(
        Template(lhs, symbols, links), tuple(slots), tuple(part for part in rhs if isinstance(part, Use))
    )
