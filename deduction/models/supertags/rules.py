"""The rule of each word of a tree, which is its supertag."""

from collections.abc import Iterable, Sequence
from typing import Any, NamedTuple

from deduction.corpora import Sentence, lifting
from deduction.corpora.sentences import EMPTY
from deduction.logic.writer import write_atom
from deduction.models.chunks import Analysis

LEFT, RIGHT, ROOT = "left", "right", "root"

ARGUMENTS = frozenset(
    {"nsubj", "csubj", "obj", "iobj", "ccomp", "xcomp", "expl", "cop", "case", "mark", "cc"}
    | {"nsubjpass", "csubjpass", "dobj", "pobj", "pcomp", "subj", "sbj", "sb", "prd", "pmod", "vc"}
)
"""The relations that a rule lists, in Universal Dependencies and older schemes. Others are modifiers."""
PENN_ARGUMENTS = frozenset({"subj", "obj", "obj2", "sentobj", "predlink", "prep", "compl", "cc"})
"""Those of a tree from Penn brackets, in which `pobj` is a whole prepositional phrase of a verb."""


class Kind(NamedTuple):
    """What a dependent is to the rule of its governor. Only a modifier has a host and a category."""

    side: str
    relation: str
    host: str = ""
    category: str = ""


class Supertag(NamedTuple):
    """A word of `category` that stands on one `side` of its governor, in a `relation`.

    A modifier also names the category of the governor, its `host`; for an argument and for the root that is
    empty. `left` and `right` are the relations of the word's own arguments, from the word outward.
    Modifiers may stand before, between and after them.
    """

    category: str
    relation: str
    side: str
    host: str
    left: tuple[str, ...]
    right: tuple[str, ...]

    @classmethod
    def restore(cls, fields: Sequence[Any]) -> "Supertag":
        """From the list that JSON makes of one."""
        category, relation, side, host, left, right = fields
        if not all(isinstance(name, str) for name in (category, relation, side, host, *left, *right)):
            raise TypeError("a supertag is made of names")
        return cls(category, relation, side, host, tuple(left), tuple(right))

    @property
    def kind(self) -> Kind:
        return Kind(self.side, self.relation, self.host, self.category if self.host else "")

    def arguments(self, side: str) -> tuple[str, ...]:
        return self.left if side == LEFT else self.right


Candidates = list[tuple[Supertag, float]]
"""The supertags of one word with their probabilities, best first."""


class Derivation(NamedTuple):
    """A projective tree with one root, and the supertag of each of its words."""

    heads: list[int]
    supertags: list[Supertag]


def derivation_of(tree: Sentence, column: str) -> Derivation:
    """Crossing arcs are lifted, and any root after the first becomes a dependent of that one.

    The categories are the tags in `column`; in a treebank without tags all words have the same.
    """
    categories = ["word" if column == "form" else getattr(word, column) or EMPTY for word in tree]
    heads = [head or 0 for head in tree.heads]
    root = heads.index(0) + 1
    labels = [word.deprel if word.deprel != EMPTY else "dep" if word.head else "root" for word in tree]
    heads, _ = lifting.lift([head or root * (word != root) for word, head in enumerate(heads, 1)], labels)
    arguments = PENN_ARGUMENTS if isinstance(tree, Analysis) else ARGUMENTS
    is_argument = [label.partition(":")[0].lower() in arguments for label in labels]
    supertags = []
    for word, (head, (left, right)) in enumerate(zip(heads, dependents_of(heads), strict=True), 1):
        side = ROOT if not head else LEFT if word < head else RIGHT
        host = categories[head - 1] if head and not is_argument[word - 1] else ""
        before, after = (tuple(labels[d - 1] for d in own if is_argument[d - 1]) for own in (left, right))
        supertags.append(Supertag(categories[word - 1], labels[word - 1], side, host, before, after))
    return Derivation(heads, supertags)


def dependents_of(heads: Sequence[int]) -> list[tuple[list[int], list[int]]]:
    """For each word, its dependents on the left and on the right, from the word outward."""
    dependents: list[tuple[list[int], list[int]]] = [([], []) for _ in heads]
    for word, head in enumerate(heads, 1):
        if word < head:
            dependents[head - 1][0].insert(0, word)
        elif head:
            dependents[head - 1][1].append(word)
    return dependents


def as_gdg(supertags: Iterable[Supertag]) -> str:
    """The rules as a grammar file, without weights. Its words are the categories."""
    rules = list(supertags)
    defined = {_name(rule.side, rule.relation, rule.host) for rule in rules}

    def half(rule: Supertag, side: str) -> list[str]:
        modifier = _name(side, "", rule.category)
        star = [f"{modifier}*"] * (modifier in defined)
        return [*star, *(part for own in rule.arguments(side) for part in (_name(side, own, ""), *star))]

    lines = [":- op(200, yf, *).", "", "formalism(gdg).", f"start({ROOT}).", ""]
    for rule in sorted(rules, key=lambda rule: (_name(rule.side, rule.relation, rule.host), rule)):
        left = f"{_name(rule.side, rule.relation, rule.host)}(gf = {_atom(rule.relation)})"
        right = [*reversed(half(rule, LEFT)), f"[{_atom(rule.category)}]", *half(rule, RIGHT)]
        lines.append(f"{left} --> {', '.join(right)} .")
    return "\n".join(lines) + "\n"


def _name(side: str, relation: str, host: str) -> str:
    return ROOT if side == ROOT else write_atom(f"{side} of {host}" if host else f"{side} {relation}")


def _atom(text: str) -> str:
    """An atom of symbols, such as the tag `:`, is in brackets, so that it is not read as an operator."""
    written = write_atom(text)
    return written if written[0] == "'" or written.isidentifier() else f"({written})"
