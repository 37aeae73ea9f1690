"""The reference engine: any program, in any semiring.

Items are derived once, by generated joins, into a packed forest; values are then read off the forest.

    rules, modes, demand, strata      clauses to rules in which every item is ground
    ordering, indexes, joins, source  a rule to Python loops
    evaluator, chaining, policies     the agenda, which fills a forest
    inside, cycles, linear, outside   values, also where an item is used in its own proofs
    proofs, reports, learning, chart  what is asked of a forest
"""

from deduction.agenda.chart import Chart
from deduction.agenda.evaluator import Evaluator
from deduction.agenda.forest import Forest, Item
from deduction.agenda.inside import Inside
from deduction.agenda.learning import fit_weights
from deduction.agenda.limits import Limits
from deduction.agenda.outside import expected_uses, outside
from deduction.agenda.policies import Policy
from deduction.agenda.proofs import Proof, proofs
from deduction.agenda.reports import widest
from deduction.agenda.rules import Origin

__all__ = [
    "Chart",
    "Evaluator",
    "Forest",
    "Inside",
    "Item",
    "Limits",
    "Origin",
    "Policy",
    "Proof",
    "expected_uses",
    "fit_weights",
    "outside",
    "proofs",
    "widest",
]
