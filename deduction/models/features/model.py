"""The trained parts, together."""

from collections.abc import Iterator, Sequence
from dataclasses import asdict, dataclass, replace
from functools import cached_property

import numpy as np

from deduction.corpora import Sentence, Tokenizer
from deduction.models.conventions import Conventions
from deduction.models.dependency import Calibration, Decoder, DependencyModel, Scores, TagSet
from deduction.models.features.attacher import Attacher
from deduction.models.features.labels import Labeller
from deduction.models.features.morphology import Morphology
from deduction.models.features.words import Inventory
from deduction.models.storage import State
from deduction.models.tagger import Tagger


@dataclass(frozen=True, eq=False, repr=False)
class FeatureModel(DependencyModel):
    """A linear model. Its features read the tags that the input has, and its own where those are missing.

    If the tagger is poor, `trusting` attaches the words of sentences whose tags are all given.
    """

    method = "features"

    tokenizer: Tokenizer
    inventory: Inventory
    morphology: Morphology | None
    attacher: Attacher
    labeller: Labeller
    calibrations: tuple[Calibration, ...] = (Calibration(), Calibration())
    trusting: Attacher | None = None

    @property
    def decoder(self) -> Decoder:
        return self.attacher.decoder

    @property
    def tags(self) -> TagSet | None:
        return self.morphology.tags if self.morphology else None

    @cached_property
    def conventions(self) -> Conventions:
        return self.morphology.conventions() if self.morphology else Conventions(())

    def state(self) -> State:
        return {
            "tokenizer": self.tokenizer.to_json(),
            "inventory": asdict(self.inventory),
            "morphology": self.morphology and self.morphology.tagger.state(),
            "attacher": self.attacher.state(),
            "trusting": self.trusting and self.trusting.state(),
            "labeller": self.labeller.state(),
            "calibrations": [asdict(calibration) for calibration in self.calibrations],
        }

    @classmethod
    def restore(cls, state: State) -> "FeatureModel":
        """The inverse of `state`."""
        given, own = (Calibration(**fields) for fields in state["calibrations"])
        return cls(
            Tokenizer.from_json(state["tokenizer"]),
            Inventory(**state["inventory"]),
            state["morphology"] and Morphology(Tagger.restore(state["morphology"])),
            Attacher.restore(state["attacher"]),
            Labeller.restore(state["labeller"]),
            (given, own),
            Attacher.restore(state["trusting"]) if state.get("trusting") else None,
        )

    def read(self, sentences: list[Sentence], *, retag: bool = False) -> "_Reading":
        tagged = self.morphology.complete(sentences, retag=retag) if self.morphology else sentences
        return _Reading(self, tagged, [a is b for a, b in zip(sentences, tagged, strict=True)])


class _Reading:
    def __init__(self, model: FeatureModel, sentences: list[Sentence], came_tagged: list[bool]) -> None:
        self._model, self.sentences = model, sentences
        self._trusted = np.array(came_tagged) & (model.trusting is not None)
        self._table = model.inventory.table(sentences)

    def scores(
        self, decoder: Decoder, given: Sequence[Sequence[int | None]] | None = None
    ) -> Iterator[Scores]:
        for attacher, chosen in (self._model.attacher, ~self._trusted), (self._model.trusting, self._trusted):
            if attacher and chosen.any():
                yield from replace(attacher, decoder=decoder).scores(
                    self._table, np.flatnonzero(chosen), given
                )

    def labels(self, numbers: Sequence[int], trees: Sequence[Sequence[int]]) -> list[list[str]]:
        table = self._table
        if list(numbers) != list(range(len(self.sentences))):
            table = self._model.inventory.table([self.sentences[number] for number in numbers])
        return self._model.labeller.label(table, trees)
