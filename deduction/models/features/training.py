"""Training every part of a model, in order."""

import logging
from collections.abc import Callable, Sequence
from dataclasses import replace
from functools import partial
from itertools import chain, compress

import numpy as np

from deduction.base.errors import DeductionError
from deduction.base.files import PathLike
from deduction.base.progress import Report, silent
from deduction.corpora import Sentence, Tokenizer, lifting
from deduction.corpora.conllu import OnError
from deduction.corpora.sentences import EMPTY
from deduction.models.base import Source, read_trees
from deduction.models.features.attacher import Attacher
from deduction.models.features.calibration import Calibration, fit_calibration
from deduction.models.features.labels import Labeller
from deduction.models.features.learning import Lesson, derivable
from deduction.models.features.model import FeatureModel
from deduction.models.features.morphology import Morphology
from deduction.models.features.words import Inventory
from deduction.program import Program, load

_Tree = tuple[list[int], list[str]]
_warn = logging.getLogger("deduction").warning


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
    attacher = Attacher(load(schema), single_root=True)
    longest = attacher.longest
    report("Reading the treebank", 0, None)
    read = partial(read_trees, encoding=encoding, on_error=on_error)
    trees = _short(list(read(treebank)), longest, "train")
    held_out = None if dev is None else _short(list(read(dev)), longest, "calibrate")
    attacher = replace(attacher, single_root=all(tree.heads.count(0) == 1 for tree in trees))
    lifted = [_projective(tree, marked=lift) for tree in trees]
    allowed = derivable(attacher, [heads for heads, _ in lifted])
    if not any(allowed):
        raise DeductionError(f"{attacher.schema.name} derives none of these trees. Use another schema.")
    if not all(allowed):
        _warn(f"Leaving out {allowed.count(False):,} trees that {attacher.schema.name} does not derive.")
    inventory, random = Inventory.of(trees), np.random.default_rng(seed)
    morphology, versions = None, [trees]
    if inventory.column != "form":
        morphology, retagged = Morphology.train(trees, inventory, seed, report)
        versions.append(retagged)
    # The parser sees each sentence with its gold tags and with a tagger's, and so learns to use either.
    table = inventory.table([tree for version in versions for tree in compress(version, allowed)])
    heads, labels = zip(*compress(lifted, allowed), strict=True)
    attacher = Lesson(attacher, table, heads, random).learn(
        inventory, passes, _stage(report, "Training the parser")
    )
    labeller = Labeller.train(
        table,
        heads * len(versions),
        labels * len(versions),
        inventory,
        random=random,
        progress=_stage(report, "Training the labeller"),
    )
    model = FeatureModel(Tokenizer.learn(trees), inventory, morphology, attacher, labeller)
    if held_out:
        report("Calibrating probabilities", 0, None)
        calibrations = (_calibration(model, held_out, retag=retag) for retag in (False, bool(morphology)))
        model = replace(model, calibrations=tuple(calibrations))
    return model


def _short(trees: list[Sentence], longest: int, purpose: str) -> list[Sentence]:
    short = [tree for tree in trees if len(tree) <= longest]
    if not short:
        length = f" of at most {longest:,} words" if trees else ""
        raise DeductionError(
            f"There are no sentences{length} to {purpose} on. Give a treebank that has some."
        )
    if len(short) < len(trees):
        _warn(f"Leaving out {len(trees) - len(short):,} sentences of over {longest:,} words.")
    return short


def _projective(tree: Sentence, *, marked: bool) -> _Tree:
    labels = [word.deprel if word.deprel != EMPTY else "dep" if word.head else "root" for word in tree]
    heads, marks = lifting.lift([head or 0 for head in tree.heads], labels)
    return heads, marks if marked else labels


def _stage(report: Report, name: str) -> Callable[[float], None]:
    return lambda share: report(name, share, 1)


def _calibration(model: FeatureModel, trees: list[Sentence], *, retag: bool) -> Calibration:
    table = model.inventory.table(model.tagged(trees, retag=retag))
    lifted = [_projective(tree, marked=False)[0] for tree in trees]
    return fit_calibration(
        model.attacher, table, lifted, _heads(trees), _heads(model.parse(trees, retag=retag))
    )


def _heads(trees: Sequence[Sentence]) -> list[int]:
    return [word.head or 0 for word in chain.from_iterable(trees)]
