"""A packed forest as arrays, which the compiled back end leaves. Its items are made as they are read."""

from collections.abc import Callable, Iterable
from dataclasses import dataclass, field
from functools import cached_property
from typing import TYPE_CHECKING, Any
from weakref import WeakValueDictionary

from deduction.agenda.facts import Origins
from deduction.agenda.forest import Item, Node
from deduction.agenda.limits import FUEL, check_growth
from deduction.logic.terms import Term

if TYPE_CHECKING:
    from numpy.typing import NDArray


@dataclass(frozen=True, eq=False, repr=False)
class FlatForest:
    """Items are the nodes 0, 1, 2, ... All arrays hold 32-bit integers.

    The edges of node `n` are those from `edge_starts[n]` up to `edge_starts[n + 1]`, the latest first.
    Edge `e` has the origin `origins[edge_origins[e]]`, and its `premises` start at `premise_starts[e]`.
    """

    edge_starts: "NDArray[Any]"
    edge_origins: "NDArray[Any]"
    premise_starts: "NDArray[Any]"
    premises: "NDArray[Any]"
    origins: Origins
    term: Callable[[int], Term]
    """The atom of a node."""
    derived: dict[str, Any] = field(default_factory=dict)
    """What has been worked out from the arrays, and holds in every semiring."""
    _items: WeakValueDictionary[int, "FlatItem"] = field(default_factory=WeakValueDictionary)
    """Weak, or else a circle of references would keep the arrays until Python next looks for such circles."""

    @property
    def size(self) -> int:
        """The number of nodes."""
        return len(self.edge_starts) - 1

    @cached_property
    def _views(self) -> list[memoryview]:
        """They give single elements much faster than arrays do."""
        return [
            array.data for array in (self.edge_starts, self.edge_origins, self.premise_starts, self.premises)
        ]

    def items(self, nodes: Iterable[int]) -> list["FlatItem"]:
        """The items of some nodes. A node has the same item for as long as that is in use."""
        known, found = self._items, []
        for node in nodes:
            item = known.get(node)
            if item is None:
                item = known[node] = FlatItem(self, node)
                if not len(known) % FUEL:
                    check_growth("the forest, as Python objects, needs", "Ask for less of it, or")
            found.append(item)
        return found

    def parts(self, node: int) -> list[Node]:
        """As `Item.parts`."""
        edge_starts, edge_origins, premise_starts, all_premises = self._views
        first, last = edge_starts[node], edge_starts[node + 1]
        starts = premise_starts[first : last + 1]
        premises = self.items(all_premises[starts[0] : starts[-1]])
        numbers = edge_origins[first:last]
        origins = {number: self.origins[number] for number in set(numbers)}
        parts: list[Node] = []
        for edge in reversed(range(last - first)):
            parts.append(origins[numbers[edge]])
            parts += premises[starts[edge] - starts[0] : starts[edge + 1] - starts[0]]
        return parts


class FlatItem(Item):
    """A node of a `FlatForest`. Its term and its inferences are read from there when first asked for."""

    __slots__ = ("__weakref__", "flat", "node")

    def __init__(self, flat: FlatForest, node: int) -> None:
        self.flat, self.node, self.done = flat, node, True

    def __getattr__(self, name: str) -> Any:
        if name not in ("term", "parts"):
            raise AttributeError(name)
        value = getattr(self.flat, name)(self.node)
        setattr(self, name, value)
        return value
