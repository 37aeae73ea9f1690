"""The chunk parser on CRAFT: what each back-off level adds, and speed against accuracy by beam width.

    python benchmarks/chunks.py [MODEL]

Without a model it first trains one, which takes two minutes more. The data is in ../shared/data, or in the
folder that DEDUCTION_DATA names. Speeds are in CPU time, from gold tags, and include chunking and scoring.
"""

import os
import sys
import time
from dataclasses import replace
from pathlib import Path

import deduction
from deduction.models.chunks.model import BEAM, MAX_BEAM

CRAFT = Path(os.environ.get("DEDUCTION_DATA", Path(__file__).parents[2] / "shared" / "data")) / "craft"
RELATIONS = ("subj", "obj", "modpp", "pobj")
LEFT_OUT = {
    "Tags and distance": ("wordnet", "lemmas", "surroundings"),
    "+ WordNet classes": ("lemmas", "surroundings"),
    "+ lemmas: equation 5": ("surroundings",),
    "+ surroundings: the default": (),
    "The default without WordNet classes": ("wordnet",),
}


def measure(model, articles, beam):
    """The F1 of each relation, LAS, the share of spanning parses, and sentences a second."""
    start = time.process_time()
    scores = model.evaluate(articles, beam=beam)
    speed = scores.sentences / (time.process_time() - start)
    return [*(scores.relations[name].f1 for name in RELATIONS), scores.las, scores.complete], speed


def row(*cells):
    print(
        "|",
        " | ".join(f"{cell:.1f}" if isinstance(cell, float) else str(cell) for cell in cells),
        "|",
        flush=True,
    )


def header(*names):
    row(*names)
    print("|---" * len(names) + "|")


def main():
    if sys.argv[1:]:
        model = deduction.load_model(sys.argv[1])
    else:
        model = deduction.train(sorted((CRAFT / "train").iterdir()), method="chunks")
    articles = sorted((CRAFT / "dev").iterdir())[::4]
    model.parse("This compiles the grammar.")

    header("Model", *RELATIONS, "LAS")
    for name, levels in LEFT_OUT.items():
        figures, _ = measure(
            replace(model, probabilities=model.probabilities.without(levels)), articles, BEAM
        )
        row(name, *figures[:-1])

    print()
    header("Beam", *RELATIONS, "LAS", "Spanning parses", "Sentences/s", f"Against beam {MAX_BEAM}")
    results = {beam: measure(model, articles, beam) for beam in (1, 2, 4, BEAM, MAX_BEAM)}
    for beam, (figures, speed) in results.items():
        row(beam, *figures, round(speed), f"{speed / results[MAX_BEAM][1]:.2f}×")


if __name__ == "__main__":
    main()
