"""Which arguments of the inputs a proof may take for integers, and how a report says so."""

from collections.abc import Sequence

from deduction.analysis import Sort
from deduction.logic.clause_sets import SIZE
from deduction.logic.terms import Float, Predicate
from deduction.transform.kernel import Argument
from deduction.verification.inputs import Sorts
from deduction.verification.pair import Pair
from deduction.verification.proving.recursion import recursive


def integer_arguments(pair: Pair, sorts: Sorts) -> dict[Argument, bool]:
    """The arguments that may be taken for integers, and whether each is a position beyond doubt.

    A position has the sort of size/1. Or it indexes a recursion, which counts from an integer to an input
    such as length/1. Any other number that indexes a recursion is in doubt, and is first tested on fractions.
    """
    indexes = {
        sort
        for side, program in enumerate(pair.programs)
        for predicate in recursive(program)
        for sort in _with_parts(sorts.of(predicate, side))
        if sort.is_numeric
        and not any(isinstance(n, float | Float) for n in (*sort.thresholds, *sort.constants))
    }
    plain = [
        p
        for p in pair.inputs
        if p not in pair.factors and not any(p in each.definitions for each in pair.programs)
    ]
    lengths = {sorts.of(predicate)[0] for predicate in plain if predicate.arity == 1}
    positions = {sorts.position, *(sort for sort in indexes & lengths if sort.constants)}
    return {
        (predicate, number): sort in positions
        for predicate in plain
        for number, sort in enumerate(sorts.of(predicate), 1)
        if sort in positions or sort in indexes
    }


def _with_parts(sorts: list[Sort]) -> list[Sort]:
    """The sorts, and those inside their terms."""
    for sort in sorts:
        sorts += dict.fromkeys(s.root for inner in sort.shapes.values() for s in inner if s.root not in sorts)
    return sorts


def in_words(assumed: Sequence[Argument]) -> tuple[str, ...]:
    """One phrase for each input."""
    places: dict[Predicate, list[str]] = {}
    for predicate, number in sorted(set(assumed)):
        places.setdefault(predicate, []).append(str(number))
    phrases = [f"{SIZE} has one fact, a natural number"] if places.pop(SIZE, None) else []
    for predicate, (*most, last) in places.items():
        if most:
            phrases.append(f"arguments {', '.join(most)} and {last} of {predicate} are integers")
        else:
            phrases.append(f"argument {last} of {predicate} is an integer")
    return tuple(phrases)
