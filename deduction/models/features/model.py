"""The trained parts, together."""

from dataclasses import asdict, dataclass
from typing import Any

from deduction.corpora import Sentence, Tokenizer
from deduction.models.base import Model
from deduction.models.features.attacher import Attacher
from deduction.models.features.calibration import Calibration
from deduction.models.features.labels import Labeller
from deduction.models.features.morphology import Morphology
from deduction.models.features.parsing import Parsing
from deduction.models.features.words import Inventory
from deduction.models.storage import State
from deduction.models.tagger import Tagger
from deduction.program import Program


@dataclass(frozen=True, eq=False, repr=False)
class FeatureModel(Model):
    """The options of `parse` and `top`:

    - `decode`: "viterbi" for the best tree, or "posterior" for the most correct heads in expectation;
    - `confidence`: write into MISC how probable each head is;
    - `keep_heads`: keep the heads that the input has, with their relations, and complete the tree;
    - `retag`: predict tags even where the input has them;
    - `schema`: decode with another schema that has the same factors.

    `calibrations` are for tags that are given, and for the model's own.
    """

    method = "features"
    options = ("decode", "confidence", "keep_heads", "retag", "schema")

    tokenizer: Tokenizer
    inventory: Inventory
    morphology: Morphology | None
    attacher: Attacher
    labeller: Labeller
    calibrations: tuple[Calibration, ...] = (Calibration(), Calibration())

    @property
    def schema(self) -> Program:
        """The program that decodes."""
        return self.attacher.schema

    def __repr__(self) -> str:
        return f"<Model {self.method}: {self.schema.name}>"

    def state(self) -> State:
        return {
            "tokenizer": self.tokenizer.to_json(),
            "inventory": asdict(self.inventory),
            "morphology": self.morphology and self.morphology.tagger.state(),
            "attacher": self.attacher.state(),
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
        )

    def tagged(self, sentences: list[Sentence], *, retag: bool = False) -> list[Sentence]:
        """The sentences with every column that features read."""
        return self.morphology.complete(sentences, retag=retag) if self.morphology else sentences

    def _parse(self, sentences: list[Sentence], **options: Any) -> list[Sentence]:
        return Parsing(self, sentences, **options).best()

    def _top(self, sentences: list[Sentence], k: int, **options: Any) -> list[list[Sentence]]:
        return Parsing(self, sentences, **options).top(k)
