"""A packed forest in; inside and outside values, proofs, gradients and reports out."""

from deduction.agenda.values.answers import Answers, ListedAnswers
from deduction.agenda.values.gradients import as_array, by_clause, derivatives
from deduction.agenda.values.inside import Inside, best_scores
from deduction.agenda.values.outside import expected_uses, outside
from deduction.agenda.values.pictures import forest_picture
from deduction.agenda.values.proofs import Proof, Ranking, proofs
from deduction.agenda.values.reports import Profile, extent, profile, widest, widest_spans
from deduction.agenda.values.weights import Weigher, log_scorer

__all__ = [
    "Answers",
    "Inside",
    "ListedAnswers",
    "Profile",
    "Proof",
    "Ranking",
    "Weigher",
    "as_array",
    "best_scores",
    "by_clause",
    "derivatives",
    "expected_uses",
    "extent",
    "forest_picture",
    "log_scorer",
    "outside",
    "profile",
    "proofs",
    "widest",
    "widest_spans",
]
