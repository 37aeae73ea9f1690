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
    with suppress(OSError, RuntimeError), open(folder() / f"{name}.kernel", "rb") as stored:
        if is_trusted() and _is_private(os.fstat(stored.fileno())):
            entry = stored.read()
            if entry[:32] == _checksum(name, entry[32:]):
                return entry[32:]
    content = build()
    with suppress(OSError, RuntimeError, DeductionError):
        folder().mkdir(mode=0o700, parents=True, exist_ok=True)
        if is_trusted():
            _store(folder() / f"{name}.kernel", _checksum(name, content) + content)
    return content


def is_trusted() -> bool:
    """Entries are machine code, so a folder that someone else owns or can write to is not used."""
    return not folder().exists() or _is_private(folder().stat())


def _store(path: Path, entry: bytes) -> None:
    path.unlink(missing_ok=True)
    with atomic_write(path, binary=True) as stream:
        if os.name == "posix":
            os.fchmod(stream.fileno(), 0o600)
        stream.write(entry)
    _trim()


def _checksum(name: str, content: bytes) -> bytes:
    return hashlib.sha256(name.encode() + content).digest()


def _is_private(status: os.stat_result) -> bool:
    return os.name != "posix" or (status.st_uid == os.geteuid() and not status.st_mode & 0o022)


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
        path for part in ("analysis", "llvm", "logic", "native") for path in (package / part).rglob("*.py")
    )
    return __version__ + hashlib.sha256(b"".join(path.read_bytes() for path in sources)).hexdigest()
