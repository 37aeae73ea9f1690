"""Steps and layouts in; compiled functions out. Each is compiled once, and cached on disk."""

from collections.abc import Callable
from functools import cache, partial
from pathlib import Path

from deduction.agenda.compiled.codegen import agenda, gathering, hashing, insertion, joins, terms
from deduction.agenda.compiled.records import Layout
from deduction.agenda.compiled.steps import Step
from deduction.llvm.words import Kernel, source_digest

_FOLDER = Path(__file__).parent
_SOURCES = _FOLDER, _FOLDER.with_name("records.py"), _FOLDER.parent.with_name("limits.py")
_RUNTIME: dict[str, tuple[int, Callable[..., None]]] = {
    "make_room": (4, hashing.write_make_room),
    "intern": (4, terms.write_intern),
    "intern_numbers": (5, terms.write_intern_numbers),
    "drive": (1, agenda.write_drive),
    "sweep": (4, agenda.write_sweep),
    "discard": (4, insertion.write_discard),
    "gather": (2, gathering.write_gather),
}


def _kernel(key: object, arguments: int, write: Callable[..., None]) -> Kernel:
    return Kernel(f"{source_digest(*_SOURCES)} {key!r}", arguments, write)


@cache
def runtime_kernel(name: str) -> Kernel:
    """One of the functions that are the same for all programs."""
    return _kernel(name, *_RUNTIME[name])


@cache
def insertion_kernel(layout: Layout) -> Kernel:
    """The function that makes rows of inferences."""
    return _kernel(layout, 4, partial(insertion.write_insert, layout))


@cache
def join_kernel(steps: tuple[Step, ...]) -> Kernel:
    """The function of a `StepRecord`."""
    return _kernel(steps, 3, partial(joins.write_join, steps))
