"""The enumeration of schemata, the smallest first."""

from collections.abc import Iterator
from dataclasses import replace

from deduction.base.errors import DeductionError, LimitError
from deduction.base.files import PathLike
from deduction.base.progress import Report
from deduction.program import Program, load
from deduction.transform.budget import Budget, OutOfTimeError
from deduction.transform.derivation import Derivation
from deduction.transform.discovery.blueprints import blueprints, built
from deduction.transform.discovery.constituents import Catalogue, flattened
from deduction.transform.discovery.factors import Describer
from deduction.transform.discovery.index import Discovery, Schema
from deduction.transform.discovery.paths import Kinship
from deduction.transform.discovery.reading import Sample, fingerprint
from deduction.transform.kernel import StepError

MAX_SIZE = 20

SHIPPED = ("split_head", "adjacent_head", "dependent_head", "adjacent_nephew", "dependent_uncle")
"""The schemata that the index points out when it meets them. The enumeration does not use them."""


def discover(
    program: Program | PathLike,
    *,
    degree: int = 3,
    size: int = 5,
    seconds: float = 120,
    report: Report | None = None,
) -> Discovery:
    """The schemata that can be derived from a dependency schema, each with the factors that it can score.

    They have a time degree of at most `degree`, and at most `size` new predicates. Of two that differ only
    by renaming or as mirror images, one is kept. `report(stage, seconds used, seconds)` is told of progress.
    """
    for name, value in (("degree", degree), ("size", size)):
        if not isinstance(value, int) or value < 0:
            raise DeductionError(f"the {name} is a whole number, 0 or more, not {value!r}.")
    if size > MAX_SIZE:
        raise LimitError(f"the size may be at most {MAX_SIZE} new predicates, not {size}.")
    budget, source = Budget(seconds, report), load(program)
    sample = Sample(source)
    found: list[Schema] = []
    try:
        for schema in _schemata(source, sample, degree, size, budget):
            found.append(schema)
        reason = "exhausted"
    except OutOfTimeError:
        reason = "time"
    # The sort is stable, so schemata of one kind stay in order of size.
    found.sort(key=lambda schema: (not schema.exact, not schema.symmetric))
    named = (replace(each, name=f"schema_{number:03}") for number, each in enumerate(found, 1))
    return Discovery(source, tuple(named), degree, size, sample.words, reason)


def _schemata(source: Program, sample: Sample, degree: int, size: int, budget: Budget) -> Iterator[Schema]:
    base = flattened(Derivation(source))
    catalogue, describer = Catalogue(base, degree, budget.check), Describer(Kinship(sample), source)
    shipped = {fingerprint(known, sample.read(known)[0]): known.name for known in map(load, SHIPPED)}
    seen: set[tuple[int, ...]] = set()
    for number in range(size + 1):
        budget.stage = f"Deriving the schemata with {number} new predicate{'s' * (number != 1)}"
        for blueprint in blueprints(catalogue, number, budget.check):
            try:
                derivation = built(base, blueprint)
            except StepError:
                continue
            usages, mirrored = sample.read(derivation.program)
            if (key := fingerprint(derivation.program, usages)) not in seen:
                mirror = fingerprint(derivation.program, mirrored)
                seen |= {key, mirror}
                yield Schema("", *describer.with_factors(derivation, usages), key == mirror, shipped.get(key))
