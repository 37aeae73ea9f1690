"""The neural model's tables in docs/reference/accuracy.md. Scores are the official scorer's.

    python benchmarks/neural.py             what a training step costs, and the tree CRF's share of it
    python benchmarks/neural.py RUN...      train, and score on the development set with no gold tags

The development set plays no part in training: the last pass is scored.
"""

import argparse
import time

import numpy as np
import torch
from treebank import EWT_DEV, EWT_TRAIN, LATIN_DEV, LATIN_TRAIN, official, table

import deduction
from deduction.models.dependency import Decoder, read_treebank
from deduction.models.neural.learning import Learner
from deduction.models.neural.training import DEFAULT_ENCODER, untrained

SMALL = "sentence-transformers/all-MiniLM-L6-v2"
EWT, LATIN = (EWT_TRAIN, EWT_DEV), (LATIN_TRAIN, LATIN_DEV)
RUNS = {
    "first-order": (EWT, {"encoder": SMALL, "passes": 2}),
    "second-order": (EWT, {"encoder": SMALL, "passes": 2, "schema": "adjacent_head"}),
    "latin": (LATIN, {"encoder": DEFAULT_ENCODER, "passes": 8, "projective": False}),
}
STEPS = 8


def crf_seconds(crf, arities, trees):
    """The loss and its gradient, for a batch with random scores."""
    lengths = list(map(len, trees))
    shapes = {name: (len(trees), *[max(lengths) + 1] * arity) for name, arity in arities.items()}
    scores = {name: torch.randn(shape, requires_grad=True) for name, shape in shapes.items()}
    start = time.process_time()
    crf.loss(heads=trees, lengths=lengths, reduction="sum", **scores).backward()
    return time.process_time() - start


def step_seconds(learner, batch):
    start = time.process_time()
    learner.step(batch, 0.5)
    return time.process_time() - start


def steps():
    """The CRF's time lies in the few longest sentences, so it is taken on every batch of a pass."""
    torch.set_num_threads(1)
    trees = list(deduction.read_conllu(EWT_TRAIN))
    yield "Trees", "Words/s", "A step, ms", "The tree CRF, ms", "Share"
    for schema, projective in ("split_head", True), ("adjacent_head", True), ("split_head", False):
        decoder = Decoder(deduction.load(schema), projective=projective)
        gold = read_treebank(trees, None, decoder, lift=True, encoding=None, on_error=None)
        learner = Learner(untrained(gold, SMALL), gold, rate=1e-4, size=512)
        batches = sorted(learner.batches(np.random.default_rng(0)), key=len)
        sample = [batches[(2 * at + 1) * len(batches) // (2 * STEPS)] for at in range(STEPS)]
        # The first run of a batch compiles kernels, ours and PyTorch's.
        step = np.mean([min(step_seconds(learner, batch) for _ in range(2)) for batch in sample])
        heads = [[gold.heads[at] for at in batch] for batch in batches]
        crf = np.mean(
            [min(crf_seconds(learner.crf, decoder.arities, own) for _ in range(2)) for own in heads]
        )
        name, words = f"`{schema}`" if projective else "Spanning trees", sum(map(len, trees)) / len(batches)
        yield name, f"{words / step:,.0f}", f"{1e3 * step:.0f}", f"{1e3 * crf:.1f}", f"{crf / step:.1%}"


def trained(names, passes):
    yield "Run", "Passes", "Threads", "CPU minutes", "Wall minutes", "UAS", "LAS", "UPOS"
    for name in names:
        (treebank, dev), options = RUNS[name]
        options = options | {"passes": passes or options["passes"]}
        cpu, wall = time.process_time(), time.perf_counter()
        model = deduction.train(treebank, method="neural", **options)
        minutes = [
            f"{seconds / 60:.1f}" for seconds in (time.process_time() - cpu, time.perf_counter() - wall)
        ]
        scores = official(dev, model.parse(list(deduction.read_conllu(dev)), retag=True))
        yield f"`{name}`", str(options["passes"]), str(torch.get_num_threads()), *minutes, *scores


def main():
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawTextHelpFormatter)
    parser.add_argument("runs", nargs="*", metavar="RUN", help=", ".join(RUNS))
    parser.add_argument("--passes", type=int, help="in place of the run's own")
    arguments = parser.parse_args()
    if unknown := set(arguments.runs) - set(RUNS):
        parser.error(f"there is no run {unknown.pop()}")
    table(*(trained(arguments.runs, arguments.passes) if arguments.runs else steps()))


if __name__ == "__main__":
    main()
