"""Random pseudo-projective grammars, and all that they derive by section 4 of Kahane, Nasr and Rambow.

The rewriting runs from the top. A category carries a multiset of lifting conditions, and hands each to one of
its new dependents. A dependent whose one condition is complete becomes the empty string.
"""

from collections import defaultdict
from functools import cache
from itertools import product
from typing import NamedTuple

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
_HEAD = ("leaf", None, "#")


class Condition(NamedTuple):
    """The lifted phrase, known by its span, and the categories that it has passed on the way down."""

    span: tuple
    category: tuple
    label: str | None
    rule: int
    x: str
    passed: tuple = ()


class RandomGrammar:
    def __init__(self, chance, *, no_gap=False):
        """Most categories leave the feature open, or few sentences would have a lifted word."""
        self.no_gap = no_gap

        def category(names=_NAMES):
            return random_category(chance, names) if chance.random() < 0.5 else (chance.choice(names), None)

        def leaf(labels=(None,) * 7 + ("x",), names=_NAMES):
            return "leaf", chance.choice(labels), category(names)

        def weight():
            return random_weight(chance)

        def order(*names):
            parts = [("?", ("::", leaf(names=name), weight())) for name in names] + [_HEAD]
            if chance.random() < 0.25:
                parts[0] = "?", random_expression(chance, leaf, 1)
            return ",", *chance.sample(parts, len(parts))

        def lifting(names):
            path = random_expression(chance, lambda: leaf([None]), 1, weights=False)
            return leaf(names=names), category("vvn"), (chance.choice("?*"), path)

        self.frames = [((name, None), (), weight()) for name in _NAMES]
        self.frames += [(category("v"), [leaf("xy") for _ in range(count)], weight()) for count in (1, 2)]
        self.modifiers = [(category("vvn"), leaf("xy", name), weight()) for name in _NAMES]
        self.orders = [(category("v"), order(*"nnv"), weight()), (category("n"), order(_NAMES), weight())]
        self.lifts = [(category("v"), lifting(names), weight()) for names in ("n", _NAMES)]
        pairs = [*zip(WORDS, _NAMES, strict=True), (chance.choice(WORDS), chance.choice(_NAMES))]
        self.lexicon = [(word, (name, chance.choice([None, *VALUES])), weight()) for word, name in pairs]
        self._rewrite = cache(self._rewrite)

    def text(self):
        c, e = category_text, expression_text
        lines = ["formalism(pseudo_projective).", "start(v).", "start(n)."]
        lines += [f"{w} :: subcat({c(a)}, [{', '.join(map(e, roles))}])." for a, roles, w in self.frames]
        lines += [f"{w} :: modify({c(a)}, {e(role)})." for a, role, w in self.modifiers]
        lines += [f"{w} :: order({c(a)}, {e(order)})." for a, order, w in self.orders]
        more = ", no_gap" * self.no_gap
        lines += [f"{w} :: lift({e(d)}, {c(a)}, {e(p)}, {c(b)}{more})." for b, (d, a, p), w in self.lifts]
        lines += [f"{w} :: word({word}, {c(a)})." for word, a, w in self.lexicon]
        return "\n".join(lines)

    def language(self, length):
        """For each sentence of this length, the weight of each tree.

        A tree has the syntactic head, label, category and linear head of each word.
        """
        found = defaultdict(list)
        for plain in product(_NAMES, VALUES):
            for (root, facts), weight in self._rewrite(plain, 0, length, ()).items():
                if tree := _tree(root, dict(facts), length):
                    found[tuple(dict(facts)["word", at][0] for at in range(1, length + 1))].append(
                        (tree, weight)
                    )
        return {words: best_of(trees) for words, trees in found.items()}

    def _rewrite(self, plain, start, end, conditions):
        """The head and the facts of each derivation of the words between two positions."""
        words = [(word, weight) for word, category, weight in self.lexicon if allows(category, plain)]
        conditions = [own._replace(passed=(plain, *own.passed)) for own in conditions]
        return best_of(
            ((head, facts | {(("word", head), (word, plain[0]))}), weight * own * lexical)
            for (head, slots), weight in best_of(self._orders(plain, start, end, len(conditions))).items()
            for facts, own in (self._dependents(plain, head, slots, conditions) if words else ())
            for word, lexical in words
        )

    def _orders(self, plain, start, end, gaps):
        """The place of the head, and the label, category and span of each new dependent."""
        for order, weight, x in _applicable(self.orders, plain):
            for string, own in strings(order, end - start + gaps).items():
                for spans in _spans(string, start, end, gaps):
                    leaves = [(leaf, span) for leaf, span in zip(string, spans, strict=True) if leaf != _HEAD]
                    slots = tuple((label, _bound(category, x), span) for (_, label, category), span in leaves)
                    # In section 5, the order is one of linear dependents, and does not see the empty ones.
                    spare = (gaps - sum(i == j for i, j in spans)) * self.no_gap
                    for size in range(spare + 1):
                        for names in product(_NAMES, repeat=size):
                            unseen = tuple((None, (name, None), (end, end)) for name in names)
                            yield (spans[string.index(_HEAD)][1], slots + unseen), weight * own

    def _dependents(self, plain, head, slots, conditions):
        """Choose the dependents that l-rules introduce, and share out the conditions."""
        for lifted in product(*([None, *self._liftings(plain, *slot)] for slot in slots)):
            passing = [*conditions, *filter(None, lifted)]
            for shares in _shares(passing, [span for _, _, span in slots]):
                new = list(zip(slots, lifted, shares, strict=True))
                for arguments, weight, x in _applicable(self.frames, plain):
                    roles = [(label, _bound(category, x)) for _, label, category in arguments]
                    yield from ((facts, weight * w) for facts, w in self._expand(plain, head, new, roles))

    def _liftings(self, plain, label, category, span):
        for rule, (linear, (dependent, _, _), weight) in enumerate(self.lifts):
            for _, _, x in _applicable([(linear, dependent, weight)], plain) if span[0] < span[1] else ():
                for own in _plain(category, _bound(dependent[2], x)):
                    yield Condition(span, own, label, rule, x)

    def _expand(self, plain, head, new, arguments):
        """Match each other dependent with an argument of the s-rule or an m-rule, and rewrite them all."""
        if not new:
            yield from [(frozenset(), 1)] * (not arguments)
            return
        (label, category, span), lifted, share = new[0]
        if lifted:
            options = [(None, lifted.category, arguments, self.lifts[lifted.rule][2])]
        else:
            options = [(*role, arguments[:at] + arguments[at + 1 :], 1) for at, role in enumerate(arguments)]
            for (_, name, pattern), weight, x in _applicable(self.modifiers, plain):
                options.append((name, _bound(pattern, x), arguments, weight))
        for name, pattern, rest, weight in options:
            for own in _plain(category, pattern) if lifted or label in (None, name) else ():
                if found := list(self._dependent(head, own, span, name, share)):
                    for more, others in self._expand(plain, head, new[1:], rest):
                        yield from ((facts | more, weight * w * others) for facts, w in found)

    def _dependent(self, head, category, span, label, conditions):
        if span[0] == span[1]:
            if self._is_complete(conditions[0], category, label):
                yield frozenset([(("governor", conditions[0].span), (head, label))]), 1
            return
        governed = {(("governor", span), (head, label))} if label else set()
        for (top, facts), weight in self._rewrite(category, *span, conditions).items():
            yield facts | governed | {(("linear", top), (head, span))}, weight

    def _is_complete(self, condition, category, label):
        (_, wanted, _), governor, path = self.lifts[condition.rule][1]
        labels = {wanted, condition.label}
        if category != condition.category or not condition.passed or labels - {None, label}:
            return False
        lowest, *between = condition.passed
        return allows(governor, lowest, condition.x) and any(
            len(string) == len(between)
            and all(allows(leaf[2], plain, condition.x) for leaf, plain in zip(string, between, strict=True))
            for string in strings(path, len(between))
        )


def _applicable(rules, plain):
    """The body and weight of each rule for a category, with each value of its variable that matters."""
    for rule in rules:
        for x in VALUES if "X" in repr(rule) else VALUES[:1]:
            if allows(rule[0], plain, x):
                yield *rule[1:], x


def _bound(category, x):
    return category[0], x if category[1] == "X" else category[1]


def _plain(*patterns):
    return [own for own in product(_NAMES, VALUES) if all(allows(pattern, own) for pattern in patterns)]


def _shares(conditions, spans):
    """Each way to hand every condition to a dependent, such that an empty one gets exactly one."""
    for owners in product(range(len(spans)), repeat=len(conditions)):
        if all(start < end or owners.count(at) == 1 for at, (start, end) in enumerate(spans)):
            pairs = sorted(zip(conditions, owners, strict=True), key=lambda pair: pair[0].span)
            yield [tuple(own for own, owner in pairs if owner == at) for at in range(len(spans))]


def _spans(string, start, end, gaps):
    """Each way to share the words among the leaves. The head takes one, and at most `gaps` take none."""
    if not string:
        yield from [()] * (start == end)
        return
    for size in [1] if string[0] == _HEAD else range(gaps == 0, end - start + 1):
        for rest in _spans(string[1:], start + size, end, gaps - (size == 0)):
            yield ((start, start + size), *rest)


def _tree(root, facts, length):
    """None if the syntactic governors form a cycle: section 2.3 asks for the lift of a tree."""
    rows = []
    for at in range(1, length + 1):
        linear, span = (0, None) if at == root else facts["linear", at]
        rows.append((*(facts["governor", span] if span else (0, "root")), facts["word", at][1], linear))
    for at in range(1, length + 1):
        for _ in range(length):
            at = at and rows[at - 1][0]
        if at:
            return None
    return tuple(rows)
