"""The base of the models that score a schema's inputs."""

from abc import abstractmethod
from collections.abc import Sequence
from functools import cached_property
from typing import Any

from deduction.base.errors import DeductionError, LimitError, suggestion
from deduction.base.files import PathLike
from deduction.corpora import Sentence
from deduction.corpora.conllu import tree_fault
from deduction.models.base import Model
from deduction.models.conventions import Conventions
from deduction.models.dependency.calibration import Calibration, fit_calibration
from deduction.models.dependency.decoding import Decoder
from deduction.models.dependency.parsing import Options, Parsing
from deduction.models.dependency.reading import Reading
from deduction.models.dependency.tags import TagSet
from deduction.models.dependency.treebank import target
from deduction.program import Program, load

_DECODERS = ("viterbi", "posterior")


class DependencyModel(Model):
    """The options of `parse` and `top`:

    - `decode`: "viterbi" for the best tree, or "posterior" for the most correct heads in expectation;
    - `confidence`: write into MISC how probable each head is;
    - `keep_heads`: keep the heads that the input has, with their relations, and complete the tree;
    - `retag`: predict tags even where the input has them;
    - `schema`: decode with another schema that has the same factors.
    """

    options = ("decode", "confidence", "keep_heads", "retag", "schema")
    calibrations: tuple[Calibration, ...]
    """For sentences whose tags are given, and for those that the model tags."""

    @property
    @abstractmethod
    def decoder(self) -> Decoder:
        """The one that the model was trained with."""

    @property
    @abstractmethod
    def tags(self) -> TagSet | None:
        """None if the treebank had no tags."""

    @abstractmethod
    def read(self, sentences: list[Sentence], *, retag: bool = False) -> Reading:
        """Tag the sentences, and prepare to score them."""

    @property
    def schema(self) -> Program:
        """The program that decodes."""
        return self.decoder.schema

    @cached_property
    def conventions(self) -> Conventions:
        return Conventions(self.tags.tags if self.tags else ())

    def __repr__(self) -> str:
        return f"<Model {self.method}: {self.schema.name if self.decoder.projective else 'non-projective'}>"

    def summary(self) -> dict[str, Any]:
        return super().summary() | {
            "schema": self.schema.name if self.decoder.projective else "none: spanning trees",
            "inputs": list(self.decoder.arities),
            "projective": self.decoder.projective,
            "single_root": self.decoder.single_root,
            "tags": len(self.tags.tags) if self.tags else 0,
        }

    def calibration_on(self, trees: list[Sentence], *, retag: bool) -> Calibration:
        """The constants that suit these held-out trees."""
        parsing = self._parsing(trees, retag=retag)
        targets = [target(tree, self.decoder, marked=False)[0] for tree in trees]
        scores = parsing.reading.scores(self.decoder)
        return fit_calibration(scores, targets, _heads(trees), _heads(parsing.best()))

    def _parse(self, sentences: list[Sentence], **options: Any) -> list[Sentence]:
        return self._parsing(sentences, **options).best()

    def _top(self, sentences: list[Sentence], k: int, **options: Any) -> list[list[Sentence]]:
        return self._parsing(sentences, **options).top(k)

    def _parsing(
        self, sentences: list[Sentence], schema: PathLike | Program | None = None, **given: Any
    ) -> Parsing:
        options = Options(**given)
        if options.decode not in _DECODERS:
            hint = suggestion(str(options.decode), _DECODERS) or " Choose viterbi or posterior."
            raise DeductionError(f"{options.decode!r} is not a way to decode.{hint}")
        if options.retag and not self.tags:
            raise DeductionError("This model cannot tag, for its treebank had no tags. Leave out retag.")
        decoder = self.decoder if schema is None else self.decoder.with_schema(load(schema))
        for sentence in sentences:
            if len(sentence) > decoder.limit:
                raise LimitError(
                    f"this sentence has {len(sentence):,} words, and the model takes at most "
                    f"{decoder.limit:,}. Split it; for running text, give --split-sentences.",
                    sentence.place,
                )
            if options.keep_heads and (fault := tree_fault(sentence.heads)):
                raise DeductionError(fault[1], sentence.place)
        reading = self.read(sentences, retag=options.retag)
        return Parsing(sentences, reading, decoder, self.tags, self.calibrations, options)


def _heads(trees: Sequence[Sentence]) -> list[int]:
    return [word.head or 0 for tree in trees for word in tree]
