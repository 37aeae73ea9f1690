"""Fine-tuning an encoder on a treebank, pass by pass."""

import logging
import math
import os
import time
import zlib
from collections.abc import Sequence
from numbers import Real

import numpy as np
import torch

from deduction.base.errors import DeductionError, Place
from deduction.base.files import PathLike
from deduction.base.progress import Report, silent
from deduction.corpora import Sentence, Tokenizer, Word
from deduction.corpora.conllu import OnError
from deduction.models.base import Source, is_count
from deduction.models.dependency import Decoder, Treebank, joint_tag, read_treebank
from deduction.models.neural.checkpoint import Checkpoint, Run
from deduction.models.neural.encoder import Encoder
from deduction.models.neural.learning import Learner
from deduction.models.neural.model import NeuralModel
from deduction.models.neural.network import best_device, mixed_precision
from deduction.models.neural.pretrained import fetch
from deduction.program import Program, load

DEFAULT_ENCODER = "FacebookAI/xlm-roberta-base"

_CHECKPOINT_SECONDS = 300
_log = logging.getLogger("deduction")


def train(
    treebank: Source,
    *,
    encoder: PathLike = DEFAULT_ENCODER,
    schema: PathLike | Program = "split_head",
    dev: Source | None = None,
    passes: int = 10,
    learning_rate: float | None = None,
    batch_size: int = 512,
    lift: bool = True,
    projective: bool = True,
    checkpoint: PathLike | None = None,
    resume: bool = False,
    seed: int = 0,
    encoding: str | None = None,
    on_error: OnError | None = None,
    report: Report = silent,
) -> NeuralModel:
    """Fine-tune `encoder`, a folder or a name on the Hugging Face hub, to tag, parse and label.

    The model is scored on `dev` after each pass, and the pass with the best LAS is kept. The scores go to
    the logger "deduction", at the level INFO. `learning_rate` is the encoder's, and by default falls with
    its size. `batch_size` counts subwords. The state of the run is written to the file `checkpoint` from
    time to time, and `resume` continues from it; the caller deletes it. The other options are those of
    `deduction.models.features.train`.
    """
    _check(encoder, learning_rate, batch_size)
    resume = _can_resume(checkpoint, resume)
    decoder = Decoder(load(schema), projective=bool(projective))
    report("Reading the treebank", 0, None)
    gold = read_treebank(treebank, dev, decoder, lift=lift, encoding=encoding, on_error=on_error)
    report(f"Loading the encoder {os.fspath(encoder)}", 0, None)
    with torch.random.fork_rng():
        _seed(seed)
        model = untrained(gold, encoder)
        rate = float(learning_rate or _usual_rate(model.network.encoder))
        settings = {
            "training trees": _digest(gold.trees),
            "dev trees": _digest(gold.dev),
            "encoder": [model.network.encoder.name, sum(map(torch.numel, model.network.parameters()))],
            "schema": gold.decoder.state(),
            "lifting": bool(lift),
            "passes": int(passes),
            "learning rate": rate,
            "batch size": int(batch_size),
            "seed": int(seed),
        }
        file = None if checkpoint is None else Checkpoint(checkpoint, settings)
        training = _Training(model, Learner(model, gold, rate, batch_size), gold.dev, file)
        if resume:
            training.resume()
        training.finish(passes, seed, report)
    if gold.dev:
        report("Calibrating probabilities", 0, None)
        with mixed_precision(model.network.root.device):
            model.calibrations = (model.calibration_on(gold.dev, retag=False),) * 2
    return model


def untrained(gold: Treebank, encoder: PathLike) -> NeuralModel:
    """A model with the treebank's tags and relations, whose new layers are random."""
    tags = {joint_tag(word) for tree in gold.trees for word in tree}
    arcs = {
        (head == 0, label)
        for heads, labels in zip(gold.heads, gold.labels, strict=True)
        for head, label in zip(heads, labels, strict=True)
    }
    model = NeuralModel(
        Tokenizer.learn(gold.trees),
        Encoder(fetch(os.fspath(encoder))),
        gold.decoder,
        tags=[] if tags == {joint_tag(Word(""))} else sorted(tags),
        # A treebank of one-word sentences has no relation between words to offer.
        inner=sorted(label for at_root, label in arcs if not at_root) or ["dep"],
        outer=sorted(label for at_root, label in arcs if at_root),
    )
    model.network.to(best_device())
    return model


class _Training:
    """Every random choice depends on the seed and the step alone, so an interruption changes nothing."""

    def __init__(
        self, model: NeuralModel, learner: Learner, dev: list[Sentence], checkpoint: Checkpoint | None
    ) -> None:
        self._model, self._network, self._learner = model, model.network, learner
        self._dev, self._checkpoint = dev, checkpoint
        self._run, self._saved_at = Run(), time.monotonic()

    def resume(self) -> None:
        assert self._checkpoint
        self._run, weights, optimiser = self._checkpoint.load()
        self._network.set_weights(weights)
        self._learner.restore(optimiser)
        _log.info(f"Resuming at step {self._run.steps + 1:,} of pass {self._run.passes + 1}.")

    def finish(self, passes: int, seed: int, report: Report) -> None:
        run = self._run
        while run.passes < passes:
            stage, losses = f"Pass {run.passes + 1} of {passes}", []
            batches = self._learner.batches(np.random.default_rng([seed, run.passes]))
            while run.steps < len(batches):
                if time.monotonic() - self._saved_at > _CHECKPOINT_SECONDS:
                    self._save()
                    _log.info(f"{stage}: {run.steps:,} of {len(batches):,} steps done.")
                report(stage, run.steps, len(batches))
                _seed(seed, run.passes, run.steps)
                done = (run.passes + (run.steps + 0.5) / len(batches)) / passes
                losses.append(self._learner.step(batches[run.steps], done))
                run.steps += 1
            run.passes, run.steps = run.passes + 1, 0
            summary = f"{stage}: loss {np.mean(losses):.3f}{self._score()}."
            if run.passes < passes:
                self._save()
            _log.info(summary)
        if run.best:
            self._network.set_weights(run.best)
            _log.info(f"Keeping pass {run.best_pass}.")
        # The file has float16, and the model in memory is to parse as the one in the file.
        self._network.set_weights(self._network.weights())
        self._network.zero_grad()

    def _score(self) -> str:
        """Score the dev trees, and remember the weights if they are the best so far."""
        if not self._dev:
            return ""
        run, tagging = self._run, bool(self._model.tags)
        with mixed_precision(self._network.root.device):
            scores = self._model.evaluate(self._dev, retag=tagging)
        if scores.las >= run.best_las:
            run.best_pass, run.best_las = run.passes, scores.las
            run.best = self._network.weights(trained_only=True)
        tags = f", UPOS {scores.upos:.2f}" if tagging else ""
        return f"; on the dev trees, UAS {scores.uas:.2f}, LAS {scores.las:.2f}{tags}"

    def _save(self) -> None:
        if self._checkpoint:
            weights = self._network.weights(trained_only=True, halved=False)
            try:
                self._checkpoint.save(self._run, weights, self._learner.state())
            except DeductionError as error:
                _log.warning(f"{error} Training goes on without this checkpoint.")
        self._saved_at = time.monotonic()


def _check(encoder: object, rate: object, batch_size: object) -> None:
    if not isinstance(encoder, str | os.PathLike) or not encoder:
        raise DeductionError(f"An encoder is given by its name or its folder, not as {encoder!r:.60}.")
    if rate is not None and not (isinstance(rate, Real) and 0 < float(rate) < math.inf):
        raise DeductionError(f"A learning rate is a number above 0, such as 1e-4, not {rate!r}.")
    if not is_count(batch_size):
        raise DeductionError(f"A batch size is a number of subwords, 1 or more, not {batch_size!r}.")


def _can_resume(checkpoint: PathLike | None, wanted: bool) -> bool:
    if checkpoint is None:
        if wanted:
            raise DeductionError("Resuming needs the file to resume from. Give it as checkpoint=.")
        return False
    exists = os.path.exists(checkpoint)
    if exists and not wanted:
        raise DeductionError(
            "an earlier run left this checkpoint. Continue it with --resume, or delete it to start again.",
            Place(os.fspath(checkpoint)),
        )
    if wanted and not exists:
        _log.warning(
            f"There is no checkpoint {os.fspath(checkpoint)}, so training starts from the beginning."
        )
    return exists


def _usual_rate(encoder: Encoder) -> float:
    """1e-4 for 12 layers of 768. Larger transformers need smaller steps."""
    return min(1e-4 * (12 * 768) / (encoder.layers * encoder.width), 1e-3)


def _seed(*numbers: int) -> None:
    torch.manual_seed(int(np.random.SeedSequence(numbers).generate_state(1)[0]))


def _digest(trees: Sequence[Sentence]) -> int:
    return zlib.crc32(ascii([tree.words for tree in trees]).encode())
