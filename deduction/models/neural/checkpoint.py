"""The state of a training run, in a file from which it can continue."""

import os
from collections.abc import Mapping
from dataclasses import dataclass, field
from pathlib import Path

from deduction.base.errors import DeductionError, Place
from deduction.base.files import PathLike, atomic_write
from deduction.models.neural.network import Weights
from deduction.models.storage import State, decode, encode

_KIND = "checkpoint"


@dataclass
class Run:
    """How far training has come: whole `passes`, and `steps` of the next. `best` is from `best_pass`."""

    passes: int = 0
    steps: int = 0
    best_pass: int = 0
    best_las: float = -1.0
    best: Weights = field(default_factory=dict)


@dataclass(frozen=True)
class Checkpoint:
    """A file for the run with these `settings`."""

    path: PathLike
    settings: Mapping[str, object]

    def save(self, run: Run, weights: Weights, optimiser: State) -> None:
        """Replace the file."""
        state = {"settings": self.settings, "run": vars(run), "weights": weights, "optimiser": optimiser}
        with atomic_write(self.path, binary=True) as stream:
            stream.write(encode(_KIND, state))

    def load(self) -> tuple[Run, Weights, State]:
        """What `save` was last given. A file from a run with other settings is refused."""
        place = Place(os.fspath(self.path))
        try:
            kind, state = decode(Path(self.path).read_bytes(), place)
        except OSError as error:
            raise DeductionError(f"cannot be read: {error.strerror or error}.", place) from None
        except DeductionError:
            kind = ""
        if kind != _KIND:
            raise DeductionError("this is no checkpoint, or a damaged one. Delete it to start again.", place)
        if changed := [name for name, value in self.settings.items() if state["settings"].get(name) != value]:
            raise DeductionError(
                f"the interrupted run differs from this one in its {' and '.join(changed)}. Give the same "
                "files and options, or delete the checkpoint to start again.",
                place,
            )
        return Run(**state["run"]), state["weights"], state["optimiser"]
