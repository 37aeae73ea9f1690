"""From a semiring, and inputs as `Program.evaluate` takes them, to what a kernel reads."""

from collections.abc import Mapping
from dataclasses import replace
from math import inf, log, prod
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from deduction.logic.clause_sets import ClauseSet
from deduction.logic.clauses import Clause
from deduction.logic.columns import Columns
from deduction.logic.terms import Predicate, predicate_of
from deduction.native.lowering import MAX_CONSTANT
from deduction.native.protocol import WORD
from deduction.native.refusal import NotDenseError
from deduction.native.runtime import Floats, check_memory, converted, memory_limit
from deduction.native.signature import Array, Extent, Signature
from deduction.semirings import Algebra, numeric

_IS = Predicate("is", 2)
_FACTS = (list, tuple, set, frozenset, range, Mapping, Columns)

_LONG, _SHORT, _MANY_STEPS = 32, 8, 32**3
"""With less work than this, the agenda has usually finished before a kernel has been compiled."""


class Machine(NamedTuple):
    """How a semiring runs: in which arithmetic, with which sign, and from which weight up."""

    algebra: Algebra
    arithmetic: str
    sign: int = 1
    lowest: float = -inf

    @property
    def zero(self) -> float:
        return 0.0 if self.arithmetic in ("real", "viterbi") else -inf

    def clause(self, clause: Clause) -> Clause:
        if clause.weight is None or self.algebra.from_weight is None:
            return replace(clause, weight=None)
        try:
            return replace(clause, weight=self.sign * self.algebra.from_weight(clause.weight))
        except (TypeError, ValueError, OverflowError) as error:
            raise NotDenseError(f"this is no weight in {self.algebra.name}: {error}.", clause.place) from None

    def weights(self, array: NDArray[Any]) -> Floats:
        """As on the agenda, False and -inf are no fact. A bad weight becomes NaN, which a kernel reports."""
        numbers = np.asarray(converted(array, np.float64))
        present = array if array.dtype == bool else numbers != -inf
        if array.dtype == bool or self.algebra.from_weight is None:
            return np.where(present, 1.0 if self.zero == 0 else 0.0, self.zero)
        return np.where(present, np.where(numbers < self.lowest, np.nan, self.sign * numbers), self.zero)


_MACHINES = (
    Machine(numeric.BOOLEAN, "max_plus"),
    Machine(numeric.COUNT, "magnitude"),
    Machine(numeric.REAL, "real"),
    Machine(numeric.VITERBI, "viterbi", lowest=0.0),
    Machine(numeric.LOG, "log"),
    Machine(numeric.MAX_PLUS, "max_plus"),
    Machine(numeric.MIN_PLUS, "max_plus", sign=-1),
)


def machine_for(algebra: Algebra) -> Machine:
    for machine in _MACHINES:
        if machine.algebra is algebra:
            return machine
    names = ", ".join(machine.algebra.name for machine in _MACHINES)
    raise NotDenseError(f"it has no code for the semiring {algebra.name}, only for {names}.")


def worthwhile(program: ClauseSet, inputs: Mapping[str, Any]) -> bool:
    """Whether an input is large enough to repay compiling, and none is a list of facts, which is sparse."""
    if any(isinstance(value, _FACTS) for value in inputs.values()):
        return False
    shapes = [
        (value,) if isinstance(value, int | np.integer) else getattr(value, "shape", ())
        for value in inputs.values()
    ]
    longest = max((int(length) for shape in shapes for length in shape), default=0)
    loops = max(
        (len(c.variables()) - [*map(predicate_of, c.body)].count(_IS) for c in program.clauses), default=0
    )
    return longest >= _LONG or (longest >= _SHORT and loops * log(longest) >= log(_MANY_STEPS))


def dense_inputs(
    program: ClauseSet, inputs: Mapping[str, Any]
) -> tuple[dict[str, int], dict[str, NDArray[Any]]]:
    """The scalars and the arrays among the inputs, which must be all of them."""
    scalars, arrays = {}, {}
    for key, value in inputs.items():
        if value is None:
            continue
        name, arity = next(p for p in program.inputs if key in (p.name, str(p)))
        array = np.asarray(_tabulated(value, arity) if isinstance(value, _FACTS) else _numbers(value))
        if name in scalars or name in arrays:
            raise NotDenseError(f"two inputs are called {name}.")
        if (array.ndim, arity) == (0, 1) and array.dtype.kind in "iu" and 0 <= array < MAX_CONSTANT:
            scalars[name] = int(array)
        elif array.ndim == arity and array.dtype.kind in ("fiub" if arity else "f"):
            arrays[name] = array
        else:
            raise NotDenseError(
                f"the input {name} is not a natural number, an array with {arity} axes, "
                "or distinct facts about natural numbers."
            )
    return scalars, arrays


def _numbers(value: Any) -> Any:
    """A tensor on any device as an array."""
    if hasattr(value, "detach"):
        return value.tolist()
    return value if isinstance(value, np.ndarray | np.generic | int | float) else None


def _tabulated(facts: Any, arity: int) -> NDArray[Any] | None:
    """A list of facts, or a dict from facts to weights, as an array."""
    weights = list(facts.values()) if isinstance(facts, Mapping) else None
    if isinstance(facts, Columns):
        facts, weights = facts.rows(), None if facts.weights is None else facts.listed_weights()
    rows = [tuple(row) if isinstance(row, tuple | list if arity > 1 else tuple) else (row,) for row in facts]
    if not (
        all(len(row) == arity and all(map(_is_position, row)) for row in rows)
        and len(set(rows)) == len(rows)
        and all(isinstance(w, int | float | np.number) and not isinstance(w, bool) for w in weights or ())
    ):
        return None
    cells = np.array(rows, np.int64).reshape(len(rows), arity)
    shape = (cells.max(axis=0, initial=-1) + 1).tolist()
    check_memory(WORD * prod(shape), memory_limit(), "an input as an array")
    array = np.zeros(shape, bool) if weights is None else np.full(shape, -inf)
    array[tuple(cells.T)] = True if weights is None else weights
    return array


def _is_position(value: object) -> bool:
    return (
        isinstance(value, int | np.integer) and not isinstance(value, bool) and 0 <= int(value) < MAX_CONSTANT
    )


def signature_of(scalars: Mapping[str, int], shapes: Mapping[str, tuple[int, ...]]) -> Signature:
    """Axes share a size where they can, which makes for simpler loops."""
    known = {size + plus: Extent(name, plus) for plus in (1, 0) for name, size in scalars.items()}
    arrays = [
        Array(
            name,
            tuple(known.setdefault(length, Extent(f"{name} {axis}")) for axis, length in enumerate(shape)),
        )
        for name, shape in shapes.items()
    ]
    return Signature(tuple(scalars), tuple(arrays))
