"""Tabled resolution (Tamaki and Sato 1986), for the goals that have no plan of ground rules.

Clauses and a goal in; a forest out, whose items may have variables. Goals run from left to right.

bindings     variables, unification and copies
code         clauses as linked goals, with indexes
collecting   the results of findall/3, bagof/3 and the aggregates
tables       the answers of each call, and the bodies that wait for them
machine      runs a body, depth first
resolver     fills the tables from an agenda, and answers a goal
"""

from deduction.agenda.resolution.code import Code
from deduction.agenda.resolution.resolver import resolve

__all__ = ["Code", "resolve"]
