"""Train a small biaffine scorer with a tree CRF loss.

python examples/neural_scorer.py TRAIN.conllu DEV.conllu [PASSES]
"""

import sys
from collections import Counter

import torch
from torch import nn
from torch.nn.utils.rnn import pack_padded_sequence, pad_packed_sequence, pad_sequence

import deduction
from deduction.torch import TreeCRF

PADDING, UNKNOWN, ROOT = range(3)


class Scorer(nn.Module):
    def __init__(self, symbols, width=64):
        super().__init__()
        self.embed = nn.Embedding(symbols, width)
        self.encode = nn.LSTM(2 * width, width, batch_first=True, bidirectional=True)
        self.as_head, self.as_dependent = nn.Linear(2 * width, width), nn.Linear(2 * width, width)
        self.between = nn.Linear(width, width)

    def forward(self, tokens, lengths):
        """arc[sentence, head, dependent], where position 0 is the root."""
        packed = pack_padded_sequence(self.embed(tokens).flatten(2), lengths + 1, True, enforce_sorted=False)
        states, _ = pad_packed_sequence(self.encode(packed)[0], batch_first=True)
        return self.as_head(states).relu() @ self.between(self.as_dependent(states).relu()).transpose(1, 2)


def symbols_of(word):
    return word.form.lower(), word.upos


def batches(sentences, index, size=32):
    ordered = sorted((sentence.words for sentence in sentences), key=len)
    for start in range(0, len(ordered), size):
        part = ordered[start : start + size]
        rows = [[[ROOT, ROOT]] + [[index.get(s, UNKNOWN) for s in symbols_of(w)] for w in ws] for ws in part]
        tokens = pad_sequence([torch.tensor(row) for row in rows], True, PADDING)
        heads = pad_sequence([torch.tensor([word.head for word in words]) for words in part], True, -1)
        yield tokens, torch.tensor([len(words) for words in part]), heads


def main(train_path, dev_path, passes=3):
    torch.manual_seed(0)
    train, dev = list(deduction.read_conllu(train_path)), list(deduction.read_conllu(dev_path))
    counts = Counter(symbol for sentence in train for word in sentence.words for symbol in symbols_of(word))
    index = {symbol: at for at, symbol in enumerate((s for s in counts if counts[s] > 1), ROOT + 1)}
    train, dev = list(batches(train, index)), list(batches(dev, index))
    scorer, crf = Scorer(ROOT + 1 + len(index)), TreeCRF("split_head")
    optimiser = torch.optim.Adam(scorer.parameters(), lr=5e-3)
    for number in range(1, int(passes) + 1):
        for at in torch.randperm(len(train)):
            tokens, lengths, heads = train[at]
            optimiser.zero_grad()
            # A gold tree with crossing arcs is not among the schema's, and is skipped.
            crf.loss(scorer(tokens, lengths), heads, lengths, zero_infinity=True).backward()
            optimiser.step()
        with torch.no_grad():
            right = [
                (crf.decode(scorer(t, lengths), lengths) == heads)[heads >= 0] for t, lengths, heads in dev
            ]
        print(f"pass {number}: UAS {100 * torch.cat(right).float().mean():.1f}")


if __name__ == "__main__":
    if len(sys.argv) not in (3, 4):
        sys.exit(__doc__)
    try:
        main(*sys.argv[1:])
    except deduction.DeductionError as error:
        sys.exit(str(error))
