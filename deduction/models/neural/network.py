"""Scores from the vectors of words: for each input of a schema, for labels and for tags."""

from collections.abc import Iterable, Mapping, Sequence
from contextlib import AbstractContextManager
from typing import Any

import numpy as np
import torch
from numpy.typing import NDArray
from torch import Tensor, nn

from deduction.llvm.jit import host
from deduction.models.neural.encoder import Dropout, Encoder
from deduction.native import available_threads

Weights = dict[str, NDArray[Any]]

_ARC_WIDTH = 256
_LABEL_WIDTH = 96
_RANK = 64
_DROPOUT = 0.15
_DISTANCES = (1, 2, 3, 4, 5, 6, 8, 11, 15, 21, 31)
"""Where each class of distances starts."""


def best_device() -> torch.device:
    """A GPU if PyTorch has one. On the CPU, PyTorch is held to the threads that this process may use."""
    if torch.cuda.is_available():
        return torch.device("cuda")
    if torch.backends.mps.is_available():
        return torch.device("mps")
    if torch.get_num_threads() > available_threads():
        torch.set_num_threads(available_threads())
    return torch.device("cpu")


def mixed_precision(device: torch.device) -> AbstractContextManager[Any]:
    """Matrix products in bfloat16, if the device has instructions for that."""
    if device.type == "cuda":
        return torch.autocast("cuda", torch.bfloat16, torch.cuda.is_bf16_supported(including_emulation=False))
    return torch.autocast("cpu", torch.bfloat16, device.type == "cpu" and "+avx512bf16" in host().features)


def _role(width: int, narrow: int) -> nn.Module:
    return nn.Sequential(nn.Linear(width, narrow), nn.LeakyReLU(0.1), Dropout(_DROPOUT))


class Arcs(nn.Module):
    """Biaffine scores (Dozat and Manning 2017), and what either word makes of the distance between them."""

    def __init__(self, width: int) -> None:
        super().__init__()
        self.head, self.dependent = _role(width, _ARC_WIDTH), _role(width, _ARC_WIDTH)
        self.between = nn.Linear(_ARC_WIDTH, _ARC_WIDTH)
        self.reach = nn.ModuleList(nn.Linear(_ARC_WIDTH, 2 * len(_DISTANCES) + 1) for _ in range(2))
        nn.init.zeros_(self.between.weight)

    def forward(self, words: Tensor) -> Tensor:
        """From [batch, side, width] to [batch, head, dependent]."""
        heads, dependents = self.head(words), self.dependent(words)
        positions = torch.arange(words.shape[1], device=words.device)
        offsets = positions - positions[:, None]
        starts = torch.tensor(_DISTANCES, device=words.device)
        classes = offsets.sign() * torch.bucketize(offsets.abs(), starts, right=True) + len(_DISTANCES)
        # No word heads itself, so the class of the distance 0 is free to stand for the root.
        classes[0] = len(_DISTANCES)
        classes = classes.expand(len(words), -1, -1)
        scores: Tensor = (heads @ self.between(dependents).mT).float()
        scores = scores + self.reach[0](heads).float().gather(2, classes)
        return scores + self.reach[1](dependents).float().mT.gather(1, classes)  # type: ignore[no-any-return]


class Factor(nn.Module):
    """A low-rank score for any input whose arguments are words: a sum of products, one term a word."""

    def __init__(self, width: int, arity: int) -> None:
        super().__init__()
        self.arity = arity
        self.roles = nn.Linear(width, arity * _RANK)

    def forward(self, words: Tensor) -> Tensor:
        """From [batch, side, width] to [batch, side, ..., side]."""
        *others, last = self.roles(words).tanh().chunk(self.arity, dim=2)
        product = last.new_full((len(words), 1, _RANK), _RANK**-0.5)
        for role in others:
            product = (product[:, :, None] * role[:, None]).flatten(1, 2)
        scores: Tensor = (product @ last.mT).float()
        return scores.view(len(words), *[words.shape[1]] * self.arity)


class Labels(nn.Module):
    """Biaffine scores for the labels of given arcs."""

    def __init__(self, width: int, count: int) -> None:
        super().__init__()
        self.head, self.dependent = _role(width, _LABEL_WIDTH), _role(width, _LABEL_WIDTH)
        self.between = nn.Linear(_LABEL_WIDTH, count * _LABEL_WIDTH)
        self.alone = nn.Linear(_LABEL_WIDTH, count)
        nn.init.zeros_(self.between.weight)

    def forward(self, heads: Tensor, dependents: Tensor) -> Tensor:
        """From two of [arcs, width] to [arcs, labels]."""
        heads, dependents = self.head(heads), self.dependent(dependents)
        wanted = self.between(dependents).view(len(heads), -1, _LABEL_WIDTH)
        scores: Tensor = (wanted @ heads[:, :, None])[:, :, 0].float() + self.alone(dependents)
        return scores


class Tags(nn.Module):
    """A tag's score is the sum of those of its UPOS, its XPOS and each of its features."""

    def __init__(self, width: int, tags: Sequence[str]) -> None:
        super().__init__()
        numbers: dict[tuple[int, str], int] = {}
        own = [[numbers.setdefault(part, len(numbers)) for part in _parts(tag)] for tag in tags]
        self.parts = nn.Linear(width, len(numbers))
        self.bias = nn.Parameter(torch.zeros(len(tags)))
        made_of = np.zeros((len(numbers), len(tags)), np.float32)
        for column, rows in enumerate(own):
            made_of[rows, column] = 1
        self._made_of = torch.from_numpy(made_of)

    def forward(self, words: Tensor) -> Tensor:
        """From [words, width] to [words, tags]."""
        scores: Tensor = (self.parts(words) @ self._made_of.to(words.device)).float() + self.bias
        return scores


def _parts(tag: str) -> list[tuple[int, str]]:
    return [(column, part) for column, text in enumerate(tag.split("\t")) for part in text.split("|")]


class Network(nn.Module):
    """An encoder, and the layers that score its vectors. `arities` are those of the schema's inputs."""

    def __init__(
        self, encoder: Encoder, arities: Mapping[str, int], labels: int, tags: Sequence[str]
    ) -> None:
        super().__init__()
        self.encoder, width = encoder, encoder.width
        self.dropout = Dropout(_DROPOUT)
        self.root = nn.Parameter(torch.randn(1, width))
        self.labels = Labels(width, labels)
        self.tags = Tags(width, tags) if tags else None
        # An input may have any name, and an attribute of a module may not.
        self._names = list(arities)
        self.inputs = nn.ModuleList(
            Arcs(width) if name == "arc" else Factor(width, arity) for name, arity in arities.items()
        )

    def scores(self, sentences: Sequence[Tensor], names: Iterable[str]) -> dict[str, Tensor]:
        """These inputs of the schema, for a batch of sentences, each given as the vectors of its words."""
        words = nn.utils.rnn.pad_sequence(list(sentences), batch_first=True)
        words = torch.cat([self.root.expand(len(words), -1, -1), words], dim=1)
        return {name: self.inputs[self._names.index(name)](words) for name in names}

    def label_scores(self, sentences: Sequence[Tensor], trees: Sequence[Sequence[int]]) -> Tensor:
        """For the arcs of a tree over each sentence: [words, labels]."""
        words, rows, start = torch.cat([self.root, *sentences]), list[int](), 0
        for tree in trees:
            rows += [start + head if head else 0 for head in tree]
            start += len(tree)
        scores: Tensor = self.labels(
            words.index_select(0, torch.tensor(rows, device=words.device)), words[1:]
        )
        return scores

    def weights(self, *, trained_only: bool = False, halved: bool = True) -> Weights:
        """Copies of the parameters, in float16 if they are `halved`, and of the buffers."""
        kind = torch.float16 if halved else torch.float32
        chosen = {
            name: parameter.detach().to("cpu", kind, copy=True).numpy()
            for name, parameter in self.named_parameters()
            if parameter.requires_grad or not trained_only
        }
        return chosen | {name: buffer.numpy(force=True).copy() for name, buffer in self.named_buffers()}

    @torch.no_grad()
    def set_weights(self, weights: Weights) -> None:
        """Overwrite the parameters and buffers that are named. One on the device "meta" comes to the CPU."""
        tensors = dict([*self.named_parameters(), *self.named_buffers()])
        for name, array in weights.items():
            old = tensors[name]
            new = torch.from_numpy(array.reshape(old.shape))
            if not old.is_meta:
                old.copy_(new)
                continue
            if isinstance(old, nn.Parameter):
                new = nn.Parameter(new.float(), old.requires_grad)
            # Swapping, unlike assigning, keeps a parameter shared among the modules that share it.
            torch.utils.swap_tensors(old, new)  # type: ignore[no-untyped-call]
        if any(tensor.is_meta for tensor in tensors.values()):
            raise ValueError("some weights are missing")
