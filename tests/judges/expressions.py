"""Random regular expressions and categories for the rewriting judges, which share no code with the parsers.

An expression is `(operator, *parts)` or `("leaf", label, value)`. A category in a rule is a name and what it
says of the one feature `f`: nothing (None), a value, or the variable "X". A plain category has a value.
"""

import math
from functools import cache

import pytest

VALUES = ("p", "q")


def random_category(chance, names, *, variable=True):
    return chance.choice(names), chance.choice([None, None, None, *VALUES, *"X" * variable])


def allows(pattern, plain, x=None):
    """Whether a plain category is one that the pattern stands for when its variable is `x`."""
    return pattern[0] == plain[0] and pattern[1] in (None, plain[1], "X" if x == plain[1] else None)


def random_expression(chance, leaf, depth, *, weights=True):
    if depth == 0 or chance.random() < 0.3:
        return leaf()
    operator = chance.choice([",", "|", "|", "?", "?", "*", "*", "+", *["::"] * weights])
    parts = [
        random_expression(chance, leaf, depth - 1, weights=weights) for _ in range(1 + (operator in ",|"))
    ]
    return (operator, *parts, random_weight(chance)) if operator == "::" else (operator, *parts)


def random_weight(chance):
    return chance.choice([1, 1, 0.5, 0.3, 2])


@cache
def strings(expression, most):
    """Each string of at most so many leaves, with the weight of the best way to match it."""
    operator, *parts = expression
    if operator == "leaf":
        return {(expression,): 1} if most else {}
    if operator == "::":
        return {string: weight * parts[1] for string, weight in strings(parts[0], most).items()}
    own = [strings(part, most) for part in parts]
    if operator == ",":
        found = {(): 1}
        for part in own:
            found = _joined(found, part, most)
        return found
    if operator in "+*":
        nonempty = {string: weight for string, weight in own[0].items() if string}
        own.append(nonempty)
        for _ in range(most):
            own.append(_joined(own[-1], nonempty, most))
    return best_of(pair for part in [*own, {(): 1} if operator in "?*" else {}] for pair in part.items())


def best_of(pairs):
    found = {}
    for key, weight in pairs:
        found[key] = max(weight, found.get(key, 0))
    return found


def _joined(first, second, most):
    return best_of((a + b, u * v) for a, u in first.items() for b, v in second.items() if len(a + b) <= most)


def category_text(category):
    return category[0] if category[1] is None else f"{category[0]}(f = {category[1]})"


def expression_text(expression):
    operator, *parts = expression
    if operator == "leaf":
        label, value = parts
        text = "#" if value == "#" else f"[{value}]" if isinstance(value, str) else category_text(value)
        return f"({label} : {text})" if label else text
    if operator == "::":
        return f"({parts[1]} :: {expression_text(parts[0])})"
    texts = [expression_text(part) for part in parts]
    return f"({f' {operator} '.join(texts)})" if operator in ",|" else f"({texts[0]} {operator})"


def assert_same_trees(parses, expected, columns):
    """The analyses are the judge's trees, each once, with its weight, best first."""
    ranked = list(parses.ranked())
    found = {tuple(zip(*(getattr(tree, name) for name in columns), strict=True)): own for own, tree in ranked}
    assert parses.count == len(ranked) == len(expected)
    assert bool(parses) == bool(expected)
    assert found == pytest.approx({tree: math.log(weight) for tree, weight in expected.items()}, abs=1e-9)
    assert [score for score, _ in ranked] == pytest.approx(sorted(found.values(), reverse=True), abs=1e-9)
