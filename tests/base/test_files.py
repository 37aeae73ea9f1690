import codecs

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
    ],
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
