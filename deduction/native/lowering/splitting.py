"""One predicate as several, for a program whose items no single order of loops suits.

    item(I, J, Complete)    becomes   item_0 and item_1,      if Complete can only be 0 or 1
    span(Head, End)         becomes   span_lt, span_eq and span_gt,   as Head is before, at or after End

The pieces do not overlap, so the number of proofs stays the same.
"""

from collections.abc import Callable, Iterator, Mapping, Sequence
from dataclasses import replace
from itertools import product
from math import prod
from typing import NamedTuple

import networkx

from deduction.logic.clauses import Clause
from deduction.logic.terms import Predicate, Term, arguments, compound, predicate_of
from deduction.native.lowering.flattening import Flat
from deduction.native.lowering.rules import lower
from deduction.native.lowering.tables import Table, coordinates
from deduction.native.lowering.unfolding import within_limit
from deduction.native.polyhedra import Affine, System, minimum

_MAX_VALUES = 16
"""The combinations of values that a predicate is split by."""


class _Test(NamedTuple):
    """A comparison of the arguments of an item, and the word for it in the name of a piece."""

    word: str
    goal: Callable[[Sequence[Term]], Term]


_Pieces = Mapping[Predicate, Sequence[tuple[_Test, ...]]]


def splits(flat: Flat, tables: Mapping[Predicate, Table], context: System) -> Iterator[Flat]:
    """Ways to split the recursive predicates: by their flags, and then by one pair of positions too."""
    graph = networkx.DiGraph((c.predicate, predicate_of(atom)) for c in flat.clauses for atom in c.body)
    cycles = [part for part in networkx.strongly_connected_components(graph) if len(part) > 1]
    recursive = {*networkx.nodes_with_selfloops(graph)}.union(*cycles)
    flags = {p: _flags(table, context) for p, table in tables.items() if p in recursive}
    tried = []
    for pair in (None, (-2, -1), (0, 1), (0, -1)):
        pairs = {p: _pair(tables[p], flags[p], pair) for p in flags}
        if pairs not in tried and (any(pairs.values()) or any(flags.values())):
            tried.append(pairs)
            yield _split(flat, {p: _pieces(flags[p], pairs[p]) for p in flags}, tables, context)


def _flags(table: Table, context: System) -> dict[int, range]:
    """The arguments that take a few values, whatever the sizes."""
    flags: dict[int, range] = {}
    for position, name in enumerate(coordinates(table.predicate.arity)):
        low, high = (sign * minimum(Affine.of(name) * sign, table.domain + context) for sign in (1, -1))
        if low < high and (high - low + 1) * prod(map(len, flags.values())) <= _MAX_VALUES:
            flags[position] = range(int(low), int(high) + 1)
    return flags


def _pair(table: Table, flags: Mapping[int, range], pair: tuple[int, int] | None) -> tuple[int, int] | None:
    free = [axis.position for axis in table.axes if axis.position not in flags]
    return (free[pair[0]], free[pair[1]]) if pair and len(free) > 1 else None


def _pieces(flags: Mapping[int, range], pair: tuple[int, int] | None) -> list[tuple[_Test, ...]]:
    def has(position: int, value: int) -> _Test:
        return _Test(str(value), lambda given: ("=:=", given[position], value))

    def ordered(word: str, operator: str, first: int, second: int) -> _Test:
        return _Test(word, lambda given: (operator, given[first], given[second]))

    choices = [[has(position, value) for value in values] for position, values in flags.items()]
    if pair:
        choices.append([ordered(*order, *pair) for order in (("lt", "<"), ("eq", "=:="), ("gt", ">"))])
    return list(product(*choices))


def _split(flat: Flat, pieces: _Pieces, tables: Mapping[Predicate, Table], context: System) -> Flat:
    shapes, known, names = dict(flat.shapes), dict(tables), {}
    for predicate, own in pieces.items():
        for piece in filter(None, own):
            name = "_".join([predicate.name, *(test.word for test in piece)])
            while (new := Predicate(name, predicate.arity)) in shapes:
                name += "_"
            shapes[new], known[new], names[predicate, piece] = shapes[predicate], tables[predicate], name

    def cases(clause: Clause, at: int) -> Iterator[Clause]:
        """The clause with one atom in each piece where it can be. The head is atom 0."""
        atoms = [clause.head, *clause.body]
        predicate, given = predicate_of(atoms[at]), arguments(atoms[at])
        for piece in pieces.get(predicate, [()]):
            atoms[at] = compound(names.get((predicate, piece), predicate.name), given)
            case = replace(clause, head=atoms[0], body=(*atoms[1:], *(test.goal(given) for test in piece)))
            if not piece or lower(case, known, context):
                yield case

    clauses: list[Clause] = []
    for clause in flat.clauses:
        current = [clause]
        for at in range(1 + len(clause.body)):
            current = within_limit([case for each in current for case in cases(each, at)])
        within_limit(clauses := clauses + current)
    return Flat(tuple(clauses), shapes)
