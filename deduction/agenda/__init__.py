"""Sparse evaluation. Clauses, input facts and a query in; values in any semiring, proofs and gradients out.

planning         clauses to rules in which every item is ground
joins            a rule to loops over hash indexes
resolution       tabled resolution, for a goal that has no such rules, as when items have variables
search           the agenda, which runs the joins and fills a `forest`, within `limits`
compiled         the same joins and agenda in machine code, for large jobs; it leaves a `flat` forest
values           what is read off the forest
chart, learning  the result that users query; weights by EM
"""

from deduction.agenda.chart import Chart, Solver, query_term
from deduction.agenda.forest import (
    EVERYTHING,
    IN_ORDER,
    Edge,
    Edges,
    Forest,
    Item,
    Keep,
    Node,
    edge_order,
    parts,
)
from deduction.agenda.learning import Example, Fit, run_em
from deduction.agenda.limits import DEEPEST, MAX_TERM_SIZE, Limits, Overflow, room_to_work
from deduction.agenda.planning import Modes, Origin, Relation, Rulebook
from deduction.agenda.resolution import Code, resolve
from deduction.agenda.search import Evaluator, Policy, checked_inputs, estimator, input_facts, span_of
from deduction.agenda.values import (
    Inside,
    Proof,
    best_scores,
    expected_uses,
    forest_picture,
    outside,
    proofs,
    widest,
    widest_spans,
)
from deduction.logic.columns import Categories, Columns

__all__ = [
    "DEEPEST",
    "EVERYTHING",
    "IN_ORDER",
    "MAX_TERM_SIZE",
    "Categories",
    "Chart",
    "Code",
    "Columns",
    "Edge",
    "Edges",
    "Evaluator",
    "Example",
    "Fit",
    "Forest",
    "Inside",
    "Item",
    "Keep",
    "Limits",
    "Modes",
    "Node",
    "Origin",
    "Overflow",
    "Policy",
    "Proof",
    "Relation",
    "Rulebook",
    "Solver",
    "best_scores",
    "checked_inputs",
    "edge_order",
    "estimator",
    "expected_uses",
    "forest_picture",
    "input_facts",
    "outside",
    "parts",
    "proofs",
    "query_term",
    "resolve",
    "room_to_work",
    "run_em",
    "span_of",
    "widest",
    "widest_spans",
]
