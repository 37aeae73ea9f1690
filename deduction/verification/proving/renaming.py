"""Whether two programs are the same up to names and order.

A program becomes a graph in which only goals, inputs, built-ins, constants and weights have labels. Two
such graphs are isomorphic exactly if the programs differ in nothing but the names of variables and inner
predicates, the order of those predicates' arguments, and the order of clauses and of body atoms.
"""

from collections import Counter
from collections.abc import Collection, Hashable

from deduction.logic.builtins import ONCE, called
from deduction.logic.clause_sets import ClauseSet
from deduction.logic.clauses import Clause
from deduction.logic.terms import Predicate, Term, Var, arguments, is_ground, predicate_of

_EFFORT = 3_000_000
"""The nodes that may be coloured before the search gives up, which leaves the pair to be tested."""


class _Graph:
    """Both programs side by side."""

    def __init__(self) -> None:
        self.labels: list[Hashable] = []
        self.edges: list[list[tuple[int, int]]] = []
        self._shared: dict[Hashable, int] = {}

    def add(self, program: ClauseSet, goals: Collection[Predicate]) -> None:
        self._shared = {}
        inner = program.definitions.keys() - {*goals, *program.inputs}
        for clause in _needed(program, goals):
            node = self._node(("clause", clause.weight))
            for position, atom in enumerate((clause.head, *clause.body)):
                predicate = predicate_of(called(atom))
                kind = (predicate, predicate in program.inputs, predicate in program.optional)
                label = (position == 0, predicate_of(atom) == ONCE, None if predicate in inner else kind)
                self._atom(called(atom), self._node(label, node), node, predicate in inner)

    def _atom(self, atom: Term, node: int, clause: int, is_inner: bool) -> None:
        predicate = predicate_of(atom)
        owner = self._named(predicate, "predicate")
        self._join(node, owner)
        pending = []
        for position, argument in enumerate(arguments(atom)):
            place = self._node("argument" if is_inner else position, node)
            if is_inner:
                self._join(place, self._named((predicate, position), "position"))
            pending.append((argument, place))
        for term, place in pending:
            if isinstance(term, Var):
                self._join(place, self._named((clause, term), "variable"))
            elif is_ground(term):
                self._node(("constant", term), place)
            else:
                parts = enumerate(arguments(term))
                pending += [(part, self._node((predicate_of(term), at), place)) for at, part in parts]

    def _node(self, label: Hashable, parent: int | None = None) -> int:
        self.labels.append(label)
        self.edges.append([])
        if parent is not None:
            self._join(parent, len(self.labels) - 1)
        return len(self.labels) - 1

    def _named(self, key: Hashable, label: str) -> int:
        if (label, key) not in self._shared:
            self._shared[label, key] = self._node(label)
        return self._shared[label, key]

    def _join(self, parent: int, child: int) -> None:
        self.edges[parent].append((0, child))
        self.edges[child].append((1, parent))


def are_renamings(first: ClauseSet, second: ClauseSet, goals: Collection[Predicate]) -> bool:
    """Whether the clauses that the goals need are the same. True is certain; False may mean giving up."""
    if first == second:
        return True
    outlines = (
        Counter((len(c.body), len(c.variables())) for c in _needed(p, goals)) for p in (first, second)
    )
    if next(outlines) != next(outlines):
        return False
    graph = _Graph()
    graph.add(first, goals)
    half = len(graph.labels)
    graph.add(second, goals)
    # Colour refinement. Where it leaves a choice, one node is paired with each of its candidates in turn.
    choices, effort = [(_numbered(graph.labels), -1, -1)], 0
    while choices and effort < _EFFORT:
        colours, left, right = choices.pop()
        colours = [-1 if node in (left, right) else colour for node, colour in enumerate(colours)]
        classes = 0
        while (sizes := Counter(colours[:half])) == Counter(colours[half:]) and len(sizes) > classes:
            classes, effort = len(sizes), effort + len(colours)
            if effort > _EFFORT:
                return False
            colours = _numbered(
                [
                    (colour, *sorted([(way, colours[other]) for way, other in edges]))
                    for colour, edges in zip(colours, graph.edges, strict=True)
                ]
            )
        if sizes != Counter(colours[half:]):
            continue
        if len(sizes) == half:
            return True
        left = next(node for node in range(half) if sizes[colours[node]] > 1)
        choices += [(colours, left, n) for n in range(half, len(colours)) if colours[n] == colours[left]]
    return False


def _needed(program: ClauseSet, goals: Collection[Predicate]) -> list[Clause]:
    needed = program.reachable(goals)
    return [clause for clause in program.clauses if clause.predicate in needed]


def _numbered(labels: list[Hashable]) -> list[int]:
    numbers: dict[Hashable, int] = {}
    return [numbers.setdefault(label, len(numbers)) for label in labels]
