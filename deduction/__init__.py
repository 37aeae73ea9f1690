"""Parsing algorithms as Horn clauses: derive them, verify them, and run them in any semiring.

The names in `__all__` are the public API. Each is imported when it is first used, which keeps the
command line quick to start.
"""

import sys
from importlib import import_module
from typing import TYPE_CHECKING

from deduction.base.version import __version__
from deduction.moved import Redirect

if TYPE_CHECKING:
    from deduction.analysis import analyze as analyze
    from deduction.base.errors import DeductionError as DeductionError
    from deduction.corpora import Sentence as Sentence
    from deduction.corpora import Word as Word
    from deduction.corpora import read_conllu as read_conllu
    from deduction.corpora import score as score
    from deduction.corpora import write_conllu as write_conllu
    from deduction.distributions import compile as compile
    from deduction.distributions.trees import Parser as Parser
    from deduction.drawing import draw as draw
    from deduction.grammars import load_grammar as load_grammar
    from deduction.grammars.bridge import Bridge as Bridge
    from deduction.models import load_model as load_model
    from deduction.models import train as train
    from deduction.models.chunks import read_penn as read_penn
    from deduction.pipeline import parse_file as parse_file
    from deduction.program import Program as Program
    from deduction.program import load as load
    from deduction.program import loads as loads
    from deduction.program.fitting import fit_weights as fit_weights
    from deduction.semirings import Semiring as Semiring
    from deduction.transform import Derivation as Derivation
    from deduction.transform import derive as derive
    from deduction.transform import discover as discover
    from deduction.transform import optimize as optimize
    from deduction.verification import verify as verify

_HOMES = {
    "DeductionError": "base.errors",
    "Program": "program",
    "load": "program",
    "loads": "program",
    "Semiring": "semirings",
    "fit_weights": "program.fitting",
    "analyze": "analysis",
    "Derivation": "transform",
    "derive": "transform",
    "optimize": "transform",
    "discover": "transform",
    "verify": "verification",
    "compile": "distributions",
    "Parser": "distributions.trees",
    "Sentence": "corpora",
    "Word": "corpora",
    "read_conllu": "corpora",
    "write_conllu": "corpora",
    "score": "corpora",
    "load_grammar": "grammars",
    "Bridge": "grammars.bridge",
    "draw": "drawing",
    "parse_file": "pipeline",
    "load_model": "models",
    "train": "models",
    "read_penn": "models.chunks",
}

sys.meta_path.insert(0, Redirect())

__all__ = ["__version__", *_HOMES]


def __getattr__(name: str) -> object:
    if name == "torch":
        return import_module("deduction.torch")
    if name not in _HOMES:
        raise AttributeError(f"module 'deduction' has no attribute {name!r}")
    value = globals()[name] = getattr(import_module(f"deduction.{_HOMES[name]}"), name)
    return value


def __dir__() -> list[str]:
    return sorted(__all__)
