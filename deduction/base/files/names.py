"""What the name of a file says."""

import os
from pathlib import PurePath

PathLike = str | os.PathLike[str]

COMPRESSORS = {".gz": "gzip", ".bz2": "bz2", ".xz": "lzma"}
"""The standard library's module for each ending. Python can be built without some, so none is imported."""


def display_name(path: PathLike) -> str:
    """The name of a file in messages."""
    return "<stdin>" if os.fspath(path) == "-" else os.fspath(path)


def format_suffix(path: PathLike) -> str:
    """The ending that names a file's format, in lower case: ".conllu" for "train.CONLLU.gz"."""
    name = PurePath(os.fspath(path).lower())
    return (PurePath(name.stem) if name.suffix in COMPRESSORS else name).suffix
