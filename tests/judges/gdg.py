"""Random Generative Dependency Grammars, and all that they derive by the definition of Nasr and Rambow.

A rewriting step chooses a rule for a category, then a string of the rule's expression, and puts that in the
category's place.
"""

from collections import defaultdict
from functools import cache

from tests.judges.expressions import (
    VALUES,
    allows,
    best_of,
    category_text,
    expression_text,
    random_category,
    random_expression,
    random_weight,
    strings,
)

WORDS = "ab"
_NAMES = ("n", "v")


class RandomGrammar:
    def __init__(self, chance):
        def leaf():
            value = chance.choice(WORDS) if chance.random() < 0.15 else random_category(chance, _NAMES)
            return "leaf", chance.choice([None, None, "x", "y"]), value

        def side():
            return "?", random_expression(chance, leaf, 2)

        def entry(name):
            words = tuple(chance.choices(WORDS, k=chance.choice([1, 1, 1, 2])))
            return words, random_category(chance, [name], variable=False), random_weight(chance)

        def rule(name, head):
            right = (",", side(), ("leaf", None, head), side())
            return random_category(chance, [name]), right, random_weight(chance)

        self.rules = [rule(name, head) for name in _NAMES for head in ("#", chance.choice("#" + WORDS))]
        self.lexicon = [entry(name) for name in _NAMES * 2]
        self.start = random_category(chance, _NAMES, variable=False)
        self._rewrite = cache(self._rewrite)

    def text(self):
        lines = ["formalism(gdg).", f"start({category_text(self.start)})."]
        lines += [
            f"{w} :: {category_text(left)} --> {expression_text(right)}." for left, right, w in self.rules
        ]
        lines += [f"{w} :: word([{', '.join(words)}], {category_text(c)})." for words, c, w in self.lexicon]
        return "\n".join(lines)

    def language(self, length):
        """For each sentence of this length, the weight of each tree: a (head, label, category) a word."""
        found = defaultdict(dict)
        for rows, weight in best_of(self._phrases(self.start, None, length)).items():
            tree = tuple(
                (0, "root", name) if step is None else (at + step, label, name)
                for at, (_, step, label, name) in enumerate(rows, 1)
            )
            found[tuple(row[0] for row in rows)][tree] = weight
        return found

    def _phrases(self, pattern, x, length):
        for plain in ((pattern[0], value) for value in VALUES):
            if allows(pattern, plain, x):
                yield from self._rewrite(plain, length).items()

    def _rewrite(self, plain, length):
        """A row is a word, the distance to its head (None at the top), its label and its category."""
        return best_of(
            (_joined(pieces, plain[0]), weight * own * rest)
            for left, right, weight in self.rules
            for x in VALUES
            if allows(left, plain, x)
            for string, own in strings(right, length).items()
            for pieces, rest in self._expand(string, plain, x, length)
        )

    def _expand(self, string, plain, x, length):
        """Each way to rewrite every leaf of a string, as a label and rows for each, with `length` words."""
        if not string:
            yield from [((), 1)] * (length == 0)
            return
        _, label, value = string[0]
        for size in range(1, length - len(string) + 2):
            if value == "#":
                entries = [(words, w) for words, c, w in self.lexicon if allows(c, plain)]
            else:
                entries = [((value,), 1)] if isinstance(value, str) else []
            options = [([(label, word) for word in words], w) for words, w in entries if len(words) == size]
            if not isinstance(value, str):
                options = [([(label or "dep", rows)], w) for rows, w in self._phrases(value, x, size)]
            for rest, weight in self._expand(string[1:], plain, x, length - size) if options else ():
                yield from (((*pieces, *rest), own * weight) for pieces, own in options)


def _joined(pieces, name):
    rows, tops, head = [], [], None
    for label, piece in pieces:
        if isinstance(piece, str) and label is None and head is None:
            head = len(rows)
            rows.append((piece, None, None, name))
            continue
        for row in [(piece, None, None, None)] if isinstance(piece, str) else piece:
            tops += [(len(rows), label or "fixed")] * (row[1] is None)
            rows.append(row)
    for at, label in tops:
        rows[at] = (rows[at][0], head - at, label, rows[at][3])
    return tuple(rows)
