import math
import random
from itertools import islice, product

import nltk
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


def test_a_rule_without_a_word_is_headed_by_its_first_part_without_a_label():
    text = "v --> nsubj:np, vp. np --> det:d?, n. vp --> [saw], obj:np | vp, obl:pp. pp --> case:[in], np."
    [tree] = grammar(f"{text} word(the, d). word(kim, n).").parse("kim saw the kim in kim")
    assert tree.heads == [2, 0, 4, 2, 6, 2]
    assert tree.labels == ["nsubj", "root", "det", "obj", "case", "obl"]
    assert [phrase[:3] for phrase in tree.phrases[1]] == [("vp", 2, 4), ("vp", 2, 6), ("v", 1, 6)]
    assert tree.words[1].misc == "Category=vp|Phrases=vp[2-4],vp[2-6],v[1-6]"


def test_rules_without_words_give_as_many_trees_as_nltk_finds():
    compared = 0
    for seed in range(16):
        chance = random.Random(seed)
        symbols = ["v", "n", "n", "v", "'a'", "'b'"]
        rules = {(left, *chance.choices(symbols, k=chance.choice([2, 2, 3]))) for left in "vvnn"}
        rules |= {("v", "n"), ("n", "'a'"), (chance.choice("vn"), "'b'")}
        peer = nltk.CFG.fromstring(["%start v", *(f"{left} -> {' '.join(right)}" for left, *right in rules)])
        bodies = ((left, (f"[{s}]" if "'" in s else s for s in right)) for left, *right in sorted(rules))
        ours = grammar("".join(f"{left} --> {', '.join(right)}.\n" for left, right in bodies))
        for words in (chance.choices("ab", k=length) for length in (1, 3, 4, 5)):
            parses = ours.parse(words)
            assert parses.count == len(set(parses)) == len(list(nltk.ChartParser(peer).parse(words))), seed
            compared += parses.count
    assert compared > 150


def test_a_phrase_without_words_is_no_part_of_a_tree_but_has_its_weight():
    parses = grammar("v --> m, [go], m*. 0.5 :: m --> d, a*. 0.4 :: d --> [the]?. a --> [big].").parse("go")
    assert [(score, tree.heads) for score, tree in parses.ranked()] == [(pytest.approx(math.log(0.2)), [0])]
    assert grammar("v --> n, [sleeps]?. n --> d?, (#)?. d --> [the]. word(x, n).").parse("the").count == 1


def test_a_cycle_of_rules_without_words_has_no_end_of_trees():
    parses = grammar("v --> [a] | 0.5 :: v.").parse("a")
    assert parses.count == math.inf
    assert [len(tree.phrases[0]) for _, tree in parses.top(3)] == [0, 2, 3]
    assert 0 in {child for node in parses.forest.nodes for way in node.alternatives for child in way.children}


def test_an_optional_category_without_words_is_a_warning(caplog):
    assert grammar("v --> aux?, [go], aux*.").parse("go").count == 1
    assert [message[:60] for message in caplog.messages] == [
        "g.pl:2:7: warning: no word has the optional category aux. Gi"
    ]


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
