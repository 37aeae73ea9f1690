"""The protocol for a semiring, and the complete description that the engines work from."""

from collections.abc import Callable
from dataclasses import dataclass, replace
from functools import reduce
from typing import Any, Literal, Protocol, TypeVar, runtime_checkable

T = TypeVar("T")


@runtime_checkable
class Semiring(Protocol[T]):
    """A commutative semiring. `plus` joins the proofs of an item, and `times` the parts of a proof.

    Two more methods are used if they exist. `from_weight(weight)` turns a weight into an element;
    without it the weight is the element. `star(a)` is 1 + a + a² + ..., which cyclic programs need
    unless one plus one is one.
    """

    @property
    def zero(self) -> T: ...

    @property
    def one(self) -> T: ...

    def plus(self, a: T, b: T, /) -> T: ...

    def times(self, a: T, b: T, /) -> T: ...


def _unchanged(value: Any) -> Any:
    return value


@dataclass(frozen=True, eq=False, repr=False)
class Algebra:
    """A semiring, with all that an engine may need to know about it."""

    name: str
    zero: Any
    one: Any
    plus: Callable[[Any, Any], Any]
    times: Callable[[Any, Any], Any]
    from_weight: Callable[[Any], Any] | None = _unchanged
    """None if weights are ignored. Raises ValueError or TypeError for a weight that is no element."""
    from_fact: Callable[[str], Any] | None = None
    """For provenance: the element that stands for a fact, given its text. It replaces the weight."""
    star: Callable[[Any], Any] | None = None
    infinity: Any = None
    """The value of a sum that diverges; None if the semiring has no such element."""
    settles: bool = False
    """Whether going round a cycle stops changing a value, unless the cycle improves on it."""
    scale: Literal["probability", "log", "cost"] | None = None
    """How weights rank proofs; None if they do not."""
    result: Callable[[Any], Any] = _unchanged
    """An element as the user gets it."""
    plus_all: Callable[[list[Any]], Any] | None = None
    """A faster way to the sum of one or more elements than `plus` on each in turn."""

    def sum(self, elements: list[Any]) -> Any:
        """The sum of one or more elements."""
        return self.plus_all(elements) if self.plus_all else reduce(self.plus, elements)

    def lift(self, fact: str | None, weight: Any) -> Any:
        """The element for one use of a clause. `fact` is its text, or None if it is a rule."""
        if self.from_fact is not None and fact is not None:
            return self.from_fact(fact)
        return self.one if weight is None or self.from_weight is None else self.from_weight(weight)

    def with_infinity(self) -> "Algebra":
        """The same semiring, slower, in which `infinity` is a safe operand: zero times it is zero."""
        zero, infinity = self.zero, self.infinity

        def plus(a: Any, b: Any) -> Any:
            return infinity if infinity in (a, b) else self.plus(a, b)

        def times(a: Any, b: Any) -> Any:
            return zero if zero in (a, b) else infinity if infinity in (a, b) else self.times(a, b)

        return replace(self, plus=plus, times=times, plus_all=None)

    def __repr__(self) -> str:
        return f"<Semiring {self.name}>"


def algebra_of(semiring: Semiring[Any]) -> Algebra:
    """Settle the options of a user's semiring."""
    one = semiring.one
    return Algebra(
        getattr(semiring, "name", type(semiring).__name__),
        semiring.zero,
        one,
        semiring.plus,
        semiring.times,
        from_weight=getattr(semiring, "from_weight", _unchanged),
        star=getattr(semiring, "star", None),
        settles=same(semiring.plus(one, one), one),
    )


def same(a: Any, b: Any) -> bool:
    """Whether two elements are equal, also if they are arrays."""
    equal = a == b
    return equal if type(equal) is bool else bool(equal.all() if hasattr(equal, "all") else equal)
