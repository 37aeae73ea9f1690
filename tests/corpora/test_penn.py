import pytest

from deduction import DeductionError
from deduction.base.errors import LimitError
from deduction.corpora.penn import MAX_DEPTH, MAX_WORDS, parse_brackets, read_brackets
from tests.conftest import ROOT

GOOD = "( (S (NP-SBJ (NNP Sam)) (VP (VBD left))) )"


def trees(text, on_error=None):
    return list(parse_brackets(text.split("\n"), "bank.mrg", on_error))


def outline(tree):
    return [(node.label, node.functions, node.index, node.word) for node in tree.walk()]


def test_labels_are_split_into_category_functions_and_index():
    (tree,) = trees("(S (NP-SBJ-TMP-12=3 (-NONE- *T*-4)) (ADVP|PRT=2 (-LRB- -LRB-) (CD 1\\/2)))")
    assert outline(tree) == [
        ("S", (), None, ""),
        ("NP", ("SBJ", "TMP"), 12, ""),
        ("-NONE-", (), 4, "*T*"),
        ("ADVP", (), None, ""),
        ("-LRB-", (), None, "("),
        ("CD", (), None, "1/2"),
    ]


@pytest.mark.parametrize(
    "text",
    [
        "(S (NP-SBJ (NNP Sam)) (VP (VBD left)))",
        "((S(NP-SBJ(NNP Sam))(VP(VBD left))))",
        "(ROOT (S (NP-SBJ (NNP Sam)) (VP (VBD left))))",
        "*x* a header (c) *x*\n\n(TOP\n(S\n(NP-SBJ (NNP\n\tSam))\n\n(VP (VBD left)\n)))\n",
    ],
)
def test_layout_and_outer_brackets_do_not_matter(text):
    assert [outline(tree) for tree in trees(text)] == [outline(trees(GOOD)[0])]


def test_words_that_look_like_syntax_stay_words():
    (tree,) = trees("(NP\n(# #) (NN %) (NN a\u2009b) (SYM *) (NN X-1))")
    assert [word.word for word in tree.words()] == ["#", "%", "a\u2009b", "*", "X-1"]


def test_the_trees_are_those_that_nltk_reads():
    from nltk import Tree

    path = ROOT / "examples" / "treebank.mrg"
    theirs = Tree.fromstring("(ALL " + path.read_text("utf-8").partition("\n")[2] + ")")
    assert [[node.label for node in tree.walk() if node.word] for tree in read_brackets(path)] == [
        [tag for _, tag in tree.pos()] for tree in theirs
    ]


@pytest.mark.parametrize(
    ("bad", "cause"),
    [
        ("( (S (NP (NNP Kim)) (VP (VBD left)) )", "not closed"),
        ("(S (NP (NNP Kim)) (VP (VBD left))", "not closed"),
        ("(S (NP (NNP Kim)) (VP (VBD left))))", "closes nothing"),
        ("(S (NP (NNP Kim) (VP (VBD left (. .))))", "missing after the word left"),
        ("(S (NP (DT the) dog) (VP (VBD left)))", "dog has no tag"),
        ("(S (NP ) (VP (VBD left)))", "hold no word"),
        ("(S (NP (-NONE- *)))", "only empty nodes"),
        ("1\tKim\t_", "outside any tree"),
    ],
)
def test_malformed_brackets_get_file_and_line_or_are_skipped(bad, cause):
    text = "\n".join([GOOD, bad, GOOD, GOOD])
    with pytest.raises(DeductionError, match=rf"^bank.mrg:2:\d+: .*{cause}"):
        trees(text)
    errors = []
    assert [tree.place.line for tree in trees(text, errors.append)] == [1, 3, 4]
    assert len(errors) == 1


def test_a_file_that_ends_inside_a_tree_is_blamed_on_that_tree():
    with pytest.raises(DeductionError, match=r"bank\.mrg:2:1: this tree is not closed"):
        trees(f"{GOOD}\n( (S\n  (NP (NNP Kim))\n")


@pytest.mark.parametrize(
    "text",
    ["(S " * (MAX_DEPTH + 1) + "(NN a)" + ")" * (MAX_DEPTH + 1), "(S" + " (NN a)" * (MAX_WORDS + 1) + ")"],
    ids=["depth", "words"],
)
def test_a_tree_past_a_limit_is_refused(text):
    with pytest.raises(LimitError, match="at most"):
        trees(text)


@pytest.mark.parametrize("encoding", ["utf-8-sig", "utf-16"])
def test_a_file_saved_on_windows_gives_the_same_trees(tmp_path, encoding):
    (path := tmp_path / "bank.mrg").write_bytes(f"{GOOD}\r\n\r\n{GOOD}".encode(encoding))
    assert [outline(tree) for tree in read_brackets(path)] == [outline(trees(GOOD)[0])] * 2
