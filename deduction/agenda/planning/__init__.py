"""Clauses and a query in; rules out, in which every item is ground and only what is asked for is derived."""

from deduction.agenda.planning.demand import Demand, demand_for
from deduction.agenda.planning.modes import Modes, given
from deduction.agenda.planning.ordering import computed_keys, join_order, offsets
from deduction.agenda.planning.rulebook import Rulebook
from deduction.agenda.planning.rules import Fact, Literal, Origin, Relation, Role, Rule, Unplanned

__all__ = [
    "Demand",
    "Fact",
    "Literal",
    "Modes",
    "Origin",
    "Relation",
    "Role",
    "Rule",
    "Rulebook",
    "Unplanned",
    "computed_keys",
    "demand_for",
    "given",
    "join_order",
    "offsets",
]
