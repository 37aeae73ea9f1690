"""Sorts: arguments that share a variable anywhere take the same kind of value, such as positions or tags."""

from collections import defaultdict
from collections.abc import Hashable, Iterator
from contextlib import suppress
from itertools import count, repeat
from math import isfinite

from deduction.analysis.invariants import size_parameters
from deduction.base.errors import DeductionError
from deduction.logic.builtins import COMPARISONS, calculate, called, is_builtin
from deduction.logic.clause_sets import SIZE, ClauseSet
from deduction.logic.clauses import Clause
from deduction.logic.terms import CONS, Predicate, Term, Var, arguments, is_ground, predicate_of, subterms

_POSITION_NAMES, _SYMBOL_NAMES = "nmkl", "ghpqrstuvw"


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


def is_arithmetic(atom: Term) -> bool:
    """Whether a body atom calculates, compares numbers, or ranges over them."""
    name, arity = predicate_of(atom)
    return (name, arity) in (("is", 2), ("between", 3)) or (name in COMPARISONS and arity == 2)


class SortInference:
    """The sorts of the clauses that it has read. Predicates of different `side`s are kept apart."""

    def __init__(self) -> None:
        self._slots: dict[Hashable, Sort] = defaultdict(Sort)
        self.numbers: set[int] = set()
        """The magnitude of every integer in a rule, at which its behaviour may change."""

    def of(self, predicate: Predicate, side: int | None = None) -> list[Sort]:
        """The sort of each argument."""
        return [self._slots[side, predicate, at].root for at in range(predicate.arity)]

    def read(self, clause: Clause, side: int | None = None) -> dict[Var, Sort]:
        """Merge the sorts that meet in a clause. Returns those of its variables, which may merge later."""
        variables: dict[Var, Sort] = defaultdict(Sort)
        placed = [each for atom in (clause.head, *clause.body) for each in self._placed(called(atom), side)]
        for term, sort in placed:
            if isinstance(term, Var):
                variables[term].merge(sort)
            elif isinstance(term, tuple):
                inner = sort.root.shapes.setdefault(predicate_of(term), [Sort() for _ in term[1:]])
                placed += zip(term[1:], inner, strict=True)
                if predicate_of(term) == (CONS, 2):
                    sort.merge(inner[1])
            else:
                sort.root.constants[term] = None
                if isinstance(term, int):
                    self.numbers.add(abs(term))
        return variables

    def _placed(self, atom: Term, side: int | None) -> list[tuple[Term, Sort]]:
        """Each term of an atom, with the sort that it has there."""
        args = arguments(atom)
        if is_arithmetic(atom):
            sort = self._arithmetic(args)
            return [(part, sort) for part in subterms(*args) if isinstance(part, Var)]
        if is_builtin(atom):
            return list(zip(args, repeat(Sort())))
        return list(zip(args, self.of(predicate_of(atom), side), strict=True))

    def _arithmetic(self, expressions: tuple[Term, ...]) -> Sort:
        sort = Sort()
        sort.is_numeric = True
        for part in filter(is_ground, subterms(*expressions)):
            with suppress(DeductionError, OverflowError):
                if isfinite(number := calculate(part)):
                    sort.thresholds.add(number)
                    self.numbers.add(int(abs(number)))
        return sort


class ProgramSorts(SortInference):
    """The sorts of one program, with a letter for the size of each."""

    def __init__(self, program: ClauseSet) -> None:
        super().__init__()
        self._program = program
        self._variables = {clause: self.read(clause) for clause in program.clauses}

    def of_variables(self, clause: Clause) -> dict[Var, Sort]:
        """The sort of each variable of one of the program's clauses."""
        return {variable: self._variables[clause][variable].root for variable in clause.variables()}

    def arguments(self) -> dict[Sort, list[tuple[Predicate, int]]]:
        """The arguments that have each sort, by predicate and position from 0. Those of inputs come first."""
        found: dict[Sort, list[tuple[Predicate, int]]] = {}
        for predicate in dict.fromkeys([*self._program.inputs, *self._program.definitions]):
            for at, sort in enumerate(self.of(predicate)):
                found.setdefault(sort, []).append((predicate, at))
        return found

    def names(self, sorts: list[Sort]) -> dict[Sort, str]:
        """Positions are n, m and so on, and symbols g, h and so on. Some sort is always n.

        The order depends on the inputs, so that it stays the same through a derivation.
        """
        inputs, places = self._program.inputs, self.arguments()
        sizes = [self.of(p)[0] for p in sorted(size_parameters(self._program), key=lambda p: p != SIZE)]
        order = {sort: number for number, sort in enumerate(places)}

        def prominence(sort: Sort) -> tuple[int, int]:
            return -sum(p in inputs for p, _ in places.get(sort, ())), order.get(sort, len(order))

        ranked = sorted(dict.fromkeys(sorts), key=prominence)
        positions = [sort for sort in dict.fromkeys(sizes + ranked) if sort in ranked]
        positions = [sort for sort in positions if sort.is_numeric or sort in sizes]
        if not positions:
            positions = sorted(ranked, key=_likeness_to_symbols)[:1]
        symbols = [sort for sort in ranked if sort not in positions]
        return dict(zip(positions, _letters(_POSITION_NAMES), strict=False)) | dict(
            zip(symbols, _letters(_SYMBOL_NAMES), strict=False)
        )


def _likeness_to_symbols(sort: Sort) -> tuple[bool, bool]:
    """Where nothing is calculated, the positions are the sort that has numbers and no atoms."""
    numbers = [isinstance(constant, int) for constant in sort.constants]
    return not all(numbers), not any(numbers)


def _letters(letters: str) -> Iterator[str]:
    yield from letters
    yield from (f"{letters[0]}{number}" for number in count(2))
