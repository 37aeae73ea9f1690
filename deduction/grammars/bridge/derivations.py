"""The proofs of a schema, as trees whose leaves are the words.

A schema introduces a word, or a half of one, by `between/3`. Each such goal is made to leave a mark in the
proof. A `Cover` says which of the marks are terminals.
"""

from collections import Counter
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass, field, replace
from itertools import product
from typing import NamedTuple

from deduction.agenda import Evaluator, Item, Proof
from deduction.logic.clauses import Clause
from deduction.logic.terms import Predicate, Term, arguments, predicate_of
from deduction.program import Program

_MARK = Predicate("$mark", 1)
_MOST_SITES = 16

Site = tuple[int, ...]
"""A goal of a clause, by their numbers; and then, if it calls a preterminal, a goal of that."""
Arc = tuple[int, int]


@dataclass
class Node:
    """A step of a proof. A part that is a number is a mark; a name has the arguments that are not numbers."""

    name: tuple[Term, ...]
    parts: list[tuple[Site, "Node | int"]] = field(default_factory=list)
    arcs: list[Arc] = field(default_factory=list)

    def marks(self) -> Iterator[tuple[Site, int]]:
        """Every mark within, from left to right."""
        pending = self.parts[::-1]
        while pending:
            site, part = pending.pop()
            if isinstance(part, Node):
                pending += reversed(part.parts)
            else:
                yield site, part


class MarkedSchema:
    """A schema whose proofs show the values of its `between/3` goals."""

    def __init__(self, schema: Program) -> None:
        schema = schema.without_factors(schema.optional)
        clauses = tuple(map(_marked, schema.clauses))
        self._evaluator = Evaluator(replace(schema, clauses=clauses, inputs=(*schema.inputs, _MARK)))
        self._numbers = {id(clause): number for number, clause in enumerate(clauses)}
        self._preterminals = {
            predicate
            for predicate, (clause, *others) in schema.definitions.items()
            if not others and not any(predicate_of(goal) in schema.definitions for goal in clause.body)
        }

    def goals(self, size: int, arcs: Iterable[Arc] | None = None) -> list[Item]:
        """The forest of the trees that use only these arcs; by default, of all trees."""
        if arcs is None:
            arcs = ((h, d) for h in range(size + 1) for d in range(1, size + 1) if h != d)
        marks = [(position,) for position in range(-1, size + 2)]
        return self._evaluator.run({"size": size, "arc": list(arcs), _MARK.name: marks}).goals

    def node(self, proof: Proof) -> Node:
        constants = (argument for argument in arguments(proof.term) if not isinstance(argument, int))
        node = Node((predicate_of(proof.term).name, *constants))
        for at, child in enumerate(proof.children):
            site = self._numbers[id(proof.origin.clause)], at
            match child.term:
                case (_MARK.name, int() as position):
                    node.parts.append((site, position))
                case ("arc", int() as head, int() as dependent):
                    node.arcs.append((head, dependent))
                case term if child.children and predicate_of(term) in self._preterminals:
                    inner = self.node(child)
                    node.parts += [((*site, *within), part) for within, part in inner.parts]
                    node.arcs += inner.arcs
                case _ if child.children:
                    node.parts.append((site, self.node(child)))
        return node


def _marked(clause: Clause) -> Clause:
    body: list[Term] = []
    for goal in clause.body:
        body += [goal, (_MARK.name, arguments(goal)[2])] if predicate_of(goal) == ("between", 3) else [goal]
    return replace(clause, body=tuple(body), body_places=())


class Cover(NamedTuple):
    """The marks at `sites`, plus `offset`, name each word `copies` times: whole, or as two halves."""

    sites: frozenset[Site]
    offset: int
    copies: int


def covers(samples: Sequence[tuple[Node, int]]) -> Iterator[Cover]:
    """The covers that fit these proofs, each with the length of its sentence."""
    for copies, offset in product((2, 1), (0, 1)):
        counts: dict[Site, Counter[tuple[int, int]]] = {}
        for number, (node, size) in enumerate(samples):
            for site, position in node.marks():
                if 1 <= position + offset <= size:
                    counts.setdefault(site, Counter())[number, position + offset] += 1
        wanted = {(number, word): copies for number, (_, n) in enumerate(samples) for word in range(1, n + 1)}
        sites = [site for site in counts if max(counts[site].values()) <= copies][:_MOST_SITES]
        pending: list[tuple[int, frozenset[Site], Counter[tuple[int, int]]]] = [
            (0, frozenset(), Counter(wanted))
        ]
        while pending:
            at, chosen, lacking = pending.pop()
            if not lacking:
                yield Cover(chosen, offset, copies)
            elif at < len(sites):
                pending.append((at + 1, chosen, lacking))
                if counts[sites[at]] <= lacking:
                    pending.append((at + 1, chosen | {sites[at]}, lacking - counts[sites[at]]))


class Arranger:
    """Keeps the terminals of proofs, and puts them in the order of the sentence."""

    def __init__(self, cover: Cover) -> None:
        self.cover = cover
        self._lean: Counter[Site] = Counter()
        """How far to the right of its siblings a goal tends to be. It orders the two halves of one word."""

    def learn(self, node: Node, size: int) -> None:
        self._arranged(node, size, learning=True)

    def arranged(self, node: Node, size: int) -> Node:
        """The tree whose parts are word numbers, and nodes that have some."""
        return self._arranged(node, size, learning=False)[0]

    def _arranged(self, node: Node, size: int, *, learning: bool) -> tuple[Node, int, int]:
        placed: list[tuple[int, int, Site, Node | int]] = []
        arcs = list(node.arcs)
        for site, part in node.parts:
            if isinstance(part, Node):
                child, first, last = self._arranged(part, size, learning=learning)
                if child.parts:
                    placed.append((first, last, site, child))
                else:
                    arcs += child.arcs
            elif site in self.cover.sites and 1 <= (word := part + self.cover.offset) <= size:
                placed.append((word, word, site, word))
        placed.sort(key=lambda entry: (*entry[:2], self._lean[entry[2]]))
        first, last = (placed[0][0], placed[-1][1]) if placed else (0, 0)
        for start, end, site, _ in placed if learning else ():
            self._lean[site] += start + end - first - last
        return Node(node.name, [entry[2:] for entry in placed], arcs), first, last
