"""Training every part of a model, in order."""

from collections.abc import Callable
from dataclasses import replace
from itertools import compress

import numpy as np

from deduction.base.files import PathLike
from deduction.base.progress import Report, silent
from deduction.corpora import Tokenizer
from deduction.corpora.conllu import OnError
from deduction.models.base import Source
from deduction.models.dependency import Decoder, read_treebank
from deduction.models.features.attacher import Attacher
from deduction.models.features.labels import Labeller
from deduction.models.features.learning import Lesson
from deduction.models.features.model import FeatureModel
from deduction.models.features.morphology import Morphology
from deduction.models.features.words import Inventory
from deduction.program import Program, load


def train(
    treebank: Source,
    *,
    schema: PathLike | Program = "dependent_head",
    dev: Source | None = None,
    passes: int = 10,
    lift: bool = True,
    seed: int = 0,
    encoding: str | None = None,
    on_error: OnError | None = None,
    report: Report = silent,
) -> FeatureModel:
    """Learn a tokenizer, a tagger, scores for the schema's inputs, and labels.

    `dev` holds other trees, on which probabilities are calibrated. Without `lift`, crossing arcs are still
    removed from the training trees, but the model does not learn to restore them.
    """
    decoder = Decoder(load(schema))
    report("Reading the treebank", 0, None)
    gold = read_treebank(treebank, dev, decoder, lift=lift, encoding=encoding, on_error=on_error)
    trees = gold.trees
    inventory, random = Inventory.of(trees), np.random.default_rng(seed)
    morphology, versions = None, [trees]
    if inventory.column != "form":
        morphology, retagged = Morphology.train(trees, inventory, seed, report)
        versions.append(retagged)
    # The parser sees each sentence with its gold tags and with a tagger's, and so learns to use either.
    table = inventory.table([tree for version in versions for tree in compress(version, gold.derived)])
    attacher = Lesson(Attacher(gold.decoder), table, gold.heads, random).learn(
        inventory, passes, _stage(report, "Training the parser")
    )
    labeller = Labeller.train(
        table,
        gold.heads * len(versions),
        gold.labels * len(versions),
        inventory,
        random=random,
        progress=_stage(report, "Training the labeller"),
    )
    model = FeatureModel(Tokenizer.learn(trees), inventory, morphology, attacher, labeller)
    if gold.dev:
        report("Calibrating probabilities", 0, None)
        calibrations = (model.calibration_on(gold.dev, retag=retag) for retag in (False, bool(morphology)))
        model = replace(model, calibrations=tuple(calibrations))
    return model


def _stage(report: Report, name: str) -> Callable[[float], None]:
    return lambda share: report(name, share, 1)
