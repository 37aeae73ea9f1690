"""Spanning trees against SuPar's, at the lengths of EWT dev: one thread, float32, a single root.

    python benchmarks/spanning.py

Needs `pip install --no-deps supar==1.1.4`. Both get the same batches, of sentences sorted by length.
"""

import time

import numpy as np
import torch
from treebank import EWT_DEV, table
from trees import import_supar

import deduction

SUPAR = import_supar()
PARSER = deduction.Parser(projective=False, threads=1)


def batches(trees, size, bonus):
    """Standard normal scores, with a bonus on the gold arcs."""
    random, trees = np.random.default_rng(0), sorted(trees, key=len)
    for start in range(0, len(trees), size):
        part = trees[start : start + size]
        arc = random.standard_normal((len(part), len(part[-1]) + 1, len(part[-1]) + 1), np.float32)
        for own, tree in zip(arc, part, strict=True):
            own[tree.heads, range(1, len(tree) + 1)] += bonus
        yield arc, np.array(list(map(len, part)))


def supar(arc, lengths, quantity):
    scores = torch.from_numpy(arc).mT.clone().requires_grad_(quantity == "marginals")
    return getattr(SUPAR.MatrixTree(scores, torch.from_numpy(lengths)), quantity).detach().numpy()


def timed(function, inputs, repeats):
    best = np.inf
    for _ in range(repeats):
        start = time.process_time()
        results = [function(*own) for own in inputs]
        best = min(best, time.process_time() - start)
    return best, results


def rows(trees):
    yield "Work", "Scores", "Batch", "Sentences/s", "SuPar", "Ratio"
    for name, bonus in ("random", 0), ("gold arcs favoured", 4):
        inputs = list(batches(trees, 32, bonus))
        ours, found = timed(lambda arc, lengths: PARSER.parse(arc, lengths).heads, inputs, 9)
        theirs, expected = timed(lambda *batch: supar(*batch, "argmax"), inputs, 2)
        for heads, other in zip(found, expected, strict=True):
            np.testing.assert_array_equal(heads[heads >= 0], other[:, 1:][heads >= 0])
        yield "Best tree", name, "32", *rates(len(trees), ours, theirs)
    for size in 32, 128:
        inputs = list(batches(trees, size, 0))
        ours, found = timed(lambda arc, lengths: PARSER.parse(arc, lengths).marginals, inputs, 9)
        theirs, expected = timed(lambda *batch: supar(*batch, "marginals"), inputs, 9)
        for marginals, other in zip(found, expected, strict=True):
            np.testing.assert_allclose(marginals, other.swapaxes(1, 2), atol=1e-4)
        yield "Marginals", "random", str(size), *rates(len(trees), ours, theirs)


def rates(count, ours, theirs):
    return f"{count / ours:,.0f}", f"{count / theirs:,.0f}", f"{theirs / ours:.1f}×"


if __name__ == "__main__":
    if not SUPAR:
        raise SystemExit(__doc__)
    table(*rows(list(deduction.read_conllu(EWT_DEV))))
