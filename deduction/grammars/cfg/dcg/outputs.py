"""Finds the arguments that only build a result, such as a tree or a meaning, and can never make a rule fail.

Without them the analyses of a span share one item, where each would have its own. This is the redundant
argument filtering of Leuschel and Sørensen (1996), and it keeps the number of derivations.
"""

from collections import Counter
from collections.abc import Sequence, Set

from deduction.grammars.cfg.dcg.reading import nonterminals_of
from deduction.logic.clauses import Clause
from deduction.logic.terms import Predicate, Term, Var, arguments, compound, predicate_of, subterms

Position = tuple[Predicate, int]


def constraining(rules: Sequence[Clause]) -> set[Position]:
    """The positions at which some rule passes anything but a variable that only its result uses."""
    calling = [(rule, calls) for rule in rules if (calls := nonterminals_of(rule))]
    kept: set[Position] = set()
    while True:
        before = len(kept)
        for rule, calls in calling:
            uses = Counter(subterms(without_outputs(rule.head, kept), *rule.body))
            # `Tree = s(A, B)` only builds a result too, if nothing else uses Tree.
            for goal in reversed(rule.body):
                if predicate_of(goal) == ("=", 2) and any(
                    isinstance(side, Var) and uses[side] == 1 for side in arguments(goal)
                ):
                    uses.subtract(subterms(goal))
            kept.update(
                (predicate_of(call), at)
                for call in calls
                for at, argument in enumerate(arguments(call))
                if not isinstance(argument, Var) or uses[argument] > 1
            )
        if len(kept) == before:
            return kept


def without_outputs(nonterminal: Term, kept: Set[Position]) -> Term:
    """The nonterminal with a constant at each of the other positions."""
    predicate = predicate_of(nonterminal)
    args = (arg if (predicate, at) in kept else "_" for at, arg in enumerate(arguments(nonterminal)))
    return compound(predicate.name, args)
