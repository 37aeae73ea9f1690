import json

import conllu
import pytest

SANDY = ("--grammar", "examples/sandy.pl")
SENTENCE = "Sandy gave the dog a bone\n"


@pytest.fixture
def ambiguous(tmp_path):
    path = tmp_path / "any.pl"
    path.write_text("formalism(bilexical). root(a). 0.5 :: left(a, a). 0.25 :: right(a, a).")
    return path


def test_standard_input_is_parsed_to_conllu(cli):
    result = cli("parse", "-", *SANDY, stdin=SENTENCE)
    (tree,) = conllu.parse(result.stdout)
    assert (result.returncode, [word["head"] for word in tree]) == (0, [2, 0, 4, 2, 6, 2])


def test_a_sentence_without_a_parse_is_named_and_the_others_are_parsed(cli):
    result = cli("parse", "-", *SANDY, stdin=f"Sandy gave cats\n{SENTENCE}")
    assert (result.returncode, len(conllu.parse(result.stdout))) == (1, 1)
    assert result.stderr.startswith('<stdin>:1: no parse: the grammar does not know the word "cats"')


def test_a_count_of_zero_is_a_success(cli):
    result = cli("parse", "-", *SANDY, "--count", stdin=f"Sandy gave cats\n{SENTENCE}")
    assert (result.returncode, result.stdout) == (0, "0\n1\n")


def test_all_analyses_come_best_first(cli, ambiguous):
    result = cli("parse", "-", "--grammar", ambiguous, "--all", "--json", stdin="a a a\n")
    rows = [json.loads(line) for line in result.stdout.splitlines()]
    assert [row["rank"] for row in rows] == list(range(1, 8))
    assert [row["score"] for row in rows] == sorted((row["score"] for row in rows), reverse=True)


def test_a_failure_leaves_the_old_output_intact(cli, tmp_path):
    output, source = tmp_path / "out.conllu", tmp_path / "in.txt"
    output.write_text("old")
    source.write_bytes(SENTENCE.encode() * 100 + b"\xff\n")
    assert cli("parse", source, *SANDY, "-o", output).returncode == 2
    assert (output.read_text(), len(list(tmp_path.iterdir()))) == ("old", 2)


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        ((), "either a model or a grammar"),
        ((*SANDY, "--format", "xml"), "xml is not an output format"),
        ((*SANDY, "--keep-heads"), "keep-heads does not apply"),
        ((*SANDY, "--count", "--top", "2"), "not for both"),
        (("--grammar", "prolog/naive.pl"), "this is not a grammar"),
    ],
)
def test_bad_usage_is_explained(cli, arguments, message):
    result = cli("parse", "-", *arguments, stdin=SENTENCE)
    assert (result.returncode, result.stdout) == (2, "")
    assert message in result.stderr


def test_the_name_of_the_output_chooses_the_format(cli, tmp_path):
    cli("parse", "-", *SANDY, "-o", tmp_path / "tree.svg", "--top", 10**30, stdin=SENTENCE)
    assert (tmp_path / "tree.svg").read_text().startswith("<svg ")


def test_the_output_never_replaces_the_grammar(cli, ambiguous):
    result = cli("parse", "-", "--grammar", ambiguous, "-o", ambiguous, stdin="a\n")
    assert (result.returncode, ambiguous.read_text()[:9]) == (2, "formalism")


def test_a_grammar_without_punctuation_parses_running_text(cli):
    text = "Sandy gave the dog a bone. Sandy gave\nthe dog a bone!"
    result = cli("parse", "-", *SANDY, "--count", "--split-sentences", stdin=text)
    assert (result.stdout, result.stderr) == ("1\n1\n", "")
