"""Domains as convex polyhedra (Cousot and Halbwachs 1978), where difference bounds say too little.

    span(Start, Width)      needs   Start + Width <= size
    complete(I, I).         has endless items, of which the goal asks for few

Bounds flow up from the inputs, and then, if a table is still endless, down from the root.
"""

from collections import Counter
from collections.abc import Collection, Mapping, Sequence
from dataclasses import replace
from functools import reduce
from typing import NamedTuple

from deduction.logic.clauses import Clause
from deduction.logic.terms import Predicate
from deduction.native.lowering.rules import lower
from deduction.native.lowering.tables import (
    Cell,
    Table,
    coordinates,
    generic,
    infer_tables,
    least,
    most,
    same,
)
from deduction.native.polyhedra import (
    FALSE,
    Affine,
    System,
    convex_hull,
    implies,
    plainest,
    project,
    prune,
    simplify,
)
from deduction.native.signature import Signature

_EXACT_ROUNDS = 4
"""How often a domain may grow before the bounds that still move are given up."""

_Domains = Mapping[Predicate, System]


class _Flow(NamedTuple):
    """The target is in its domain wherever the constraints hold and the sources are in theirs."""

    target: Cell
    sources: Sequence[Cell]
    constraints: System


def polyhedral_tables(
    clauses: tuple[Clause, ...], signature: Signature, roots: Collection[Predicate]
) -> dict[Predicate, Table]:
    """Tables within those of `infer_tables`, which hold every item that a proof of a root uses."""
    tables = infer_tables(clauses, replace(signature, ragged=False))
    sizes = [most(size) for size in signature.sizes]
    context = tuple(map(Affine.of, sizes))
    inputs = {predicate: tables[predicate].domain for predicate in signature.predicates}

    def narrowed(domains: _Domains) -> dict[Predicate, Table]:
        return {
            predicate: replace(table, domain=prune(simplify(table.domain + domains[predicate]), context))
            for predicate, table in tables.items()
            if predicate in domains
        }

    rules = [rule for clause in clauses for rule in lower(clause, tables, context)]
    upward = [_Flow(rule.head, rule.factors, rule.constraints + context) for rule in rules]
    tables = narrowed(_fixpoint(upward, inputs, sizes))
    if not all(table.is_bounded for table in tables.values()):
        rules = [rule for clause in clauses for rule in lower(clause, tables, context)]
        downward = [_Flow(f, [rule.head], rule.constraints + context) for rule in rules for f in rule.factors]
        tables = narrowed(_fixpoint(downward, inputs | dict.fromkeys(roots, ()), sizes))
    # A kernel reads the goal whatever the sizes are, so it must always be written.
    domains = {p: _in_every_lane(table.domain, signature) if p.arity else () for p, table in tables.items()}
    return {p: Table(p, domain, signature) for p, domain in domains.items()}


def demanded(clauses: tuple[Clause, ...], signature: Signature, roots: Collection[Predicate]) -> _Domains:
    """For each predicate, inputs too, a domain in terms of the scalars for the items that proofs use."""
    tables = infer_tables(clauses, replace(signature, ragged=False))
    context = tuple(Affine.of(most(size)) for size in signature.sizes)
    rules = [rule for clause in clauses for rule in lower(clause, tables, context)]
    downward = [_Flow(f, [rule.head], rule.constraints + context) for rule in rules for f in rule.factors]
    return _fixpoint(downward, dict.fromkeys(roots, ()), [most(size) for size in signature.scalars])


def _fixpoint(flows: Sequence[_Flow], given: _Domains, sizes: Sequence[str]) -> _Domains:
    """Domains that the flows do not lead out of. A predicate that nothing reaches has none."""
    domains, rounds = dict(given), Counter[Predicate]()
    targets = dict.fromkeys(flow.target.predicate for flow in flows if flow.target.predicate not in given)

    def reached(predicate: Predicate) -> list[System]:
        images = [_image(flow, domains, sizes) for flow in flows if flow.target.predicate == predicate]
        return [image for image in images if image != FALSE]

    pending = dict(targets)
    while pending:
        del pending[predicate := next(iter(pending))]
        old, images = domains.get(predicate), reached(predicate)
        if old is None:
            new = reduce(convex_hull, images) if images else None
        elif rounds[predicate] < _EXACT_ROUNDS:
            new = reduce(convex_hull, images, old)
        else:
            new = tuple(form for form in old if all(implies(image, form) for image in images))
        if new is not None and new != old:
            domains[predicate] = new
            rounds[predicate] += 1
            users = [f.target.predicate for f in flows if any(s.predicate == predicate for s in f.sources)]
            pending |= dict.fromkeys(user for user in users if user in targets)
    # Applying the flows again wins back bounds that a test enforces.
    for predicate in [*targets, *reversed(targets)]:
        if rounds[predicate] > _EXACT_ROUNDS and (images := reached(predicate)):
            domains[predicate] = plainest(domains[predicate] + reduce(convex_hull, images))
    return domains


def _image(flow: _Flow, domains: _Domains, sizes: Sequence[str]) -> System:
    system = flow.constraints + same(generic(flow.target.predicate), flow.target)
    for source in flow.sources:
        system += source.within(domains.get(source.predicate, FALSE))
    image = project(system, [*coordinates(flow.target.predicate.arity), *sizes])
    return plainest(image) if project(image) != FALSE else FALSE


def _in_every_lane(domain: System, signature: Signature) -> System:
    """Each size at whichever of its extremes over the lanes allows more."""
    if not signature.ragged:
        return domain
    smallest = {most(size): Affine.of(least(size)) for size in signature.sizes}
    return tuple(form.substitute({s: low for s, low in smallest.items() if form[s] < 0}) for form in domain)
