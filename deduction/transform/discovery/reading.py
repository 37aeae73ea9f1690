"""Which words meet in each clause of a schema, read from its derivations of a short sentence.

A set of trees is an integer with one bit for each tree. With the set of trees that contain it as the value
of an arc, one inside and one outside pass find the trees in which each inference is used.
"""

from collections.abc import Iterator
from functools import reduce
from graphlib import CycleError, TopologicalSorter
from itertools import permutations, product
from math import prod
from operator import and_, or_
from typing import Any, NamedTuple

from deduction.agenda import Edge, Evaluator, Item
from deduction.base.errors import DeductionError
from deduction.logic.builtins import is_builtin
from deduction.logic.clause_sets import ARC, GOAL, SIZE
from deduction.logic.terms import Predicate, Var, arguments, predicate_of
from deduction.program import Program

_WORDS, _MAX_PROOFS = 8, 100_000
"""The sentence has this many words, or fewer if it would have more derivations than this."""

Trees = int
Meetings = dict[tuple[int, ...], Trees]
"""For each tuple of words, the trees in which it occurs."""


class Usage(NamedTuple):
    """The variables of a clause that stand for words, and their values in each tree.

    It is `regular` if no tree has two derivations, and none uses the clause twice for the same words.
    """

    variables: tuple[Var, ...]
    meetings: Meetings
    regular: bool


class Sample:
    """All the trees that a schema gives a short sentence. `arcs[h, d]` are those in which h heads d."""

    def __init__(self, program: Program) -> None:
        if GOAL not in program.definitions or not {SIZE, ARC} <= program.reachable() & set(program.inputs):
            raise DeductionError(
                f"{program.name} is not a dependency schema: one defines goal/0 from the inputs "
                '":- dynamic size/1, arc/2." To transform any other program, use optimize or steps.'
            )
        for self.words in range(_WORDS, 0, -1):
            items = self._items(program)
            if (proofs := _count(items)) <= _MAX_PROOFS:
                break
        trees = sorted(_arc_sets(items))
        every_word = list(range(1, self.words + 1))
        if not trees or any(sorted(d for _, d in tree) != every_word for tree in trees):
            raise DeductionError(
                f"{program.name} is not a dependency schema: for {self.words} words it must have proofs, "
                "each with one arc into every word."
            )
        self.size, self.every, self._unambiguous = len(trees), (1 << len(trees)) - 1, proofs == len(trees)
        digits = {arc: bytearray(b"0") * len(trees) for arc in permutations(range(self.words + 1), 2)}
        for number, tree in enumerate(trees):
            for arc in tree:
                digits[arc][number] = ord("1")
        self.arcs = {arc: int(text, 2) for arc, text in digits.items()}

    def read(self, program: Program) -> tuple[list[Usage], list[Usage]]:
        """The usage of each clause, and the same in the mirror image of the schema."""
        bare = _bare(program)
        items, last = self._items(bare), self.words + 1
        mirror = [0, *range(last - 1, 0, -1)]
        return self._usages(bare, items, list(range(last))), self._usages(bare, items, mirror)

    def _items(self, program: Program) -> list[Item]:
        """Those that the goal needs, each after its premises."""
        arcs = [arc for arc in permutations(range(self.words + 1), 2) if arc[1]]
        pending = list(Evaluator(_bare(program)).run({SIZE.name: self.words, ARC.name: arcs}).goals)
        premises: dict[Item, list[Item]] = {}
        while pending:
            if (item := pending.pop()) not in premises:
                premises[item] = [premise for edge in item.edges for premise in edge[1:]]
                pending += premises[item]
        try:
            return list(TopologicalSorter(premises).static_order())
        except CycleError:
            raise DeductionError(f"{program.name} gives a tree infinitely many derivations.") from None

    def _usages(self, program: Program, items: list[Item], place: list[int]) -> list[Usage]:
        numbers = {clause: number for number, clause in enumerate(program.clauses)}
        words = _word_occurrences(program)
        meetings: list[Meetings] = [{} for _ in program.clauses]
        regular = [self._unambiguous] * len(meetings)
        for item, edge, trees in self._inferences(items, place):
            if (number := numbers.get(edge[0].clause)) is not None:
                atoms: tuple[Any, ...] = (item, *edge[1:])
                key = tuple(place[atoms[atom].term[at]] for atom, at in words[number].values())
                before = meetings[number].get(key, 0)
                regular[number] &= not before & trees
                meetings[number][key] = before | trees
        return list(map(Usage, map(tuple, words), meetings, regular))

    def _inferences(self, items: list[Item], place: list[int]) -> Iterator[tuple[Item, Edge, Trees]]:
        inside: dict[Item, Trees] = {}
        allowed: dict[Item, list[Trees]] = {}
        for item in items:
            own = self.arcs[place[arc[0]], place[arc[1]]] if (arc := _arc(item)) else self.every
            allowed[item] = [
                reduce(and_, [inside[premise] for premise in edge[1:]], own) for edge in item.edges
            ]
            inside[item] = reduce(or_, allowed[item])
        outside = {items[-1]: self.every}
        for item in reversed(items):
            for edge, possible in zip(item.edges, allowed[item], strict=True):
                if trees := possible & outside.get(item, 0):
                    yield item, edge, trees
                    for premise in edge[1:]:
                        outside[premise] = outside.get(premise, 0) | trees


def fingerprint(program: Program, usages: list[Usage]) -> tuple[int, ...]:
    """The same for schemata that build every tree alike, whatever their names and their order."""
    clauses: dict[Predicate, list[int]] = {}
    for clause, usage in zip(program.clauses, usages, strict=True):
        meetings = frozenset((frozenset(words), trees) for words, trees in usage.meetings.items())
        clauses.setdefault(clause.predicate, []).append(hash(meetings))
    return tuple(sorted(hash(tuple(sorted(each))) for each in clauses.values()))


def _bare(program: Program) -> Program:
    return program.without_factors(set(program.inputs) - {SIZE, ARC, *program.definitions})


def _arc(item: Item) -> tuple[Any, ...]:
    return arguments(item.term) if predicate_of(item.term) == ARC else ()


def _count(items: list[Item]) -> int:
    counts: dict[Item, int] = {}
    for item in items:
        counts[item] = sum(prod(counts[premise] for premise in edge[1:]) for edge in item.edges)
    return counts[items[-1]] if items else 0


def _arc_sets(items: list[Item]) -> set[tuple[tuple[int, int], ...]]:
    sets: dict[Item, set[tuple[Any, ...]]] = {}
    for item in items:
        own = (arc,) if (arc := _arc(item)) else ()
        choices = (
            parts for edge in item.edges for parts in product(*(sets[premise] for premise in edge[1:]))
        )
        sets[item] = {tuple(sorted(sum(parts, own))) for parts in choices}
    return sets[items[-1]] if items else set()


def _word_occurrences(program: Program) -> list[dict[Var, tuple[int, int]]]:
    """For each clause, the variables that are words and not boundaries, with an atom and an argument of each.

    The arguments of arc/2 are words, and so is an argument of a head that the body shows to be one. A
    variable that comes twice in a head, as in r(U, U), shows nothing: one of the two may be a boundary.
    """
    positions = {(ARC, 1), (ARC, 2)}
    while True:
        known, found = len(positions), []
        for clause in program.clauses:
            atoms = [clause.head, *(atom for atom in clause.body if not is_builtin(atom))]
            words = {
                term: (number, at)
                for number, atom in enumerate(atoms)
                for at, term in enumerate(arguments(atom), 1)
                if isinstance(term, Var) and (predicate_of(atom), at) in positions
            }
            found.append(words)
            head = arguments(clause.head)
            positions |= {
                (clause.predicate, at)
                for at, term in enumerate(head, 1)
                if term in words and head.count(term) == 1
            }
        if len(positions) == known:
            return found
