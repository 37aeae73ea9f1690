"""Enumerating the schemata that Unfold-Fold can reach, and saying what each can score.

constituents   the conjunctions worth a predicate, and the ways to build each from others
blueprints     every consistent choice of these, and its derivation by kernel steps
reading        which words meet in each clause, in which trees of a short sentence
paths, wording what one word is to another in a tree, and how to say it
factors        the factors that score the words that meet
search, index  the whole enumeration, and its files
"""

from deduction.transform.discovery.search import discover

__all__ = ["discover"]
