"""Fixed and forbidden arcs, as scores of minus infinity."""

from typing import Any

import numpy as np

from deduction.base.errors import DeductionError
from deduction.distributions.inputs import numbers
from deduction.distributions.trees.arguments import Layout
from deduction.native import Floats, Integers, Stack, check_room

OPEN = -1
"""The head, or the label, of a word that may take any."""


def choices_of(name: str, value: Any, layout: Layout, lengths: Integers, highest: Integers) -> Integers:
    """Heads or labels as [sentences, ..., width], open wherever there is no word.

    A sentence's rows are as long as it is, or padded with anything.
    """
    if layout.single or not isinstance(value, list | tuple):
        given = numbers(name, value, "iu")
        parts = [(given[None] if layout.single else given, lengths)]
    else:
        parts = [(numbers(name, row, "iu")[None], lengths[at : at + 1]) for at, row in enumerate(value)]
    if any(rows.ndim < 2 for rows, _ in parts) or sum(len(rows) for rows, _ in parts) != len(lengths):
        raise DeductionError(f"{name} needs a row for each of the {len(lengths)} sentences.")
    if len({rows.shape[1:-1] for rows, _ in parts}) > 1:
        raise DeductionError(f"{name} needs as many rows for one sentence as for another.")
    padded = [_padded(name, rows, own, layout.width) for rows, own in parts]
    choices = np.concatenate(padded) if padded else np.empty((0, 0), np.int64)
    if (wrong := (choices < OPEN) | (choices > _across(highest, choices))).any():
        place = np.unravel_index(wrong.argmax(), wrong.shape)
        raise DeductionError(
            f"{name} has {choices[place]} for word {place[-1] + 1} of sentence {place[0]}. "
            f"It can be 0 to {highest[place[0]]}, or {OPEN} to leave it open."
        )
    return choices


def _padded(name: str, rows: Integers, lengths: Integers, width: int) -> Integers:
    if not (longest := lengths.max(initial=0)) <= rows.shape[-1] <= width:
        raise DeductionError(
            f"{name} has {rows.shape[-1]} entries for {longest} words. "
            "It has one for each word, and none for the root."
        )
    padded = np.full((*rows.shape[:-1], width), OPEN, np.int64)
    padded[..., : rows.shape[-1]] = rows
    return np.where(np.arange(width) < _across(lengths, padded), padded, OPEN)


def _across(values: Integers, choices: Integers) -> Integers:
    """A value for each sentence, shaped to broadcast over its choices."""
    return values.reshape(-1, *[1] * (choices.ndim - 1))


def with_heads(arc: Stack, heads: Integers) -> Stack:
    """Forbid every other head of the words that have one."""
    check_room(arc)
    if isinstance(arc, list):
        return [_with_heads(matrix, own[: len(matrix) - 1]) for matrix, own in zip(arc, heads, strict=True)]
    return _with_heads(arc, heads)


def _with_heads(arc: Floats, heads: Integers) -> Floats:
    heads, result = heads[..., None, :], arc.copy()
    result[..., 1:][(heads != OPEN) & (heads != np.arange(arc.shape[-1])[:, None])] = -np.inf
    return result


def with_labels(scores: Stack, labels: Integers) -> Stack:
    """Forbid every other label of the words that have one."""
    check_room(scores)
    if isinstance(scores, list):
        return [_with_labels(cube, own[: len(cube) - 1]) for cube, own in zip(scores, labels, strict=True)]
    return _with_labels(scores, labels)


def _with_labels(scores: Floats, labels: Integers) -> Floats:
    labels, result = labels[..., None, :, None], scores.copy()
    np.copyto(result[..., 1:, :], -np.inf, where=(labels != OPEN) & (labels != np.arange(scores.shape[-1])))
    return result


def without(arc: Stack, forbidden: Stack) -> Stack:
    check_room(arc)
    if isinstance(arc, list):
        return [np.where(mask, -np.inf, matrix) for matrix, mask in zip(arc, forbidden, strict=True)]
    return np.where(forbidden, -np.inf, arc)
