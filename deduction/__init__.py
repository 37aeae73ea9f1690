"""Parsing algorithms as Horn clauses: derive them, verify them, and run them in any semiring.

The names in `__all__` are the public API. Each is imported when it is first used, which keeps the
command line quick to start.
"""

from importlib import import_module

from deduction.version import __version__

_HOMES = {
    "DeductionError": "errors",
    "Program": "logic.program",
    "load": "logic.loading",
    "loads": "logic.loading",
    "Semiring": "semirings",
    "fit_weights": "agenda",
    "analyze": "analysis",
    "Derivation": "transform",
    "derive": "transform",
    "optimize": "transform",
    "discover": "transform",
    "verify": "verification",
    "Parser": "trees",
    "Sentence": "corpora",
    "Word": "corpora",
    "read_conllu": "corpora",
    "write_conllu": "corpora",
    "score": "corpora",
    "load_grammar": "grammars",
    "Bridge": "grammars.bridge",
    "draw": "render",
    "parse_file": "pipeline",
    "load_model": "models",
    "train": "models",
}

__all__ = ["__version__", *_HOMES]


def __getattr__(name: str) -> object:
    if name not in _HOMES:
        raise AttributeError(f"module 'deduction' has no attribute {name!r}")
    value = globals()[name] = getattr(import_module(f"deduction.{_HOMES[name]}"), name)
    return value
