"""The derivative of a goal's value by the weight of each clause and fact."""

from collections import Counter
from collections.abc import Iterable
from dataclasses import replace
from math import inf
from typing import Any

from deduction.agenda.forest import Item
from deduction.agenda.planning import Origin
from deduction.agenda.values.inside import Inside
from deduction.agenda.values.outside import expected_uses, outside_of_origins, uses_in
from deduction.agenda.values.proofs import proofs
from deduction.base.errors import DeductionError
from deduction.logic.clauses import Clause
from deduction.logic.terms import arguments
from deduction.logic.writer import write_term


def derivatives(inside: Inside, goals: list[Item]) -> dict[Origin, float]:
    """By each weight that a proof uses. Where the best proofs tie, that of the first."""
    name = inside.algebra.name
    if name == "log":
        return expected_uses(inside, goals)
    if name == "real":
        if inside.total(goals) == inf:
            raise DeductionError(f"the value of {write_term(goals[0].term)} diverges, so it has no gradient.")
        return outside_of_origins(inside, goals)
    if name not in ("viterbi", "max_plus", "min_plus"):
        raise DeductionError(
            f"a value in {name} has no gradient. Use real, log, viterbi, max_plus or min_plus; "
            "outside values exist in every semiring."
        )
    best = next(proofs(goals, inside.algebra), None)
    uses = uses_in(best) if best else {}
    if name == "viterbi":
        total = inside.total(goals)
        return {origin: times * total / inside[origin] for origin, times in uses.items()}
    return {origin: float(times) for origin, times in uses.items()}


def by_clause(slopes: dict[Origin, float], clauses: Iterable[Clause]) -> dict[str, float]:
    """By the text of each clause that has a weight or is used, and of each input fact that is used.

    The second of two that are written alike ends in " (2)".
    """
    used = {id(origin.clause): slope for origin, slope in slopes.items()}
    rows = [(c, used.get(id(c), 0.0)) for c in clauses if c.weight is not None or id(c) in used]
    rows += [(Clause(origin.head), slope) for origin, slope in slopes.items() if origin.clause is None]
    seen: Counter[str] = Counter()
    named = {}
    for clause, slope in rows:
        text = str(replace(clause, weight=None)).replace("\n    ", " ").removesuffix(".")
        seen[text] += 1
        named[text if seen[text] == 1 else f"{text} ({seen[text]})"] = slope
    return named


def as_array(slopes: dict[Origin, float], shape: tuple[int, ...]) -> Any:
    """In the shape of the array that gave the input facts."""
    import numpy as np

    array = np.zeros(shape)
    for origin, slope in slopes.items():
        if origin.clause is None:
            array[arguments(origin.head)] = slope  # type: ignore[index]
    return array
