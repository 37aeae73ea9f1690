import codecs
import csv
import io
from pathlib import Path

import conllu
import pytest

from deduction import DeductionError, Sentence, read_conllu, write_conllu
from deduction.base.errors import LimitError
from deduction.corpora.conllu import MAX_SENTENCE_LINES

RICH = """\
# newdoc
# sent_id = a
1-2\tVámonos\t_\t_\t_\t_\t_\t_\t_\t_
1\tVamos\tir\tVERB\t_\tMood=Imp\t0\troot\t0:root\t_
2\tnos\tnosotros\tPRON\t_\t_\t1\tobj\t1:obj\t_
2.1\tya\tya\tADV\t_\t_\t_\t_\t1:advmod\t_
3\t10 000\t10 000\tNUM\t_\t_\t1\tobl\t1:obl\tSpaceAfter=No

1\t#\t_\tSYM\t_\t_\t0\troot\t_\t_
2\t_\t_\tSYM\t_\t_\t1\tdep\t_\t_
3\t<b>&\t_\tSYM\t_\t_\t1\tdep\t_\t_
4\t50%\t_\tSYM\t_\t_\t1\tdep\t_\t_

"""


def rows(*heads):
    return "".join(f"{n}\tw\t_\tX\t_\t_\t{head}\tdep\t_\t_\n" for n, head in enumerate(heads, 1)) + "\n"


@pytest.fixture
def read(tmp_path):
    def sentences(content, **options):
        path = tmp_path / "in.conllu"
        path.write_bytes(content.encode() if isinstance(content, str) else content)
        return list(read_conllu(path, **options))

    return sentences


def test_ranges_empty_nodes_comments_and_odd_words_come_back_unchanged(read):
    first, second = read(RICH)
    assert (first.forms, second.forms) == (["Vamos", "nos", "10 000"], ["#", "_", "<b>&", "50%"])
    assert first.to_conllu() + second.to_conllu() == RICH


def test_the_valid_files_of_the_format_round_trip(data, tmp_path):
    paths = [*(data / "conllu" / "valid").iterdir(), data / "latin" / "la_circse-ud-dev.conllu"]
    assert len(paths) == 10
    for path in paths:
        write_conllu(read_conllu(path), tmp_path / "out")
        assert (tmp_path / "out").read_bytes() == path.read_bytes(), path.name


def test_words_and_heads_are_those_that_another_reader_finds():
    path = Path("examples/treebank.conllu")
    theirs = [
        tree.filter(id=lambda id: isinstance(id, int)) for tree in conllu.parse(path.read_text("utf-8"))
    ]
    expected = [[(word["form"], word["head"], word["deprel"]) for word in tree] for tree in theirs]
    assert [[(word.form, word.head, word.deprel) for word in tree] for tree in read_conllu(path)] == expected


@pytest.mark.parametrize(
    "content",
    [
        codecs.BOM_UTF8 + RICH.encode(),
        RICH.replace("\n", "\r\n"),
        RICH.encode("utf-16"),
        RICH.encode("utf-16-be"),
        "\n" + RICH.replace("\n\n", "\n\n\n"),
        RICH.replace("\n\n", "\n \t\n"),
        RICH.rstrip("\n"),
        RICH.replace("\t_\n", "\t_ \n"),
        RICH.replace("\t_\n", "\t\t\t\n"),
    ],
    ids=["bom", "crlf", "utf-16", "unmarked", "doubled", "white", "unended", "trailing", "spreadsheet"],
)
def test_a_file_as_people_save_it_reads_as_the_clean_one(read, content):
    assert read(content) == read(RICH)


@pytest.mark.parametrize(
    "line", ["1\tw\t_\tX\t_\t_\t0\tdep\t0\tdep", "1\tw\t_\tX\t_\t_\t0\tdep", "1 w _ X _ _ 0 dep _ _"]
)
def test_conll_x_reads_as_conll_u(read, line):
    assert read(line) == read(rows(0))


@pytest.mark.parametrize("quoting", [csv.QUOTE_MINIMAL, csv.QUOTE_ALL])
def test_the_quotes_of_a_spreadsheet_are_taken_off(read, quoting):
    clean, saved = '# text = "w"\n' + rows(0, 1).replace("w", '"', 1) + rows(0), io.StringIO()
    cells = [[*line.split("\t"), *[""] * 9][:10] for line in clean.splitlines()]
    csv.writer(saved, delimiter="\t", quoting=quoting).writerows(cells)
    assert read(saved.getvalue()) == read(clean)


def test_a_legacy_encoding_must_be_named(read):
    with pytest.raises(DeductionError, match=r"in.conllu:3:6: this is not UTF-8"):
        read(RICH.encode("latin-1"))
    assert read(RICH.encode("latin-1"), encoding="latin-1") == read(RICH)


@pytest.mark.parametrize(
    ("faulty", "message"),
    [
        (rows(0, 3, 2), ":4: word 2 is its own ancestor"),
        (rows(1), ":3: word 1 is its own ancestor"),
        (rows(0, 7), ":4: HEAD 7 is outside"),
        (rows(0, -1), ":4: HEAD is '-1'"),
        (rows(0)[:-1] + rows(0), ":4: expected word 2.*blank line"),
        ("1\tw\t_\n\n", ":3: a CoNLL-U line has 10 columns, and this has 3"),
    ],
)
def test_a_faulty_sentence_is_an_error_with_its_line_or_is_skipped(read, faulty, message):
    content, skipped = rows(0) + faulty + rows(2, 0), []
    with pytest.raises(DeductionError, match=f"in.conllu{message}"):
        read(content)
    assert [tree.heads for tree in read(content, on_error=skipped.append)] == [[0], [2, 0]]
    assert len(skipped) == 1


def test_a_sentence_of_too_many_lines_is_refused(read):
    with pytest.raises(LimitError, match="at most 100,000 lines"):
        read("#\n" * (MAX_SENTENCE_LINES + 1))


def test_a_word_that_would_break_the_columns_leaves_the_old_file_intact(tmp_path):
    path = tmp_path / "out.conllu"
    path.write_text("old")
    with pytest.raises(DeductionError, match="cannot hold a tab"):
        write_conllu([Sentence.from_forms(["fine"]), Sentence.from_forms(["a\tb"])], path)
    assert path.read_text() == "old"
