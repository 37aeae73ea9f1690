"""Models on EWT dev: accuracy, calibration, and speed from file to file. Then lifting, on Latin.

    python benchmarks/treebank.py [MODEL...]

Without models, a first-order and a default one are trained on a tenth of EWT.
"""

import os
import subprocess
import sys
import tempfile
import time
from pathlib import Path

import numpy as np

import deduction
from deduction.corpora.lifting import crossing_arcs, lift, restore

DATA = Path(os.environ.get("DEDUCTION_DATA", Path(__file__).resolve().parents[2] / "shared" / "data"))
EWT_TRAIN, EWT_DEV = (DATA / "ewt" / f"en_ewt-ud-{part}.conllu" for part in ("train", "dev"))
LATIN_TRAIN, LATIN_DEV = (DATA / "latin" / f"la_circse-ud-{part}.conllu" for part in ("train", "dev"))
COPIES = 10

# The peer does no parsing: it is what any Python tool pays to read and write the format.
COPY = """
import sys, conllu
with open(sys.argv[1], encoding="utf-8") as source, open(sys.argv[2], "w", encoding="utf-8") as target:
    target.writelines(sentence.serialize() for sentence in conllu.parse_incr(source))
"""


def table(*rows):
    for cells in (rows[0], ["---"] * len(rows[0]), *rows[1:]):
        print("|", " | ".join(f"{cell:.2f}" if isinstance(cell, float) else cell for cell in cells), "|")
    print(flush=True)


def run(*arguments):
    """Seconds and peak megabytes of a new Python process."""
    start = time.perf_counter()
    with subprocess.Popen([sys.executable, *arguments]) as process:
        _, status, usage = os.wait4(process.pid, 0)
    if status:
        sys.exit(f"{arguments} failed")
    return time.perf_counter() - start, usage.ru_maxrss / 1e3


def speeds(paths, folder):
    """This runs before any model is loaded here, since a child's peak memory starts from its parent's."""
    source, target = folder / "input.conllu", folder / "output.conllu"
    source.write_bytes(EWT_DEV.read_bytes() * COPIES)
    count = COPIES * sum(1 for _ in deduction.read_conllu(EWT_DEV))
    peer, _ = run("-c", COPY, source, target)
    yield "File to file", "Sentences/s", "Time against `conllu`", "MB, dev once", f"MB, {COPIES} times"
    for path in paths:
        (_, once), (seconds, memory) = (
            run("-m", "deduction", "parse", file, "--model", path, "-o", target) for file in (EWT_DEV, source)
        )
        yield (
            f"`{path.name}`",
            f"{count / seconds:,.0f}",
            f"{seconds / peer:.1f}×",
            f"{once:.0f}",
            f"{memory:.0f}",
        )


def calibration_error(parses, gold):
    """The mean gap between confidence and accuracy over ten equal groups of words, in percent."""
    stated = np.array([float(word.misc.rpartition("=")[2]) for tree in parses for word in tree])
    right = np.concatenate([np.equal(a.heads, b.heads) for a, b in zip(parses, gold, strict=True)])
    return 100 * np.mean(
        [abs((stated - right)[words].mean()) for words in np.array_split(stated.argsort(), 10)]
    )


def accuracies(paths):
    gold = list(deduction.read_conllu(EWT_DEV))
    yield "Model", "Tags", "UPOS", "UAS", "LAS", "UAS, posterior", "Calibration error"
    for path in paths:
        model = deduction.load_model(path)
        for tags, retag in ("gold", False), ("own", True):
            parses = model.parse(gold, retag=retag, confidence=True)
            best, posterior = (
                deduction.score(gold, parses),
                model.evaluate(gold, retag=retag, decode="posterior"),
            )
            yield (
                f"`{path.name}`",
                tags,
                best.upos,
                best.uas,
                best.las,
                posterior.uas,
                calibration_error(parses, gold),
            )


def lifting():
    yield "Latin", "Arcs that cross", "Arcs left by lifting", "Arcs after restoring"
    for name, path in ("train", LATIN_TRAIN), ("dev", LATIN_DEV):
        crossing, kept, restored = 0, [], []
        for tree in deduction.read_conllu(path):
            heads, labels = lift(tree.heads, tree.labels)
            crossing += len(crossing_arcs(tree.heads))
            kept += list(np.equal(heads, tree.heads))
            restored += list(np.equal(restore(heads, labels)[0], tree.heads))
        yield name, *(f"{share:.2%}" for share in (crossing / len(kept), np.mean(kept), np.mean(restored)))


def small_models(folder):
    sample = folder / "sample.conllu"
    deduction.write_conllu((t for n, t in enumerate(deduction.read_conllu(EWT_TRAIN)) if n % 10 == 0), sample)
    for schema in "split_head", "dependent_head":
        run("-m", "deduction", "train", sample, "--schema", schema, "-o", path := folder / f"{schema}.model")
        yield path


def main():
    with tempfile.TemporaryDirectory() as folder:
        paths = list(map(Path, sys.argv[1:])) or list(small_models(Path(folder)))
        table(*speeds(paths, Path(folder)))
        table(*accuracies(paths))
    table(*lifting())


if __name__ == "__main__":
    main()
