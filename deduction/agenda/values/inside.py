"""Inside values: the sum over the proofs of an item, in any semiring."""

from collections.abc import Iterable, Sequence
from contextlib import suppress
from functools import reduce
from itertools import filterfalse
from math import inf
from operator import add, mul
from typing import TYPE_CHECKING, Any

from deduction.agenda.flat import FlatForest, FlatItem
from deduction.agenda.forest import Item, Node
from deduction.agenda.limits import room_to_work
from deduction.agenda.planning import Origin
from deduction.agenda.values.cycles import Equations, NoSum, solve
from deduction.agenda.values.weights import Weigh, Weigher, log_scorer
from deduction.base.components import components
from deduction.base.errors import DeductionError, LimitError
from deduction.logic.writer import write_term
from deduction.semirings import Algebra, Semiring, semiring_of
from deduction.semirings.numeric import COUNT, LOG, MAX_COUNT_BITS, MAX_PLUS, MIN_PLUS, REAL, VITERBI

if TYPE_CHECKING:
    from deduction.agenda.values.arrays import FlatValues

_COMPILED = (COUNT, REAL, LOG, VITERBI, MAX_PLUS, MIN_PLUS)
_LEVELS = 200
"""How far values are computed by recursion."""
MAX_TOTAL_BITS = 1 << 33
"""The counts of all items together."""


class Inside:
    """The values of items in one semiring. Each is computed when it is first needed, and kept.

    `weigh` gives the element for a clause or a fact, in place of its weight. The items of a flat forest get
    their values from compiled code, all at once, if the semiring is one of numbers.
    """

    def __init__(self, semiring: str | Semiring[Any] | Algebra, weigh: Weigh | None = None) -> None:
        self.algebra = semiring_of(semiring)
        self._weigh = weigh or Weigher(self.algebra)
        self.values: dict[Node, Any] = {}
        """What `compute` found. Each node comes after all that it uses, unless they share a cycle."""
        self.cycles: dict[Node, list[Item]] = {}
        """For an item that is used in its own proofs, its strongly connected component."""
        self.diverged: Item | None = None
        """An item on the first cycle whose sum was infinite."""
        self._counts, self._bits = self.algebra is COUNT, 0
        self._flat_algebra = self.algebra if self.algebra in _COMPILED else None
        self._flats: dict[FlatForest, FlatValues | None] = {}

    def __getitem__(self, node: Node) -> Any:
        if type(node) is FlatItem and (flat := self.compiled(node.flat)):
            if not flat.counts:
                return flat.inside.item(node.node)
            (count,) = flat.of_nodes([node.node])
            return count if type(count) is float else int(count)
        if node not in self.values:
            if type(node) is Origin:
                return self._evaluate(node, 0)
            self.compute([node])
        return self.values[node]

    def total(self, items: Iterable[Item]) -> Any:
        """The sum of the values of the items."""
        values = self.of_items(list(items))
        algebra = self.algebra.with_infinity() if self._counts and inf in values else self.algebra
        return reduce(algebra.plus, values, algebra.zero)

    def of_items(self, items: Sequence[Item]) -> list[Any]:
        """The value of each item."""
        self.compute([item for item in items if not (type(item) is FlatItem and self.compiled(item.flat))])
        return list(map(self.__getitem__, items))

    def of_nodes(self, flat: FlatForest, nodes: Any) -> Any:
        """The value of each of an array of nodes: as an array if compiled code found them, or else a list."""
        values = self.compiled(flat)
        return values.of_nodes(nodes) if values else self.of_items(flat.items(nodes.tolist()))

    def compiled(self, flat: FlatForest) -> "FlatValues | None":
        """The values of a whole flat forest, if compiled code can find them."""
        if self._flat_algebra is not None and flat not in self._flats:
            from deduction.agenda.values.arrays import flat_inside

            self._flats[flat] = flat_inside(flat, self._flat_algebra, self._weigh)
        return self._flats.get(flat)

    def compute(self, roots: Sequence[Node]) -> None:
        """Fill `values`, in Python, for the roots and all that their proofs use."""
        values = self.values
        with room_to_work():
            with suppress(RecursionError):
                for root in filterfalse(values.__contains__, roots):
                    self._evaluate(root, _LEVELS)
                return
            # There is a cycle, or a deep proof.
            for component, cyclic in components(roots, self._unsettled, values):
                if cyclic:
                    self._solve([item for item in component if isinstance(item, Item)])
                else:
                    self._evaluate(component[0], _LEVELS)

    def _evaluate(self, node: Node, levels: int) -> Any:
        """A part without a value gets it on the spot, which needs no pass to put the items in order."""
        values, algebra = self.values, self.algebra
        if type(node) is Origin:
            return values.setdefault(node, self._weigh(node))
        if not levels:
            raise RecursionError
        times = algebra.times
        # This is where the time goes, and an operator is much faster than a call.
        adds, multiplies = times is add, times is mul
        product, products = algebra.zero, []
        origin = weight = None
        for part in node.parts:
            if type(part) is Origin:
                if part is not origin:
                    origin, weight = part, values.get(part)
                    if weight is None:
                        weight = values[part] = self._weigh(part)
                products.append(product)
                product = weight
                continue
            value = values.get(part)
            if value is None:
                value = values[part] if part in values else self._evaluate(part, levels - 1)
            if adds:
                product = product + value
            elif multiplies:
                product = product * value
            else:
                product = times(product, value)
        if len(products) > 1:
            # No product ended at the first origin, and no origin ends the last product.
            products[0] = product
            product = algebra.sum(products)
        if self._counts and type(product) is int:
            self._bits += (bits := product.bit_length())
            if bits > MAX_COUNT_BITS or self._bits > MAX_TOTAL_BITS:
                raise LimitError(
                    f"a count may have at most {MAX_COUNT_BITS:,} bits, and those of all items "
                    f"{MAX_TOTAL_BITS >> 33} GiB. Use the log semiring.",
                    origin.place if origin else None,
                )
        values[node] = product
        return product

    def _unsettled(self, node: Node) -> list[Node]:
        """The parts that could lead to a cycle. Origins and single facts get their values in passing."""
        values, unsettled = self.values, []
        for part in filterfalse(values.__contains__, node.parts):
            if type(part) is Origin:
                values[part] = self._weigh(part)
            elif type(part.parts) is list and len(part.parts) == 1:
                self._evaluate(part, 1)
            else:
                unsettled.append(part)
        return unsettled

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


def best_scores(algebra: Algebra) -> Inside:
    """The log-score of the best proof of each item."""
    return Inside(MAX_PLUS, log_scorer(algebra))
