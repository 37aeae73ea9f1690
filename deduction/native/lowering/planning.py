"""The tables and the order of a program, by the cheapest analysis that finds them."""

from collections.abc import Mapping
from contextlib import suppress
from itertools import chain
from typing import NamedTuple

from deduction.logic.clause_sets import ClauseSet
from deduction.logic.terms import Predicate, Term, Var
from deduction.logic.writer import write_term
from deduction.native.lowering.domains import polyhedral_tables
from deduction.native.lowering.flattening import Flat, filled, flatten
from deduction.native.lowering.ordering import Stage, schedule
from deduction.native.lowering.rules import Rule, lower
from deduction.native.lowering.splitting import splits
from deduction.native.lowering.tables import Table, infer_tables, size_context
from deduction.native.polyhedra import OverBudgetError, limited
from deduction.native.refusal import NoOrderError, NotDenseError
from deduction.native.signature import Signature

_BUDGET = 400_000
"""For polyhedra and splitting: about as long as a program with a real cycle should wait to be refused."""


class Plan(NamedTuple):
    shapes: Mapping[Predicate, Term]
    tables: Mapping[Predicate, Table]
    rules: list[Rule]
    steps: tuple[Stage | Predicate, ...]


def plan(program: ClauseSet, signature: Signature, root: Predicate) -> Plan:
    flat = flatten(program, root, signature.predicates)

    def precise(flat: Flat) -> dict[Predicate, Table]:
        return polyhedral_tables(flat.clauses, signature, flat.of(root))

    tables = infer_tables(flat.clauses, signature)
    if not all(table.is_bounded for table in tables.values()):
        with suppress(OverBudgetError), limited(_BUDGET):
            tables = precise(flat)
    try:
        return _ordered(flat, tables, signature)
    except NoOrderError:
        with suppress(NotDenseError, OverBudgetError), limited(_BUDGET):
            for other in chain([flat], splits(flat, tables, size_context(signature))):
                with suppress(NoOrderError):
                    return _ordered(other, precise(other), signature)
        raise


def _ordered(flat: Flat, tables: Mapping[Predicate, Table], signature: Signature) -> Plan:
    context = size_context(signature)
    rules = [rule for clause in flat.clauses for rule in lower(clause, tables, context)]
    for table in tables.values():
        _check_bounded(table, flat)
    derived = [table for table in tables.values() if table.predicate not in signature.predicates]
    return Plan(flat.shapes, tables, rules, schedule(derived, rules, context))


def _check_bounded(table: Table, flat: Flat) -> None:
    for axis in table.axes:
        if not axis.lower or not axis.upper:
            holes = (Var("X" if at == axis.position else "_") for at in range(table.predicate.arity))
            item = write_term(filled(flat.shapes[table.predicate], holes))
            place = next((c.place for c in flat.clauses if c.predicate == table.predicate), None)
            raise NotDenseError(
                f"nothing bounds X in {item} by a linear form in the sizes of the inputs.", place
            )
