"""From a weighted grammar to a probabilistic one (Chi 1999).

If Z(X) is the total weight of the trees of X, then `A -> B C` gets the probability w Z(B) Z(C) / Z(A).
The probability of a tree is then its weight over Z(start).
"""

from collections import defaultdict
from collections.abc import Mapping
from math import exp, inf, log

from deduction.agenda import Inside, Item, Origin
from deduction.base.errors import DeductionError
from deduction.grammars.cfg.productions import Production, Terminal

_DISCOUNTS = [0.0, *(-log(2) * halvings for halvings in (1, 2, 3, 4, 6, 8, 12, 16, 24, 32, 64, 256, 1024))]
"""Logarithms of a factor for each word, tried in turn until the total is finite.

All the trees of a sentence have the same words, so the factor changes nothing among them.
"""


def normalized(productions: Mapping[Production, float], start: str) -> dict[Production, float]:
    """The probability of each production that some tree of `start` uses."""
    for discount in _DISCOUNTS:
        logs = {
            production: log(weight) + discount * sum(isinstance(s, Terminal) for s in production.rhs)
            for production, weight in productions.items()
        }
        totals = _log_totals(logs, start)
        if totals.get(start, -inf) == -inf:
            raise DeductionError(f"{start} derives no sentence, so no probabilities can sum to one.")
        if totals[start] < inf:
            break
    else:
        raise DeductionError(
            "the trees of a single sentence have an infinite total weight, so they have no probabilities. "
            "Give the cycles of unary or empty rules a weight below one."
        )
    shares = {
        production: exp(weight + sum(totals[s] for s in production.rhs if isinstance(s, str)) - totals[lhs])
        for production, weight in logs.items()
        if (lhs := production.lhs) in totals
        and all(s in totals for s in production.rhs if isinstance(s, str))
    }
    # The sums are one already, but for rounding, and NLTK refuses 1.0000000000000002.
    return relative_frequencies(shares)


def relative_frequencies(counts: Mapping[Production, float]) -> dict[Production, float]:
    """Each count over the sum of those with the same left-hand side."""
    sums = _sums(counts)
    return {production: count / sums[production.lhs] for production, count in counts.items()}


def _sums(weights: Mapping[Production, float]) -> dict[str, float]:
    sums: dict[str, float] = defaultdict(float)
    for production, weight in weights.items():
        sums[production.lhs] += weight
    return sums


def are_probabilities(weights: Mapping[Production, float]) -> bool:
    """Whether the weights of each nonterminal sum to one."""
    return all(abs(total - 1) < 1e-9 for total in _sums(weights).values())


def _log_totals(logs: Mapping[Production, float], start: str) -> dict[str, float]:
    """log Z of each nonterminal in a tree of `start`: the grammar is itself a forest, with cycles."""
    items = {name: Item(name, []) for name in _productive(logs)}
    for (lhs, rhs), weight in logs.items():
        children = [items.get(symbol) for symbol in rhs if isinstance(symbol, str)]
        if all(children):
            items[lhs].edges.append((Origin(lhs, weight), *children))
    inside = Inside("log")
    inside.compute([items[start]] if start in items else [])
    return {name: inside.values[item] for name, item in items.items() if item in inside.values}


def _productive(productions: Mapping[Production, float]) -> list[str]:
    """The nonterminals that derive a sentence."""
    lacking = {production: {s for s in production.rhs if isinstance(s, str)} for production in productions}
    users = defaultdict(list)
    for production, symbols in lacking.items():
        for symbol in symbols:
            users[symbol].append(production)
    found = list(dict.fromkeys(production.lhs for production, symbols in lacking.items() if not symbols))
    known = set(found)
    for symbol in found:
        for production in users[symbol]:
            lacking[production].remove(symbol)
            if not lacking[production] and production.lhs not in known:
                known.add(production.lhs)
                found.append(production.lhs)
    return found
