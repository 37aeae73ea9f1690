"""A vector for each word: the mean over its subwords of a learned mixture of a transformer's layers."""

import zlib
from collections.abc import Iterator, Sequence
from itertools import chain, pairwise
from typing import NamedTuple

import numpy as np
import torch
from tokenizers import Tokenizer
from torch import Tensor, nn

from deduction.base.errors import DeductionError
from deduction.models.neural.pretrained import Pretrained, blank_transformer, settings_of
from deduction.models.storage import State

_WORD_EDGE = 12
"""Of a very long word, such as a URL, so many subwords are read at each end."""

_SUBWORDS_AT_ONCE = 4096


class Subwords(NamedTuple):
    """The subwords of a sentence, and how many of them each word has."""

    ids: list[int]
    counts: list[int]


class Window(NamedTuple):
    """The transformer reads the subwords `read`, and the vectors of those in `kept` are taken from there."""

    read: range
    kept: range


def windows(length: int, room: int) -> list[Window]:
    """Windows that overlap by half. Each subword is kept from the one in which it has most context."""
    starts = [*range(0, length - room, max(room // 2, 1)), max(length - room, 0)]
    bounds = [0, *((left + room + right) // 2 for left, right in pairwise(starts)), length]
    return [
        Window(range(start, min(start + room, length)), range(bounds[at], bounds[at + 1]))
        for at, start in enumerate(starts)
    ]


class Dropout(nn.Module):
    """As `nn.Dropout`, which on a CPU takes a seventh of a step. This draws one byte for each value."""

    def __init__(self, p: float) -> None:
        super().__init__()
        self.p = p

    def forward(self, values: Tensor) -> Tensor:
        if not self.training or not self.p or values.device.type != "cpu":
            return nn.functional.dropout(values, self.p, self.training)
        noise = torch.empty(values.numel() // 8 + 1, dtype=torch.int64).random_(-(2**63), None)
        dropped = min(round(256 * self.p), 255)
        kept = noise.view(torch.uint8)[: values.numel()].view(values.shape) >= dropped
        return values * (kept.view(torch.uint8).to(values.dtype) * (256 / (256 - dropped)))


class Encoder(nn.Module):
    """`width` is the length of a word's vector."""

    def __init__(self, pretrained: Pretrained) -> None:
        super().__init__()
        self.name, self.transformer, self._tokenizer, self.window = pretrained
        config = self.transformer.config
        self.width: int = config.hidden_size
        self.layers: int = config.num_hidden_layers
        self.mixture = nn.Parameter(torch.zeros(self.layers))
        # A treebank has few of the subwords. Frozen, they stay comparable with the rest, and cost no time.
        self.transformer.get_input_embeddings().requires_grad_(False)
        for module in list(self.transformer.modules()):
            for name, child in module.named_children():
                if type(child) is nn.Dropout:
                    setattr(module, name, Dropout(child.p))
        self._tokenizer.no_truncation()
        self._tokenizer.no_padding()
        # The word "[SEP]" is text like any other.
        self._tokenizer.encode_special_tokens = True
        framed = self._tokenizer.encode("a")
        first, last = framed.special_tokens_mask.index(0), framed.special_tokens_mask[::-1].index(0)
        self._before, self._after = framed.ids[:first], framed.ids[len(framed.ids) - last :]
        self._room = self.window - first - last
        self._padding = getattr(config, "pad_token_id", None) or 0
        self._invisible = self._tokenizer.encode(" _", add_special_tokens=False).ids or [self._padding]
        if self._room < 1:
            raise ValueError("the window has no room for a word")

    def subwords(self, sentences: Sequence[Sequence[str]]) -> list[Subwords]:
        """Split the words of each sentence. Every word gets at least one subword."""
        split = {}
        for form in set(chain.from_iterable(sentences)):
            # Byte-level tokenizers know the start of a word by the space before it.
            text = " " + form.encode(errors="replace").decode()
            ids = self._tokenizer.encode(text, add_special_tokens=False).ids or self._invisible
            split[form] = ids if len(ids) <= 2 * _WORD_EDGE else ids[:_WORD_EDGE] + ids[-_WORD_EDGE:]
        return [
            Subwords([own for form in forms for own in split[form]], [len(split[form]) for form in forms])
            for forms in sentences
        ]

    def batches(self, sentences: Sequence[Subwords], order: Sequence[int], size: int) -> Iterator[list[int]]:
        """The numbers in `order`, by length, in batches of at most `size` subwords with their padding."""
        batch: list[int] = []
        frame = self.window - self._room
        for number in sorted(order, key=lambda number: len(sentences[number].ids)):
            if batch and (len(batch) + 1) * (len(sentences[number].ids) + frame) > size:
                yield batch
                batch = []
            batch.append(number)
        yield batch

    def forward(self, sentences: Sequence[Subwords]) -> Tensor:
        """The vectors of all the words, one sentence after another: [words, width]."""
        rows = [
            (sentence.ids[read.start : read.stop], range(kept.start - read.start, kept.stop - read.start))
            for sentence in sentences
            for read, kept in windows(len(sentence.ids), self._room)
        ]
        at_once = max(_SUBWORDS_AT_ONCE // max(len(ids) for ids, _ in rows), 1)
        vectors = torch.cat([self._read(rows[at : at + at_once]) for at in range(0, len(rows), at_once)])
        counts = torch.tensor([count for own in sentences for count in own.counts], device=vectors.device)
        sums = vectors.new_zeros(len(counts), self.width).index_add(
            0, torch.repeat_interleave(counts), vectors
        )
        return nn.functional.layer_norm(sums, [self.width])

    def _read(self, rows: Sequence[tuple[list[int], range]]) -> Tensor:
        """The vectors of the subwords that are kept from each window."""
        framed = [self._before + ids + self._after for ids, _ in rows]
        longest, device = max(map(len, framed)), self.mixture.device
        ids = torch.tensor([row + [self._padding] * (longest - len(row)) for row in framed], device=device)
        mask = torch.tensor([[1] * len(row) + [0] * (longest - len(row)) for row in framed], device=device)
        output = self.transformer(
            input_ids=ids, attention_mask=mask, output_hidden_states=True, return_dict=True
        )
        layers = output.hidden_states[-self.layers :]
        mixed = sum(
            share * nn.functional.layer_norm(layer.float(), [self.width])
            for share, layer in zip(self.mixture.softmax(0), layers, strict=True)
        )
        places = [row * longest + len(self._before) + at for row, (_, kept) in enumerate(rows) for at in kept]
        return torch.as_tensor(mixed).flatten(0, 1).index_select(0, torch.tensor(places, device=device))

    def state(self) -> State:
        """All but the weights, for a model file."""
        tokenizer = np.frombuffer(zlib.compress(self._tokenizer.to_str().encode(), 1), np.uint8)
        settings = settings_of(self.transformer)
        return {"name": self.name, "settings": settings, "tokenizer": tokenizer, "window": self.window}

    @classmethod
    def restore(cls, state: State) -> "Encoder":
        """The inverse of `state`."""
        try:
            tokenizer = Tokenizer.from_buffer(zlib.decompress(state["tokenizer"]))
            transformer = blank_transformer(state["settings"])
        except DeductionError:
            raise
        except Exception as error:  # The libraries raise errors of many kinds, and plain Exception too.
            raise ValueError("this is not an encoder") from error
        return cls(Pretrained(str(state["name"]), transformer, tokenizer, int(state["window"])))
