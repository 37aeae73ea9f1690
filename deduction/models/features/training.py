"""Training every part of a model, in order."""

from collections.abc import Callable
from dataclasses import replace
from itertools import compress

import numpy as np

from deduction.base.files import PathLike
from deduction.base.progress import Report, silent
from deduction.corpora import Sentence, Tokenizer
from deduction.corpora.conllu import OnError
from deduction.models.base import Source
from deduction.models.dependency import Decoder, joint_tag, read_treebank
from deduction.models.features.attacher import Attacher
from deduction.models.features.labels import Labeller
from deduction.models.features.learning import Lesson
from deduction.models.features.model import FeatureModel
from deduction.models.features.morphology import Morphology
from deduction.models.features.words import Inventory
from deduction.program import Program, load

_POOR_TAGGER = 0.2
"""The share of wrong tags from which a second attacher, for given tags, is worth its time and space."""


def train(
    treebank: Source,
    *,
    schema: PathLike | Program | None = None,
    dev: Source | None = None,
    passes: int = 10,
    lift: bool = True,
    projective: bool = True,
    seed: int = 0,
    encoding: str | None = None,
    on_error: OnError | None = None,
    report: Report = silent,
) -> FeatureModel:
    """Learn a tokenizer, a tagger, scores for the schema's inputs, and labels.

    `dev` holds other trees, on which probabilities are calibrated. Without `lift`, crossing arcs are still
    removed from the training trees, but the model does not learn to restore them. If not `projective`,
    nothing is lifted: the model scores only arcs, and decodes spanning trees. Otherwise the default schema
    is `dependent_head`.
    """
    if schema is None:
        schema = "dependent_head" if projective else "split_head"
    decoder = Decoder(load(schema), projective=bool(projective))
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
    if _wrong_tags(trees, versions[-1]) > _POOR_TAGGER:
        # Such tags teach the parser to ignore agreement, which is its best clue when tags are right.
        table = inventory.table(list(compress(trees, gold.derived)))
        lesson = Lesson(Attacher(gold.decoder), table, gold.heads, random)
        model = replace(
            model, trusting=lesson.learn(inventory, passes, _stage(report, "Training for given tags"))
        )
    if gold.dev:
        report("Calibrating probabilities", 0, None)
        calibrations = (model.calibration_on(gold.dev, retag=retag) for retag in (False, bool(morphology)))
        model = replace(model, calibrations=tuple(calibrations))
    return model


def _wrong_tags(trees: list[Sentence], retagged: list[Sentence]) -> float:
    truths, guesses = ([joint_tag(word) for tree in own for word in tree] for own in (trees, retagged))
    return sum(map(str.__ne__, truths, guesses)) / len(truths)


def _stage(report: Report, name: str) -> Callable[[float], None]:
    return lambda share: report(name, share, 1)
