import gzip

import conllu
import pytest

from deduction import DeductionError, read_conllu, write_conllu
from deduction.corpora import read_sentences


def tabbed(text):
    return "".join(f"{line if line[:2] == '# ' else line.replace(' ', chr(9))}\n" for line in text.split("/"))


PLUS = tabbed(
    "# global.columns = ID FORM UPOS HEAD DEPREL PARSEME:MWE/# sent_id = 1/1-2 Dogs're _ _ _ *"
    "/1 Dogs NOUN 2 nsubj */2 're VERB 0 root 1:VID//1 Go VERB 0 root */"
)
CONLL_2009 = tabbed(
    "1 Dogs dog dog NNS NN _ _ 2 0 SBJ X _ _ A0/2 bark _ bark _ VBP _ _ 0 1 ROOT Y Y bark.01 _/"
    "/1 Go go go VB VB _ _ 0 0 ROOT ROOT _ _/"
)


@pytest.fixture
def saved(tmp_path):
    def save(text):
        (tmp_path / "in").write_bytes(gzip.compress(text.encode()))
        return tmp_path / "in"

    return save


@pytest.mark.parametrize(
    ("text", "expected"),
    [
        ("Dogs\tNNS\t2\nbark\tVBP\t0\n\n", [("Dogs", "NNS", 2, "_"), ("bark", "VBP", 0, "_")]),
        ("#\t#\t2\tDEP\n1\tCD\t0\tROOT\n", [("#", "#", 2, "DEP"), ("1", "CD", 0, "ROOT")]),
        ("1\tCD\t2\tNMOD\ndog\tNN\t0\tROOT\n", [("1", "CD", 2, "NMOD"), ("dog", "NN", 0, "ROOT")]),
        ("Dogs  NNS 2 SUB\nbark  VBP 0 ROOT\n", [("Dogs", "NNS", 2, "SUB"), ("bark", "VBP", 0, "ROOT")]),
        ("Dogs\tNNS\n.\t.\n", [("Dogs", "NNS", None, "_"), (".", ".", None, "_")]),
        ("# global.columns = FORM HEAD\n# a note\n#x\t0\n", [("#x", "_", 0, "_")]),
        ("ID\tFORM\tHEAD\n1\tGo\t0\n", [("Go", "_", 0, "_")]),
        (CONLL_2009.split("\n\n")[0], [("Dogs", "NNS", 2, "SBJ"), ("bark", "VBP", 0, "ROOT")]),
    ],
)
def test_the_format_is_found_from_the_first_lines(saved, text, expected):
    for read in read_conllu, read_sentences:
        (tree,) = read(saved(text))
        assert [(word.form, word.xpos, word.head, word.deprel) for word in tree] == expected


@pytest.mark.parametrize("text", [PLUS, CONLL_2009, "1\t \t \tX\t_\t_\t0\troot\t_\t_\n\n"])
def test_every_column_comes_back_unchanged(saved, text, tmp_path):
    trees = list(read_conllu(saved(text)))
    write_conllu(trees, tmp_path / "out")
    assert (tmp_path / "out").read_text() == "".join(tree.to_conllu() for tree in trees) == text


def test_a_new_tree_replaces_only_its_own_columns(saved):
    tree = next(read_conllu(saved(CONLL_2009))).with_tree([0, 1], ["a", "b"])
    assert tree.to_conllu() == tabbed(
        "1 Dogs dog dog NNS NN _ _ 0 0 a X _ _ A0/2 bark _ bark _ VBP _ _ 1 1 b Y Y bark.01 _/"
    )


def test_the_output_of_a_parser_names_its_columns_once_and_gains_those_of_a_tree(cli):
    sentence = "".join(f"{word}\tO\n" for word in ["Sandy", "gave", "the", "dog", "a", "bone"])
    text = f"# global.columns = FORM NER\ncats\tO\n\n{sentence}\n{sentence}"
    output = cli("parse", "-", "--grammar", "examples/sandy.pl", stdin=text).stdout
    assert output.count("# global.columns = FORM NER HEAD DEPREL\n") == 1
    assert [(tree[0]["head"], tree[0]["ner"]) for tree in conllu.parse(output)] == [(2, "O")] * 2


@pytest.mark.parametrize(
    ("text", "message"),
    [
        (PLUS.replace("\t1:VID", ""), "in:5: a CoNLL-U Plus line has 6 columns, and this has 5"),
        ("# global.columns = ID WORD\n", "in:1: .* one must be FORM"),
        ("Dogs\tNNS\t2\nbark\tVBP\n", "in:2: a Malt-TAB line has 3 columns"),
        ("Dogs\tNNS\t2\nbark\tVBP\t1\n", "in:1: word 1 is its own ancestor"),
    ],
)
def test_a_fault_names_its_line_and_its_format(saved, text, message):
    with pytest.raises(DeductionError, match=message):
        list(read_sentences(saved(text)))
