"""The small types that results are made of."""

from collections.abc import Callable, Iterator, Mapping
from typing import Any, Generic, NamedTuple, TypeAlias, TypeVar

from deduction.base.errors import DeductionError

T = TypeVar("T")

ArrayOrTensor: TypeAlias = Any
"""A NumPy array, or a PyTorch tensor if an input was one."""


class Lazy(Generic[T]):
    """`functools.cached_property` without the lock that, in Python 3.11, all instances share."""

    def __init__(self, compute: Callable[[Any], T]) -> None:
        self._compute, self._name, self.__doc__ = compute, compute.__name__, compute.__doc__

    def __get__(self, instance: Any, owner: type) -> T:
        if instance is None:
            return self  # type: ignore[return-value]
        value = self._compute(instance)
        setattr(instance, self._name, value)
        return value


class Vocabulary(NamedTuple):
    """What a distribution knows of its program."""

    program: object
    """Equal for distributions over the same proofs."""
    name: str
    inputs: Mapping[str, int]
    """The arity of each."""
    derived: Mapping[str, int]
    """The arity of each derived predicate whose arguments are integers."""
    weights: tuple[float, ...]
    """Those of the clauses that have one."""


class Choice(NamedTuple):
    """Some proofs of each example: the best few, or else samples."""

    number: int
    seed: Any = None
    """An integer, in a tensor if the inputs are tensors. None for the best."""


class UnknownNameError(DeductionError, KeyError):
    """A name that has no cells to count."""


class Uses(Mapping[str, ArrayOrTensor]):
    """For each name, how often each of its cells is used. An entry is computed when it is first read.

    The keys are the inputs of scores, and an entry has the shape of its input. An input of integers, or a
    derived predicate over integers, can be read as well.
    """

    def __init__(self, names: list[str], compute: Callable[[str], ArrayOrTensor]) -> None:
        self._names, self._compute = names, compute
        self._known: dict[str, ArrayOrTensor] = {}

    def __getitem__(self, name: str) -> ArrayOrTensor:
        if name not in self._known:
            self._known[name] = self._compute(name)
        return self._known[name]

    def __contains__(self, name: object) -> bool:
        return name in self._names

    def __iter__(self) -> Iterator[str]:
        return iter(self._names)

    def __len__(self) -> int:
        return len(self._names)

    def __repr__(self) -> str:
        return f"<Uses of {', '.join(self._names) or 'no scores'}>"


def counter_of(name: str) -> str:
    """The input of zero scores that is read once for each use of a derived item, or of a function's cell."""
    return f"{name} uses"
