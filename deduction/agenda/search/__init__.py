"""Rules and input facts in; a packed forest out, filled exhaustively, best first or under a beam."""

from deduction.agenda.search.estimates import estimator
from deduction.agenda.search.evaluator import Evaluator
from deduction.agenda.search.inputs import checked_inputs, declared, input_facts
from deduction.agenda.search.policies import Policy, span_of

__all__ = ["Evaluator", "Policy", "checked_inputs", "declared", "estimator", "input_facts", "span_of"]
