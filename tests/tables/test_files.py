"""Tables in files, as `--facts` reads them and `--format csv` writes them."""

import csv
import gzip
import io

import pandas
import pytest

from deduction import DeductionError, loads
from deduction.logic.terms import Float
from deduction.logic.writer import write_term
from deduction.tables import read_facts

PATHS = "path(X, Y) :- edge(X, Y). path(X, Z) :- path(X, Y), edge(Y, Z)."
PROGRAM = loads(f":- dynamic edge/2, node/1. {PATHS}")
CLEAN = "from,to,weight\nmill,the quay,1.5\nthe quay,007,2\nZürich,mill,0.25\n"
FACTS = [("mill", "the quay", 1.5), ("the quay", "007", 2), ("Zürich", "mill", 0.25)]


@pytest.fixture
def read(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)

    def rows(content, source="edge=t.csv"):
        content = content.encode() if isinstance(content, str) else content
        (tmp_path / source.rpartition("=")[2]).write_bytes(content)
        (facts,) = read_facts(PROGRAM, [source]).values()
        weights = facts.listed_weights()
        return [row if w is None else (*row, w) for row, w in zip(facts.rows(), weights, strict=True)]

    return rows


SAVED = {
    "clean": CLEAN,
    "bom and crlf": "\ufeff" + CLEAN.replace("\n", "\r\n"),
    "unicode text": CLEAN.replace(",", "\t").encode("utf-16"),
    "semicolons": CLEAN.replace(",", ";").replace(".", ","),
    "named delimiter": "sep=|\n" + CLEAN.replace(",", "|"),
    "empty rows": ",,\n" + CLEAN.replace("\n", "\n\n,,\n"),
    "title": "Roads of the county\n\n" + CLEAN,
    "padded title": "Roads,,\nExported,today,\n,,\n" + CLEAN,
    "two headers": "Places,,Tolls\n" + CLEAN,
    "units": CLEAN.replace("weight\n", "weight\n,,km\n"),
    "total": CLEAN + "Total,,3.75\n",
    "comments": "# roads, with tolls\n" + CLEAN,
    "margins": "".join(f",{line},,\n" for line in CLEAN.splitlines()),
    "spaces": CLEAN.replace(",", " , ").replace("\n", " \n"),
    "all quoted": "".join('"' + line.replace(",", '","') + '"\n' for line in CLEAN.splitlines()),
    "no header": CLEAN.partition("\n")[2],
    "header again": CLEAN.replace("Zürich", "from,to,weight\nZürich"),
    "row numbers": pandas.DataFrame(FACTS, columns=["from", "to", "weight"]).to_csv(),
    "weight first": "Weight,A,B\n" + "".join(f"{w},{a},{b}\n" for a, b, w in FACTS),
    "compressed": gzip.compress(CLEAN.encode()),
}


@pytest.mark.parametrize("way", SAVED)
def test_a_file_as_a_spreadsheet_saves_it_gives_the_facts_of_the_clean_one(way, read):
    assert read(SAVED[way]) == FACTS


@pytest.mark.parametrize(
    ("text", "facts"),
    [
        ("a,b\nb,c\n", [("a", "b"), ("b", "c")]),
        ("n1,n2\nn3,n4\n", [("n1", "n2"), ("n3", "n4")]),
        ("a,b\n", [("a", "b")]),
        ("u,v\n1,2\n", [(1, 2)]),
        ("X,Y\nann,bob\n", [("ann", "bob")]),
        ("parent_id,childName\nann,bob\n", [("ann", "bob")]),
        ("0,1\nann,bob\n", [("ann", "bob")]),
        ("# FromNodeId\tToNodeId\n0 1\n1 2\n", [(0, 1), (1, 2)]),
        ('5" pipe\t1\n"big\t2\n', [('5" pipe', 1), ('"big', 2)]),
        ('from,to\n" a ","b,\n""c"""\n', [(" a ", 'b,\n"c"')]),
        ("from,to\n", []),
        ("", []),
    ],
)
def test_a_header_is_told_from_a_fact_without_a_word(text, facts, read, caplog):
    assert read(text) == facts
    assert not [message for message in caplog.messages if "header" in message]


def test_no_cell_changes_its_spelling_in_silence(read, caplog):
    cells = ["007", "1.0", "1", "-0", "+1", "12E3", "1e-05", "9" * 30, "true", "NaN", "2024-01-31"]
    terms = ["007", Float(1.0), 1, "-0", "+1", "12E3", Float(1e-05), 10**30 - 1, "true", "NaN", "2024-01-31"]
    assert read("\n".join(cells), "node=t.facts") == [(term,) for term in terms]
    assert not caplog.messages
    assert read("id\n1.10\n1.1\n12\n", "node(id:text)=t.csv") == [("1.10",), ("1.1",), ("12",)]


@pytest.mark.parametrize(
    ("text", "facts", "message"),
    [
        ("ann,bob\ncyd,dee\n", [("cyd", "dee")], "t.csv:1: this row (ann, bob) could be a header or a fact"),
        ("payer,payee\n", [("payer", "payee")], "t.csv:1: the only row is read as a fact"),
        ("Sizes,\nwide,tall\n1,2\n3,4\n", [(1, 2), (3, 4)], "t.csv:1: the table starts on line 2"),
        ("wide,tall\ncm,m\n1,2\n3,4\n", [(1, 2), (3, 4)], "t.csv:2: this row is left out, as units"),
        ("from,to\na,1.50\n", [("a", Float(1.5))], "t.csv:2: 1.50 is read as the number 1.5"),
        ('from,to\na,"1,234"\n', [("a", "1,234")], "t.csv:2: '1,234' in the column to stays text"),
        ("from,to\na,1\nb,N/A\n", [("a", 1), ("b", "N/A")], "t.csv:3: 'N/A' in the column to stays text"),
        ("from,to\na,b\nc,\n", [("a", "b"), ("c", "")], "t.csv:3: the column to has an empty cell"),
        (
            "from,to,year\na,b,1999\n",
            [("a", "b", 1999)],
            "no argument for the column year, so that is the weight",
        ),
    ],
)
def test_a_guess_is_said(text, facts, message, read, caplog):
    assert read(text) == facts
    assert message in caplog.text


@pytest.mark.parametrize(
    ("text", "source", "message"),
    [
        ("from;to\na;1,234\n", "edge=t.csv", "t.csv:2: 1,234 could be 1.234 or 1234"),
        ("from,to\na,1.1\nb,1.10\n", "edge=t.csv", "t.csv:3: 1.1 and 1.10 in the column to are one number"),
        ("from,to\na,b\nc\nd,e\n", "edge=t.csv", "t.csv:3: this row has 1 cell, and should have 2"),
        ("a b\n", "edge.facts", "edge.facts:1: this row has 1 cell, and should have 2"),
        ('from,to\na,"b\nc,d\n', "edge=t.csv", "t.csv:2: this row cannot be read"),
        (CLEAN.replace("1.5", "far"), "edge=t.csv", "t.csv:2: the column weight holds the weights"),
        ("1,2,3,4\n", "edge=t.csv", "edge/2 needs 2 columns, or one more for weights, and this table has 4"),
        (CLEAN, "edge(from, too)=t.csv", "there is no column too. Did you mean to"),
        (CLEAN, "egde=t.csv", "has no predicate egde. Did you mean edge/2"),
        (CLEAN, "edge=t.parquet", "not a whole Parquet file"),
        (b"PK\3\4", "edge=t.xlsx", "office document"),
    ],
)
def test_what_cannot_be_read_is_an_error_with_its_place(text, source, message, read):
    with pytest.raises(DeductionError, match=message):
        read(text, source)


def test_columns_are_selected_by_name_or_by_number(read):
    assert read(CLEAN, "weight::edge(To, from)=t.csv") == [(b, a, w) for a, b, w in FACTS]
    assert read("ann,,bob\n", "edge(3, 1)=t.csv") == [("bob", "ann")]
    table = pandas.DataFrame(FACTS, columns=["a", "b", "weight"], index=[7, 3, 5])
    assert read(table.to_parquet(), "edge=t.parquet") == FACTS


def test_a_folder_of_souffle_gives_facts_to_predicates_that_are_not_declared(cli, tmp_path):
    files = {
        "AddressOf.facts": 'p\t"x y"\n',
        "assign.facts": "q\tp\n",
        "none.facts": "",
        "points_to.csv": "z\tz\n",
    }
    for name, text in files.items():
        (tmp_path / name).write_text(text)
    text = "points_to(P, X) :- address_of(P, X) ; none(P, X) ; assign(P, Q), points_to(Q, X)."
    result = cli("run", "-", "--facts", tmp_path, "-g", "points_to(P, X)", "--format", "tsv", stdin=text)
    assert list(csv.reader(io.StringIO(result.stdout), delimiter="\t")) == [
        ["P", "X"],
        ["p", '"x y"'],
        ["q", '"x y"'],
    ]
    assert "not read, as no input needs them: points_to.csv" in result.stderr


def test_answers_are_written_with_their_values(cli, tmp_path):
    (tmp_path / "edge.csv").write_text(CLEAN, "utf-8")
    line = ["run", "-", "--facts", tmp_path / "edge.csv", "-s", "min_plus", "--format", "csv", "-g"]
    assert cli(*line, "path(mill, To)", stdin=PATHS).stdout == 'To,value\n"007",3.5\nthe quay,1.5\n'
    failed = cli(*line, "path('007', To)", stdin=PATHS)
    assert (failed.returncode, failed.stdout) == (1, "To,value\n")
    assert "has no proof" in failed.stderr and "no facts" not in failed.stderr


def test_without_a_goal_the_table_is_of_the_one_derived_predicate(cli, tmp_path):
    (tmp_path / "edge.txt").write_text("1 2\n")
    result = cli(
        "run", "-", "--facts", tmp_path / "edge.txt", "--format", "csv", stdin=f"edge(0, 1). {PATHS}"
    )
    assert result.stdout == "X0,X1\n0,1\n0,2\n1,2\n"


def test_written_text_is_no_formula_and_reads_back_as_it_was(cli, read):
    terms = ["=1+1", "+x", "-", "@a", " =a", "'=b", "'", "12", "007", "a;=b", 'a,"b"\nc', "", -3, Float(1.0)]
    text = "".join(f"pair({write_term(term)}, {number}).\n" for number, term in enumerate(terms))
    output = cli("run", "-", "--format", "csv", stdin=text).stdout
    cells = {row[0] for row in csv.reader(io.StringIO(output))}
    assert {cell for cell in cells if cell.strip()[:1] in ("=", "+", "-", "@")} == {"-3"}
    assert '"a;=b"' in output
    assert set(read(output)) == {(term, number) for number, term in enumerate(terms)}
