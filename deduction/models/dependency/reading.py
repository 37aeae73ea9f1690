"""What parsing needs of a method."""

from collections.abc import Iterator, Sequence
from typing import Protocol

from deduction.corpora import Sentence
from deduction.models.dependency.decoding import Decoder, Scores


class Reading(Protocol):
    """What a model makes of some sentences, which are numbered from 0."""

    @property
    def sentences(self) -> list[Sentence]:
        """With all the tags that the model knows. One that needed none is the object that was given."""

    def scores(
        self, decoder: Decoder, given: Sequence[Sequence[int | None]] | None = None
    ) -> Iterator[Scores]:
        """The decoder's inputs for all the sentences, in groups. `given` are heads to keep."""

    def labels(self, numbers: Sequence[int], trees: Sequence[Sequence[int]]) -> list[list[str]]:
        """The relations of each tree, which is over the sentence with that number."""
