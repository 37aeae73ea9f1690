"""UPOS, XPOS and FEATS for the words that lack them, predicted together as one tag."""

from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property, partial
from typing import Any

from deduction.base.progress import Report
from deduction.corpora import Sentence
from deduction.models.chain import Restriction
from deduction.models.conventions import Conventions
from deduction.models.dependency import TagSet, joint_tag, with_tags
from deduction.models.features.words import Inventory, attributes_of
from deduction.models.tagger import Tagger, jackknife

_CANDIDATES = 4
_COMMON = 48
_PASSES = 6
_JACKKNIFE_PASSES = 2


@dataclass(frozen=True, eq=False)
class Morphology:
    """A tag of `tagger` is the three columns, joined by tabs."""

    tagger: Tagger

    @classmethod
    def train(
        cls, trees: Sequence[Sentence], inventory: Inventory, seed: int, report: Report
    ) -> tuple["Morphology", list[Sentence]]:
        """A tagger, and the trees with tags that are as faulty as its own will be."""
        words = [tree.forms for tree in trees]
        tags = [list(map(joint_tag, tree)) for tree in trees]
        options: dict[str, Any] = {
            "candidates": _CANDIDATES,
            "common": _COMMON,
            "seed": seed,
            "report": report,
        }
        options["parts"] = partial(_parts, inventory=inventory)
        tagger = Tagger.train(words, tags, passes=_PASSES, **options)
        guesses = jackknife(words, tags, passes=_JACKKNIFE_PASSES, **options)
        return cls(tagger), list(map(with_tags, trees, guesses))

    @cached_property
    def tags(self) -> TagSet:
        """Those that the tagger chooses among."""
        return TagSet(self.tagger.chain.tags)

    def conventions(self) -> Conventions:
        """The tags and the words that the tagger has seen."""
        return Conventions(self.tags.tags, self.tagger.knows)

    def complete(self, sentences: Sequence[Sentence], *, retag: bool) -> list[Sentence]:
        """The sentences with the columns that the treebank had, each in keeping with those that are given."""

        def choose(numbers: list[int], restriction: Restriction) -> list[list[str]]:
            return self.tagger.tag([sentences[number].forms for number in numbers], restriction=restriction)

        return self.tags.complete(sentences, choose, retag=retag)


def _parts(tag: str, inventory: Inventory) -> list[str]:
    upos, xpos, feats = tag.split("\t")
    values = attributes_of(feats)
    coarse = xpos if inventory.column == "xpos" else upos
    return [coarse, xpos, *(values.get(name, "") for name in inventory.attributes)]
