"""Compiled code on disk. The cache can only save time: whatever is wrong with it, the code is built again."""

import hashlib
import os
import sys
from collections.abc import Callable
from contextlib import suppress
from functools import cache
from pathlib import Path

from deduction.base.errors import DeductionError
from deduction.base.files import atomic_write
from deduction.base.version import __version__

MAX_ENTRIES = 2_000
"""When there are more, the older half is deleted."""


def folder() -> Path:
    """$DEDUCTION_CACHE, or else `deduction` in the user's cache folder."""
    if chosen := os.environ.get("DEDUCTION_CACHE"):
        return Path(chosen)
    usual = "~/Library/Caches" if sys.platform == "darwin" else "~/.cache"
    parent = os.environ.get("XDG_CACHE_HOME") or os.environ.get("LOCALAPPDATA") or Path(usual).expanduser()
    return Path(parent, "deduction")


def kernels() -> list[Path]:
    """The files of the cache."""
    return list(folder().glob("*.kernel"))


def cached(key: str, build: Callable[[], bytes]) -> bytes:
    """What `build` returned for this key in any process, or else what it returns now."""
    name = hashlib.sha256(f"{_compiler()}\n{key}".encode(errors="surrogatepass")).hexdigest()
    with suppress(OSError, RuntimeError):
        entry = (folder() / f"{name}.kernel").read_bytes()
        if _is_private(folder()) and entry[:32] == _checksum(name, entry[32:]):
            return entry[32:]
    content = build()
    with suppress(OSError, RuntimeError, DeductionError):
        folder().mkdir(mode=0o700, parents=True, exist_ok=True)
        with atomic_write(folder() / f"{name}.kernel", binary=True) as stream:
            stream.write(_checksum(name, content) + content)
        _trim()
    return content


def _checksum(name: str, content: bytes) -> bytes:
    return hashlib.sha256(name.encode() + content).digest()


def _is_private(path: Path) -> bool:
    """Entries are machine code, so they are not taken from a folder that anyone can write to."""
    return os.name != "posix" or not path.stat().st_mode & 0o002


def _trim() -> None:
    entries = kernels()
    if len(entries) > MAX_ENTRIES:
        for entry in sorted(entries, key=lambda entry: entry.stat().st_mtime)[: MAX_ENTRIES // 2]:
            entry.unlink(missing_ok=True)


@cache
def _compiler() -> str:
    """The version, and the source of the compiler, which can change without it in a checkout."""
    package = Path(__file__).parent.parent
    sources = sorted(
        path for part in ("analysis", "llvm", "native") for path in (package / part).rglob("*.py")
    )
    return __version__ + hashlib.sha256(b"".join(path.read_bytes() for path in sources)).hexdigest()
