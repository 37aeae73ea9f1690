"""The linear model's tables in docs/reference/accuracy.md. Scores are the official scorer's.

    python benchmarks/treebank.py                  Latin: lifting against spanning trees
    python benchmarks/treebank.py --ewt FOLDER     EWT: schemata, decoders, calibration and speed

The five EWT models take a quarter of an hour to train. They are kept in FOLDER, and used again from there.
"""

import argparse
import io
import os
import subprocess
import sys
import tempfile
import time
from pathlib import Path

import numpy as np
from udtools import udeval

import deduction
from deduction.corpora.lifting import crossing_arcs, lift, restore

DATA = Path(os.environ.get("DEDUCTION_DATA", Path(__file__).resolve().parents[2] / "shared" / "data"))
EWT_TRAIN, EWT_DEV = (DATA / "ewt" / f"en_ewt-ud-{part}.conllu" for part in ("train", "dev"))
LATIN_TRAIN, LATIN_DEV = (DATA / "latin" / f"la_circse-ud-{part}.conllu" for part in ("train", "dev"))
SCHEMATA = "split_head", "adjacent_head", "dependent_head", "adjacent_nephew", "dependent_uncle"
MAIN_MODELS = {"First order": "split_head", "Default": "dependent_head"}
LATIN_MODELS = {
    "Lifting, the default": {},
    "`--no-lift`": {"lift": False},
    "Lifting, `--schema split_head`": {"schema": "split_head"},
    "`--non-projective`": {"projective": False},
}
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


def official(gold, parses):
    """UAS, LAS and UPOS, in percent."""
    texts = gold.read_text("utf-8"), "".join(tree.to_conllu() for tree in parses)
    scores = udeval.evaluate(*(udeval.load_conllu(io.StringIO(text), "", {}) for text in texts))
    return [100 * scores[name].f1 for name in ("UAS", "LAS", "UPOS")]


def with_gold_and_own_tags(model, gold):
    trees = list(deduction.read_conllu(gold))
    return *official(gold, model.parse(trees))[:2], *official(gold, model.parse(trees, retag=True))


def run(*arguments):
    """Seconds, CPU seconds and peak megabytes of a new Python process."""
    start = time.perf_counter()
    with subprocess.Popen([sys.executable, *arguments]) as process:
        _, status, usage = os.wait4(process.pid, 0)
    if status:
        sys.exit(f"{arguments} failed")
    return time.perf_counter() - start, usage.ru_utime + usage.ru_stime, usage.ru_maxrss / 1e3


def train_missing(folder):
    for schema in SCHEMATA:
        model, cost = folder / f"{schema}.model", folder / f"{schema}.cost"
        if not cost.exists():
            options = "--schema", schema, "--dev", EWT_DEV, "-o", model
            _, seconds, memory = run("-m", "deduction", "train", EWT_TRAIN, *options)
            cost.write_text(f"{seconds:.0f} s, {memory / 1e3:.1f} GB")


def schemata(folder):
    yield "`--schema`", "Gold tags: UAS", "LAS", "Own tags: UAS", "LAS", "UPOS", "Training", "Model"
    for schema in SCHEMATA:
        path = folder / f"{schema}.model"
        scores = with_gold_and_own_tags(deduction.load_model(path), EWT_DEV)
        yield (
            f"`{schema}`",
            *scores,
            path.with_suffix(".cost").read_text(),
            f"{path.stat().st_size / 1e6:.0f} MB",
        )


def first_order_schemata(folder):
    model, trees = deduction.load_model(folder / "split_head.model"), list(deduction.read_conllu(EWT_DEV))
    yield "Decoded with", "UAS", "LAS"
    for schema in "naive", "split_head_quartic", "split_head":
        yield f"`{schema}`", *official(EWT_DEV, model.parse(trees, schema=schema))[:2]


def calibration_error(parses, gold):
    """The mean gap between confidence and accuracy over ten equal groups of words, in percent."""
    stated = np.array([float(word.misc.rpartition("=")[2]) for tree in parses for word in tree])
    right = np.concatenate([np.equal(a.heads, b.heads) for a, b in zip(parses, gold, strict=True)])
    return 100 * np.mean(
        [abs((stated - right)[words].mean()) for words in np.array_split(stated.argsort(), 10)]
    )


def decoders(folder):
    gold = list(deduction.read_conllu(EWT_DEV))
    yield "Model", "Tags", "UAS, Viterbi", "UAS, `--decode posterior`", "Calibration error"
    for name, schema in MAIN_MODELS.items():
        model = deduction.load_model(folder / f"{schema}.model")
        for tags, retag in ("gold", False), ("own", True):
            best = model.parse(gold, retag=retag, confidence=True)
            posterior = model.parse(gold, retag=retag, decode="posterior")
            scores = (official(EWT_DEV, parses)[0] for parses in (best, posterior))
            yield name, tags, *scores, calibration_error(best, gold)


def speeds(folder, scratch):
    source, target = scratch / "input.conllu", scratch / "output.conllu"
    source.write_bytes(EWT_DEV.read_bytes() * COPIES)
    count = COPIES * sum(1 for _ in deduction.read_conllu(EWT_DEV))
    peer, *_ = run("-c", COPY, source, target)
    yield "Model", "Sentences/s", "Time against `conllu`", "Peak memory, the set once", f"{COPIES} times"
    for name, schema in MAIN_MODELS.items():
        (*_, once), (seconds, _, memory) = (
            run("-m", "deduction", "parse", file, "--model", folder / f"{schema}.model", "-o", target)
            for file in (EWT_DEV, source)
        )
        yield name, f"{count / seconds:,.0f}", f"{seconds / peer:.1f}×", f"{once:.0f} MB", f"{memory:.0f} MB"


def lifting():
    yield "Set", "Arcs that cross", "Gold arcs after lifting", "After restoring"
    for name, path in ("Training", LATIN_TRAIN), ("Development", LATIN_DEV):
        crossing, kept, restored = 0, [], []
        for tree in deduction.read_conllu(path):
            heads, labels = lift(tree.heads, tree.labels)
            crossing += len(crossing_arcs(tree.heads))
            kept += list(np.equal(heads, tree.heads))
            restored += list(np.equal(restore(heads, labels)[0], tree.heads))
        yield name, *(f"{share:.2%}" for share in (crossing / len(kept), np.mean(kept), np.mean(restored)))


def latin():
    yield "Training", "Gold tags: UAS", "LAS", "Own tags: UAS", "LAS", "UPOS"
    for name, options in LATIN_MODELS.items():
        yield name, *with_gold_and_own_tags(deduction.train(LATIN_TRAIN, **options), LATIN_DEV)


def main():
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawTextHelpFormatter)
    parser.add_argument("--ewt", type=Path, metavar="FOLDER")
    arguments = parser.parse_args()
    if not (folder := arguments.ewt):
        table(*lifting())
        table(*latin())
        return
    folder.mkdir(parents=True, exist_ok=True)
    train_missing(folder)
    # This comes before any model is loaded here, since a child's peak memory starts from its parent's.
    with tempfile.TemporaryDirectory() as scratch:
        table(*speeds(folder, Path(scratch)))
    for rows in schemata, first_order_schemata, decoders:
        table(*rows(folder))


if __name__ == "__main__":
    main()
