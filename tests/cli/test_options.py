"""An option that would have no effect is refused by its name."""

import pytest
from typer.main import get_command

from deduction import DeductionError, parse_file
from deduction.cli import application
from tests.conftest import ROOT

IDLE = """
bridge sandy.pl --schema naive --split
bridge sandy.pl --skip-invalid
draw treebank.conllu --semiring viterbi
draw split_head --fact size(1)
draw split_head --first 1
draw split_head --forest goal --first 1
draw x.certificate.pl --encoding latin-1
eval treebank.conllu treebank.conllu --retag
parse treebank.conllu --grammar sandy.pl --count --json
parse treebank.conllu --grammar sandy.pl --count --format=svg
parse treebank.conllu --model absent --format arcs --confidence
run roads.pl --iterations 20
run roads.pl --given emit=1
run roads.pl --time-limit 5
run roads.pl --engine native --max-items 5
train treebank.conllu -o absent/m --non-projective --no-lift
train treebank.conllu -o absent/m --non-projective --schema split_head
run roads.pl --engine swi --max-inferences 5
run weather.pl --em absent.pl --semiring log
run weather.pl --em absent.pl --why
""".strip().splitlines()


@pytest.mark.parametrize("line", IDLE)
def test_the_last_option_of_the_line_is_refused(line, monkeypatch):
    monkeypatch.chdir(ROOT / "examples")
    option = [word for word in line.split() if word.startswith("--")][-1].partition("=")[0]
    with pytest.raises(DeductionError, match=f"^{option} "):
        get_command(application()).main(line.split(), standalone_mode=False)


def test_the_sentences_of_a_treebank_are_not_split_again():
    with pytest.raises(DeductionError, match="Leave out --split-sentences"):
        list(parse_file(ROOT / "examples/treebank.conllu", grammar="examples/sandy.pl", split_sentences=True))
