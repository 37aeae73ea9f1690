"""Inside values: the sum over the proofs of an item, in any semiring."""

from collections.abc import Callable, Iterable, Sequence
from contextlib import suppress
from functools import partial, reduce
from itertools import chain, groupby
from typing import Any

from deduction.agenda.components import components
from deduction.agenda.cycles import Equations, NoSum, solve
from deduction.agenda.forest import Edge, Item, Node, parts
from deduction.agenda.limits import room_to_work
from deduction.agenda.rules import Origin
from deduction.errors import DeductionError
from deduction.logic.writer import write_term
from deduction.semirings import Algebra, Semiring, semiring_of
from deduction.semirings.numeric import MAX_PLUS, log_score

Weigh = Callable[[Origin], Any]

_LEVELS = 200
"""How far values are computed by recursion."""


class _Values(dict[Node, Any]):
    """A value that is missing is computed on the spot, which needs no pass to put the items in order."""

    def __init__(self, algebra: Algebra, weigh: Weigh) -> None:
        self.algebra, self._weigh = algebra, weigh
        self.waiting: set[Node] = set()

    def __missing__(self, node: Node) -> Any:
        if isinstance(node, Origin):
            value = self._weigh(node)
        elif node in self.waiting or len(self.waiting) == _LEVELS:
            raise RecursionError
        else:
            self.waiting.add(node)
            value = _sum_of_products(node.edges, self.__getitem__, self.algebra)
            self.waiting.remove(node)
        self[node] = value
        return value


class Inside:
    """The values of items in one semiring. Each is computed when it is first needed, and kept.

    `weigh` gives the element for a clause or a fact, in place of its weight.
    """

    def __init__(self, semiring: str | Semiring[Any] | Algebra, weigh: Weigh | None = None) -> None:
        algebra = semiring_of(semiring)
        self.values = _Values(algebra, weigh or _weigher(algebra))
        """Each node comes after all that it uses, other than those on a cycle with it."""
        self.cycles: dict[Node, list[Item]] = {}
        """For an item that is used in its own proofs, its strongly connected component."""
        self.diverged: Item | None = None
        """An item on the first cycle whose sum was infinite."""

    @property
    def algebra(self) -> Algebra:
        return self.values.algebra

    def __getitem__(self, node: Node) -> Any:
        if node not in self.values:
            self.compute([node])
        return self.values[node]

    def total(self, items: Iterable[Item]) -> Any:
        """The sum of the values of the items."""
        items = list(items)
        self.compute(items)
        return reduce(self.algebra.plus, map(self.values.__getitem__, items), self.algebra.zero)

    def compute(self, roots: Sequence[Node]) -> None:
        """Fill `values` for the roots and all that their proofs use."""
        values = self.values
        with room_to_work():
            values.waiting.clear()
            with suppress(RecursionError):
                for root in roots:
                    values[root]
                return
            # There is a cycle, or a deep proof.
            values.waiting.clear()
            for component, cyclic in components(roots, parts, values):
                if cyclic:
                    self._solve([item for item in component if isinstance(item, Item)])
                else:
                    values[component[0]]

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
                values.algebra = algebra.with_infinity()


def _sum_of_products(edges: list[Edge], value_of: Callable[[Node], Any], algebra: Algebra) -> Any:
    """This is where the time goes, so no line of Python runs for each inference."""
    plus, times = algebra.plus, algebra.times
    if len(edges) == 1:
        return reduce(times, map(value_of, edges[0]))
    products: list[Any] = []
    for length, alike in groupby(sorted(edges, key=len), len):
        # Every `map` draws on the one stream of factors, so each product takes `length` in turn.
        factors = partial_products = map(value_of, chain.from_iterable(alike))
        for _ in range(length - 1):
            partial_products = map(times, partial_products, factors)
        products += partial_products
    return plus(products) if plus in (max, min) else reduce(plus, products)


def _checked(algebra: Algebra, read: Callable[[Any], Any], one: Any) -> Weigh:
    def weigh(origin: Origin) -> Any:
        try:
            return one if origin.weight is None else read(origin.weight)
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
    return _checked(algebra, algebra.from_weight, algebra.one)


def log_scorer(algebra: Algebra) -> Callable[[Origin], float]:
    """The weight of a clause or a fact as a log-score, given how a semiring reads it."""
    return _checked(algebra, partial(log_score, algebra), 0.0)


def best_scores(algebra: Algebra) -> Inside:
    """The log-score of the best proof of each item."""
    return Inside(MAX_PLUS, log_scorer(algebra))
