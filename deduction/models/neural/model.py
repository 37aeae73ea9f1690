"""The trained parser."""

from collections.abc import Iterator, Sequence
from dataclasses import asdict
from typing import Any

import numpy as np
import torch
from torch import Tensor

from deduction.corpora import Sentence, Tokenizer
from deduction.models.chain import Restriction
from deduction.models.dependency import Calibration, Decoder, DependencyModel, Scores, TagSet
from deduction.models.neural.encoder import Encoder
from deduction.models.neural.network import Network, best_device
from deduction.models.storage import State

_SUBWORDS = 1024
"""In a batch of the encoder."""

_LABELLED_AT_ONCE = 64
_UNFITTED = Calibration(scale=1.0, posterior_scale=1.0, logistic=(1.0, 0.0, 0.0))
"""The CRF's own probabilities."""


class NeuralModel(DependencyModel):
    """A fine-tuned encoder. It reads only the forms of words, so given tags do not change a tree.

    `inner` are the relations that were seen under a word, and `outer` those under the root.
    """

    method = "neural"

    def __init__(
        self,
        tokenizer: Tokenizer,
        encoder: Encoder,
        decoder: Decoder,
        tags: Sequence[str],
        inner: Sequence[str],
        outer: Sequence[str],
    ) -> None:
        self.tokenizer, self._decoder, self._tags = tokenizer, decoder, list(tags)
        self._tag_set = TagSet(tags) if tags else None
        self.inner, self.outer, self.relations = list(inner), list(outer), sorted({*inner, *outer})
        self.network = Network(encoder, decoder.arities, len(self.relations), tags).eval()
        self.calibrations = (_UNFITTED, _UNFITTED)

    @property
    def decoder(self) -> Decoder:
        return self._decoder

    @property
    def tags(self) -> TagSet | None:
        return self._tag_set

    def read(self, sentences: list[Sentence], *, retag: bool = False) -> "_Reading":
        return _Reading(self, sentences, retag)

    def summary(self) -> dict[str, Any]:
        return super().summary() | {
            "encoder": self.network.encoder.name,
            "window": self.network.encoder.window,
            "parameters": sum(map(torch.numel, self.network.parameters())),
            "device": self.network.root.device.type,
        }

    def state(self) -> State:
        return {
            "tokenizer": self.tokenizer.to_json(),
            "encoder": self.network.encoder.state(),
            "decoder": self.decoder.state(),
            "tags": self._tags,
            "inner": self.inner,
            "outer": self.outer,
            "calibration": asdict(self.calibrations[0]),
            "weights": self.network.weights(),
        }

    @classmethod
    def restore(cls, state: State) -> "NeuralModel":
        """The inverse of `state`."""
        tokenizer, decoder = Tokenizer.from_json(state["tokenizer"]), Decoder.restore(state["decoder"])
        with torch.device("meta"):
            encoder = Encoder.restore(state["encoder"])
            model = cls(tokenizer, encoder, decoder, state["tags"], state["inner"], state["outer"])
        model.network.set_weights(state["weights"])
        model.network.to(best_device())
        model.calibrations = (Calibration(**state["calibration"]),) * 2
        return model


class _Reading:
    """The encoder runs once, and the vectors of the words are kept."""

    @torch.no_grad()
    def __init__(self, model: NeuralModel, sentences: list[Sentence], retag: bool) -> None:
        self._model, self._network, encoder = model, model.network, model.network.encoder
        subwords = encoder.subwords([sentence.forms for sentence in sentences])
        self._words: dict[int, Tensor] = {}
        for batch in encoder.batches(subwords, range(len(sentences)), _SUBWORDS):
            vectors = encoder([subwords[number] for number in batch])
            self._words.update(zip(batch, vectors.split([len(sentences[n]) for n in batch]), strict=True))
        self.sentences = model.tags.complete(sentences, self._tag, retag=retag) if model.tags else sentences

    @torch.no_grad()
    def scores(
        self, decoder: Decoder, given: Sequence[Sequence[int | None]] | None = None
    ) -> Iterator[Scores]:
        lengths = np.array(list(map(len, self.sentences)))
        for group in decoder.groups(lengths + 1):
            words = [self._words[number] for number in group.tolist()]
            inputs = self._network.scores(words, decoder.scored(lengths[group].max()))
            arrays = {name: tensor.numpy(force=True) for name, tensor in inputs.items()}
            scores = Scores(decoder.parser, group, lengths[group], arrays)
            yield scores if given is None else scores.keeping([given[number] for number in group])

    @torch.no_grad()
    def labels(self, numbers: Sequence[int], trees: Sequence[Sequence[int]]) -> list[list[str]]:
        relations, found = self._model.relations, list[list[str]]()
        allowed = np.array([np.isin(relations, own) for own in (self._model.outer, self._model.inner)])
        for start in range(0, len(trees), _LABELLED_AT_ONCE):
            part = slice(start, start + _LABELLED_AT_ONCE)
            scores = self._network.label_scores([self._words[n] for n in numbers[part]], trees[part])
            best = iter(_best_allowed(scores, allowed[np.concatenate(trees[part]).clip(max=1)]))
            found += [[relations[next(best)] for _ in tree] for tree in trees[part]]
        return found

    def _tag(self, numbers: list[int], restriction: Restriction) -> list[list[str]]:
        assert self._network.tags and self._model.tags
        (rows, masks), tags, found, start = restriction, self._model.tags.tags, [], 0
        for words in map(self._words.__getitem__, numbers):
            allowed = masks[rows[start : start + len(words)]]
            found.append([tags[best] for best in _best_allowed(self._network.tags(words), allowed)])
            start += len(words)
        return found


def _best_allowed(scores: Tensor, allowed: np.ndarray) -> list[int]:
    best: list[int] = np.where(allowed, scores.numpy(force=True), -np.inf).argmax(1).tolist()
    return best
