"""The one place where text files are decoded and where files are written."""

import codecs
import io
import os
import re
import secrets
import stat
import sys
from collections.abc import Iterator
from contextlib import AbstractContextManager, contextmanager, nullcontext
from pathlib import Path
from typing import IO, Any, BinaryIO

from deduction.base.errors import DeductionError, LimitError, Place

PathLike = str | os.PathLike[str]

MAX_LINE = 16_000_000
"""Characters in one line of any text file."""

# UTF-32 comes first: its little-endian mark starts with that of UTF-16.
_MARKS = (
    (codecs.BOM_UTF32_LE, "utf-32-le"),
    (codecs.BOM_UTF32_BE, "utf-32-be"),
    (codecs.BOM_UTF16_LE, "utf-16-le"),
    (codecs.BOM_UTF16_BE, "utf-16-be"),
    (codecs.BOM_UTF8, "utf-8"),
)
_UNDECODED = re.compile("[\0\udc80-\udcff]")
codecs.register_error("deduction.mark", lambda error: ("\udc80", getattr(error, "end", 0)))


def display_name(path: PathLike) -> str:
    """The name of a file in messages."""
    return "<stdin>" if os.fspath(path) == "-" else os.fspath(path)


def read_lines(path: PathLike, encoding: str | None = None) -> Iterator[str]:
    """Stream the lines of a text file, or of standard input for "-", without their line ends.

    A byte-order mark, or the zero bytes of UTF-16, decide the encoding; otherwise it is `encoding`,
    UTF-8 by default. LF, CRLF and CR all end a line. Bytes that do not decode are an error.
    """
    name = display_name(path)
    try:
        with nullcontext(sys.stdin.buffer) if os.fspath(path) == "-" else open(path, "rb") as stream:
            yield from _decode(stream, name, encoding or "utf-8")
    except OSError as error:
        raise DeductionError(f"cannot be read: {error.strerror or error}.", Place(name)) from None


def read_text(path: PathLike, encoding: str | None = None) -> str:
    """A whole text file, decoded as by `read_lines`, with a newline after every line."""
    return "".join(f"{line}\n" for line in read_lines(path, encoding))


def _decode(stream: BinaryIO, name: str, encoding: str) -> Iterator[str]:
    buffered = stream if isinstance(stream, io.BufferedReader) else io.BufferedReader(stream)  # type: ignore[type-var]
    encoding = _marked_encoding(buffered.peek(64)[:64]) or encoding
    try:
        text = io.TextIOWrapper(buffered, encoding, errors="deduction.mark")
    except (LookupError, ValueError):
        raise DeductionError(f"{encoding!r} is not a text encoding. Try utf-8, latin-1 or cp1252.") from None
    try:
        for number, line in enumerate(iter(lambda: text.readline(MAX_LINE + 1), ""), 1):
            if bad := _UNDECODED.search(line):
                raise DeductionError(
                    f"this is not {encoding.upper()} text. Save the file as UTF-8, or name its encoding.",
                    Place(name, number, bad.start() + 1),
                )
            if len(line) > MAX_LINE:
                raise LimitError(f"a line may have at most {MAX_LINE:,} characters.", Place(name, number))
            # Files joined with `cat` have a mark on a later line, and DOS ends a file with Ctrl-Z.
            yield line.removeprefix("\ufeff").removesuffix("\n").removesuffix("\x1a")
    except UnicodeError as error:
        raise DeductionError(f"this is not {encoding.upper()} text: {error}.", Place(name)) from None
    finally:
        if not text.closed:
            text.detach()


def _marked_encoding(start: bytes) -> str | None:
    for mark, encoding in _MARKS:
        if start.startswith(mark):
            return encoding
    even, odd = start[0::2].count(0), start[1::2].count(0)
    if bool(even) != bool(odd):
        return "utf-16-be" if even else "utf-16-le"
    return None


@contextmanager
def atomic_write(path: PathLike, *, binary: bool = False) -> Iterator[IO[Any]]:
    """Open a file that replaces `path` only if the block ends without an error. Text is UTF-8."""
    options: dict[str, Any] = {} if binary else {"encoding": "utf-8", "newline": "\n"}
    suffix = "b" if binary else ""
    target = Path(os.path.realpath(path))
    scratch = target.parent / f".{target.name[:64]}.{secrets.token_hex(6)}.tmp"
    try:
        if os.path.exists(path) and not os.path.isfile(path):
            # A device or a pipe has no old content to keep, and must not be replaced.
            with open(path, "w" + suffix, **options) as stream:
                yield stream
            return
        try:
            with open(scratch, "x" + suffix, **options) as stream:
                yield stream
                stream.flush()
                os.fsync(stream.fileno())
            if target.exists():
                scratch.chmod(stat.S_IMODE(target.stat().st_mode))
            scratch.replace(target)
        finally:
            scratch.unlink(missing_ok=True)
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
    """Replace a file with `text`, atomically."""
    with atomic_write(path) as stream:
        stream.write(text)
