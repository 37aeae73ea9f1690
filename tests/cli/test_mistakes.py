"""Each file that a command names may be the wrong one."""

import re
import shutil

import pytest
from typer.main import get_command

from deduction import DeductionError
from deduction.cli import application
from tests.conftest import ROOT

READS = """
analyze FILE
bridge FILE
bridge sandy.pl --to-conllu FILE
compile FILE
discover FILE
draw FILE
eval FILE treebank.conllu
eval treebank.conllu --model FILE
generate he --grammar FILE
lexicon --grammar FILE
optimize FILE
paraphrase he --grammar FILE
parse FILE --grammar sandy.pl
parse treebank.conllu --grammar FILE
parse treebank.conllu --grammar sandy.pl --schema FILE
run FILE
run weather.pl --facts FILE
run weather.pl --em FILE
steps FILE
train FILE -o out.model
train FILE -o out.model --method chunks
verify FILE naive
verify naive naive --facts FILE
""".strip().splitlines()

WRITES = """
bridge sandy.pl -o FILE
draw treebank.conllu --format svg -o FILE
parse treebank.conllu --grammar sandy.pl -o FILE
steps optimize/triangle.pl -o FILE
train treebank.conllu -o FILE
""".strip().splitlines()


@pytest.fixture(scope="module")
def command():
    return get_command(application())


@pytest.fixture(scope="module")
def folder(tmp_path_factory):
    path = shutil.copytree(ROOT / "examples", tmp_path_factory.mktemp("mistakes") / "examples")
    (path / "folder").mkdir()
    (path / "binary").write_bytes(bytes(range(256)))
    return path


@pytest.mark.parametrize(
    ("line", "files"),
    [(line, ["missing", "folder", "binary"]) for line in READS]
    + [(line, ["folder", "missing/out", "binary/out"]) for line in WRITES],
    ids=[*READS, *WRITES],
)
def test_a_file_that_cannot_be_used_is_named(line, files, command, folder, monkeypatch):
    monkeypatch.chdir(folder)
    for file in files:
        with pytest.raises(DeductionError, match=re.escape(file)):
            command.main(line.replace("FILE", file).split(), standalone_mode=False)


def test_a_number_beyond_any_use_asks_for_all(command, folder, monkeypatch, capsys):
    monkeypatch.chdir(folder)
    command.main(["run", "weather.pl", "-g", "days([walk])", "--proofs", "9" * 30], standalone_mode=False)
    assert re.findall(r"proof (\d)", capsys.readouterr().out) == ["1", "2"]
