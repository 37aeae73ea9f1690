"""Where the Prolog files that ship with the package are."""

from pathlib import Path
from typing import Literal

_PACKAGE = Path(__file__).resolve().parent.parent
# A wheel carries the folders inside the package; a checkout has them beside it.
_ROOT = _PACKAGE / "shipped" if (_PACKAGE / "shipped").is_dir() else _PACKAGE.parent


def shipped(folder: Literal["prolog", "schemata", "examples"]) -> Path:
    """One of the shipped folders, from a checkout, an editable install or a wheel."""
    return _ROOT / folder
