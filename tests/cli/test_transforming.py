"""`deduction optimize`, `discover` and `steps`."""

import json

from deduction import Derivation, load


def test_optimize_writes_the_same_files_whatever_the_hash_seed(cli, tmp_path):
    for seed in "12":
        arguments = ["optimize", "examples/optimize/paths_left.pl", "-o", tmp_path / f"{seed}.pl", "--json"]
        result = cli(*arguments, env={"PYTHONHASHSEED": seed})
        record = json.loads(result.stdout)
        assert (result.returncode, record["before"]["time_degree"], record["time_degree"]) == (0, 3, 2)
        assert "Stopped after trying" in result.stderr
    assert (tmp_path / "1.certificate.pl").read_text() == (tmp_path / "2.certificate.pl").read_text()


def test_optimize_suggests_the_nearest_goal(cli):
    result = cli("optimize", "examples/optimize/closure.pl", "--goal", "pth/2")
    assert result.returncode == 2
    assert "Did you mean path/2?" in result.stderr


def test_discover_writes_an_index_and_schemata_that_train(cli, tmp_path):
    result = cli("discover", "split_head_quartic", "--size", 2, "-o", tmp_path / "found", "--json")
    names = [schema["name"] for schema in json.loads(result.stdout)["schemata"]]
    index = (tmp_path / "found" / "index.md").read_text()
    assert len(names) == 3
    assert all(f"| {name}.pl" in index for name in names)
    schema = tmp_path / "found" / f"{names[-1]}.pl"
    trained = cli(
        "train", "examples/treebank.conllu", "--schema", schema, "--passes", 1, "-o", tmp_path / "m"
    )
    assert trained.returncode == 0


def test_discovering_nothing_is_a_negative_answer(cli):
    result = cli("discover", "split_head_quartic", "--degree", 2)
    assert (result.returncode, result.stdout) == (1, "")


def test_steps_saves_those_taken_with_a_certificate(cli, tmp_path):
    result = cli("steps", "split_head_quartic", 2, "-o", tmp_path / "flat.pl")
    assert "from time O(n^4), space O(n^3) to time O(n^4), space O(n^2)" in result.stdout
    assert Derivation.replay(tmp_path / "flat.certificate.pl").program == load(tmp_path / "flat.pl")
