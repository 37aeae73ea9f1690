import json

from deduction import load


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
