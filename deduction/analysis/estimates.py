"""The work of a program at given sizes and numbers of facts, taking its atoms to be independent."""

from collections.abc import Collection, Iterable, Mapping, Sequence
from dataclasses import dataclass, field
from math import inf, prod
from numbers import Real
from typing import NamedTuple

from deduction.analysis.cost import Cost
from deduction.analysis.invariants import size_parameters
from deduction.analysis.sorts import Sort
from deduction.base.errors import DeductionError, suggestion
from deduction.logic.clauses import Clause
from deduction.logic.terms import Predicate, Term, Var, predicate_of

_ROUNDS = 64
"""How deep a recursion is followed. One that neither fills its table nor dies out by then grows slowly."""

MAX_SIZE = 10**12

Argument = tuple[Predicate, int]
GivenSizes = Mapping[str, float | Sequence[float]]


@dataclass(frozen=True)
class Sizes:
    """How many values some arguments have, and how many facts some inputs have.

    They are stated by argument, so that they hold for every program that is derived from the same source.
    A sort without a stated size has the `default`, and an input without a number of facts is dense.
    """

    arguments: Mapping[Argument, float]
    default: float
    facts: Mapping[Predicate, int] = field(default_factory=dict)


def sizes_for(
    cost: Cost, given: GivenSizes, facts: Mapping[Predicate, Collection[tuple[Term, ...]]]
) -> Sizes:
    """The sizes that are given, by a sort's letter or as an input's shape, or else those of the facts."""
    sorts, values = cost.program_sorts, dict[Sort, set[Term]]()
    found: dict[Sort, float] = {}
    parameters = size_parameters(cost.rules)
    for predicate, rows in facts.items():
        for sort, column in zip(sorts.of(predicate), zip(*rows, strict=True), strict=False):
            values.setdefault(sort, set()).update(column)
            stated = [n for n in column if isinstance(n, int)] if predicate in parameters else []
            found[sort] = max(found.get(sort, 1), len(values[sort]), *stated)
    # Facts that are scaled to other sizes keep their density.
    densities = {p: len(rows) / prod(found.get(sort, 1) for sort in sorts.of(p)) for p, rows in facts.items()}
    found |= _stated(cost, given)
    counts = {
        p: round(share * prod(found.get(sort, 1) for sort in sorts.of(p))) for p, share in densities.items()
    }
    positions = [found[sort] for sort, letter in cost.letters.items() if letter == "n" and sort in found]
    arguments = {each: size for sort, size in found.items() for each in sorts.arguments().get(sort, ())}
    return Sizes(arguments, max(positions or found.values(), default=1), counts)


def _stated(cost: Cost, given: GivenSizes) -> dict[Sort, float]:
    by_letter, found = {letter: sort for sort, letter in cost.letters.items()}, dict[Sort, float]()
    for name, size in given.items():
        if isinstance(size, Sequence) and not isinstance(size, str):
            predicate = Predicate(name, len(size))
            if predicate not in cost.rules.inputs:
                hint = suggestion(str(predicate), map(str, cost.rules.inputs))
                raise DeductionError(f"a shape is given for {predicate}, which is not an input.{hint}")
            pairs = list(zip(cost.program_sorts.of(predicate), size, strict=True))
        elif name in by_letter:
            pairs = [(by_letter[name], size)]
        else:
            known = "; ".join(
                f"{letter}, as in {', '.join(where[:2])}" for letter, where in cost.sorts.items()
            )
            raise DeductionError(f"the program has no size called {name}. Its sizes are: {known or 'none'}.")
        for sort, number in pairs:
            if not isinstance(number, Real) or not 0 <= float(number) <= MAX_SIZE:
                raise DeductionError(
                    f"the size of {name} is a number from 0 to {MAX_SIZE:,}, not {number!r}."
                )
            found[sort] = max(found.get(sort, 1), float(number))
    return found


class Work(NamedTuple):
    """Estimated numbers of inferences and of derived items."""

    inferences: float
    items: float


class Estimate:
    """The sizes of one program's variables, and the share of each table's cells that hold an item."""

    def __init__(self, cost: Cost, sizes: Sizes) -> None:
        self._cost, self._default = cost, sizes.default
        self._sizes: dict[Sort, float] = {}
        for sort, arguments in cost.program_sorts.arguments().items():
            # A step may reorder the arguments of a derived predicate, so those of inputs count first.
            stated = [sizes.arguments[each] for each in arguments if each in sizes.arguments]
            self._sizes[sort] = stated[0] if stated else sizes.default
        self._variables = {each.clause: self.of_variables(each.clause) for each in cost.clauses}
        self._densities = {
            predicate: min(1.0, number / prod(self._sizes[sort] for sort in cost.program_sorts.of(predicate)))
            for predicate, number in sizes.facts.items()
        }
        if self._densities:
            self._infer_densities()

    def of_variables(self, clause: Clause) -> dict[Var, float]:
        """The number of values of each variable of a clause."""
        sorts = self._cost.program_sorts.of_variables(clause)
        return {variable: self._sizes.get(sort, self._default) for variable, sort in sorts.items()}

    @property
    def by_letter(self) -> dict[str, float]:
        """The size of each sort that the cost grows with."""
        return {letter: self._sizes.get(sort, self._default) for sort, letter in self._cost.letters.items()}

    def density(self, atoms: Iterable[Term]) -> float:
        """The share of the values of their variables for which all the atoms hold."""
        return prod(self._densities.get(predicate_of(atom), 1.0) for atom in atoms)

    @property
    def work(self) -> Work:
        tables = self._tables()
        return Work(
            sum(t.inferences for t in tables.values()), sum(min(t.items, t.cells) for t in tables.values())
        )

    def _infer_densities(self) -> None:
        given = dict(self._densities)
        derived = [p for p in self._cost.rules.definitions if p not in self._cost.rules.inputs]
        self._densities |= dict.fromkeys(derived, 0.0)
        for _ in range(_ROUNDS):
            before = dict(self._densities)
            for predicate, table in self._tables().items():
                if predicate in derived or predicate in given:
                    share = table.items / table.cells if 0 < table.cells < inf else 0.0
                    self._densities[predicate] = min(1.0, given.get(predicate, 0.0) + share)
            if self._densities == before:
                break

    def _tables(self) -> dict[Predicate, "_Table"]:
        tables: dict[Predicate, _Table] = {}
        for each in self._cost.clauses:
            sizes, table = self._variables[each.clause], tables.setdefault(each.clause.predicate, _Table())
            inferences = each.instance_count.at(sizes) * self.density(each.clause.body)
            cells = each.item_count.at(sizes)
            table.inferences += inferences
            table.items += min(inferences, cells)
            table.cells = max(table.cells, cells)
        return tables


@dataclass
class _Table:
    inferences: float = 0.0
    items: float = 0.0
    cells: float = 0.0
