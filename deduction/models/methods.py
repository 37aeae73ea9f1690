"""Training and loading a model of any method."""

import inspect
import os
from contextlib import suppress
from importlib import import_module
from numbers import Integral
from types import ModuleType
from typing import Any

from deduction.base.errors import DeductionError, Place, suggestion
from deduction.base.files import PathLike, open_input
from deduction.models.base import Model, Source, check_options, is_count, listed
from deduction.models.storage import check_opening, damaged, decode

METHODS = ("chunks", "features", "neural", "supertags")
"""Each is a subpackage, which is imported when it is first needed."""

_TRIAL = "Kim saw the dog."


def train(treebank: Source, *, method: str = "features", **options: Any) -> Model:
    """Learn a parser from a file, from several, or from sentences.

    Every method takes `seed`, and `report`, a function of the stage, the work done and its total. For the
    other options of a method M, see `deduction.models.M.train`.
    """
    learn = _package(method, None).train
    check_options(options, list(inspect.signature(learn).parameters)[1:], f"the method {method}")
    if not (isinstance(seed := options.get("seed", 0), Integral) and int(seed) >= 0):
        raise DeductionError(f"A seed is a whole number from 0, not {seed!r}.")
    if not is_count(passes := options.get("passes", 1)):
        raise DeductionError(f"Training takes a whole number of passes, 1 or more, not {passes!r}.")
    model: Model = learn(list(listed(treebank)), **options)
    return model


def load_model(source: PathLike | bytes) -> Model:
    """The model in a file, or in the bytes of one. Loading runs no code from it."""
    if not isinstance(source, bytes | str | os.PathLike):
        raise DeductionError(f"load_model() takes a path, or the bytes of a model file, not {source!r:.60}.")
    place = None if isinstance(source, bytes) else Place(os.fspath(source))
    method, state = decode(source if isinstance(source, bytes) else _read(source, place), place)
    restore = _package(method, place).restore
    try:
        model: Model = restore(state)
        # Parts that are each well formed may not fit together, and only their use shows that.
        with suppress(DeductionError):
            model.parse(_TRIAL)
    except (LookupError, TypeError, ValueError, AttributeError, ArithmeticError) as error:
        if isinstance(error, DeductionError) and error.place is None:
            raise type(error)(error.message, place) from None
        raise damaged(place) from error
    return model


def _read(path: PathLike, place: Place | None) -> bytes:
    with open_input(path) as stream:
        opening = stream.read(64)
        check_opening(opening, place)
        return opening + stream.read()


def _package(method: str, place: Place | None) -> ModuleType:
    if method not in METHODS:
        hint = suggestion(str(method), METHODS) or f" The methods are: {', '.join(METHODS)}."
        raise DeductionError(f"{method!r} is not a method of this release.{hint}", place)
    return import_module(f"{__package__}.{method}")
