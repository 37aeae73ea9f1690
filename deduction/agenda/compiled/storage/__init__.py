"""The arrays that generated code fills, and the machine through which it calls Python to enlarge them."""

from deduction.agenda.compiled.storage.machine import Declined, Machine, Unsettled
from deduction.agenda.compiled.storage.tables import Budget, Rows, words
from deduction.agenda.compiled.storage.terms import Terms

__all__ = ["Budget", "Declined", "Machine", "Rows", "Terms", "Unsettled", "words"]
