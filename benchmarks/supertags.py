"""A supertag model on EWT dev: the figures of `eval`, and its speed beside the default method's.

    python benchmarks/supertags.py [MODEL]

Without a model, one is trained on a tenth of EWT. Speeds are by CPU time, with tagging and without files.
"""

import os
import sys
import time
from pathlib import Path

import deduction

DATA = Path(os.environ.get("DEDUCTION_DATA", Path(__file__).resolve().parents[2] / "shared" / "data"))
TRAIN, DEV = (DATA / "ewt" / f"en_ewt-ud-{part}.conllu" for part in ("train", "dev"))


def speed(model, sentences, **options):
    """Sentences a second, once the kernels are compiled."""
    model.parse(sentences[:50], **options)
    start = time.process_time()
    model.parse(sentences, **options)
    return len(sentences) / (time.process_time() - start)


def main():
    trees, dev = (list(deduction.read_conllu(path)) for path in (TRAIN, DEV))
    model = (
        deduction.load_model(sys.argv[1])
        if sys.argv[1:]
        else deduction.train(trees[::10], method="supertags")
    )
    peer = deduction.train(trees[::50], passes=1)
    print("| Tags | Supertag accuracy | Coverage | UAS | LAS | Sentences/s | Time against `features` |")
    print("|---|---|---|---|---|---|---|")
    for name, retag in (("gold", False), ("predicted", True)):
        own, others = (speed(parser, dev[::3], retag=retag) for parser in (model, peer))
        scores = model.evaluate(dev, retag=retag)
        figures = (scores.supertag_accuracy, scores.coverage, scores.uas, scores.las)
        print(f"| {name} |", *(f"{figure:.1f} |" for figure in figures), f"{own:.0f} | {others / own:.0f}× |")
    print(
        f"\nThe grammar has {scores.rules:,} rules, which include the supertags of "
        f"{scores.known_supertags:.1f}% of the words.\n"
        f"From gold supertags UAS is {scores.gold_supertag_uas:.1f}."
    )


if __name__ == "__main__":
    main()
