"""What kind of value each argument of an input takes, inferred from where its variables go."""

from collections import defaultdict
from collections.abc import Hashable
from contextlib import suppress
from itertools import repeat
from math import isfinite
from random import Random
from string import ascii_lowercase

from deduction.base.errors import DeductionError
from deduction.logic.builtins import COMPARISONS, TESTS, TYPE_TEST, calculate, called
from deduction.logic.clause_sets import ARC, SIZE
from deduction.logic.clauses import Clause
from deduction.logic.terms import (
    NIL,
    Float,
    Predicate,
    String,
    Term,
    Var,
    arguments,
    is_ground,
    predicate_of,
    subterms,
)
from deduction.verification.pair import Pair

_MOST_CONSTANTS = 12
_OF_EACH_TYPE: tuple[Term, ...] = (0, Float(0.5), String("a"), "a", NIL, ("f", "a"))


class Sort:
    """Argument positions and variables that meet, with all that the programs say of their values."""

    def __init__(self) -> None:
        self._merged: Sort | None = None
        self.constants: dict[Term, None] = {}
        self.thresholds: set[int | float] = set()
        """The numbers in arithmetic on this sort."""
        self.is_numeric = False
        self.shapes: dict[Predicate, list[Sort]] = {}

    @property
    def root(self) -> "Sort":
        root = self
        while root._merged:
            root = root._merged
        if root is not self:
            self._merged = root
        return root

    def merge(self, other: "Sort") -> None:
        pending = [(self, other)]
        for pair in pending:
            small, large = sorted((sort.root for sort in pair), key=lambda sort: len(sort.constants))
            if small is not large:
                small._merged = large
                large.constants |= small.constants
                large.thresholds |= small.thresholds
                large.is_numeric |= small.is_numeric
                for shape, inner in small.shapes.items():
                    pending += zip(inner, large.shapes.setdefault(shape, inner), strict=True)

    def fresh(self, count: int) -> list[Term]:
        """Values in a row: the numbers from 0, or atoms that the programs do not mention."""
        if self.is_numeric:
            return list(range(count))
        names = (ascii_lowercase[n % 26] + str(n // 26 or "") for n in range(count + len(self.constants)))
        return list[Term](name for name in names if name not in self.constants)[:count]

    def special(self, rng: Random) -> list[Term]:
        """The constants, and the numbers on both sides of each threshold; a sample if they are many."""
        found = dict(self.constants)
        for number in sorted(self.thresholds | {0} if self.is_numeric else ()):
            if isinstance(number, int):
                found |= dict.fromkeys([number - 1, number, number + 1])
            else:
                found |= dict.fromkeys(Float(number + step) for step in (-0.125, 0.0, 0.125))
        return list(found) if len(found) <= _MOST_CONSTANTS else rng.sample(list(found), _MOST_CONSTANTS)

    def values(self, count: int, rng: Random, depth: int = 3) -> list[Term]:
        """`count` fresh values, the special ones, and some terms of each shape that the programs match."""
        found = [*self.fresh(count), *self.special(rng)]
        for (name, _), inner in list(self.shapes.items())[:_MOST_CONSTANTS] if depth else ():
            choices = [
                sort.root.values(min(count, 2), rng, depth - 1 if len(self.shapes) < 4 else 0)
                for sort in inner
            ]
            found += [(name, *map(rng.choice, choices)) for _ in range(2 * count + 2)]
        return list(dict.fromkeys(found))


class Sorts:
    """The sorts of the arguments of the inputs and goals, which the two programs share."""

    def __init__(self, pair: Pair) -> None:
        self._slots: dict[Hashable, Sort] = defaultdict(Sort)
        self._shared = {*pair.inputs, *pair.goals}
        self.numbers: set[int] = set()
        """The magnitude of every integer in a rule, at which its behaviour may change."""
        for side, program in enumerate(pair.programs):
            needed = program.reachable(pair.goals)
            for clause in program.clauses:
                if clause.predicate in needed:
                    self._read(clause, side)
        for predicate in [SIZE] * pair.is_sized + [ARC] * pair.has_trees:
            for sort in self.of(predicate):
                sort.merge(self.of(SIZE)[0])
                sort.root.is_numeric = True
        self.position = self.of(SIZE)[0] if pair.is_sized else None

    def of(self, predicate: Predicate, side: int | None = None) -> list[Sort]:
        owner = None if predicate in self._shared else side
        return [self._slots[owner, predicate, at].root for at in range(predicate.arity)]

    def _read(self, clause: Clause, side: int) -> None:
        variables: dict[Var, Sort] = defaultdict(Sort)
        placed: list[tuple[Term, Sort]] = []
        for atom in map(called, (clause.head, *clause.body)):
            predicate, args = predicate_of(atom), arguments(atom)
            if predicate in (("=", 2), ("\\=", 2)):
                placed += zip(args, repeat(Sort()))
            elif predicate == TYPE_TEST:
                placed += zip((args[1], *_OF_EACH_TYPE), repeat(Sort()))
            elif predicate.name in TESTS and len(args) == 2:
                placed += zip((*args, "", "zzz"), repeat(Sort()))
            elif predicate in (("is", 2), ("between", 3)) or (
                predicate.name in COMPARISONS and len(args) == 2
            ):
                sort = self._arithmetic(args)
                placed += [(part, sort) for part in subterms(*args) if isinstance(part, Var)]
            else:
                placed += zip(args, self.of(predicate, side), strict=True)
        for term, sort in placed:
            if isinstance(term, Var):
                variables[term].merge(sort)
            elif isinstance(term, tuple):
                inner = sort.root.shapes.setdefault(predicate_of(term), [Sort() for _ in term[1:]])
                placed += zip(term[1:], inner, strict=True)
            else:
                sort.root.constants[term] = None
                if isinstance(term, int):
                    self.numbers.add(abs(term))

    def _arithmetic(self, expressions: tuple[Term, ...]) -> Sort:
        sort = Sort()
        sort.is_numeric = True
        for part in filter(is_ground, subterms(*expressions)):
            with suppress(DeductionError, OverflowError):
                if isfinite(number := calculate(part)):
                    sort.thresholds.add(number)
                    self.numbers.add(int(abs(number)))
        return sort
