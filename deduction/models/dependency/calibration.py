"""From a model's scores to probabilities, with constants that are fitted on held-out trees."""

from collections.abc import Iterable, Sequence
from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray

from deduction.models.dependency.decoding import Scores
from deduction.models.hashing import Table

Reals = NDArray[np.float64]

_SCALES = (0.5, 0.75, 1.0, 1.25, 1.5, 2.0, 3.0, 4.0, 8.0)
_EDGE = 1e-6
_NEUTRAL = (1.0, 0.0, 0.0)


@dataclass(frozen=True)
class Calibration:
    """A tree's probability is proportional to exp(`scale` × score).

    The confidence in a head is a logistic function with the weights `logistic`: for the log-odds of the
    arc's marginal, a constant, and whether the arc was restored from a lifted one. Maximum posterior decoding
    has a scale of its own, as in Johnson (2007). The defaults suit the linear model of UD English EWT.
    """

    scale: float = 1.25
    posterior_scale: float = 2.0
    logistic: Sequence[float] = (0.9, 0.2, -1.0)

    def confidence(self, marginals: NDArray[np.floating], restored: NDArray[np.bool_]) -> Reals:
        """The probability that each of these heads is right."""
        return _sigmoid((_evidence(marginals, restored) * self.logistic).sum(axis=1))


def fit_calibration(
    groups: Iterable[Scores],
    lifted: Sequence[Sequence[int]],
    gold: Sequence[int],
    final: Sequence[int],
) -> Calibration:
    """The constants that suit the scores of some sentences, whose gold trees, made derivable, are `lifted`.

    `gold` and `final` have the true head of each word, and the one that the whole model gave it.
    """
    words = Table(list(map(len, lifted)), {})
    targets, best = np.concatenate(lifted), np.empty(len(words), np.intp)
    of_target, of_best = np.empty((2, len(_SCALES), len(words)))
    correct = np.zeros(len(_SCALES), np.intp)
    for scores in groups:
        rows, trees = words.rows(scores.sentences), scores.trees()
        sentence, word = np.repeat(np.arange(len(scores.lengths)), scores.lengths), words.positions[rows]
        best[rows] = trees.heads[sentence, word]
        for index, scale in enumerate(_SCALES):
            scaled = scores.trees(np.full(len(scores.lengths), scale, np.float32))
            of_target[index, rows] = scaled.marginals[sentence, targets[rows], word + 1]
            of_best[index, rows] = scaled.marginals[sentence, best[rows], word + 1]
            correct[index] += (scaled.max_posterior()[sentence, word] == targets[rows]).sum()
    likeliest = int(np.log(of_target + _EDGE).sum(axis=1).argmax())
    logistic = _regression(_evidence(of_best[likeliest], best != final), np.equal(final, gold))
    posterior_scale = max(zip(correct.tolist(), _SCALES, strict=True))[1]
    return Calibration(_SCALES[likeliest], posterior_scale, logistic)


def _evidence(marginals: NDArray[np.floating], restored: NDArray[np.bool_]) -> Reals:
    return np.column_stack([_log_odds(marginals), np.ones(len(marginals)), restored])


def _regression(evidence: Reals, right: NDArray[np.bool_]) -> list[float]:
    """Logistic regression by Newton's method. A prior keeps it near neutral when there are few words."""
    weights = np.array(_NEUTRAL) / 4
    for _ in range(30):
        predicted = _sigmoid(evidence @ weights)
        gradient = (predicted - right) @ evidence + weights - _NEUTRAL
        curvature = evidence.T * (predicted * (1 - predicted)) @ evidence + np.eye(len(weights))
        step = np.linalg.solve(curvature, gradient)
        weights -= step / max(1, 4 * np.abs(step).max())
    return [round(float(weight), 4) for weight in weights]


def _log_odds(probabilities: NDArray[np.floating]) -> Reals:
    clipped = probabilities.astype(np.float64).clip(_EDGE, 1 - _EDGE)
    odds: Reals = clipped / (1 - clipped)
    return np.log(odds)


def _sigmoid(values: Reals) -> Reals:
    return 0.5 + 0.5 * np.tanh(values / 2)
