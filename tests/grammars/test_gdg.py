import math
import random
from itertools import islice, product

import pytest

from deduction import DeductionError, Sentence, Word, load, load_grammar
from deduction.base.errors import LimitError
from deduction.grammars.loading import read_grammar
from deduction.grammars.regular import automata, distinct
from tests.judges.expressions import assert_same_trees
from tests.judges.gdg import WORDS, RandomGrammar

PILAR = "Pilar saw a man with a telescope"


def grammar(text):
    return read_grammar(f"formalism(gdg). start(v).\n{text}\n", "g.pl")


@pytest.fixture(scope="module")
def telescope():
    return load_grammar("examples/telescope.pl")


def test_the_papers_sentence_has_its_two_trees(telescope):
    parses = telescope.parse(PILAR)
    assert parses.count == 2
    assert sorted(tree.heads for tree in parses) == [[2, 0, 4, 2, 2, 7, 5], [2, 0, 4, 2, 4, 7, 5]]
    assert parses.best.categories == ["n", "v", "d", "n", "p", "d", "n"]


def test_twenty_more_phrases_are_counted_and_listed_lazily(telescope):
    parses = telescope.parse(PILAR + " with a telescope" * 20)
    assert parses.count == math.comb(44, 22) // 23
    assert len({tuple(tree.heads) for tree in islice(parses, 30)}) == 30


def test_swi_prolog_finds_as_many_proofs_as_there_are_trees(telescope):
    facts = telescope.machines.grammar_facts() | telescope.machines.sentence_facts(
        [*PILAR.split(), "with", "Pilar"]
    )
    assert load("gdg").evaluate("count", facts, engine="swi")["goal"] == 5


def test_the_trees_are_those_that_rewriting_derives():
    trees = 0
    for seed in range(24, 40):
        judge = RandomGrammar(random.Random(seed))
        parser = read_grammar(judge.text(), f"seed{seed}.pl")
        for length in range(1, 5):
            language = judge.language(length)
            for words in product(WORDS, repeat=length):
                assert_same_trees(parser.parse(words), language[words], ("heads", "labels", "categories"))
                trees += len(language[words])
    assert trees > 3000


@pytest.mark.parametrize("right", ["n*, n*", "(n | n)*", "(n*)*", "(n?, n?)+", "n*, n(f = a)*, n(f = b)?"])
def test_an_ambiguous_expression_gives_one_tree(right):
    parses = grammar(f"v --> [go], {right}.\nv --> [go], n+.\nword(x, n).").parse("go" + " x" * 12)
    assert parses.count == len(list(parses)) == 1


def test_a_tree_weighs_as_much_as_its_best_derivation():
    parses = grammar("0.5 :: v --> [go], (0.2 :: n)*, (0.3 :: n)?.\n0.9 :: word(x, n).").parse("go x x x")
    assert [score for score, _ in parses.top(2)] == [pytest.approx(math.log(0.5 * 0.2**2 * 0.3 * 0.9**3))]


def test_features_agree_and_an_open_one_adds_no_tree():
    agreeing = grammar("""
        v(num = N) --> n(num = N, case = nom), #.
        word(sleeps, v(num = sg)). word(slept, v).
        word(sheep, n). word(they, n(num = pl, case = nom)). word(him, n(case = (acc | dat))).
    """)
    sentences = ["sheep sleeps", "sheep slept", "they slept", "they sleeps", "him slept"]
    assert [agreeing.parse(sentence).count for sentence in sentences] == [1, 1, 1, 0, 0]


def test_a_variable_carries_a_value_from_one_feature_to_another():
    text = "v --> n(own = X), [v], m(other = X). word(a, n(own = 1)). word(b, m). word(c, m(other = 2))."
    assert [grammar(text).parse(sentence).count for sentence in ("a v b", "a v c")] == [1, 0]


def test_the_later_words_of_a_head_depend_on_its_first():
    text = "v --> nsubj:n, [picked], obj:n, compound:prt:[up]. word(['New', 'York'], n). word(it, n)."
    tree = grammar(text).parse("New York picked it up").best
    assert tree.heads == [3, 1, 0, 3, 3]
    assert tree.labels == ["nsubj", "fixed", "root", "obj", "compound:prt"]
    assert tree.categories == ["n", None, "v", "n", None]


def test_two_entries_of_several_words_do_not_mix():
    assert grammar("word([a, b], v). word([c, d], v).").parse("a d").count == 0


def test_the_feature_gf_labels_an_arc():
    text = "v --> n(gf = subj), [v], m. word(a, n). word(b, m(gf = adjunct))."
    assert grammar(text).parse("a v b").best.labels == ["subj", "root", "adjunct"]


def test_what_is_not_predicted_comes_back_unchanged():
    word = Word("go", "GO", "VERB", "VB", "Mood=Imp", misc="SpaceAfter=No")
    tree = grammar("word(go, v).").parse(Sentence((word,), ("# a comment",))).best
    assert (
        tree.to_conllu()
        == "# a comment\n1\tgo\tGO\tVERB\tVB\tMood=Imp\t0\troot\t_\tSpaceAfter=No|Category=v\n\n"
    )


def test_any_text_can_be_a_word():
    words = ["#", "*.", "'). halt. ('", "1", "été"]
    assert grammar(r"""v --> ['#', "*.", '''). halt. (''', 1], #. word(été, v).""").parse(words).count == 1


def test_a_sign_can_be_a_category():
    assert grammar("v --> [go], ',', 'a|b'. word(',', ','). word(x, 'a|b').").parse(
        "go , x"
    ).best.categories == ["v", ",", "a|b"]


def test_a_chain_of_1100_words_needs_no_recursion():
    parses = grammar("v --> [a], v | [b].").parse(["a"] * 1099 + ["b"])
    assert parses.count == 1
    assert parses.best.heads == list(range(1100))


@pytest.mark.parametrize(
    ("sentence", "reason"),
    [
        ("Pilar saw a dog", 'does not know the word "dog"'),
        ("a man", "a phrase of category n, which cannot be a sentence"),
        ("Pilar with a man saw Pilar", 'n "Pilar", p "with a man", v "a man saw Pilar"'),
        ("with", "none of its words heads a whole phrase"),
        ("", "no words"),
    ],
)
def test_a_failure_gives_its_cause(telescope, sentence, reason):
    parses = telescope.parse(sentence)
    assert (bool(parses), parses.count, parses.best) == (False, 0, None)
    assert reason in parses.reason


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("v --> [a].\nv --> v, v.", "3:1: this rule for v is not lexicalised"),
        ("v --> [a] | v.", "2:1: this rule for v is not lexicalised"),
        ("v --> [a]*.", "2:1: this rule for v is not lexicalised"),
        ("v --> x:[a].", "2:1: this rule for v is not lexicalised"),
        ("v --> [a], nuon. noun --> [b].", "2:12: no word has the category nuon. Did you mean noun?"),
        ("v --> [Pilar].", "2:8: Pilar is a variable. For a word, write 'Pilar'"),
        ("v --> [a], N.", "2:12: N is a variable"),
        ("v --> [a], v(sg).", "2:14: a feature is written name = value"),
        ("v(a = 1, a = 2) --> [a].", "2:10: the feature a is given twice"),
        ("v --> [a], v* v.", "2:12: a comma is missing after"),
        ("v --> [a | b].", "2:7: . ends a list here"),
        ("v --> [a], {true}.", "2:12: expected a category"),
        ("v --> [a], (-1 :: v).", "2:13: a weight is a probability"),
        ("1e200 :: v --> 1e200 :: [a].", "2:1: the weights of this rule multiply to infinity"),
        ("v --> [a], 'a b':v.", "2:12: a label cannot hold white space"),
        ("v --> [a].\nword(b, v).", "3:1: no rule for v has a #"),
        ("words(a, v).", r"2:1: words\(a, v\) has no part in this grammar. Did you mean word?"),
        ("word(a, v) :- true.", "2:1: this formalism has no clauses with :-"),
        ("word([], v).", "2:1: an entry needs at least one word"),
        ("word(a, v(f = X, g = X)).", "2:9: only a rule can share a variable"),
        (":- shell(ls).", "2:4: the directive shell"),
        (
            "feature(num, [sg]).\nword(a, v(nun = sg)).",
            "3:9: the feature nun is not declared. Did you mean num",
        ),
        ("feature(num, [sg]).\nword(a, v(num = s)).", "3:9: s is not a value of num"),
        ("v --> [a]\nv --> [b].", "3:1: syntax error"),
    ],
)
def test_a_mistake_in_a_grammar_has_its_place_and_cause(text, message):
    with pytest.raises(DeductionError, match=f"^g.pl:{message}"):
        grammar(text)


def test_a_grammar_needs_a_start():
    with pytest.raises(DeductionError, match="no start category"):
        read_grammar("formalism(gdg). v --> [a].", "g.pl")


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("v --> [a], ([a] | [b])*, [a]" + ", ([a] | [b])" * 14 + ".", "more than 10,000 states"),
        (
            "v --> [a]" + "".join(f", v(f = X{n})" for n in range(14)) + ". start(v(f = (a | b))).",
            "16,384 comb",
        ),
        ("v --> [a], " + "(" * 101 + "v" + ")?" * 101 + ".", "nest at most 100"),
    ],
    ids=["states", "values", "nesting"],
)
def test_a_rule_past_a_limit_is_refused(text, message):
    with pytest.raises(LimitError, match=f"g.pl:2:1: .*{message}"):
        grammar(text)


def test_the_transitions_of_a_grammar_are_limited(monkeypatch):
    monkeypatch.setattr(automata, "MAX_TRANSITIONS", 3)
    with pytest.raises(LimitError, match=r"g.pl:3:1: .* more than 3 transitions"):
        grammar("v --> [a, b].\nv --> [c, d].")


def test_the_best_tree_is_found_where_counting_is_past_its_limit(telescope, monkeypatch):
    monkeypatch.setattr(distinct, "MAX_WORK", 10)
    parses = telescope.parse(PILAR)
    assert parses.best.heads[:4] == [2, 0, 4, 2]
    with pytest.raises(LimitError, match="Ask only for the best tree"):
        parses.top(2)
