import json
import subprocess
import sys
from pathlib import Path

import pytest

from deduction import train

TREEBANK = "examples/treebank.conllu"


@pytest.fixture(scope="module")
def model(cli, tmp_path_factory):
    path = tmp_path_factory.mktemp("models") / "toy.model"
    result = cli("train", TREEBANK, "-o", path, "--seed", 3, "--dev", TREEBANK, env={"PYTHONHASHSEED": "1"})
    assert (result.returncode, result.stdout) == (0, "")
    assert "with their tags: UAS 100.00" in result.stderr
    return path


def test_another_process_trains_the_same_model(model):
    assert model.read_bytes() == train(TREEBANK, seed=3, dev=TREEBANK).to_bytes()


def test_parsed_text_is_valid_conllu(cli, model, data, tmp_path):
    lines = (data / "ewt" / "en_ewt-ud-dev.conllu").read_text("utf-8").splitlines()
    text = "\n".join([line.removeprefix("# text = ") for line in lines if line.startswith("# text = ")][::10])
    output = tmp_path / "parsed.conllu"
    assert (
        cli("parse", "-", "--model", model, "--top", 2, "--confidence", "-o", output, stdin=text).returncode
        == 0
    )
    validator = [Path(sys.executable).with_name("udvalidate"), "--lang", "en", "--level", "2", output]
    verdict = subprocess.run(validator, capture_output=True, text=True)
    assert "PASSED" in verdict.stdout + verdict.stderr


def test_a_model_is_scored_as_its_parses_are(cli, model, data):
    gold = data / "latin" / "la_circse-ud-dev.conllu"
    parses = cli("parse", gold, "--model", model, "--retag").stdout
    scores = json.loads(cli("eval", gold, "-", "--json", stdin=parses).stdout)
    assert scores == json.loads(cli("eval", gold, "--model", model, "--retag", "--json").stdout)
    assert 0 < scores["las"] < scores["uas"] < 100


def test_scores_are_printed_with_a_table_of_relations(cli):
    lines = [line.split() for line in cli("eval", TREEBANK, TREEBANK, "--no-punctuation").stdout.splitlines()]
    assert ["UAS", "100.00"] in lines
    assert ["iobj", "100.00", "100.00", "100.00", "3", "3", "3"] in lines
    assert not any("punct" in line for line in lines)


def test_a_malformed_sentence_stops_training_or_is_skipped_on_request(cli, tmp_path):
    treebank = "1\ta\t_\tX\t_\t_\t0\troot\t_\t_\n\n1\tb\t_\tX\t_\t_\t1\tdep\t_\t_\n"
    (output := tmp_path / "old.model").write_text("old")
    stopped = cli("train", "-", "-o", output, stdin=treebank)
    assert (stopped.returncode, output.read_text()) == (2, "old")
    assert "<stdin>:3: word 1 is its own ancestor" in stopped.stderr
    skipped = cli("train", "-", "-o", output, "--skip-invalid", stdin=treebank)
    assert skipped.returncode == 0
    assert "Skipped 1 malformed sentence." in skipped.stderr


def test_a_model_never_replaces_its_treebank(cli, tmp_path):
    (path := tmp_path / "mine.conllu").write_text("mine")
    assert "would replace this input" in cli("train", path, "-o", path).stderr
    assert path.read_text() == "mine"


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        (("train", TREEBANK, "-o", "missing/a.model"), "cannot be written"),
        (("eval", TREEBANK), "Give a gold file and a parsed one"),
        (("eval", TREEBANK, TREEBANK, "--retag"), "--retag applies only with --model"),
        (("eval", TREEBANK, "--model", TREEBANK), "not a model file"),
    ],
)
def test_bad_usage_is_explained(cli, arguments, message):
    result = cli(*arguments)
    assert (result.returncode, result.stdout) == (2, "")
    assert message in result.stderr
