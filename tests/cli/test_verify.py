import json

from deduction import Derivation, load
from tests.judges.pairs import LEFT, RIGHT


def test_a_difference_exits_with_1_and_gives_the_tree_in_json(cli):
    result = cli("verify", "naive", "split_head", "--json")
    record = json.loads(result.stdout)
    assert (result.returncode, record["verdict"]) == (1, "different")
    assert {key: record["counterexample"][key] for key in ("words", "heads", "values")} == {
        "words": 3,
        "heads": [2, 0, 2],
        "values": [2, 1],
    }


def test_infinitely_many_proofs_are_valid_json(cli, tmp_path):
    (tmp_path / "a.pl").write_text("goal.")
    result = cli("verify", tmp_path / "a.pl", "-", "--json", stdin="goal. goal :- goal.")
    assert json.loads(result.stdout)["counterexample"]["values"] == [1, "Infinity"]


def test_files_of_one_name_are_told_apart_however_they_were_saved(cli, tmp_path):
    for folder, encoding in (("old", "utf-8-sig"), ("new", "utf-16")):
        (tmp_path / folder).mkdir()
        (tmp_path / folder / "p.pl").write_text(str(load("naive")), encoding, newline="\r\n")
    result = cli("verify", "old/p.pl", "new/p.pl", cwd=tmp_path)
    assert (result.returncode, result.stdout.split(" agree")[0]) == (0, "proved: old/p.pl and new/p.pl")


def test_a_missing_program_exits_with_2(cli):
    result = cli("verify", "naive", "split_hed")
    assert (result.returncode, result.stdout) == (2, "")
    assert "Did you mean split_head?" in result.stderr


def test_a_proof_that_was_searched_for_is_explained_and_saved(cli, tmp_path):
    for name, text in (("l.pl", LEFT), ("r.pl", RIGHT), ("x.pl", LEFT + " path(a, a).")):
        (tmp_path / name).write_text(text, "utf-8")
    proved = cli("verify", tmp_path / "l.pl", tmp_path / "r.pl", "-o", tmp_path / "c.pl", "--explain")
    assert proved.returncode == 0 and "1. slash clause 2" in proved.stdout
    saved = (tmp_path / "c.pl").read_text("utf-8")
    assert len(Derivation.replay(tmp_path / "c.pl").steps) == 2
    different = cli("verify", tmp_path / "l.pl", tmp_path / "x.pl", "-o", tmp_path / "c.pl")
    assert different.returncode == 1 and "c.pl was not written" in different.stdout
    assert (tmp_path / "c.pl").read_text("utf-8") == saved
