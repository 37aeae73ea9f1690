"""Writing a file as the shell's `>` does, except that a run that fails leaves the old content."""

import errno
import io
import os
import secrets
import shutil
import stat
import sys
import tempfile
from collections.abc import Iterator
from contextlib import AbstractContextManager, ExitStack, contextmanager, nullcontext, suppress
from importlib import import_module
from pathlib import Path
from typing import IO, Any

from deduction.base.errors import DeductionError, Place
from deduction.base.files.names import COMPRESSORS, PathLike

_LONGEST_CHAIN = 40
"""Symbolic links that are followed, as in Linux."""


@contextmanager
def atomic_write(path: PathLike, *, binary: bool = False) -> Iterator[IO[Any]]:
    """Open a file whose content becomes that of `path` only if the block ends without an error.

    Text is UTF-8, and is compressed if the name ends in .gz, .bz2 or .xz. An existing file must be
    writable, and keeps its owner, permissions and other names. A device, a pipe or an open descriptor
    such as /dev/stdout is written to directly.
    """
    try:
        with _destination(path) as stream, ExitStack() as layers:
            if binary:
                yield stream
                return
            if module := COMPRESSORS.get(Path(path).suffix.lower()):
                stream = layers.enter_context(_compressed(stream, module))
            text = io.TextIOWrapper(stream, "utf-8", newline="\n")
            layers.callback(text.detach)
            yield text
    except BrokenPipeError:
        raise
    except OSError as error:
        raise DeductionError(f"cannot be written: {error.strerror or error}.", Place(str(path))) from None


def open_output(path: PathLike | None) -> AbstractContextManager[IO[str]]:
    """As `atomic_write`, but None and "-" are standard output."""
    return nullcontext(sys.stdout) if path is None or os.fspath(path) == "-" else atomic_write(path)


def check_output(path: str | None, *inputs: str | None) -> None:
    """Refuse to write a result over a file that it is made from."""
    files = [name for name in inputs if name and os.path.isfile(name)]
    if path and os.path.isfile(path) and any(os.path.samefile(name, path) for name in files):
        raise DeductionError("the result would replace this input. Give -o another name.", Place(path))


def write_text(path: PathLike, text: str) -> None:
    """Replace the content of a file with `text`, as `atomic_write` does."""
    with atomic_write(path) as stream:
        stream.write(text)


def _compressed(stream: IO[bytes], module: str) -> Any:
    if module == "gzip":
        # Its header would hold the time, and the name of the scratch file.
        return import_module(module).GzipFile("", "wb", fileobj=stream, mtime=0)
    return import_module(module).open(stream, "wb")


def _destination(path: PathLike) -> AbstractContextManager[IO[bytes]]:
    if (descriptor := _descriptor(path)) is not None:
        # Opening the name again would lose the position in a file that the shell has redirected to.
        with suppress(AttributeError, ValueError):
            sys.stdout.flush()
        return open(descriptor, "wb", closefd=False)
    if os.fspath(path).endswith(("/", os.sep)) or (os.path.exists(path) and not os.path.isfile(path)):
        return open(path, "wb")
    return _staged(Path(os.path.realpath(path)))


def _descriptor(path: PathLike) -> int | None:
    """The descriptor of this process that a name such as /dev/stdout or /dev/fd/3 leads to."""
    name, descriptors = os.fspath(path), {os.path.realpath(own) for own in ("/dev/fd", "/proc/self/fd")}
    for _ in range(_LONGEST_CHAIN):
        folder, last = os.path.split(name)
        if last.isdecimal() and os.path.realpath(folder) in descriptors and os.path.exists(name):
            return int(last)
        if not os.path.islink(name):
            return None
        name = os.path.join(folder, os.readlink(name))
    raise OSError(errno.ELOOP, os.strerror(errno.ELOOP))


@contextmanager
def _staged(target: Path) -> Iterator[IO[bytes]]:
    """A scratch file, which in the end takes the place of the target or is copied into it."""
    exists = target.exists()
    if exists:
        os.close(os.open(target, os.O_WRONLY))  # A rename would not ask for the right to write.
    scratch = target.parent / f".{target.name[:48]}.{secrets.token_hex(6)}.tmp"
    try:
        with ExitStack() as files:
            try:
                stream: IO[bytes] = files.enter_context(open(scratch, "x+b"))
                renamable = not exists or _made_alike(scratch, target)
            except OSError:
                if not exists:
                    raise
                stream, renamable = files.enter_context(tempfile.TemporaryFile()), False
            yield stream
            stream.flush()
            if not renamable:
                _copy_into(target, stream)
                return
            os.fsync(stream.fileno())
        try:
            scratch.replace(target)
        except OSError:
            # The target is a mount point, as in a container, or Windows has it open for a reader.
            with open(scratch, "rb") as stream:
                _copy_into(target, stream)
    finally:
        with suppress(OSError):
            scratch.unlink()


def _made_alike(scratch: Path, target: Path) -> bool:
    """Give the scratch file the target's owner and permissions. False if a rename would still lose some."""
    old, new = target.stat(), scratch.stat()
    try:
        scratch.chmod(stat.S_IRUSR | stat.S_IWUSR)
        if (old.st_uid, old.st_gid) != (new.st_uid, new.st_gid):
            os.chown(scratch, old.st_uid, old.st_gid)
        shutil.copystat(target, scratch)
        os.utime(scratch)
    except OSError:
        return False
    return old.st_nlink == 1


def _copy_into(target: Path, source: IO[bytes]) -> None:
    """The file grows first, so that a full disk is met while the old content is still whole."""
    with open(os.open(target, os.O_WRONLY | getattr(os, "O_BINARY", 0)), "wb", buffering=0) as stream:
        old_size, new_size = stream.seek(0, os.SEEK_END), source.seek(0, os.SEEK_END)

        def copy_from(position: int) -> None:
            while source.seek(position) < new_size:
                stream.seek(position)
                position += stream.write(source.read(1 << 20))
            os.fsync(stream.fileno())

        try:
            copy_from(old_size)
        except BaseException:
            stream.truncate(old_size)
            raise
        try:
            copy_from(0)
        except (KeyboardInterrupt, SystemExit):
            copy_from(0)  # The old content is gone, so the new must be whole.
            raise
        finally:
            stream.truncate(new_size)
