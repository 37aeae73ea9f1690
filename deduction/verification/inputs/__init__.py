"""Two programs in; sets of input facts to compare them on out."""

from deduction.verification.inputs.abduction import Abducer
from deduction.verification.inputs.cases import Cases
from deduction.verification.inputs.sampling import facts_used, sample_proofs
from deduction.verification.inputs.sorts import Sorts

__all__ = ["Abducer", "Cases", "Sorts", "facts_used", "sample_proofs"]
