"""A blueprint gives a cover to each clause of the source, and of every constituent that these use."""

from collections.abc import Callable, Iterator
from dataclasses import replace
from typing import NamedTuple

from deduction.logic.terms import Predicate, arguments, compound
from deduction.transform.derivation import Derivation
from deduction.transform.discovery.constituents import Catalogue, Constituent, Cover, with_unfolded
from deduction.transform.kernel import Define, Fold
from deduction.transform.names import name_for

Owner = Predicate | Constituent


class Blueprint(NamedTuple):
    """The constituents, and the covers of the clauses of each predicate in order."""

    constituents: tuple[Constituent, ...] = ()
    covers: tuple[tuple[Owner, Cover], ...] = ()


def blueprints(catalogue: Catalogue, size: int, check_time: Callable[[], None]) -> Iterator[Blueprint]:
    """Those with exactly `size` constituents. No two give the same program up to renaming."""

    def completions(partial: Blueprint, pending: list[tuple[Owner, list[Cover]]]) -> Iterator[Blueprint]:
        check_time()
        if not pending:
            if len(partial.constituents) == size:
                yield partial
            return
        owner, covers = pending[0]
        for cover in covers:
            new = [
                c for c in dict.fromkeys(use.constituent for use in cover) if c not in partial.constituents
            ]
            if len(partial.constituents) + len(new) <= size and _is_uniform(partial, cover):
                more: list[tuple[Owner, list[Cover]]] = [
                    (c, ways) for c in new for ways in catalogue.covers_of(c)
                ]
                if all(ways for _, ways in more):
                    longer = Blueprint((*partial.constituents, *new), (*partial.covers, (owner, cover)))
                    yield from completions(longer, pending[1:] + more)

    clauses = catalogue.base.program.clauses
    return completions(Blueprint(), [(clause.predicate, catalogue.covers(clause)) for clause in clauses])


def _is_uniform(partial: Blueprint, cover: Cover) -> bool:
    """Whether each kind of dependency has one constituent. Else a schema scores only every other sibling."""
    uses = [use for _, earlier in partial.covers for use in earlier] + list(cover)
    choices = {(use.purpose, use.constituent) for use in uses if use.purpose}
    return len(choices) == len(dict(choices))


def built(base: Derivation, blueprint: Blueprint) -> Derivation:
    """Define and unfold every constituent while the source is still as it was, and then fold."""
    result, predicates = base, dict[Owner, Predicate]()
    for constituent in blueprint.constituents:
        definition = constituent.definition
        head = compound(name_for(definition.body, result.program), arguments(definition.head))
        definition = replace(definition, head=head)
        predicates[constituent] = definition.predicate
        result = with_unfolded(result.apply(Define(definition)), definition.predicate, constituent.unfolded)

    numbers: dict[Predicate, list[int]] = {}
    for number, clause in enumerate(result.program.clauses, 1):
        numbers.setdefault(clause.predicate, []).append(number)
    for owner, cover in blueprint.covers:
        number = numbers[owner if isinstance(owner, Predicate) else predicates[owner]].pop(0)
        left = list(range(1, len(result.program.clauses[number - 1].body) + 1))
        for atoms, constituent, _ in cover:
            result = result.apply(
                Fold(number, tuple(left.index(atom) + 1 for atom in atoms), predicates[constituent])
            )
            left = [atom for atom in left if atom not in atoms or atom == min(atoms)]
    return result.prune()
