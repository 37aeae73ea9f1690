"""Relations for the arcs of a tree. The dependents of one head are labelled together, as a sequence."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass
from functools import cached_property
from itertools import chain

import numpy as np

from deduction.corpora.lifting import LIFTED
from deduction.models.chain import Chain, Restriction
from deduction.models.features.cells import distance_class
from deduction.models.features.templates import label_templates
from deduction.models.features.words import Inventory
from deduction.models.hashing import Table, hashed, scramble
from deduction.models.perceptron import Indices
from deduction.models.storage import State

_CANDIDATES = 4
_COMMON = 32
_PASSES = 3
_RATE = 0.02
_KINDS = ("ADP", "SCONJ", "CCONJ", "PART", "AUX", "DET", "PUNCT")


@dataclass(frozen=True, eq=False)
class Labeller:
    """`inner` are the relations that were seen under a word, and `outer` those under the root."""

    chain: Chain
    inner: frozenset[str]
    outer: frozenset[str]

    @classmethod
    def train(
        cls,
        table: Table,
        trees: Sequence[Sequence[int]],
        labels: Sequence[Sequence[str]],
        inventory: Inventory,
        *,
        random: np.random.Generator,
        progress: Callable[[float], None],
    ) -> "Labeller":
        """Learn the labels of the sentences in a table."""
        templates, flat = label_templates(inventory), list(chain.from_iterable(labels))
        families, order = _families(table, trees, templates)
        model = Chain.train(
            families,
            [flat[word] for word in order.tolist()],
            templates,
            parts=_parts,
            candidates=_CANDIDATES,
            common=_COMMON,
            passes=_PASSES,
            rate=_RATE,
            random=random,
            progress=progress,
        )
        arcs = set(zip(flat, map(bool, chain.from_iterable(trees)), strict=True))
        inner = frozenset(label for label, headed in arcs if headed)
        return cls(model, inner, frozenset(label for label, headed in arcs if not headed))

    def label(self, table: Table, trees: Sequence[Sequence[int]]) -> list[list[str]]:
        """The labels of a tree for each sentence in a table."""
        families, order = _families(table, trees, self.chain.templates)
        found = np.empty(len(order), object)
        found[order] = self.chain.best(families, Restriction(families["root"].astype(np.intp), self._masks))
        labels = Table(table.lengths - 1, {}).split(found.tolist())
        if self.inner:
            return labels
        # A treebank of one-word sentences has no relation between words to offer.
        return [
            ["dep" if head else own for head, own in zip(*pair, strict=True)]
            for pair in zip(trees, labels, strict=True)
        ]

    def state(self) -> State:
        """The fields, for a model file."""
        return {"chain": self.chain.state(), "inner": sorted(self.inner), "outer": sorted(self.outer)}

    @classmethod
    def restore(cls, state: State) -> "Labeller":
        """The inverse of `state`."""
        return cls(Chain.restore(state["chain"]), frozenset(state["inner"]), frozenset(state["outer"]))

    @cached_property
    def _masks(self) -> np.ndarray:
        return np.array(
            [[tag in own for tag in self.chain.tags] for own in (self.inner or self.outer, self.outer)]
        )


def _parts(label: str) -> tuple[str, str]:
    relation, _, lifted_from = label.partition(LIFTED)
    return relation.partition(":")[0], lifted_from


def _families(
    words: Table, trees: Sequence[Sequence[int]], templates: Sequence[str]
) -> tuple[Table, Indices]:
    """A table with a sequence for the dependents of each head, and the number of the word in each row."""
    table, rows = Table(words.lengths, words.columns), np.flatnonzero(words.positions)
    heads = np.fromiter(chain.from_iterable(trees), np.intp) + rows - words.positions[rows]
    order = np.argsort(heads, kind="stable")
    table.links |= words.links
    _describe_tree(table, rows[order], heads[order])
    terms = {"root", *(term for template in templates for term in template.split())}
    return Table(
        np.unique(heads, return_counts=True)[1], {term: table[term][rows[order]] for term in terms}
    ), order


def _describe_tree(table: Table, dependents: Indices, heads: Indices) -> None:
    """Add links and columns for these arcs, which are sorted by head and then by dependent."""

    def link(name: str, origins: Indices, targets: Indices, *, first: bool = False) -> None:
        table.links[name] = np.full(len(table), -1)
        step = 1 if first else -1
        unique, places = np.unique(origins[::step], return_index=True)
        table.links[name][unique] = targets[::step][places]

    def column(name: str, origins: Indices, values: np.ndarray) -> None:
        table.columns[name] = np.zeros(len(table), np.uint32)
        np.add.at(table.columns[name], origins, values.astype(np.uint32))

    link("head", dependents, heads)
    siblings, left = heads[1:] == heads[:-1], dependents < heads
    link("previous", dependents[1:][siblings], dependents[:-1][siblings])
    link("next", dependents[:-1][siblings], dependents[1:][siblings])
    link("leftmost", heads[left], dependents[left], first=True)
    link("left", heads[left], dependents[left])
    link("right", heads[~left], dependents[~left], first=True)
    link("rightmost", heads[~left], dependents[~left])
    for name in _KINDS:
        chosen = table["tag"][dependents] == hashed(name)
        link(name, heads[chosen], dependents[chosen], first=True)
    column("root", dependents, table.positions[heads] == 0)
    column("side", dependents, left)
    column("span", dependents, 2 * distance_class(heads - dependents) + left)
    for name, chosen in (("lefts", left), ("rights", ~left)):
        column(name, heads[chosen], scramble(table["tag"][dependents[chosen]]))
