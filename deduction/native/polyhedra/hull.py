"""The convex hull of two polyhedra, as a projection (Benoy, King and Mesnard 2005)."""

from collections.abc import Iterable, Mapping

from deduction.logic.inequalities import System, implies, prune, simplify
from deduction.logic.linear import Affine

_MAX_WEIGHT = 1_000
_MAX_FORMS = 200
_MAX_SKEWED = 6
"""Leaving a bound out is safe, and keeps the work and the numbers small. A skewed one is no difference."""

_SHARE = "share'"

_Origins = Mapping[Affine, frozenset[int]]
"""For each constraint, the given ones that it is a sum of."""


def convex_hull(one: System, other: System) -> System:
    """Constraints that hold at every integer point of both systems. `one` itself if it contains `other`."""
    if all(implies(other, form) for form in one):
        return one
    # A point of the hull has a part in share × one, and the rest in (1 - share) × other.
    names = dict.fromkeys(name for form in one + other for name in form.names)
    part, share = {name: Affine.of(f"{name}'") for name in names}, Affine.of(_SHARE)

    def scaled(form: Affine) -> Affine:
        return Affine(form.terms).substitute(part) + share * form.constant

    lifted = [*map(scaled, one), *(form - scaled(form) for form in other), share, -share + 1]
    origins: _Origins = {form: frozenset([at]) for at, form in enumerate(lifted)}
    hidden = [*(f"{name}'" for name in names), _SHARE]
    for done in range(1, len(hidden) + 1):
        cheapest = min(hidden, key=lambda n: sum(f[n] > 0 for f in origins) * sum(f[n] < 0 for f in origins))
        hidden.remove(cheapest)
        origins = _eliminate(origins, cheapest, done + 1)
    return plainest(origins)


def plainest(system: Iterable[Affine]) -> System:
    """The constraints that are not redundant, or the simplest of them if there are many."""
    kept: System = ()
    for form in sorted(simplify(system), key=_complexity):
        if sum(_complexity(known) > 2 for known in kept) == _MAX_SKEWED or _complexity(form) > _MAX_WEIGHT:
            break
        if not implies(kept, form):
            kept = prune((*kept, form)) if _complexity(form) > 2 else (*kept, form)
    return prune(kept)


def _eliminate(origins: _Origins, name: str, most: int) -> _Origins:
    """A sum of more than `most` given constraints, or of all those of another sum, is redundant (Kohler)."""
    sums = [(form, given) for form, given in origins.items() if not form[name]]
    lower, upper = ([form for form in origins if form[name] * sign > 0] for sign in (1, -1))
    sums += [
        (low * -high[name] + high * low[name], given)
        for low in lower
        for high in upper
        if len(given := origins[low] | origins[high]) <= most
    ]
    kept: dict[Affine, frozenset[int]] = {}
    for form, given in sorted(sums, key=lambda pair: len(pair[1])):
        if form.terms and len(kept) < _MAX_FORMS and not any(known <= given for known in kept.values()):
            kept.setdefault(form, given)
    return kept


def _complexity(form: Affine) -> int:
    return sum(abs(coefficient) for _, coefficient in form.terms)
