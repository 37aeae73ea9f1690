"""The generated decoders against hand-written C and SuPar, and Johnson's three schemata against each other.

    python benchmarks/trees.py [--treebank FILE.conllu] [--plot FILE.svg] [--only PART]

Needs a C compiler. The rows for SuPar need `pip install --no-deps supar==1.1.4`.
"""

import argparse
import ctypes
import importlib.util
import os
import subprocess
import sys
import tempfile
import time
from pathlib import Path

import numpy as np

import deduction
from deduction.llvm.jit import host

HERE = Path(__file__).resolve().parent
DATA = Path(os.environ.get("DEDUCTION_DATA", HERE.parent.parent / "shared" / "data"))
JOHNSON = {"naive": ("O(n⁵)", 45.4), "split_head_quartic": ("O(n⁴)", 406.2), "split_head": ("O(n³)", 3580.0)}
RANDOM = np.random.default_rng(0)

START_UP = """
import time, numpy, deduction
arc, start = numpy.zeros((64, 26, 26), numpy.float32), time.perf_counter()
Parser, imported = deduction.Parser, time.perf_counter()
Parser("split_head", threads=1).parse(arc).heads
print(time.perf_counter() - imported, imported - start)
"""


def seconds(*calls, repeats=15, clock=time.process_time):
    """The least time of each call. They take turns, so that a busy moment hits all alike."""
    times = np.empty((repeats + 1, len(calls)))
    for row in times:
        for column, call in enumerate(calls):
            start = clock()
            call()
            row[column] = clock() - start
    return times[1:].min(axis=0)


def scores(lengths, rank=2):
    return [RANDOM.standard_normal((n + 1,) * rank, np.float32) for n in lengths]


def padded(arrays):
    side = max(map(len, arrays))
    return np.stack([np.pad(array, (0, side - len(array))) for array in arrays])


def row(*cells):
    print(f"| {' | '.join(map(str, cells))} |", flush=True)


def against_c(library, work, lengths):
    arcs, parser = scores(lengths), deduction.Parser("split_head", threads=1)
    batch, flat = padded(arcs), np.concatenate([arc.ravel() for arc in arcs])
    sizes, heads = lengths.astype(np.int32), np.empty(lengths.sum(), np.int32)
    values = np.empty(len(lengths), np.float32)
    arguments = [flat.ctypes, sizes.ctypes, len(lengths), int(lengths.max()), heads.ctypes, values.ctypes]
    theirs, *ours = seconds(
        lambda: library.best_scalar(*arguments),
        lambda: parser.parse(batch, lengths).heads,
        lambda: parser.parse(arcs).heads,
    )
    np.testing.assert_allclose(parser.parse(arcs).score, values, rtol=1e-4, atol=1e-4)
    for form, own in zip(("padded", "as a list"), ours, strict=True):
        measured = f"{len(lengths) / own:,.0f}/s, {theirs / own:.1f}×"
        row(f"best tree, {work}, {form}", f"eisner.c, {len(lengths) / theirs:,.0f}/s", measured)


def all_against_c(lengths):
    with tempfile.TemporaryDirectory() as folder:
        built = f"{folder}/eisner.so"
        subprocess.run(
            ["cc", "-O3", "-march=native", "-shared", "-fPIC", HERE / "eisner.c", "-o", built], check=True
        )
        library = ctypes.CDLL(built)
        against_c(library, "1,024 × 40 words", np.full(1024, 40))
        against_c(library, "treebank lengths", lengths)


def import_supar():
    """Its structures alone: `supar` and `supar.utils` themselves import much that these do not need."""
    if importlib.util.find_spec("supar") is None or importlib.util.find_spec("torch") is None:
        return None
    for name in ("supar", "supar.utils"):
        sys.modules[name] = importlib.util.module_from_spec(importlib.util.find_spec(name))
    importlib.import_module("torch").set_num_threads(1)
    return importlib.import_module("supar.structs")


def supar_seconds(call, lengths, ranks):
    """At its best batch size, on sentences that are already sorted and padded."""
    import torch

    def timed(size):
        parts = np.array_split(np.sort(lengths), -(-len(lengths) // size))
        batches = [([torch.randn(len(p), *[p.max() + 1] * r) for r in ranks], torch.tensor(p)) for p in parts]
        start = time.process_time()
        for tensors, lens in batches:
            call(tensors, lens)
        return time.process_time() - start, size

    best = min(map(timed, (16, 32, 64, 128, 256)))
    return min(best, timed(best[1]), timed(best[1]))


def check_against_supar(supar, first, second):
    """Both sides compute the same thing, under the conversion that docs/guides/torch.md gives."""
    import torch

    s, sib, lens = torch.randn(8, 13, 13), torch.randn(8, 13, 13, 13), torch.arange(5, 13)
    arc = s.transpose(1, 2).numpy()
    sibling = sib.permute(0, 2, 3, 1).masked_fill(torch.eye(13, dtype=torch.bool)[:, :, None], 0).numpy()
    marginals = supar.DependencyCRF(s, lens).marginals.detach().transpose(1, 2)
    np.testing.assert_allclose(first.parse(arc, lens).marginals, marginals, atol=1e-4)
    heads = supar.Dependency2oCRF([s, sib], lens).argmax[:, 1:]
    np.testing.assert_array_equal(second.parse(arc, lens, sibling=sibling).heads.clip(0), heads)


def against_supar(lengths):
    supar, arcs, siblings = import_supar(), scores(lengths), scores(lengths, 3)
    first, second = deduction.Parser("split_head", threads=1), deduction.Parser("adjacent_head", threads=1)
    if supar:
        check_against_supar(supar, first, second)
    marginals, best = seconds(
        lambda: first.parse(arcs).marginals, lambda: second.parse(arcs, sibling=siblings).heads, repeats=7
    )
    for work, own, call, ranks in (
        ("marginals", marginals, lambda s, lens: supar.DependencyCRF(s[0], lens).marginals, [2]),
        ("second-order best tree", best, lambda s, lens: supar.Dependency2oCRF(s, lens).argmax, [2, 3]),
    ):
        against, measured = "SuPar is not installed", f"{len(lengths) / own:,.0f}/s"
        if supar:
            theirs, size = supar_seconds(call, lengths, ranks)
            against = f"SuPar in batches of {size}, {len(lengths) / theirs:,.0f}/s"
            measured += f", {theirs / own:.0f}×"
        row(f"{work}, treebank lengths", against, measured)


def overheads():
    one, two = deduction.Parser("split_head", threads=1), deduction.Parser("split_head", threads=2)
    arcs, batch = scores([25] * 500), np.stack(scores([40] * 4096))
    (single,) = seconds(lambda: [one.parse(arc).heads for arc in arcs])
    row("one sentence of 25 words a call", "", f"{single / len(arcs) * 1e6:.0f} µs")
    alone, shared = seconds(
        lambda: one.parse(batch).heads, lambda: two.parse(batch).heads, clock=time.perf_counter
    )
    row("two threads, 4,096 × 40 words", "one thread", f"{alone / shared:.2f}×")
    with tempfile.TemporaryDirectory() as cache:
        command, environment = [sys.executable, "-c", START_UP], {**os.environ, "DEDUCTION_CACHE": cache}
        runs = [[*map(float, subprocess.check_output(command, env=environment).split())] for _ in range(4)]
    loading, importing = np.min(runs[1:], axis=0)
    row("first compile, in a new process", "", f"{runs[0][0]:.2f} s")
    row("load from the cache, in a new process", "", f"{loading:.3f} s, after {importing:.3f} s of imports")


def rate(parser, lengths):
    arcs = scores(lengths)
    return len(arcs) / seconds(lambda: parser.parse(arcs).heads, repeats=4)[0]


def johnson(lengths, plot):
    parsers = {schema: deduction.Parser(schema, threads=1) for schema in JOHNSON}
    print("\n| Schema | Time | Sentences/s, treebank lengths | Johnson 2007 |\n|---|---|---|---|")
    for schema, (degree, published) in JOHNSON.items():
        row(schema, degree, f"{rate(parsers[schema], lengths):,.0f}", f"{published:,g}")
    curves = {}
    for schema, longest in zip(JOHNSON, (50, 100, 250), strict=True):
        words = [n for n in (10, 15, 25, 35, 50, 70, 100, 150, 250) if n <= longest]
        curves[schema] = {
            n: 1e6 / rate(parsers[schema], [n] * (256 if n <= 35 else 64 if n <= 70 else 32)) for n in words
        }
    print(f"\n| Words | {' | '.join(f'{schema}, µs' for schema in curves)} |\n|---|---|---|---|")
    for n in curves["split_head"]:
        row(n, *(f"{curve[n]:,.1f}" if n in curve else "" for curve in curves.values()))
    slopes = [
        np.polyfit(*np.log([p for p in curve.items() if p[0] >= 25]).T, 1)[0] for curve in curves.values()
    ]
    row("exponent from 25 words up", *(f"{slope:.2f}" for slope in slopes))
    draw(curves, plot)


def draw(curves, path):
    from matplotlib import rc_context
    from matplotlib.figure import Figure

    figure = Figure(figsize=(6, 4), layout="tight")
    axes = figure.subplots()
    for schema, curve in curves.items():
        axes.loglog(list(curve), list(curve.values()), "o-", label=f"{schema}, {JOHNSON[schema][0]}")
    axes.set(xlabel="words", ylabel="µs for the best tree of a sentence")
    axes.set_xticks([10, 25, 50, 100, 250], ["10", "25", "50", "100", "250"])
    axes.legend()
    with rc_context({"svg.fonttype": "none", "svg.hashsalt": "schemata"}):
        figure.savefig(path, metadata={"Date": None})
    print(f"\nThe plot is in {path}", file=sys.stderr)


def main():
    options = argparse.ArgumentParser(description=__doc__.splitlines()[0])
    options.add_argument("--treebank", type=Path, default=DATA / "ewt" / "en_ewt-ud-dev.conllu")
    options.add_argument("--plot", type=Path, default=Path(tempfile.gettempdir(), "schemata.svg"))
    options.add_argument(
        "--only", choices=["c", "overheads", "supar", "johnson"], help="one part of the tables"
    )
    chosen = options.parse_args()
    if chosen.treebank.exists():
        lengths = np.array([len(sentence.words) for sentence in deduction.read_conllu(chosen.treebank)])
    else:
        print(f"There is no {chosen.treebank}, so lengths are drawn at random.", file=sys.stderr)
        lengths = 1 + RANDOM.gamma(1.4, 8.6, 2000).astype(int)
    target = host()
    print(f"{target.processor}, {target.vector_bits}-bit vectors, float32, ", end="")
    print(f"{len(lengths):,} treebank sentences of {lengths.mean():.1f} words on average\n")
    print("| Work | Against | Measured |\n|---|---|---|")
    parts = {
        "c": lambda: all_against_c(lengths),
        "overheads": overheads,
        "supar": lambda: against_supar(lengths),
        "johnson": lambda: johnson(lengths, chosen.plot),
    }
    for name in [chosen.only] if chosen.only else parts:
        parts[name]()


if __name__ == "__main__":
    main()
