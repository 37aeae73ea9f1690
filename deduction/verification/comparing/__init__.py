"""Two programs and inputs in; a small counterexample out, or an account of what was covered."""

from deduction.verification.comparing.budgets import MOST_WORDS
from deduction.verification.comparing.comparison import Found
from deduction.verification.comparing.counterexamples import Tester

__all__ = ["MOST_WORDS", "Found", "Tester"]
