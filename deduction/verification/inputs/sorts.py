"""Values to try for each argument of an input, from its sort."""

from itertools import repeat
from random import Random
from string import ascii_lowercase

from deduction.analysis import Sort, SortInference
from deduction.logic.builtins import TESTS, TYPE_TEST
from deduction.logic.clause_sets import ARC, SIZE
from deduction.logic.terms import (
    NIL,
    Float,
    Predicate,
    String,
    Term,
    arguments,
    predicate_of,
)
from deduction.verification.pair import Pair

_MOST_CONSTANTS = 12
_OF_EACH_TYPE: tuple[Term, ...] = (0, Float(0.5), String("a"), "a", NIL, ("f", "a"))


def fresh_values(sort: Sort, count: int) -> list[Term]:
    """Values in a row: the numbers from 0, or atoms that the programs do not mention."""
    if sort.is_numeric:
        return list(range(count))
    names = (ascii_lowercase[n % 26] + str(n // 26 or "") for n in range(count + len(sort.constants)))
    return list[Term](name for name in names if name not in sort.constants)[:count]


def _special_values(sort: Sort, rng: Random) -> list[Term]:
    """The constants, and the numbers on both sides of each threshold; a sample if they are many."""
    found = dict(sort.constants)
    for number in sorted(sort.thresholds | {0} if sort.is_numeric else ()):
        if isinstance(number, int):
            found |= dict.fromkeys([number - 1, number, number + 1])
        else:
            found |= dict.fromkeys(Float(number + step) for step in (-0.125, 0.0, 0.125))
    return list(found) if len(found) <= _MOST_CONSTANTS else rng.sample(list(found), _MOST_CONSTANTS)


def some_values(sort: Sort, count: int, rng: Random, depth: int = 3) -> list[Term]:
    """`count` fresh values, the special ones, and some terms of each shape that the programs match."""
    found = [*fresh_values(sort, count), *_special_values(sort, rng)]
    for (name, _), inner in list(sort.shapes.items())[:_MOST_CONSTANTS] if depth else ():
        choices = [
            some_values(each.root, min(count, 2), rng, depth - 1 if len(sort.shapes) < 4 else 0)
            for each in inner
        ]
        found += [(name, *map(rng.choice, choices)) for _ in range(2 * count + 2)]
    return list(dict.fromkeys(found))


class Sorts(SortInference):
    """The sorts of the arguments of the inputs and goals, which the two programs share."""

    def __init__(self, pair: Pair) -> None:
        super().__init__()
        self._shared = {*pair.inputs, *pair.goals}
        for side, program in enumerate(pair.programs):
            needed = program.reachable(pair.goals)
            for clause in program.clauses:
                if clause.predicate in needed:
                    self.read(clause, side)
        for predicate in [SIZE] * pair.is_sized + [ARC] * pair.has_trees:
            for sort in self.of(predicate):
                sort.merge(self.of(SIZE)[0])
                sort.root.is_numeric = True
        self.position = self.of(SIZE)[0] if pair.is_sized else None

    def of(self, predicate: Predicate, side: int | None = None) -> list[Sort]:
        return super().of(predicate, None if predicate in self._shared else side)

    def _placed(self, atom: Term, side: int | None) -> list[tuple[Term, Sort]]:
        """A test on terms brings values that pass it and values that fail it."""
        predicate, args = predicate_of(atom), arguments(atom)
        if predicate == TYPE_TEST:
            return list(zip((args[1], *_OF_EACH_TYPE), repeat(Sort())))
        if predicate.name in TESTS and len(args) == 2:
            return list(zip((*args, "", "zzz"), repeat(Sort())))
        return super()._placed(atom, side)
