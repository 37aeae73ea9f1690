import math

import nltk
import pytest

from deduction import DeductionError, load_grammar
from deduction.grammars.cfg import Terminal
from deduction.grammars.loading import read_grammar

AWKWARD = """
# A comment, with 'a quote
  % start Top/NP
S -> NP-SBJ VP^S<x> | | "it's" '"' \\
     | '#' '|' '->' '[1]'
Top/NP -> S Missing |S'a'"b"
NP-SBJ ->
VP^S<x>   ->\t'Ljunglöf' | Äö 2
S -> NP-SBJ VP^S<x>
"""


def cfg(text):
    return read_grammar(text, "g.cfg")


def in_our_terms(grammar):
    return {
        (str(rule.lhs()), tuple(Terminal(s) if isinstance(s, str) else str(s) for s in rule.rhs()))
        for rule in grammar.productions()
    }


def test_a_grammar_is_read_and_written_as_nltk_reads_it():
    ours, theirs = cfg(AWKWARD), nltk.CFG.fromstring(AWKWARD)
    assert set(ours.productions) == in_our_terms(theirs) == in_our_terms(nltk.CFG.fromstring(ours.to_cfg()))
    assert ours.start == str(theirs.start()) == "Top/NP"


@pytest.mark.parametrize("encoding", ["latin-1", "utf-8", "utf-8-sig", "utf-16"])
def test_any_usual_encoding_gives_the_same_grammar(encoding, tmp_path):
    (tmp_path / "g.cfg").write_bytes(AWKWARD.replace("\n", "\r\n").encode(encoding))
    assert load_grammar(tmp_path / "g.cfg").productions == cfg(AWKWARD).productions


def test_a_grammar_that_nltk_printed_is_read_under_any_name():
    printed = str(nltk.CFG.fromstring(AWKWARD))
    grammar = read_grammar(printed, "grammar.txt")
    assert (grammar.productions, grammar.start) == (cfg(AWKWARD).productions, "Top/NP")


TREES = [
    "( (S (`` ``) (NP-SBJ=2 (PRP$ Its) (NN cost)) (, ,) (VP (VBD rose) (NP (QP (# #) (CD 3\\/4) (CD m)))"
    " (ADVP|PRT (RB up)) (NP (-NONE- *T*-1))) ('' '') (. .)) )",
    "( (S (NP (NP (N Kim) (POS 's)) (-LRB- -LRB-) ($ $) (% %) (SYM |) (SYM -->) (SYM [1]) (: ;) (SYM \\ ))"
    ' (S[dcl]\\NP (V "it\'s") (X a\u00adb) (X \\n) (X ->)) (. ?)) )',
]


@pytest.mark.parametrize("heading", [True, False])
@pytest.mark.parametrize(
    "transform",
    [
        lambda tree: None,
        lambda tree: tree.collapse_unary(collapsePOS=True, collapseRoot=True),
        lambda tree: tree.chomsky_normal_form(),
        lambda tree: tree.chomsky_normal_form("left", horzMarkov=1, vertMarkov=2),
        lambda tree: (tree.collapse_unary(), tree.chomsky_normal_form(horzMarkov=0, vertMarkov=1)),
    ],
)
def test_a_treebank_grammar_that_nltk_printed_has_its_probabilities(transform, heading):
    trees = [nltk.Tree.fromstring(text) for text in TREES]
    for tree in trees:
        transform(tree)
    rules = [rule for tree in trees for rule in tree.productions()]
    theirs = nltk.induce_pcfg(rules[0].lhs(), rules)
    ours = read_grammar(str(theirs) if heading else "\n".join(map(str, theirs.productions())), "g.txt")
    assert ours.start == str(theirs.start()) and set(ours.productions) == in_our_terms(theirs)
    printed = {f"{rule} [{weight:g}]" for rule, weight in ours.productions.items()}
    assert printed == {str(rule).replace("[1.0]", "[1]") for rule in theirs.productions()}
    for tree in trees:
        best = next(nltk.ViterbiParser(theirs).parse(tree.leaves()))
        assert ours.parse(tree.leaves()).best.score == pytest.approx(math.log(best.prob()), abs=1e-4)


def test_a_grammar_that_nltk_binarised_is_read():
    theirs = nltk.CFG.fromstring(
        "S -> A B C | 'a'\nA -> 'a'\nB -> 'b' | A C A\nC -> 'c'"
    ).chomsky_normal_form()
    assert set(cfg(str(theirs)).productions) == in_our_terms(theirs)


def test_treebank_labels_may_stand_in_a_grammar_written_by_hand():
    grammar = cfg("S -> PRP$ [1]|N .[1] | -NONE- [0] # rare\n. -> '.' [1]\nPRP$ -> 'my' [1]")
    assert [str(rule) for rule in grammar.productions][:2] == ["S -> PRP$", "S -> N ."]
    assert [str(rule) for rule in cfg("S -> A|PRP$|B\nPRP$ ->").productions][:3] == [
        "S -> A",
        "S -> PRP$",
        "S -> B",
    ]


@pytest.mark.parametrize(
    ("text", "word"),
    [
        (r"S -> '3\\/4' [1.0]", r"3\/4"),
        (r"S -> '3\\/4' | 'a'", r"3\/4"),
        (r"S -> '3\/4'", r"3\/4"),
        (r"S -> '\times'", r"\times"),
        (r"S -> '\' | 'a'", "\\"),
        ('S -> "can\'t"', "can’t"),
        ("S -> 'l’été'", "l'e\u0301t\u00ade\u0301"),
    ],
)
def test_a_word_is_found_however_it_is_escaped_or_typeset_and_comes_back_as_typed(text, word):
    assert [tree.words for tree in cfg(text).parse([word])] == [[word]]


def test_two_formalisms_are_an_error_with_both_places():
    with pytest.raises(DeductionError, match=r"g.pl:3:11: .* gdg, and g.pl:1:11 names bilexical"):
        read_grammar("formalism(bilexical).\nroot(a).\nformalism(gdg).", "g.pl")


def test_damaged_utf8_is_not_taken_for_latin1(tmp_path):
    (tmp_path / "g.cfg").write_bytes("S -> 'café'\n".encode() + b"# \xe9\n")
    with pytest.raises(DeductionError, match=r"g.cfg:2:3: this is not UTF-8"):
        load_grammar(tmp_path / "g.cfg")


def test_a_comment_may_end_a_line_and_an_arrow_needs_no_spaces():
    assert cfg("S->A-B 'x' # it's so\nA-B→'y'").productions == cfg("S -> A-B 'x'\nA-B -> 'y'").productions


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("S -> A\nA 'a'", "g.cfg:2:1: expected one nonterminal and an arrow"),
        ("S -> 'a", "g.cfg:1:6: this ' is not closed"),
        ("S -> ‘a’", "g.cfg:1:6: ‘ is a typographic quote"),
        ("S -> A, B", "g.cfg:1:7: ',' cannot be part of a nonterminal"),
        ("S -> A\n  | B", "g.cfg:2:3: .* backslash"),
        ("s --> np, vp.", "end the name of the file in .pl"),
        ("S -> 'a' [0,5]", r"g.cfg:1:10: \[0,5\] is not a probability"),
        ("S -> 'a' [-1]", "not a probability"),
        ("S -> 'a' [0.5] 'b' [0.5]", "one probability"),
        ("S -> 'a' [0.5]\nS -> 'b'", "g.cfg:2: an alternative has no probability"),
        ("%begin S", "g.cfg:1: the only directive"),
        ("%start Sentense\nSentence -> 'a'", "g.cfg:1: .* Did you mean Sentence"),
        ("# nothing", "there is no rule"),
    ],
)
def test_a_mistake_is_placed(text, message):
    with pytest.raises(DeductionError, match=message):
        cfg(text)


def test_a_word_with_both_kinds_of_quote_cannot_be_exported():
    grammar = cfg("S -> 'a'")
    grammar.productions = {("S", (Terminal("'\""),)): 1.0}
    with pytest.raises(DeductionError, match="cannot hold the word"):
        grammar.to_cfg()


def test_normalising_divides_the_weight_of_each_tree_by_the_total():
    # Z = 0.1 Z² + 2, whose least solution is 5 - √5. The rules for Dead and Apart are in no tree.
    weighted = cfg("S -> S S [0.1] | A [4] | Dead [9]\nA -> 'a' [0.5]\nDead -> Dead [1]\nApart -> 'b' [3]")
    pcfg = nltk.PCFG.fromstring(weighted.to_pcfg())
    (tree,) = nltk.ViterbiParser(pcfg).parse(["a", "a", "a"])
    assert tree.prob() == pytest.approx(0.1**2 * 2**3 / (5 - math.sqrt(5)))
    assert len(pcfg.productions()) == 3


def test_a_total_that_diverges_is_brought_down_by_a_factor_for_each_word():
    weighted = cfg("S -> S S [2] | S 'a' [3] | 'a' [5e-7] | 'a' 'a' [7]")
    before, after = (
        {t: s for s, t in g.parse("a a a a").ranked()} for g in (weighted, weighted.normalized())
    )
    shifts = [after[tree] - score for tree, score in before.items()]
    assert shifts == pytest.approx([shifts[0]] * len(after))
    assert nltk.PCFG.fromstring(weighted.to_pcfg())


@pytest.mark.parametrize(
    ("text", "message"), [("S -> S | 'a'", "infinite total"), ("S -> S S", "no sentence")]
)
def test_a_grammar_without_a_distribution_is_not_normalised(text, message):
    with pytest.raises(DeductionError, match=message):
        cfg(text).normalized()
