"""Two programs in; a proof that they agree out, or nothing."""

from deduction.verification.proving.links import Prover

__all__ = ["Prover"]
