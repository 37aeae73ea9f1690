"""The order of a join's goals, chosen by the sizes of the tables and the spread of their columns."""

from collections.abc import Container, Mapping, Set
from functools import partial

import numpy as np

from deduction.agenda.compiled.storage import Rows
from deduction.agenda.planning import Literal, Relation, Role, Rule, computed_keys, join_order
from deduction.logic.terms import Var, arguments, variables

_SAMPLE = 2048
"""The rows from which the spread of a column is estimated."""
_LEAST_GUESS = 1000
"""A table that is still to grow is taken to become as large as any that the rule calls, or as this."""
_MOST_TRIED = 8
"""In a body with more calls, only the most promising one is tried for the outermost loop."""


def ranked_orders(
    rule: Rule, trigger: Literal | None, tables: Mapping[Relation, Rows], live: Container[Relation]
) -> list[tuple[Literal, ...]]:
    """An order for each call that could make the outermost loop, the cheapest first by estimate."""
    guess = max([_LEAST_GUESS, *(len(tables[call.relation]) for call in rule.calls)])
    fan_out = partial(_fan_out, rule, tables, live, guess)
    bound = trigger.variables if trigger else frozenset()
    calls = [g for g in rule.body if not (g.is_test or g is trigger or g.variables <= bound)]
    if trigger is not None:
        # A loop that nothing narrows would read a whole table for each item.
        known = bound.union(*(goal.variables for goal in rule.body if goal.role is Role.BUILTIN))
        calls = [call for call in calls if not call.variables.isdisjoint(known)]
    firsts = [None, *calls] if len(calls) <= _MOST_TRIED else [None]
    orders = list(dict.fromkeys(tuple(join_order(rule, trigger, first, fan_out)) for first in firsts))

    def cost(order: tuple[Literal, ...]) -> float:
        known, matches, total = set(bound), 1.0, 0.0
        for goal in order:
            if not goal.is_test:
                total += matches
                matches *= fan_out(goal, known)
            known |= goal.variables
        return total + matches

    return sorted(orders, key=cost) if len(orders) > 1 else orders


def _fan_out(
    rule: Rule,
    tables: Mapping[Relation, Rows],
    live: Container[Relation],
    guess: int,
    call: Literal,
    bound: Set[Var],
) -> float:
    """The expected matches of a call, as if its columns were independent."""
    table, args = tables[call.relation], arguments(call.atom)
    is_guessed = call.relation in live and len(table) < guess
    known = set(bound).union(*(variables(key) for key, _ in computed_keys(call, rule.body, bound)))
    matches = float(guess if is_guessed else len(table))
    for column, argument in enumerate(args):
        parts = variables(argument)
        share = sum(part in known for part in parts) / len(parts) if parts else 1
        if share:
            matches *= (guess ** (-1 / len(args)) if is_guessed else _agreement(table, column)) ** share
    return min(matches, 1.0) if call.variables <= bound else matches


def _agreement(table: Rows, column: int) -> float:
    """The chance that two rows have the same term in a column."""
    size = len(table)
    key = f"agreement {column} {size.bit_length()}"
    if key not in table.held:
        cells = table.cells[:, column]
        if size > _SAMPLE:
            cells = cells[np.random.default_rng(0).choice(size, _SAMPLE, replace=False)]
        counts = np.unique(cells, return_counts=True)[1]
        pairs = int(counts @ (counts - 1)) / max(len(cells) * (len(cells) - 1), 1)
        table.held[key] = pairs + (1 - pairs) / max(size, 1)
    chance: float = table.held[key]
    return chance
