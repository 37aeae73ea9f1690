"""Gold trees, made into ones that a decoder derives."""

import logging
from collections.abc import Sequence
from dataclasses import dataclass, replace
from itertools import compress

import numpy as np

from deduction.base.errors import DeductionError
from deduction.corpora import Sentence, lifting
from deduction.corpora.conllu import OnError
from deduction.corpora.sentences import EMPTY
from deduction.models.base import Source, read_trees
from deduction.models.dependency.decoding import Decoder

_warn = logging.getLogger("deduction").warning


@dataclass(frozen=True)
class Treebank:
    """`heads` and `labels` are what is to be learned, for each of the `trees` that is `derived`."""

    decoder: Decoder
    trees: list[Sentence]
    derived: list[bool]
    heads: tuple[list[int], ...]
    labels: tuple[list[str], ...]
    dev: list[Sentence]


def read_treebank(
    treebank: Source,
    dev: Source | None,
    decoder: Decoder,
    *,
    lift: bool,
    encoding: str | None,
    on_error: OnError | None,
) -> Treebank:
    """Read training and dev trees. The decoder of the result allows several roots if some tree has them."""

    def read(source: Source, purpose: str) -> list[Sentence]:
        return _short(list(read_trees(source, encoding=encoding, on_error=on_error)), longest, purpose)

    longest = decoder.longest
    trees = read(treebank, "train")
    held_out = [] if dev is None else read(dev, "calibrate")
    decoder = replace(decoder, single_root=all(tree.heads.count(0) == 1 for tree in trees))
    targets = [target(tree, decoder, marked=lift) for tree in trees]
    derived = _derived(decoder, [heads for heads, _ in targets])
    if not any(derived):
        raise DeductionError(f"{decoder.schema.name} derives none of these trees. Use another schema.")
    if not all(derived):
        _warn(f"Leaving out {derived.count(False):,} trees that {decoder.schema.name} does not derive.")
    heads, labels = zip(*compress(targets, derived), strict=True)
    return Treebank(decoder, trees, derived, heads, labels, held_out)


def target(tree: Sentence, decoder: Decoder, *, marked: bool) -> tuple[list[int], list[str]]:
    """The heads and labels to learn. If arcs are lifted, `marked` labels say how to restore them."""
    labels = [word.deprel if word.deprel != EMPTY else "dep" if word.head else "root" for word in tree]
    heads = [head or 0 for head in tree.heads]
    if not decoder.projective:
        return heads, labels
    heads, marks = lifting.lift(heads, labels)
    return heads, marks if marked else labels


def _short(trees: list[Sentence], longest: int, purpose: str) -> list[Sentence]:
    short = [tree for tree in trees if len(tree) <= longest]
    if not short:
        length = f" of at most {longest:,} words" if trees else ""
        raise DeductionError(
            f"There are no sentences{length} to {purpose} on. Give a treebank that has some."
        )
    if len(short) < len(trees):
        _warn(f"Leaving out {len(trees) - len(short):,} sentences of over {longest:,} words.")
    return short


def _derived(decoder: Decoder, trees: Sequence[Sequence[int]]) -> list[bool]:
    found = np.empty(len(trees), bool)
    for scores in decoder.forced(trees):
        found[scores.sentences] = scores.trees().score > -np.inf
    return list(map(bool, found))
