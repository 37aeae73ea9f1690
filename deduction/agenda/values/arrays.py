"""Inside and outside values of a whole flat forest, as arrays.

Each function gives None where only Python finds the right result or the right error: where a value is not
finite, or a cycle does not settle.
"""

from collections.abc import Sequence
from functools import cache
from math import gcd, inf, prod
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from deduction.agenda.flat import FlatForest
from deduction.agenda.values.kernels import Outcome, Walk, walking_kernel
from deduction.agenda.values.weights import Weigh, Weigher
from deduction.base.errors import DeductionError
from deduction.llvm.words import address_of
from deduction.semirings import Algebra
from deduction.semirings.numeric import COUNT

_EXACT = 2.0**53
"""A float holds any count below this."""


class FlatValues(NamedTuple):
    """The inside value of each node, and the weight of each origin, as floats."""

    inside: NDArray[Any]
    weights: NDArray[Any]
    counts: bool = False
    residues: Sequence[NDArray[Any]] = ()
    """For counts that floats cannot hold, their remainders by the first `_moduli`."""

    def of_nodes(self, nodes: Any) -> Any:
        """As an array, or as a list if some count does not fit one."""
        values = self.inside[nodes]
        if not self.counts:
            return values
        if values.max(initial=0) < _EXACT:
            return values.astype(np.int64)
        # The Chinese remainder theorem.
        moduli = _moduli(len(self.residues))
        whole = prod(moduli)
        units = [whole // modulus * pow(whole // modulus, -1, modulus) for modulus in moduli]
        columns = [residues[nodes].tolist() for residues in self.residues]
        return [
            value
            if value == inf
            else int(value)
            if value < _EXACT
            else sum(map(int.__mul__, units, own)) % whole
            for value, *own in zip(values.tolist(), *columns, strict=True)
        ]


class FlatOutside(NamedTuple):
    """The nodes and the origins that the proofs of the goals use, each with its outside value."""

    nodes: NDArray[Any]
    of_nodes: NDArray[Any]
    origins: NDArray[Any]
    of_origins: NDArray[Any]


def flat_inside(flat: FlatForest, algebra: Algebra, weigh: Weigh) -> FlatValues | None:
    """For `count`, or a semiring of floats that ships."""
    if algebra is COUNT:
        return _counts(flat) if isinstance(weigh, Weigher) else None
    if (weights := _weights(flat, weigh)) is None:
        return None
    inside = _inside(flat, algebra.name, weights, algebra.zero)
    return FlatValues(inside, weights) if inside is not None and _are_elements(inside, algebra) else None


def flat_outside(
    flat: FlatForest, algebra: Algebra, values: FlatValues, goals: list[int]
) -> FlatOutside | None:
    """For a semiring of floats that ships."""
    outside, arriving = np.full(flat.size, algebra.zero), np.full(flat.size, algebra.zero)
    slopes, reached = (
        np.full(len(values.weights), algebra.zero),
        np.zeros(flat.size + len(values.weights), np.int32),
    )
    arriving[goals], reached[goals] = algebra.one, 1
    arrays = {"weights": values.weights, "inside": values.inside, "outside": outside, "slopes": slopes}
    if not _walk(flat, "outside", algebra.name, arrays | {"arriving": arriving, "reached": reached}):
        return None
    if not (_are_elements(outside, algebra) and _are_elements(slopes, algebra)):
        return None
    nodes, origins = np.flatnonzero(reached[: flat.size]), np.flatnonzero(reached[flat.size :])
    return FlatOutside(nodes, outside[nodes], origins, slopes[origins])


def _weights(flat: FlatForest, weigh: Weigh) -> NDArray[Any] | None:
    if isinstance(weigh, Weigher):
        blocks = list(map(weigh.floats, flat.origins.blocks))
        if not any(block is None for block in blocks):
            return np.concatenate(blocks)
    if "used" not in flat.derived:
        used = np.flatnonzero(np.bincount(flat.edge_origins))
        flat.derived["used"] = used, [flat.origins[number] for number in used.tolist()]
    used, origins = flat.derived["used"]
    weights = np.zeros(flat.origins.count)
    try:
        weights[used] = list(map(weigh, origins))
    except DeductionError:
        return None
    return weights


def _are_elements(values: NDArray[Any], algebra: Algebra) -> bool:
    return bool((np.isfinite(values) | (values == algebra.zero)).all())


def _counts(flat: FlatForest) -> FlatValues | None:
    ones = np.ones(flat.origins.count)
    counts: Any = _inside(flat, "real", ones, 0.0, endless=True)
    largest = counts.max(initial=0)
    if largest == inf:
        # Only a node that reaches a cycle has a proof of infinite height. Any other has overflowed.
        finite = _inside(flat, "max_plus", ones, 0.0, endless=True) != inf
        if (largest := counts[finite].max(initial=0)) == inf:
            return None
    if largest < _EXACT:
        return FlatValues(counts, ones, True)
    moduli, units = _moduli(int(largest).bit_length() // 30 + 1), ones.astype(np.int64)
    residues: list[Any] = [_inside(flat, "residues", units, 0, endless=True, modulus=m) for m in moduli]
    return FlatValues(counts, ones, True, [own.astype(np.int32) for own in residues])


@cache
def _moduli(count: int) -> list[int]:
    """Coprime numbers just below 2³¹, so that the product of two remainders fits 64 bits."""
    moduli, candidate = list[int](), 2**31 - 1
    while len(moduli) < count:
        if gcd(candidate, prod(moduli)) == 1:
            moduli.append(candidate)
        candidate -= 2
    return moduli


def _inside(flat: FlatForest, semiring: str, weights: NDArray[Any], zero: Any, **fields: int) -> Any:
    inside = np.full(flat.size, zero, weights.dtype)
    return (
        inside if _walk(flat, "inside", semiring, {"weights": weights, "inside": inside}, **fields) else None
    )


def _walk(
    flat: FlatForest, purpose: str, semiring: str, arrays: dict[str, NDArray[Any]], **fields: int
) -> bool:
    """Run a kernel to its end, and tell whether every cycle settled."""
    if purpose != "components":
        if "order" not in flat.derived:
            found = {"order": np.empty(flat.size, np.int32), "cycles": np.empty(flat.size, np.int32)}
            _walk(flat, "components", "", found | {"scratch": np.zeros(5 * flat.size, np.int32)})
            flat.derived["order"] = found
        arrays = arrays | flat.derived["order"]
    for name in ("edge_starts", "edge_origins", "premise_starts", "premises"):
        fields[name] = address_of(getattr(flat, name))
    walk = Walk(size=flat.size, **fields, **{name: address_of(array) for name, array in arrays.items()})
    kernel = walking_kernel(purpose, semiring)
    while (outcome := kernel.run(walk.address)) == Outcome.PAUSED:
        pass
    return outcome == Outcome.DONE
