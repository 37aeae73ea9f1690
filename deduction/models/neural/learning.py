"""The loss on a batch of gold trees, and the steps of the optimiser."""

from collections.abc import Sequence
from itertools import compress
from typing import Any

import numpy as np
import torch
from torch import Tensor
from torch.nn.functional import cross_entropy

from deduction.base.errors import DeductionError
from deduction.models.dependency import Treebank, joint_tag
from deduction.models.neural.model import NeuralModel
from deduction.models.neural.network import mixed_precision
from deduction.models.storage import State
from deduction.torch import TreeCRF

_FEWEST_STEPS = 16
"""In a pass. A tiny treebank gets smaller batches, or it would learn nothing in the usual passes."""

_NEW_LAYERS_RATE = 2e-3
_WARM_UP = 0.08
"""The share of training in which the learning rates rise. They then fall to zero."""


class Learner:
    """Trains a model in place. `rate` is the transformer's learning rate; a batch has `size` subwords."""

    def __init__(self, model: NeuralModel, gold: Treebank, rate: float, size: int) -> None:
        self._network, self._heads, decoder = model.network, gold.heads, model.decoder
        self._device = self._network.root.device
        self.crf = TreeCRF(decoder.schema, decoder.single_root, threads=1, projective=decoder.projective)
        self._inputs = list(decoder.arities)
        trees = list(compress(gold.trees, gold.derived))
        self._subwords = self._network.encoder.subwords([tree.forms for tree in trees])
        self._size = min(size, sum(len(own.ids) for own in self._subwords) // _FEWEST_STEPS)
        self._labels = _numbered(gold.labels, model.relations)
        tags = [list(map(joint_tag, tree)) for tree in trees]
        self._tags = _numbered(tags, model.tags.tags) if model.tags else []
        self._trained = {name: own for name, own in self._network.named_parameters() if own.requires_grad}
        pretrained = set(self._network.encoder.transformer.parameters())
        groups: list[dict[str, Any]] = [
            {"params": [own for own in self._trained.values() if own in pretrained], "peak": rate},
            {
                "params": [own for own in self._trained.values() if own not in pretrained],
                "peak": _NEW_LAYERS_RATE,
            },
        ]
        self._optimiser = torch.optim.Adam(groups, betas=(0.9, 0.98), fused=True)

    def batches(self, random: np.random.Generator) -> list[list[int]]:
        """The numbers of the trees, for one pass. A batch's sentences are alike in length."""
        order = random.permutation(len(self._subwords)).tolist()
        batches = list(self._network.encoder.batches(self._subwords, order, self._size))
        return [batches[at] for at in random.permutation(len(batches))]

    def step(self, batch: Sequence[int], done: float) -> float:
        """Learn from a batch, when the share `done` of training is over. Returns the loss for each word."""
        for group in self._optimiser.param_groups:
            group["lr"] = group["peak"] * min(done / _WARM_UP, (1 - done) / (1 - _WARM_UP))
        self._network.train()
        loss = self._loss(batch)
        self._optimiser.zero_grad()
        loss.backward()  # type: ignore[no-untyped-call]
        torch.nn.utils.clip_grad_norm_(self._trained.values(), 1.0, foreach=True)
        self._optimiser.step()
        self._network.eval()
        return loss.item()

    def state(self) -> State:
        """The optimiser's state, by the name of each parameter."""
        return {
            name: {key: value.numpy(force=True) for key, value in self._optimiser.state[parameter].items()}
            for name, parameter in self._trained.items()
            if parameter in self._optimiser.state
        }

    def restore(self, state: State) -> None:
        """The inverse of `state`."""
        for name, arrays in state.items():
            parameter = self._trained[name]
            self._optimiser.state[parameter] = {
                key: torch.from_numpy(array.reshape(() if key == "step" else parameter.shape)).to(
                    self._device
                )
                for key, array in arrays.items()
            }

    def _loss(self, batch: Sequence[int]) -> Tensor:
        network, trees = self._network, [self._heads[number] for number in batch]
        lengths = list(map(len, trees))
        with mixed_precision(self._device):
            words = network.dropout(network.encoder([self._subwords[number] for number in batch]))
            sentences = words.split(lengths)
            inputs: dict[str, Any] = network.scores(sentences, self._inputs)
            choices = [(network.label_scores(sentences, trees), self._labels)]
            if network.tags:
                choices.append((network.tags(words), self._tags))
        if not inputs["arc"].sum().isfinite():
            raise DeductionError("Training has diverged: the scores overflow. Give a lower learning rate.")
        loss = self.crf.loss(inputs.pop("arc"), trees, lengths, reduction="sum", **inputs)
        for scores, answers in choices:
            right = torch.tensor([own for number in batch for own in answers[number]], device=self._device)
            loss = loss + cross_entropy(scores, right, reduction="sum")
        return loss / len(words)


def _numbered(rows: Sequence[Sequence[str]], names: Sequence[str]) -> list[list[int]]:
    numbers = {name: number for number, name in enumerate(names)}
    return [[numbers[name] for name in row] for row in rows]
