"""Unfold-Fold: a small kernel of checked steps, and the recipes and searches that are built only on it."""

from deduction.transform.derivation import Derivation
from deduction.transform.discovery import discover
from deduction.transform.recipes import derive
from deduction.transform.search import optimize

__all__ = ["Derivation", "derive", "discover", "optimize"]
