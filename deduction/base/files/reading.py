"""Bytes and lines from files, however they are compressed and encoded."""

import codecs
import io
import os
import re
import sys
import zlib
from collections.abc import Iterator
from contextlib import ExitStack, contextmanager
from importlib import import_module
from typing import Any

from deduction.base.errors import DeductionError, LimitError, Place
from deduction.base.files.names import PathLike, display_name

MAX_LINE = 16_000_000
"""Characters in one line of any text file."""

_SAMPLE = 1024
"""The bytes that show how a file is compressed and encoded."""
_COMPRESSED = re.compile(rb"(?P<gzip>\x1f\x8b\x08)|(?P<bz2>BZh[1-9](?:1AY&SY|\x17rE8P))|(?P<lzma>\xfd7zXZ\0)")
_NOT_TEXT = {
    rb"PK\x03\x04": "a zip archive or an office document. Unpack it, or save it as text or CSV",
    rb"\xd0\xcf\x11\xe0": "an office document. Save it as text or CSV",
    rb"\x28\xb5\x2f\xfd": "compressed with Zstandard. Unpack it, or use gzip, bzip2 or xz",
    rb"(?s).{257}ustar[\0 ]": "a tar archive. Unpack it",
    rb"%PDF-\d": "a PDF document. Save it as text",
    rb"\{\\rtf1": "rich text (RTF). Save it as plain text",
}
# UTF-32 comes first: its little-endian mark starts with that of UTF-16.
_MARKS = (
    (codecs.BOM_UTF32_LE, "utf-32-le"),
    (codecs.BOM_UTF32_BE, "utf-32-be"),
    (codecs.BOM_UTF16_LE, "utf-16-le"),
    (codecs.BOM_UTF16_BE, "utf-16-be"),
    (codecs.BOM_UTF8, "utf-8"),
)
_UNDECODED = re.compile("[\0\udc80-\udcff]")
_NOT_IN_TEXT = re.compile("[\x01-\x08\x0e-\x19\ufffd]")
codecs.register_error("deduction.mark", lambda error: ("\udc80", getattr(error, "end", 0)))


@contextmanager
def open_input(path: PathLike) -> Iterator[io.BufferedReader]:
    """The bytes of a file, or of standard input for "-". Its content shows if it is gzip, bzip2 or xz."""
    place = Place(display_name(path))
    try:
        with ExitStack() as files:
            raw: Any = sys.stdin.buffer if os.fspath(path) == "-" else files.enter_context(open(path, "rb"))
            stream = raw if isinstance(raw, io.BufferedReader) else io.BufferedReader(raw)
            if compressed := _COMPRESSED.match(stream.peek(_SAMPLE)):
                stream = files.enter_context(_decompressed(stream, str(compressed.lastgroup), place))
            yield stream
    except OSError as error:
        raise DeductionError(f"cannot be read: {error.strerror or error}.", place) from None


@contextmanager
def _decompressed(stream: io.BufferedReader, module: str, place: Place) -> Iterator[io.BufferedReader]:
    compressor = import_module(module)
    try:
        with io.BufferedReader(compressor.open(stream)) as content:
            yield content
    except (EOFError, zlib.error, getattr(compressor, "LZMAError", OSError)) as error:
        message = f"this compressed file is truncated or damaged ({error}). Copy it again."
        raise DeductionError(message, place) from None


def read_lines(path: PathLike, encoding: str | None = None) -> Iterator[str]:
    """Stream the lines of a text file, or of standard input for "-", without their line ends.

    A byte-order mark, or the zero bytes of UTF-16, decide the encoding; otherwise it is `encoding`,
    UTF-8 by default. LF, CRLF and CR all end a line. Bytes that do not decode are an error.
    """
    name = display_name(path)
    with open_input(path) as stream:
        start = stream.peek(_SAMPLE)[:_SAMPLE]
        for signature, kind in _NOT_TEXT.items():
            if re.match(signature, start):
                raise DeductionError(f"this file is {kind}.", Place(name))
        yield from _decode(stream, name, _encoding_of(start, encoding))


def read_text(path: PathLike, encoding: str | None = None) -> str:
    """A whole text file, decoded as by `read_lines`, with a newline after every line."""
    return "".join(f"{line}\n" for line in read_lines(path, encoding))


def _decode(stream: io.BufferedReader, name: str, encoding: str) -> Iterator[str]:
    try:
        text = io.TextIOWrapper(stream, encoding, errors="deduction.mark")
    except (LookupError, ValueError):
        raise DeductionError(f"{encoding!r} is not a text encoding. Try utf-8, latin-1 or cp1252.") from None
    try:
        for number, line in enumerate(iter(lambda: text.readline(MAX_LINE + 1), ""), 1):
            if bad := _UNDECODED.search(line):
                cause = (
                    ": it has a NUL byte. Remove that, or"
                    if bad[0] == "\0"
                    else ". Save the file as UTF-8, or"
                )
                raise DeductionError(
                    f"this is not {encoding.upper()} text{cause} name its encoding.",
                    Place(name, number, bad.start() + 1),
                )
            if len(line) > MAX_LINE:
                raise LimitError(f"a line may have at most {MAX_LINE:,} characters.", Place(name, number))
            # Files joined with `cat` have a mark on a later line, and DOS ends a file with Ctrl-Z.
            yield line.lstrip("\ufeff").removesuffix("\n").removesuffix("\x1a")
    except UnicodeError as error:
        raise DeductionError(f"this is not {encoding.upper()} text: {error}.", Place(name)) from None
    finally:
        if not text.closed:
            text.detach()


def _encoding_of(start: bytes, named: str | None) -> str:
    for mark, encoding in _MARKS:
        if start.startswith(mark):
            return encoding
    even, odd = start[0::2].count(0), start[1::2].count(0)
    utf16 = "utf-16-be" if even > odd else "utf-16-le"
    # In UTF-16, every other byte of Latin text is zero. A few stray NUL bytes are not like that.
    if abs(even - odd) >= max(len(start) // 4, 3):
        return utf16
    if named:
        return utf16 if re.sub("[-_]", "", named.lower()) == "utf16" else named
    # In other scripts only spaces and line ends have a zero byte, and the rest is not like 8-bit text.
    units = [start[at : at + 2] for at in range(0, len(start), 2)]
    breaks = units.count(" ".encode(utf16)) + units.count("\n".encode(utf16))
    if breaks and len(_NOT_IN_TEXT.findall(start.decode(errors="replace"))) > len(start) // 8:
        return utf16
    return "utf-8"
