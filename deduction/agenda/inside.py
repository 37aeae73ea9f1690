"""Inside values: the sum over the proofs of an item, in any semiring."""

from collections.abc import Callable, Iterable
from functools import reduce
from typing import Any

from deduction.agenda.components import components
from deduction.agenda.cycles import Equations, NoSum, solve
from deduction.agenda.forest import Item, Node, parts
from deduction.agenda.limits import room_to_work
from deduction.agenda.rules import Origin
from deduction.errors import DeductionError
from deduction.logic.writer import write_term
from deduction.semirings import Algebra, Semiring, semiring_of
from deduction.semirings.numeric import MAX_PLUS, log_score

Weigh = Callable[[Origin], Any]


class Inside:
    """The values of items in one semiring. Each is computed when it is first needed, and kept.

    `weigh` gives the element for a clause or a fact, in place of its weight.
    """

    def __init__(self, semiring: str | Semiring[Any] | Algebra, weigh: Weigh | None = None) -> None:
        self.algebra = semiring_of(semiring)
        self.values: dict[Node, Any] = {}
        """Each node comes after all that it uses, other than those on a cycle with it."""
        self.cycles: dict[Node, list[Item]] = {}
        """For an item that is used in its own proofs, its strongly connected component."""
        self.diverged: Item | None = None
        """An item on the first cycle whose sum was infinite."""
        self._weigh = weigh or _weigher(self.algebra)

    def __getitem__(self, node: Node) -> Any:
        if node not in self.values:
            self.compute([node])
        return self.values[node]

    def total(self, items: Iterable[Item]) -> Any:
        """The sum of the values of the items."""
        items = list(items)
        self.compute(items)
        return reduce(self.algebra.plus, map(self.values.__getitem__, items), self.algebra.zero)

    def compute(self, roots: Iterable[Node]) -> None:
        """Fill `values` for the roots and all that their proofs use."""
        values, weigh = self.values, self._weigh
        plus, times = self.algebra.plus, self.algebra.times
        with room_to_work():
            for component, cyclic in components(roots, parts, values):
                node = component[0]
                if isinstance(node, Origin):
                    values[node] = weigh(node)
                elif cyclic:
                    self._solve([item for item in component if isinstance(item, Item)])
                    plus, times = self.algebra.plus, self.algebra.times
                else:
                    products = []
                    for edge in node.edges:
                        # The usual lengths are spelled out: this loop runs once for each inference.
                        if len(edge) == 3:
                            a, b, c = edge
                            products.append(times(times(values[a], values[b]), values[c]))
                        elif len(edge) == 4:
                            a, b, c, d = edge
                            products.append(times(times(times(values[a], values[b]), values[c]), values[d]))
                        else:
                            products.append(reduce(times, [values[part] for part in edge]))
                    values[node] = reduce(plus, products)

    def _solve(self, items: list[Item]) -> None:
        values, algebra = self.values, self.algebra
        equations: Equations[Item] = {
            item: [
                (
                    reduce(algebra.times, [values[part] for part in edge if part in values]),
                    tuple([part for part in edge if part not in values]),
                )
                for edge in item.edges
            ]
            for item in items
        }
        try:
            solution = solve(equations, algebra)
        except NoSum as error:
            origin = next(edge[0] for edge in items[0].edges if not all(map(values.__contains__, edge)))
            raise DeductionError(
                f"{write_term(items[0].term)} is used in its own proofs, and {error}", origin.place
            ) from None
        for item in items:
            values[item], self.cycles[item] = solution[item], items
        if algebra.infinity is not None and self.diverged is None:
            self.diverged = next((item for item in items if solution[item] == algebra.infinity), None)
            if self.diverged:
                self.algebra = algebra.with_infinity()


def _checked(algebra: Algebra, read: Weigh) -> Weigh:
    def weigh(origin: Origin) -> Any:
        try:
            return read(origin)
        except (TypeError, ValueError, OverflowError) as error:
            raise DeductionError(
                f"{write_term(origin.head)} cannot weigh {origin.weight!r:.40} in {algebra.name}: {error}.",
                origin.place,
            ) from None

    return weigh


def _weigher(algebra: Algebra) -> Weigh:
    if algebra.from_fact is not None:
        return lambda origin: algebra.lift(write_term(origin.head) if origin.is_fact else None, origin.weight)
    if algebra.from_weight is None:
        return lambda origin: algebra.one
    return _checked(algebra, lambda origin: algebra.lift(None, origin.weight))


def log_scorer(algebra: Algebra) -> Callable[[Origin], float]:
    """The weight of a clause or a fact as a log-score, given how a semiring reads it."""
    return _checked(algebra, lambda origin: log_score(algebra, origin.weight))


def best_scores(algebra: Algebra) -> Inside:
    """The log-score of the best proof of each item."""
    return Inside(MAX_PLUS, log_scorer(algebra))
