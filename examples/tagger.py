"""Train a small part-of-speech tagger whose last layer is the five clauses of runs.pl.

python examples/tagger.py TRAIN.conllu DEV.conllu [PASSES]
"""

import random
import sys
import zlib
from pathlib import Path

import torch
from torch.nn.utils.rnn import pad_sequence

import deduction

BUCKETS, BATCH = 2**16, 32


def features(form):
    """A word, its last letters and its shape, each hashed to a row of the embedding."""
    shape = (form[:1].isupper(), form.isdigit(), form.isalpha())
    parts = (form.lower(), form[-3:], form[-2:], shape)
    return [zlib.crc32(f"{kind} {part}".encode()) % BUCKETS for kind, part in enumerate(parts)]


class Tagger(torch.nn.Module):
    def __init__(self, tags, width=32):
        super().__init__()
        self.embedding = torch.nn.Embedding(BUCKETS, width)
        torch.nn.init.normal_(self.embedding.weight, std=0.01)
        self.window = torch.nn.Conv1d(width, tags, kernel_size=3, padding=1)
        self.change = torch.nn.Parameter(torch.zeros(tags, tags))
        self.stay = torch.nn.Parameter(torch.zeros(tags))
        self.layer = deduction.compile(Path(__file__).with_name("runs.pl"))

    def forward(self, sentences):
        """The distribution over the taggings of each sentence."""
        words = [torch.tensor([features(form) for form in sentence.forms]) for sentence in sentences]
        sizes = [len(own) for own in words]
        vectors = pad_sequence(self.embedding(torch.cat(words)).sum(1).tanh().split(sizes), batch_first=True)
        emission = self.window(vectors.transpose(1, 2)).transpose(1, 2)
        return self.layer(size=sizes, emission=emission, change=self.change, stay=self.stay)


def main(train_file, dev_file, passes=3):
    torch.manual_seed(0)
    train, dev = list(deduction.read_conllu(train_file)), list(deduction.read_conllu(dev_file))
    tags = sorted({word.upos for sentence in train for word in sentence})
    tagger = Tagger(len(tags))
    optimizer = torch.optim.Adam(tagger.parameters(), lr=0.01)
    for number in range(1, int(passes) + 1):
        random.Random(number).shuffle(train)
        for start in range(0, len(train), BATCH):
            batch = train[start : start + BATCH]
            gold = [[tags.index(word.upos) for word in sentence] for sentence in batch]
            optimizer.zero_grad()
            (-tagger(batch).log_prob(emission=gold).mean()).backward()
            optimizer.step()
        with torch.no_grad():
            best = tagger(dev).best["emission"].argmax(-1).tolist()
        pairs = zip(dev, best, strict=True)
        right = [
            word.upos == tags[tag]
            for sentence, row in pairs
            for word, tag in zip(sentence, row, strict=False)
        ]
        print(f"pass {number}: accuracy {100 * sum(right) / len(right):.1f}")


if __name__ == "__main__":
    if len(sys.argv) not in (3, 4):
        sys.exit(__doc__)
    main(*sys.argv[1:])
