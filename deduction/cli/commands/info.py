"""`deduction info`."""

import json
import platform
from contextlib import suppress
from importlib import metadata
from typing import Annotated, Any

from typer import Argument, Option

from deduction.base.errors import DeductionError
from deduction.base.version import __version__
from deduction.cli.console import note

_EXTRAS = {"torch": "torch", "neural": "transformers", "xdg": "clingo", "cluster": "distributed"}
"""Each extra, and the distribution that it brings."""


def command(
    model: Annotated[str | None, Argument(help="A model file, to describe that instead.")] = None,
    as_json: Annotated[bool, Option("--json", help="Print one JSON object.")] = False,
) -> None:
    """Report the vector width, the cache, SWI-Prolog and the extras found; or describe a model."""
    if model is None:
        _describe_installation(as_json)
    else:
        _describe_model(model, as_json)


def _describe_model(path: str, as_json: bool) -> None:
    from deduction.models import load_model

    summary = load_model(path).summary()
    if as_json:
        print(json.dumps(summary))
        return
    for name, value in summary.items():
        if isinstance(value, bool):
            text = "yes" if value else "no"
        elif isinstance(value, int):
            text = f"{value:,}"
        else:
            text = ", ".join(value) if isinstance(value, list) else value
        print(f"{name.replace('_', ' '):<15}{text}")


def _describe_installation(as_json: bool) -> None:
    from deduction.llvm.jit import host
    from deduction.native import available_threads

    report: dict[str, Any] = {
        "version": __version__,
        "python": platform.python_version(),
        "processor": host().processor,
        "vector_bits": host().vector_bits,
        "threads": available_threads(),
        "cache": _cache(),
        "swi_prolog": _swi_prolog(),
        "extras": {extra: _installed(name) for extra, name in _EXTRAS.items()},
    }
    if as_json:
        print(json.dumps(report))
        return
    cache, swi = report["cache"], report["swi_prolog"]
    rows = {
        "deduction": f"{__version__} on Python {report['python']}",
        "processor": "{processor}, {vector_bits}-bit vectors, {threads} threads".format_map(report),
        "cache": f"{cache['folder']}, {cache['kernels']:,} kernels, {cache['bytes'] / 1e6:.1f} MB",
        "SWI-Prolog": swi["version"] or f"not available: {swi['problem']}",
    }
    for extra, version in report["extras"].items():
        missing = f'not installed. In a clone of deduction, run: pip install ".[{extra}]"'
        rows[f"extra {extra}"] = f"{_EXTRAS[extra]} {version}" if version else missing
    for name, text in rows.items():
        print(f"{name:<15}{text}")


def _cache() -> dict[str, Any]:
    from deduction.llvm.cache import folder, is_trusted, kernels

    sizes, where = [], None
    with suppress(OSError, RuntimeError):
        where = str(folder())
        if not is_trusted():
            note(f"The cache is not used: {where} must be yours, and writable by you alone.")
        sizes = [entry.stat().st_size for entry in kernels()]
    return {"folder": where, "kernels": len(sizes), "bytes": sum(sizes)}


def _swi_prolog() -> dict[str, str | None]:
    from deduction.swi import version

    try:
        return {"version": version(), "problem": None}
    except DeductionError as error:
        return {"version": None, "problem": str(error)}


def _installed(distribution: str) -> str | None:
    try:
        return metadata.version(distribution)
    except metadata.PackageNotFoundError:
        return None
