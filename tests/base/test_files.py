import bz2
import codecs
import gzip
import lzma
import os
import resource
import tempfile
from contextlib import contextmanager
from pathlib import Path

import pytest

from deduction.base.errors import DeductionError, LimitError
from deduction.base.files import MAX_LINE, atomic_write, read_text, write_text

TEXT = "word(café).\nword('犬').\n"


@pytest.mark.parametrize(
    "content",
    [
        codecs.BOM_UTF8 + TEXT.encode(),
        TEXT.encode("utf-16"),
        TEXT.encode("utf-16-be"),
        TEXT.encode("utf-32"),
        TEXT.replace("\n", "\r\n").encode(),
        TEXT.replace("\n", "\r").encode(),
        TEXT.rstrip().encode(),
        gzip.compress(TEXT[:5].encode(), mtime=0) + gzip.compress(TEXT[5:].encode(), mtime=0),
        bz2.compress(TEXT.encode("utf-16")),
        lzma.compress(TEXT.encode()),
    ],
    ids=["bom", "utf-16", "unmarked", "utf-32", "crlf", "cr", "unended", "gzip", "bzip2", "xz"],
)
def test_a_file_as_people_save_it_reads_as_the_clean_one(content, tmp_path):
    (tmp_path / "a.pl").write_bytes(content)
    assert read_text(tmp_path / "a.pl") == TEXT


def test_a_legacy_code_page_is_not_guessed(tmp_path):
    (tmp_path / "a.pl").write_bytes("a.\nword(café).\n".encode("cp1252"))
    with pytest.raises(DeductionError, match=r"a\.pl:2:9: this is not UTF-8"):
        read_text(tmp_path / "a.pl")
    assert "café" in read_text(tmp_path / "a.pl", "cp1252")


def test_an_endless_line_is_refused(tmp_path):
    (tmp_path / "a.pl").write_bytes(b"a" * (MAX_LINE + 10))
    with pytest.raises(LimitError):
        read_text(tmp_path / "a.pl")


def test_an_interrupted_write_leaves_the_old_file_and_nothing_else(tmp_path):
    write_text(tmp_path / "out", "old")
    with pytest.raises(KeyboardInterrupt), atomic_write(tmp_path / "out") as stream:
        stream.write("new")
        raise KeyboardInterrupt
    assert {path.name: path.read_text() for path in tmp_path.iterdir()} == {"out": "old"}


def test_writing_into_a_missing_folder_is_a_clear_error(tmp_path):
    with pytest.raises(DeductionError, match="cannot be written"):
        write_text(tmp_path / "missing" / "out", "")


@pytest.mark.parametrize("text", ["Собака лает.\n", "犬が吠える。一\n上\n", "a b\n"])
@pytest.mark.parametrize("encoding", ["utf-16-le", "utf-16-be"])
def test_utf16_needs_no_mark_in_any_script(text, encoding, tmp_path):
    (tmp_path / "a").write_bytes(text.encode(encoding))
    assert read_text(tmp_path / "a") == read_text(tmp_path / "a", "utf-16") == text


@pytest.mark.parametrize("encoding", ["utf-8", "latin-1", None])
@pytest.mark.parametrize("start", ["", "a", "Café "])
def test_a_stray_nul_is_an_error_with_its_line(start, encoding, tmp_path):
    (tmp_path / "a").write_bytes(f"{start}\n\0 Dogs bark.\n".encode())
    with pytest.raises(DeductionError, match=r"a:2:1: this is not (UTF-8|LATIN-1) text: it has a NUL"):
        read_text(tmp_path / "a", encoding)


@pytest.mark.parametrize(("suffix", "module"), [(".gz", gzip), (".bz2", bz2), (".xz", lzma)])
def test_a_name_asks_for_compression_and_damage_is_noticed(suffix, module, tmp_path):
    write_text(path := tmp_path / f"a{suffix}", TEXT * 50)
    content = path.read_bytes()
    assert module.decompress(content).decode() == TEXT * 50
    for damaged in content[:-9], content[:25] + bytes(9) + content[34:]:
        path.write_bytes(damaged)
        with pytest.raises(DeductionError, match="truncated or damaged"):
            read_text(path)


@contextmanager
def as_a_user():
    """A folder, and the rights of its owner. Those of root would pass over every permission."""
    user = os.geteuid()
    os.seteuid(user or 65534)
    try:
        with tempfile.TemporaryDirectory() as folder:
            yield Path(folder)
    finally:
        os.seteuid(user)


def test_a_read_only_file_is_refused():
    with as_a_user() as folder:
        write_text(folder / "out", "old")
        (folder / "out").chmod(0o444)
        with pytest.raises(DeductionError, match="cannot be written: Permission denied"):
            write_text(folder / "out", "new")
        assert [path.read_text() for path in folder.iterdir()] == ["old"]


@pytest.mark.parametrize("obstacle", ["read-only folder", "hard link", "none"])
def test_a_file_keeps_its_names_and_mode_and_a_failure_keeps_its_content(obstacle):
    with as_a_user() as folder:
        write_text(path := folder / "out", "the old text")
        path.chmod(0o640)
        (os.link if obstacle == "hard link" else os.symlink)(path, folder / "other")
        folder.chmod(0o555 if obstacle == "read-only folder" else 0o755)
        with pytest.raises(ZeroDivisionError), atomic_write(path) as stream:
            stream.write("new" * 10_000)
            raise ZeroDivisionError
        assert [own.read_text() for own in folder.iterdir()] == ["the old text"] * 2
        for text in "a text that is longer", "shorter", "":
            write_text(folder / "other", text)
            assert [own.read_text() for own in folder.iterdir()] == [text] * 2
        assert path.stat().st_mode & 0o777 == 0o640


def test_lack_of_room_while_a_linked_file_is_written_keeps_its_content(tmp_path):
    write_text(path := tmp_path / "out", "old")
    os.link(path, tmp_path / "other")
    limits = resource.getrlimit(resource.RLIMIT_FSIZE)
    with pytest.raises(DeductionError, match="too large"):
        try:
            with atomic_write(path) as stream:
                print("new" * 1000, file=stream, flush=True)
                resource.setrlimit(resource.RLIMIT_FSIZE, (100, limits[1]))
        finally:
            resource.setrlimit(resource.RLIMIT_FSIZE, limits)
    assert path.read_text() == "old"


def test_an_open_descriptor_is_written_where_it_stands(tmp_path):
    with open(tmp_path / "log", "wb", buffering=0) as log:
        log.write(b"before ")
        write_text(f"/dev/fd/{log.fileno()}", "ours")
        log.write(b" after")
    assert (tmp_path / "log").read_text() == "before ours after"
